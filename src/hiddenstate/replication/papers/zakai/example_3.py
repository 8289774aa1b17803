"""Example 3: its paths, the density that the formula gives, and the bias left open."""

import math
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import (
    mean,
)
from hiddenstate.replication.papers.zakai.exact_posterior import exact_moments
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.tables import best_measured


@claim(
    "zk-example-3-solution",
    source="(7.8)",
    says="X₀ + sin(θW) solves (7.8).",
    correction="sin(arcsin X₀ + θW) does, in the weak sense.",
)
def solution(study: Study[Settings], judge: Judge) -> Evidence:
    theta = study.settings.cases.sine_a.theta
    return Evidence(
        _solves(judge, theta, lambda start, w: start + np.sin(theta * w)),
        _solves(judge, theta, lambda start, w: np.sin(np.arcsin(start) + theta * w)),
    )


def _solves(judge: Judge, theta: float, candidate: Callable[[Array, Array], Array]) -> list[Check]:
    """By Itô's formula, F(W) has drift F″/2 and squared diffusion F′²."""
    start, w = np.array([-0.8, -0.3, 0.4, 0.7]), np.array([1.0, -2.0, 3.0, 0.5]) / (4 * theta)
    x = candidate(start, w)
    first, second = (
        derivative(lambda v: candidate(start, v), w, order, 4 / theta) for order in (1, 2)
    )
    return [
        judge.formula("drift", -(theta**2) * x / 2, second / 2),
        judge.formula("squared diffusion", theta**2 * (1 - x**2), first**2),
    ]


class Unobserved(OnCase):
    """With h = 0 the formula (2.8) should keep the total mass at 1. Paths follow (7.9)."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        steps = min(1024, settings.cases.sine_a.steps)
        return [cls("mass", settings, "sine_a", settings.small_datasets, steps=steps)]


class Mass(NamedTuple):
    total: Array


@estimates(Unobserved)
def mass(run: Unobserved, chunk: Chunk[DataSets]) -> Mass:
    rng, theta, reversal = (
        run.rng(chunk.paths.seed[0]),
        np.array(run.case.theta),
        run.example.reversal,
    )
    x: Array = rng.uniform(-1, 1, (len(chunk.paths.seed), 500))
    exponent = 0.0
    for t in run.times[1:]:
        exponent += reversal.potential(t, x, theta) * run.step
        x = reversal.step(t, x, theta, run.step, run.step**0.5 * rng.standard_normal(x.shape))
    return Mass((np.exp(exponent) * (np.abs(x) <= 1)).mean(axis=1))


@claim(
    "zk-example-3-density",
    source="(2.8) with (7.9)",
    says="In Example 3 the Feynman-Kac formula gives the conditional density of X.",
)
def density(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(mass)
    survival = math.exp(-(run.case.theta**2) * run.times[-1] / 2)
    return Evidence(
        [judge.ratio("total mass with h = 0", mean(found.total), 1)],
        context=[judge.ratio("survival of the absorbed process", mean(found.total), survival)],
    )


@claim(
    "zk-example-3-bias",
    source="§7, final remark 4",
    says="In Example 3 the estimator is biased low.",
    evidence="exact_posteriors",
)
def bias(study: Study[Settings], judge: Judge) -> Evidence:
    low, explained = [], []
    for name in ("sine_a", "sine_b"):
        case, ours = getattr(study.settings.cases, name), best_measured(study, name).mean
        absorbed, row = exact_moments(study, name, "absorbed").mean, case.rows[-1]
        reflected = mean(exact_moments(study, name).mean)
        error = math.hypot(row.sd / math.sqrt(case.datasets), mean(absorbed).stderr)
        gap = mean(ours - absorbed[: len(ours)])
        low.append(judge.at_most(f"Algorithm 6.3, {name}", mean(ours), case.theta))
        explained += [
            judge.agrees(
                f"absorbed filter against the printed mean, {name}",
                row.mean,
                absorbed.mean(),
                error,
                2,
            ),
            judge.near(f"Algorithm 6.3 less the absorbed filter, {name}", gap, 0),
            judge.at_least(
                f"reflected filter, {name}", reflected, case.theta - judge.rules.absolute_margin
            ),
        ]
    return Evidence(low, context=explained)
