"""Theorems 3.5 and 5.2: the estimate is continuous in the observed path and in the noise."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.judging.planting import SIZES
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import root_mean_squares
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Judge,
    Study,
    claim,
    combine,
    estimates,
)
from hiddenstate.zakai import Grid

JUMPS = [0.1, 0.03, 0.01, 0.003]
HOLDS = [16, 8, 4, 2]
NOISE_SHIFTS = [0.1, 0.03, 0.01, 0.003]
SMALL_GRID = Grid((-5, 7), (-2, 2), 48, 10)


class Continuity(OnCase):
    """The same reversed paths serve each perturbed input, so that only the input moves."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("continuity", settings, "drift_half", settings.small_datasets, steps=64)]


class Changes(NamedTuple):
    """Of the estimate. The size of the perturbation is the second axis."""

    jump: Array
    rough: Array  # of a step function, by a new sign at every step
    steps: Array
    noise: Array


@estimates(Continuity)
def changes(run: Continuity, chunk: Chunk[DataSets]) -> Changes:
    data = chunk.paths
    return combine(
        [_changes(run, y, seed) for y, seed in zip(data.y, data.seed, strict=True)], np.array
    )


def _changes(run: Continuity, y: Array, seed: int) -> Changes:
    def estimate(path: Array, noise: float = 1.0) -> float:
        example = replace(run.example, noise=noise)
        return run.plain(path, SMALL_GRID, 4, run.rng(seed), example=example).theta_mean

    k, base = np.arange(len(y)), estimate(y)
    held, signs = y[k - k % HOLDS[1]], run.rng(seed, 1).choice([-1, 1], len(y))
    return Changes(
        np.array([estimate(y + size * (k > len(y) // 2)) for size in JUMPS]) - base,
        np.array([estimate(held + size * signs) for size in JUMPS]) - estimate(held),
        np.array([estimate(y[k - k % hold]) for hold in HOLDS]) - base,
        np.array([estimate(y, 1 + shift) for shift in NOISE_SHIFTS]) - base,
    )


@claim(
    "zk-robust-path",
    title="Theorem 5.2: robust in the observed path",
    main=True,
    source="Theorems 3.5, 5.2",
    says="The estimate is continuous, and locally Lipschitz, in the observed path, step functions "
    "included.",
    covers=["Theorem 3.5", "Theorem 5.2", "(1.6)", "(3.16)", "Lemma 5.4", "Lemma 5.5", "(5.8)"],
    formula='S_t^alpha (Y) -> S_t^alpha (overline(Y)) quad "as" norm(Y - overline(Y))_oo -> 0',
    why="With the reversed paths held fixed, the estimate moves in proportion to a jump in $Y$, and"
    " to a rough change of a step function.",
    evidence="ladders",
)
def in_the_path(study: Study[Settings], judge: Judge) -> Evidence:
    _, changed = study.one(changes)
    held = root_mean_squares(changed.steps)
    return Evidence(
        [
            _lipschitz(judge, "change under a jump in Y", JUMPS, changed.jump),
            _lipschitz(
                judge, "change under a rough shift of a step function", JUMPS, changed.rough
            ),
        ],
        context=[judge.rate("change under a step function", HOLDS, held, 1 / 2, True)],
    )


@claim(
    "zk-robust-noise",
    title="Theorem 5.2: robust in the noise level",
    main=True,
    source="Theorem 5.2",
    says="The estimate is continuous in the size α of the observation noise.",
    covers=["Theorem 5.2", "(1.7)", "Corollary 5.3"],
    formula='S_t^alpha (Y) -> S_t^(alpha_0) (Y) quad "as" alpha -> alpha_0',
    why="With the path and the reversed paths held fixed, the estimate moves in proportion to a "
    "change in $alpha$.",
    evidence="ladders",
)
def in_the_noise(study: Study[Settings], judge: Judge) -> Evidence:
    _, changed = study.one(changes)
    return Evidence([_lipschitz(judge, "change with α", NOISE_SHIFTS, changed.noise)])


def _lipschitz(judge: Judge, quantity: str, sizes: Sequence[float], moves: Array) -> Check:
    """The planted error is an estimator that jumps, by a given size, at the unperturbed input."""

    def check(jump: float) -> Check:
        return judge.rate(quantity, sizes, root_mean_squares(np.abs(moves) + jump), 1, True)

    return check(0).against("a jump in the estimator", {size: check(size) for size in SIZES})
