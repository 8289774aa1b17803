"""The final remarks of §7: what the posterior's shape tells a user."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai.exact_posterior import exact_moments
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.readings import family
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import covers
from hiddenstate.replication.papers.zakai.tables.rows import SNAPSHOTS, best_measured
from hiddenstate.replication.toolkit import (
    Chunk,
    Estimate,
    Evidence,
    Judge,
    Study,
    claim,
    estimates,
    mean,
)

# Where [C, D] starts, from the true θ. It is 2 long, so it misses θ by a half.
_STARTS = {"upper": -2.5, "lower": 0.5}


class Boundary(OnCase):
    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("boundary", settings, "drift_half", settings.small_datasets)]


class Edge(NamedTuple):
    mass: Array  # in the tenth of [C, D] next to θ
    warned: Array


@estimates(Boundary)
def edges(run: Boundary, chunk: Chunk[DataSets]) -> Mapping[str, Edge]:
    row, by_kind = run.case.rows[0], {}
    for side, offset in _STARTS.items():
        start = run.case.theta + offset
        grid = replace(run.grid(row), theta=(start, start + 2), theta_cells=20)
        ends = [result.final for result in run.stored(chunk.paths, grid, row.paths)]
        tenth = slice(-2, None) if side == "upper" else slice(2)
        by_kind[side] = Edge(
            np.array([end.theta_probabilities[tenth].sum() for end in ends]),
            np.array([any(f"{side} end" in text for text in end.warnings) for end in ends]),
        )
    return by_kind


@claim(
    "zk-boundary",
    title="Final remark 1: a range that misses θ",
    source="final remark 1",
    says="When the true θ is outside the prior's range [C, D], the posterior piles up at the end "
    "next to it.",
    covers=["§7, final remark 1"],
    why="In Example 1, with a range that misses $theta$ on either side, we measure the mass in its "
    "nearest tenth.",
)
def boundary(study: Study[Settings], judge: Judge) -> Evidence:
    _, measured = study.one(edges)
    warned = np.mean([edge.warned for edge in measured.values()], axis=0)
    return Evidence(
        [
            judge.near(f"mass in the {side} tenth of [C, D]", mean(edge.mass), 1)
            for side, edge in measured.items()
        ],
        context=[judge.near("share of runs that warn", mean(warned), 1)],
    )


def _holds_theta(study: Study[Settings], name: str, place: int) -> Estimate:
    """How often the peak of Algorithm 6.3 holds the true θ, at one of the `SNAPSHOTS`."""
    run, measured = best_measured(study, name)
    return run.pool().mean(covers(measured.peak[:, place], run.case.theta))


@claim(
    "zk-coverage",
    title="Final remark 2: the peak holds θ",
    source="final remark 2",
    says="In plots like Figures 2 and 4, of Examples 1 and 2, the true θ lies inside the peak of "
    "the posterior density.",
    covers=["§7, final remark 2", "(7.1)"],
    weight="result",
    why="""The authors report what they saw in three plots, each of one data set, and they name no
    level. We take the peak as a wide central interval, and ask that it hold $theta$ more often than
    not, at each of four times. They say the same of Figure 6, for Example 3. There the answer turns
    on the times plotted, which our copy does not show, so we pass no verdict on that plot. What
    Example 3 gives in general is our own claim, zk-coverage-example-3.""",
)
def coverage(study: Study[Settings], judge: Judge) -> Evidence:
    plotted = [
        judge.at_least(f"{name}, at {share:g} T", _holds_theta(study, name, place), 1 / 2)
        for name in ("drift_zero", "gbm_a")
        for place, share in enumerate(SNAPSHOTS)
    ]
    standard, context = study.settings.peak_coverage, []
    for name, case in study.settings.cases:
        if family(name) != "sine":
            exactly = mean(covers(exact_moments(study, name).interval, case.theta))
            context += [
                judge.at_least(f"Algorithm 6.3, {name}", _holds_theta(study, name, -1), standard),
                judge.at_least(f"exact posterior, {name}", exactly, standard),
            ]
    return Evidence(plotted, context=context)


@claim(
    "zk-coverage-example-3",
    title="Example 3: the peak drifts off θ",
    source="ours",
    says="In Example 3 the peak that Algorithm 6.3 gives at the end of the record misses the true "
    "θ on most data sets.",
    why="""The algorithm's posterior is pulled down by a factor near $e^(-theta^2 t slash 2)$ at
    time $t$. Its peak holds the true value early in the record, which may be what Figure 6 shows,
    and seldom at the end. The exact posterior's interval does cover.""",
)
def coverage_in_example_3(study: Study[Settings], judge: Judge) -> Evidence:
    deciding, context = [], []
    for name in ("sine_a", "sine_b"):
        *early, last = (_holds_theta(study, name, place) for place in range(len(SNAPSHOTS)))
        missed = Estimate(1 - last.value, -last.influence)
        deciding.append(judge.at_least(f"misses at T, {name}", missed, 1 / 2))
        context += [
            judge.at_least(f"Algorithm 6.3, {name}, at {share:g} T", held, 1 / 2)
            for share, held in zip(SNAPSHOTS, early, strict=False)
        ]
        theta = getattr(study.settings.cases, name).theta
        exactly = mean(covers(exact_moments(study, name).interval, theta))
        context.append(
            judge.at_least(f"exact posterior, {name}", exactly, study.settings.peak_coverage)
        )
    return Evidence(deciding, context=context)
