"""Ours: stored paths give the law of Algorithm 6.3 as printed, within a run and across runs.

A cell takes its R paths from a random place in a store, anew for each window and run. Given the
store the runs are therefore independent, and the store can tie them only through its own
departure from the law of a path. `pairs` tests the first point, and `repeats` the second.
"""

import math
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai import oracles
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.readings import AsRead, Variant, family
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import summary
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Estimate,
    Judge,
    Study,
    estimates,
    mean,
    table,
)

_CASES = ("drift_zero", "gbm_a", "sine_a", "sine_b")
_EXAMPLES = {"drift": oracles.DRIFT, "gbm": oracles.GBM, "sine": oracles.SINE}
LITERAL = Variant("nearest", "δ + Δt", "zero past the centres", "dropped")
_FAST_RUNS = 5
_RUNS_A_STORE = 6


class Shortcut(OnCase):
    """The first row of a case, by the plain algorithm and by the fast one, on the same data."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        share = settings.shortcut_share
        return [
            cls("shortcut", settings, name, case.datasets, steps=round(case.steps * share))
            for name, case in settings.cases
            if name in _CASES
        ]


class Pairs(NamedTuple):
    plain: Array
    fast: Array  # several runs on each data set


@estimates(Shortcut)
def pairs(run: Shortcut, chunk: Chunk[DataSets]) -> Pairs:
    data, row = chunk.paths, run.case.rows[0]
    store = AsRead(
        LITERAL, run.settings, run.case_name, run.grid(row), row.paths, run.rng(data.seed[0], 1)
    )
    plain = [
        plain_estimate(store, run.case_name, y, run.rng(seed, 2))
        for y, seed in zip(data.y, data.seed, strict=True)
    ]
    rngs = [rng for seed in data.seed for rng in run.rng(seed).spawn(_FAST_RUNS)]
    fast = [
        result.final.theta_mean for result in store.run_all(data.y.repeat(_FAST_RUNS, axis=0), rngs)
    ]
    return Pairs(np.array(plain), np.reshape(fast, (-1, _FAST_RUNS)))


def plain_estimate(like: AsRead, name: str, y: Array, rng: np.random.Generator) -> float:
    """By the oracle, at the sizes of a stored algorithm."""
    case, states, thetas = like.case, like.grid.states, like.grid.thetas
    growths = np.full(len(thetas), case.theta**2 / 2) if name == "gbm_b" else thetas**2 / 2
    model = _EXAMPLES[family(name)], np.diff(y), like.step, case.gain, growths
    return oracles.algorithm_as_printed(
        *model, states, thetas, np.exp(like.initial), like.paths, like.window, rng
    )


class SharedStore(OnCase):
    """The row of Table I with the fewest paths, where the algorithm's own noise is largest."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("stores", settings, "drift_zero", settings.small_datasets, chunk=10)]


class Repeats(NamedTuple):
    estimates: Array  # on one data set: two stores × the runs with each


@estimates(SharedStore)
def repeats(run: SharedStore, chunk: Chunk[DataSets]) -> Repeats:
    row, theta_means = run.case.rows[0], []
    for y, seed in zip(chunk.paths.y, chunk.paths.seed, strict=True):
        for rng in run.rng(seed).spawn(2):
            store = AsRead(LITERAL, run.settings, run.case_name, run.grid(row), row.paths, rng)
            runs = store.run_all([y] * _RUNS_A_STORE, rng.spawn(_RUNS_A_STORE))
            theta_means.append([result.final.theta_mean for result in runs])
    return Repeats(np.reshape(theta_means, (-1, 2, _RUNS_A_STORE)))


def store_correlation(theta_means: Array) -> Estimate:
    """Between the errors of two runs that share a store, by an analysis of variance."""
    within = theta_means.var(axis=2, ddof=1).mean(axis=1)
    between = theta_means.mean(axis=2).var(axis=1, ddof=1) - within / theta_means.shape[2]
    return mean(between).over(mean(between + within))


def same_law(study: Study[Settings], judge: Judge) -> list[Check]:
    """If the laws are one, the plain run's rank among the fast ones is uniform."""
    ranks = np.concatenate(
        [(paired.fast < paired.plain[:, None]).mean(axis=1) for _, paired in study.each(pairs)]
    )
    uniform = np.linspace(0, 1, _FAST_RUNS + 1)
    checks = [
        judge.agrees(
            f"stored paths: {name}", null.mean(), seen.mean(), null.std() / math.sqrt(len(seen)), 3
        )
        for name, seen, null in (
            ("mean rank of the plain run", ranks, uniform),
            ("its distance from the middle rank", np.abs(ranks - 0.5), np.abs(uniform - 0.5)),
        )
    ]
    tie = store_correlation(study.one(repeats)[1].estimates)
    return [
        *checks,
        judge.agrees("stored paths: correlation across runs", 0, tie.value, tie.stderr, 3),
    ]


@table("shortcuts", "The algorithm with stored paths beside the plain one, on the same data.")
def shortcuts(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    return pd.DataFrame(
        {"case": run.case_name, "datasets": len(paired.plain)}
        | summary("plain_", paired.plain)
        | summary("fast_", paired.fast[:, 0])
        | {"plain_to_fast": np.abs(paired.fast - paired.plain[:, None]).mean()}
        | {"fast_to_fast": np.abs(np.diff(paired.fast)).mean()}
        for run, paired in study.each(pairs)
    )
