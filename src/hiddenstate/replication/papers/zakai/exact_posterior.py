"""Ours: the exact posterior (5.8) on the tables' data, as a yardstick for the algorithm."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.core.grid.posterior import Posterior
from hiddenstate.replication.engine.experiment import Chunk, estimates, filters
from hiddenstate.replication.engine.products import table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase, family
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import covers, summary
from hiddenstate.zakai.examples import Sine

_CHUNK = 50


class Exact(OnCase):
    """Under the table's prior. Example 3 also has an absorbing filter, and the printed paths."""

    def __init__(self, settings: Settings, name: str, kind: str) -> None:
        shifted = kind == "shifted"
        datasets = getattr(settings.cases, name).datasets if shifted else settings.exact_datasets
        super().__init__(kind, settings, name, datasets, _CHUNK, shifted)
        self.kind = kind

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [
            cls(settings, name, kind)
            for name, _ in settings.cases
            for kind in (("exact", "absorbed", "shifted") if family(name) == "sine" else ("exact",))
        ]

    def posterior(self, y: Array) -> Posterior:
        (low, high), cells = self.case.thetas, self.settings.exact_cells
        if isinstance(self.example, Sine) and self.kind == "absorbed":
            return self.example.posterior(
                y, self.times, theta=(low, high), cells=cells, absorbing=True
            )
        return self.example.posterior(y, self.times, theta=(low, high), cells=cells)


class Moments(NamedTuple):
    mean: Array
    sd: Array
    interval: Array
    state_error: Array  # the mean square along the path


@estimates(Exact)
def moments(run: Exact, chunk: Chunk[DataSets]) -> Moments:
    found = [run.posterior(y) for y in chunk.paths.y]
    misses = np.array([each.state_mean for each in found]) - chunk.paths.x[:, 1:]
    return Moments(
        np.array([each.mean for each in found]),
        np.array([each.sd for each in found]),
        np.array([each.interval(run.settings.peak_level) for each in found]),
        (misses**2).mean(axis=1),
    )


class States(NamedTuple):
    largest: Array
    median: Array


@filters(Exact)
def states(run: Exact, chunk: Chunk[DataSets]) -> States:
    return States(np.abs(chunk.paths.x).max(axis=1), np.median(chunk.paths.x, axis=1))


def exact_moments(study: Study[Settings], name: str, kind: str = "exact") -> Moments:
    (run,) = (run for run in study.runs(Exact) if (run.case_name, run.kind) == (name, kind))
    return study.of(moments, run)


@table("exact_posteriors", "The exact posterior on many data sets.")
def exact_posteriors(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for run, found in study.each(moments):
        case, state = run.case, study.of(states, run)
        in_first_cell = state.median < np.ptp(case.state) / case.rows[-1].state_cells
        rows.append(
            {
                "case": run.case_name,
                "filter": run.kind,
                "theta": case.theta,
                "datasets": len(found.mean),
                **summary("", found.mean),
                "posterior_sd": found.sd.mean(),
                "coverage": covers(found.interval, case.theta).mean(),
                "state_error": np.median(found.state_error),
                "leaves_grid": (state.largest > case.state[1]).mean(),
                "below_one_cell": in_first_cell.mean() if family(run.case_name) == "gbm" else None,
            }
        )
    return pd.DataFrame(rows)
