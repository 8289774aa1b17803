"""Ours: the exact posterior (5.8) on the tables' data, as a yardstick for the algorithm."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.core.grid.results import cell_centres, central_interval
from hiddenstate.replication.papers.zakai.oracles import sine_posteriors
from hiddenstate.replication.papers.zakai.paths import TABLES, DataSets, OnCase
from hiddenstate.replication.papers.zakai.readings import family
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import comparisons, covers, summary
from hiddenstate.replication.toolkit import Chunk, Judge, Study, estimates, filters, table

_CHUNK = 50
# Example 3 takes one fine grid of θ for all series, where the others refine a coarse one.
_FINER = 3


class Exact(OnCase):
    """Under the table's prior. Example 3 also has an absorbing filter, and the printed paths."""

    def __init__(self, settings: Settings, name: str, kind: str) -> None:
        shifted = kind == "shifted"
        datasets = getattr(settings.cases, name).datasets if shifted else settings.exact_datasets
        chunk = 2 * _CHUNK if family(name) == "sine" else _CHUNK
        super().__init__(kind, settings, name, datasets, chunk, shifted)
        self.kind = kind

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [
            cls(settings, name, kind)
            for name, _ in settings.cases
            for kind in (("exact", "absorbed", "shifted") if family(name) == "sine" else ("exact",))
        ]


class Moments(NamedTuple):
    mean: Array
    sd: Array
    interval: Array
    state_error: Array  # the mean square along the path


@estimates(Exact)
def moments(run: Exact, chunk: Chunk[DataSets]) -> Moments:
    if family(run.case_name) == "sine":
        return _of_sine(run, chunk.paths)
    (low, high), cells = run.case.thetas, run.settings.exact_cells
    posteriors = [
        run.example.posterior(y, run.times, theta=(low, high), cells=cells) for y in chunk.paths.y
    ]
    misses = np.array([posterior.state_mean for posterior in posteriors]) - chunk.paths.x[:, 1:]
    return Moments(
        np.array([posterior.mean for posterior in posteriors]),
        np.array([posterior.sd for posterior in posteriors]),
        np.array([posterior.interval(run.settings.peak_level) for posterior in posteriors]),
        (misses**2).mean(axis=1),
    )


def _of_sine(run: Exact, data: DataSets) -> Moments:
    thetas = cell_centres(run.case.thetas[0], run.case.thetas[1], _FINER * run.settings.exact_cells)
    weights, state_means = sine_posteriors(
        data.y, run.step, run.case.gain, thetas, run.kind == "absorbed"
    )
    centres = weights @ thetas
    return Moments(
        centres,
        np.sqrt(np.vecdot(weights, (thetas - centres[:, None]) ** 2)),
        np.array(
            [central_interval(thetas, of_series, run.settings.peak_level) for of_series in weights]
        ),
        ((state_means - data.x[:, 1:]) ** 2).mean(axis=1),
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
    for run, posterior in study.each(moments):
        case, state = run.case, study.of(states, run)
        in_first_cell = state.median < np.ptp(case.state) / case.rows[-1].state_cells
        rows.append(
            {
                "case": run.case_name,
                "filter": run.kind,
                "theta": case.theta,
                "datasets": len(posterior.mean),
                **summary("", posterior.mean),
                "posterior_sd": posterior.sd.mean(),
                "coverage": covers(posterior.interval, case.theta).mean(),
                "state_error": np.median(posterior.state_error),
                "leaves_grid": (state.largest > case.state[1]).mean(),
                "below_one_cell": in_first_cell.mean() if family(run.case_name) == "gbm" else None,
            }
        )
    return pd.DataFrame(rows)


@table("correct_estimator", "Whether each printed row could be the exact posterior mean's.")
def correct_estimator(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    """The posterior's sd stands for the information bound, which it is in Example 1."""
    cases = study.settings.cases
    level = judge.rules.table_level / (2 * sum(len(case.rows) for _, case in cases))
    rows = []
    for name, case in cases:
        posterior = exact_moments(study, name)
        for index, row in enumerate(case.rows):
            entry = {"table": TABLES[family(name)], "case": name, "row": index + 1}
            figures = comparisons(posterior.mean, row, case.datasets, level)
            for key, compared in figures.items():
                entry |= {
                    f"{key}_{field}": round(value, 4) for field, value in compared._asdict().items()
                }
            entry["sd_over_bound"] = round(row.sd / np.sqrt((posterior.sd**2).mean()), 3)
            entry["possible"] = int(
                all(
                    compared.low <= compared.printed <= compared.high
                    for compared in figures.values()
                )
            )
            rows.append(entry)
    return pd.DataFrame(rows)
