"""Tables I-III: the paper's 23 rows, rerun at their printed sizes."""

import math
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.optimize import brentq
from scipy.special import ndtr

from hiddenstate.core.arrays import Array
from hiddenstate.core.grid.posterior import central_interval
from hiddenstate.replication.drawing.style import BLUE, GREEN, GREY, ORANGE, panels
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.products import figure, table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.zakai.exact_posterior import exact_moments
from hiddenstate.replication.papers.zakai.paths import TABLES, DataSets, OnCase, family
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.shortcut import fast_against_plain
from hiddenstate.replication.papers.zakai.summaries import compare, summary

# The grid of Figure 5. Its row of Table III is run on more data sets, to measure the bias.
_BIAS_ROW = 1


class TableRow(OnCase):
    def __init__(
        self, settings: Settings, name: str, index: int, reading: str, shifted: bool = False
    ) -> None:
        datasets = getattr(settings.cases, name).datasets
        self.is_declared = reading == settings.reading
        if family(name) == "sine" and index == _BIAS_ROW and self.is_declared and not shifted:
            datasets = max(datasets, settings.bias_datasets)
        kind = f"row {index}, {reading}" + ", shifted" * shifted
        super().__init__(kind, settings, name, datasets, shifted=shifted)
        self.index, self.row = index, self.case.rows[index]
        self.reading_name, self.reading = reading, settings.readings[reading]

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        runs = []
        for name, case in settings.cases:
            for shifted in (False, True) if family(name) == "sine" else (False,):
                runs += [
                    cls(settings, name, index, settings.reading, shifted)
                    for index in range(len(case.rows))
                ]
            runs += [
                cls(settings, name, 0, other)
                for other in settings.readings
                if other != settings.reading
            ]
        return runs


class Finals(NamedTuple):
    mean: Array  # eq. (6.8) at T
    peak: Array  # the central interval of (7.1)


@estimates(TableRow)
def finals(run: TableRow, chunk: Chunk[DataSets]) -> Finals:
    grid, level = run.grid(run.row), run.settings.peak_level
    ends = [each.final for each in run.stored(chunk.paths, grid, run.row.paths)]
    peaks = [central_interval(grid.thetas, end.theta_probabilities, level) for end in ends]
    return Finals(np.array([end.theta_mean for end in ends]), np.array(peaks))


def best_measured(study: Study[Settings], name: str) -> Finals:
    """The finest row of a case, or in Example 3 the row with the most data sets."""
    rows = [
        found
        for run, found in study.each(finals)
        if run.case_name == name and run.is_declared and not run.shifted
    ]
    return rows[_BIAS_ROW if family(name) == "sine" else -1]


def _row(study: Study[Settings], run: TableRow) -> dict[str, Any]:
    case, row = run.case, run.row
    yardstick = exact_moments(study, run.case_name, "shifted" if run.shifted else "exact")
    return {
        "table": TABLES[family(run.case_name)],
        "case": run.case_name,
        "row": run.index + 1,
        "reading": run.reading_name,
        "data": "X0 + sin" if run.shifted else "solution",
        "theta": case.theta,
        "datasets": case.datasets,
        "state_cells": row.state_cells,
        "theta_cells": row.theta_cells,
        "paths": row.paths,
        "printed_mean": row.mean,
        "printed_sd": row.sd,
        **summary("", study.of(finals, run).mean[: case.datasets]),
        **summary("exact_", yardstick.mean[: case.datasets]),
    }


