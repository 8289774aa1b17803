"""Ours: the algorithm with stored paths, beside Algorithm 6.3 as printed."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.products import table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase, family
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import compare, summary

_CASES = ("drift_zero", "gbm_a", "sine_a", "sine_b")


class Shortcut(OnCase):
    """The first row of a case, by the plain algorithm and by the fast one, on the same data."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [
            cls(
                "shortcut",
                settings,
                name,
                case.datasets,
                steps=round(case.steps * settings.shortcut_share),
            )
            for name, case in settings.cases
            if name in _CASES
        ]


class Pairs(NamedTuple):
    plain: Array
    fast: Array


@estimates(Shortcut)
def pairs(run: Shortcut, chunk: Chunk[DataSets]) -> Pairs:
    data, row = chunk.paths, run.case.rows[0]
    grid = run.grid(row)
    plain = [
        run.plain(y, grid, row.paths, run.rng(seed, 2)).theta_mean
        for y, seed in zip(data.y, data.seed, strict=True)
    ]
    fast = [each.final.theta_mean for each in run.stored(data, grid, row.paths)]
    return Pairs(np.array(plain), np.array(fast))


@table("shortcuts", "The fast algorithm beside the plain one.")
def shortcuts(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    return pd.DataFrame(
        {"case": run.case_name, "datasets": len(found.plain)}
        | summary("plain_", found.plain)
        | summary("fast_", found.fast)
        for run, found in study.each(pairs)
    )


def fast_against_plain(study: Study[Settings], judge: Judge, example: str) -> list[Check]:
    rows = shortcuts.make(study, judge).to_dict("records")
    return [
        check
        for row in rows
        if family(row["case"]) == example
        for check in compare(
            judge, f"fast against plain, {row['case']}", row, "plain_", "fast_", 2 * len(rows)
        )
    ]
