"""§4: the Feynman-Kac formula for the density."""

import math
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.toolkit import Chunk, Evidence, Judge, Study, claim, estimates, mean

_THETAS, _NOISE, _STEPS, _PATHS, _START_SD = (0.5, 1.2), 0.8, 50, 6000, 2.2


class SmoothModel(OnCase):
    """dX = −θ sin X dt + (1 + θ cos X / 3) dW and h = tanh X, which are smooth and bounded.

    The formula holds for any path Y, so those of Example 1 serve.
    """

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("formula", settings, "drift_half", settings.small_datasets, steps=_STEPS)]


class Masses(NamedTuple):
    """The integrals of `_tests` at each θ: by the formula, over those by the definition."""

    ratio: Array


@estimates(SmoothModel)
def masses(run: SmoothModel, chunk: Chunk[DataSets]) -> Masses:
    ratios = []
    for y, seed in zip(chunk.paths.y, chunk.paths.seed, strict=True):
        sizes = y, run.step, run.rng(seed)
        ratios.append(
            [_by_formula(theta, *sizes) / _by_definition(theta, *sizes) for theta in _THETAS]
        )
    return Masses(np.array(ratios))


def _tests(x: Array) -> Array:
    """Bounded, so that the tails of the importance weights do not count."""
    return np.array([np.ones_like(x), np.exp(-((x - 1) ** 2) / 2)])


def _by_definition(theta: float, y: Array, step: float, rng: np.random.Generator) -> Array:
    """E[f(X) Λ] over forward paths that ignore Y, from N(0, 1)."""
    x, exponent = rng.standard_normal(_PATHS), np.zeros(_PATHS)
    for dy in np.diff(y):
        exponent += np.tanh(x) * (dy - np.tanh(x) * step / 2) / _NOISE**2
        x = (
            x
            - theta * np.sin(x) * step
            + (1 + theta * np.cos(x) / 3) * rng.normal(0, step**0.5, _PATHS)
        )
    return _tests(x) @ np.exp(exponent)


def _by_formula(theta: float, y: Array, step: float, rng: np.random.Generator) -> Array:
    """Eqs. (5.2) and (5.4), integrated over x by importance sampling."""
    start = x = rng.normal(0, _START_SD, _PATHS)
    exponent = np.tanh(x) * y[-1] / _NOISE**2 + (x / _START_SD) ** 2 / 2 + math.log(_START_SD)
    for level in y[:0:-1]:
        sine, cosine, signal = np.sin(x), np.cos(x), np.tanh(x)
        sigma, slope = 1 + theta * cosine / 3, -theta * sine / 3
        potential = slope**2 - sigma * theta * cosine / 3 + theta * cosine
        x = x + (2 * sigma * slope + theta * sine) * step + sigma * rng.normal(0, step**0.5, _PATHS)
        exponent += (
            potential * step + (level * (np.tanh(x) - signal) - signal**2 * step / 2) / _NOISE**2
        )
    return _tests(start) @ np.exp(exponent - x**2 / 2)


@claim(
    "zk-feynman-kac",
    title="Theorem 4.7: the Feynman-Kac density",
    main=True,
    source="Theorems 4.2, 4.7",
    says="The robust Feynman-Kac formula, an average over reversed paths, is the unnormalised "
    "conditional density of the state and the parameter.",
    covers=[
        "Theorem 4.2",
        "Theorem 4.7",
        "(2.8)",
        "Lemma 3.3",
        "(3.3)",
        "(3.4)",
        "(3.7)",
        "(4.13)",
        "(5.2)",
        "(5.4)",
    ],
    formula="u_t (x) = e^(h(x) Y_t) E[p_0 (xi_t) e^(integral C dif s + integral Y_(t-s) dif "
    "h(xi_s))]",
    why="For a smooth nonlinear model, two integrals of the formula are divided by their definition"
    " as averages over forward paths.",
)
def feynman_kac(study: Study[Settings], judge: Judge) -> Evidence:
    _, measured = study.one(masses)
    return Evidence(
        [
            judge.ratio(f"{name} at θ = {theta}", mean(measured.ratio[:, j, k]), 1)
            for j, theta in enumerate(_THETAS)
            for k, name in enumerate(("total mass", "mass near 1"))
        ]
    )