@table(
    "printed_tables",
    "Tables I-III as printed, as rerun, and by the exact posterior on the same data.",
)
def printed_tables(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    return pd.DataFrame(_row(study, run) for run in study.runs(TableRow) if run.is_declared)


@table("readings", "Some rows under each reading of Algorithm 6.3.")
def readings(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    first_rows = [run for run in study.runs(TableRow) if run.index == 0 and not run.shifted]
    return pd.DataFrame(_row(study, run) for run in first_rows)


@table("lattice", "The mean that rounding to the nearest cell predicts for Table I.")
def lattice(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    case = study.settings.cases.drift_half
    return pd.DataFrame(
        {
            "row": index + 1,
            "window": window,
            "cell_width": (width := np.ptp(case.state) / row.state_cells),
            "predicted_mean": _matching(case.theta, width, window * case.horizon / case.steps),
            "printed_mean": row.mean,
        }
        for index, row in enumerate(case.rows)
        for window in (case.window - 1, case.window, case.window + 1)
    )


def _matching(truth: float, width: float, span: float) -> float:
    """The θ whose reversed paths, rounded to the nearest cell, drift as fast as the data do."""
    edges = (np.arange(50) + 0.5) * width

    def speed(theta: float) -> float:
        forward = ndtr((theta * span - edges) / math.sqrt(span)).sum()
        back = ndtr((-theta * span - edges) / math.sqrt(span)).sum()
        return width * (forward - back) / span

    return brentq(lambda theta: speed(theta) - truth, -1e3, 1e3)


def _rounding(study: Study[Settings], judge: Judge) -> list[Check]:
    settings = study.settings
    theory = lattice.make(study, judge).query("row == 1").set_index("window").predicted_mean
    runs = readings.make(study, judge).query("case == 'drift_half'").set_index("reading")
    return [
        judge.agrees(
            f"rounding theory, {name}",
            theory[settings.cases.drift_half.window + reading.extra_steps],
            runs["mean"][name],
            runs["mean_stderr"][name],
            len(settings.readings),
        )
        for name, reading in settings.readings.items()
        if reading.lookup == "nearest"
    ]


def _rows(study: Study[Settings], judge: Judge, name: str, data: str = "solution") -> list[Check]:
    every = printed_tables.make(study, judge)
    rows = every[(every["table"] == name) & (every["data"] == data)].to_dict("records")
    return [
        check
        for row in rows
        for check in compare(
            judge, f"{row['case']}, row {row['row']}", row, "printed_", "", 2 * len(rows)
        )
    ]


@claim(
    "zk-table-1",
    source="Table I, Figures 1, 2",
    says="The seven rows for Example 1, under one reading of the algorithm.",
    evidence="printed_tables",
)
def table_1(study: Study[Settings], judge: Judge) -> Evidence:
    context = fast_against_plain(study, judge, "drift") + _rounding(study, judge)
    return Evidence(_rows(study, judge, "I"), context=context)


@claim(
    "zk-table-2",
    source="Table II, Figures 3, 4",
    says="The eight rows for Example 2, under the same reading.",
    evidence="printed_tables",
)
def table_2(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_rows(study, judge, "II"), context=fast_against_plain(study, judge, "gbm"))


@claim(
    "zk-table-3",
    source="Table III, Figures 5, 6",
    says="The eight rows for Example 3, on paths X₀ + sin(θW).",
    correction="Draw the paths from sin(arcsin X₀ + θW), which solves (7.8).",
    evidence="printed_tables",
)
def table_3(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(
        _rows(study, judge, "III", "X0 + sin"),
        _rows(study, judge, "III"),
        fast_against_plain(study, judge, "sine"),
    )


@figure("tables", "The means of Tables I-III, printed, rerun and exact.")
def plot(results: Results) -> Figure:
    figure, axes = panels(1, 3, height=2.7)
    every = results.table("printed_tables").query("data == 'solution'")
    for panel, (name, rows) in zip(axes, every.groupby("table"), strict=True):
        place = np.arange(1, len(rows) + 1)
        sides = (
            ("printed_", "printed", ORANGE, "s"),
            ("", "our Algorithm 6.3", BLUE, "o"),
            ("exact_", "exact posterior, same data", GREEN, "^"),
        )
        for shift, (prefix, label, colour, marker) in zip((-0.22, 0, 0.22), sides, strict=True):
            reach = 2 * rows[f"{prefix}sd"] / np.sqrt(rows.datasets)
            panel.errorbar(
                place + shift,
                rows[f"{prefix}mean"],
                reach,
                fmt=marker,
                color=colour,
                lw=0.7,
                label=label,
            )
        panel.hlines(
            rows.theta, place - 0.5, place + 0.5, color=GREY, lw=0.6, label=r"true $\theta$"
        )
        panel.set(title=f"Table {name}", xlabel="row", xticks=place)
    axes[0].set_ylabel(r"mean estimate of $\theta$")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
