"""The final remarks of §7: what the posterior's shape tells a user."""

from collections.abc import Mapping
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
from hiddenstate.replication.papers.zakai.readings import family
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import covers
from hiddenstate.replication.papers.zakai.tables import SNAPSHOTS, best_measured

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
    row, found = run.case.rows[0], {}
    for side, offset in _STARTS.items():
        start = run.case.theta + offset
        grid = replace(run.grid(row), theta=(start, start + 2), theta_cells=20)
        ends = [each.final for each in run.stored(chunk.paths, grid, row.paths)]
        tenth = slice(-2, None) if side == "upper" else slice(2)
        found[side] = Edge(
            np.array([end.theta_probabilities[tenth].sum() for end in ends]),
            np.array([any(f"{side} end" in text for text in end.warnings) for end in ends]),
        )
    return found


@claim(
    "zk-boundary",
    source="final remark 1",
    says="When the true θ is outside the prior's range [C, D], the posterior piles up at the end "
    "next to it.",
    covers=["§7, final remark 1"],
    why="In Example 1, with a range that misses $theta$ on either side, we measure the mass in its "
    "nearest tenth.",
)
def boundary(study: Study[Settings], judge: Judge) -> Evidence:
    _, found = study.one(edges)
    warned = np.mean([edge.warned for edge in found.values()], axis=0)
    return Evidence(
        [
            judge.near(f"mass in the {side} tenth of [C, D]", mean(edge.mass), 1)
            for side, edge in found.items()
        ],
        context=[judge.near("share of runs that warn", mean(warned), 1)],
    )


@claim(
    "zk-coverage",
    source="final remark 2",
    says="The true θ lay inside the peak of each plotted density, even in Example 3, so that the "
    "plot gives a reliable range.",
    covers=["§7, final remark 2", "(7.1)"],
    as_printed="As a general rule it fails in Example 3: on most data sets the final peak lies "
    "below the true θ.",
    correction="The exact posterior does give a reliable range.",
    why="""The authors report what they saw in their three plots, which we cannot see and do not
    dispute, and they name no level. We judge the general conclusion, as leniently as we can: the
    peak is a wide central interval of the posterior, and it is reliable if it holds the true
    $theta$ more often than not. In Example 3 the algorithm's posterior is pulled down by a factor
    near $e^(-theta^2 t slash 2)$ at time $t$. Its peak reaches the true value early in the record,
    and seldom at the end.""",
)
def coverage(study: Study[Settings], judge: Judge) -> Evidence:
    settings, deciding, context = study.settings, [], []
    for name, case in settings.cases:
        peaks, standard = best_measured(study, name).peak, settings.peak_coverage
        held = [mean(covers(peaks[:, place], case.theta)) for place in range(len(SNAPSHOTS))]
        if family(name) == "sine":
            deciding.append(judge.at_least(f"Algorithm 6.3, {name}", held[-1], 1 / 2))
            context += [
                judge.at_least(f"Algorithm 6.3, {name}, at {share:g} T", early, 1 / 2)
                for share, early in zip(SNAPSHOTS[:-1], held, strict=False)
            ]
        else:
            context.append(judge.at_least(f"Algorithm 6.3, {name}", held[-1], standard))
        exactly = mean(covers(exact_moments(study, name).interval, case.theta))
        context.append(judge.at_least(f"exact posterior, {name}", exactly, standard))
    return Evidence(deciding, context=context)
