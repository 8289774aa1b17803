"""The final remarks of §7: what the posterior's shape tells a user."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import (
    mean,
)
from hiddenstate.replication.papers.zakai.exact_posterior import exact_moments
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import covers
from hiddenstate.replication.papers.zakai.tables import best_measured


class Boundary(OnCase):
    """Final remark 1: [C, D] ends a half below the true θ."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("boundary", settings, "drift_half", settings.small_datasets)]


class Edge(NamedTuple):
    mass: Array
    warned: Array


@estimates(Boundary)
def edge(run: Boundary, chunk: Chunk[DataSets]) -> Edge:
    row, end = run.case.rows[0], run.case.theta - 0.5
    grid = replace(run.grid(row), theta=(end - 2, end), theta_cells=20)
    ends = [each.final for each in run.stored(chunk.paths, grid, row.paths)]
    return Edge(
        np.array([final.theta_probabilities[-2:].sum() for final in ends]),
        np.array([any("upper end" in text for text in final.warnings) for final in ends]),
    )


@claim(
    "zk-boundary", source="final remark 1", says="Mass piles at the edge when θ is outside [C, D]."
)
def boundary(study: Study[Settings], judge: Judge) -> Evidence:
    _, found = study.one(edge)
    return Evidence(
        [judge.at_least("mass in the last tenth of [C, D]", mean(found.mass), 1 / 2)],
        context=[judge.near("share of runs that warn", mean(found.warned), 1)],
    )


@claim(
    "zk-coverage",
    source="final remark 2",
    says="The posterior's peak holds the true θ, even in Example 3.",
)
def coverage(study: Study[Settings], judge: Judge) -> Evidence:
    algorithm, yardstick, wanted = [], [], study.settings.peak_coverage
    for name, case in reversed(list(study.settings.cases)):
        held = covers(best_measured(study, name).peak, case.theta)
        algorithm.append(judge.at_least(f"Algorithm 6.3, {name}", mean(held), wanted))
        held = covers(exact_moments(study, name).interval, case.theta)
        yardstick.append(judge.at_least(f"exact posterior, {name}", mean(held), wanted))
    return Evidence(algorithm, context=yardstick)
