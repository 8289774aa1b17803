"""Tables I-III: the paper's 23 rows, rerun at their printed sizes."""

import math
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.optimize import brentq
from scipy.special import ndtr

from hiddenstate.core.arrays import Array
from hiddenstate.core.grid.posterior import central_interval
from hiddenstate.replication.drawing.style import BLUE, GREEN, GREY, RED, panels
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.products import figure, table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.zakai.exact_posterior import exact_moments
from hiddenstate.replication.papers.zakai.paths import TABLES, DataSets, OnCase
from hiddenstate.replication.papers.zakai.readings import STEADY_PATHS, family
from hiddenstate.replication.papers.zakai.settings import Case, Settings
from hiddenstate.replication.papers.zakai.shortcut import same_law
from hiddenstate.replication.papers.zakai.summaries import against_printed, summary
from hiddenstate.zakai.stored import Run

# The grid of Figure 5. Its row of Table III is run on more data sets, to measure the bias.
_BIAS_ROW = 1
# So is the row with the least printed spread, on which the verdict on Table III turns.
_SHARPEST_ROW = "sine_b", 2
SNAPSHOTS = (1 / 8, 1 / 4, 1 / 2, 1)  # shares of T


class TableRow(OnCase):
    def __init__(
        self, settings: Settings, name: str, index: int, reading: str, shifted: bool = False
    ) -> None:
        case: Case = getattr(settings.cases, name)
        datasets, self.is_declared = case.datasets, reading == settings.reading
        for_bias = family(name) == "sine" and index == _BIAS_ROW and not shifted
        if self.is_declared and (for_bias or (name, index) == _SHARPEST_ROW):
            datasets = max(datasets, settings.bias_datasets)
        if self.is_declared and family(name) == "gbm":
            more = min(settings.gbm_datasets, settings.exact_datasets)
            datasets = max(datasets, more if case.rows[index].paths < STEADY_PATHS else more // 3)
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
            if family(name) == "drift" and settings.explanation != settings.reading:
                runs += [
                    cls(settings, name, index, settings.explanation)
                    for index in range(1, len(case.rows))
                ]
        return runs


class Finals(NamedTuple):
    mean: Array  # eq. (6.8) at T
    peak: Array  # the central interval of (7.1), at each of the `SNAPSHOTS`


@estimates(TableRow)
def finals(run: TableRow, chunk: Chunk[DataSets]) -> Finals:
    grid, level = run.grid(run.row), run.settings.peak_level
    runs = run.stored(chunk.paths, grid, run.row.paths)
    peaks = [
        [central_interval(grid.thetas, weights, level) for weights in at_snapshots(each)]
        for each in runs
    ]
    return Finals(np.array([each.final.theta_mean for each in runs]), np.array(peaks))


def at_snapshots(run: Run) -> Array:
    """Eq. (7.1) at four times."""
    history = run.theta_probabilities
    return history[[max(round(share * len(history)) - 1, 0) for share in SNAPSHOTS]]


def best_measured(study: Study[Settings], name: str) -> Finals:
    """The finest row of a case, or in Example 3 the row with the most data sets."""
    rows = [
        found
        for run, found in study.each(finals)
        if run.case_name == name and run.is_declared and not run.shifted
    ]
    return rows[_BIAS_ROW if family(name) == "sine" else -1]


def _row(study: Study[Settings], run: TableRow) -> dict[str, Any]:
    case, row, ours = run.case, run.row, study.of(finals, run).mean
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
        **summary("", ours),
        **summary("exact_", yardstick.mean[: len(ours)]),
        "our_datasets": len(ours),
        "median": round(np.median(ours), 4),
    }


@table(
    "printed_tables",
    "Tables I-III as printed, as rerun, and by the exact posterior on the same data.",
)
def printed_tables(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    return pd.DataFrame(_row(study, run) for run in study.runs(TableRow) if run.is_declared)


@table("readings", "First rows under each reading of Algorithm 6.3, and Table I under the best.")
def readings(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    runs = [
        run
        for run in study.runs(TableRow)
        if not run.shifted and (run.index == 0 or not run.is_declared)
    ]
    return pd.DataFrame(_row(study, run) for run in runs)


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
    runs = (
        readings.make(study, judge).query("case == 'drift_half' and row == 1").set_index("reading")
    )
    return [
        judge.agrees(
            f"rounding theory, {name}",
            theory[settings.cases.drift_half.window + reading.extra_steps],
            runs["mean"][name],
            runs["mean_stderr"][name],
            len(settings.readings),
        )
        for name, reading in settings.readings.items()
        if reading.lookup == "nearest" and reading.signal == "later end"
    ]


def _rows(
    study: Study[Settings], judge: Judge, example: str, reading: str, shifted: bool = False
) -> list[Check]:
    chosen = [
        (run, found)
        for run, found in study.each(finals)
        if (family(run.case_name), run.reading_name, run.shifted) == (example, reading, shifted)
    ]
    checks = []
    # The larger θ leads, because there the choice of window does not matter.
    for run, found in sorted(chosen, key=lambda pair: -pair[0].case.theta):
        name = f"{run.case_name}, row {run.index + 1}"
        checks += against_printed(judge, name, found.mean, run.row, run.case, 2 * len(chosen))
    return checks


@claim(
    "zk-table-1",
    source="Table I, Figures 1, 2",
    says="Algorithm 6.3 gives the seven rows of Table I, for a Brownian motion with drift θ.",
    covers=["Table I", "Figure 1", "Figure 2", "Algorithm 6.3", "(6.7)", "(6.8)"],
    formula="sum_(k=0)^(m-1) C(xi_k) Delta s + sum_(k=0)^(m-1) h(xi_k) Delta Y_(n-k-1)",
    as_printed="With the exponent (6.6) the estimates for θ = 0.5 centre near 0.5, not near the "
    "printed 0.70.",
    correction="The printed rows appear if the sum of C runs one step late. We infer that; the text"
    " does not say it.",
    corrected_formula="sum_(k=1)^m C(xi_k) Delta s + sum_(k=0)^(m-1) h(xi_k) Delta Y_(n-k-1)",
    why="""Here $xi_0, dots, xi_m$ is a reversed path over one window, $h(x) = x$ and $C = -h^2
    slash 2$. In (6.6) both sums read $h$ at the same points, so that their large terms cancel. If
    the first runs from 1 to $m$, a term $-X (xi_m - xi_0) Delta t$ is left over, which tilts each
    path by an amount that grows with the state $X$. On a fine grid the tilt has almost no effect
    on $theta$; with rounding to the nearest cell it inflates the estimate, the more so the coarser
    the grid, as the authors observed. Since (6.6) is explicit, this explains the table and does
    not reproduce it.""",
    evidence="printed_tables",
)
def table_1(study: Study[Settings], judge: Judge) -> Evidence:
    settings = study.settings
    explained = [
        replace(check, quantity=f"best reading, {check.quantity}")
        for check in _rows(study, judge, "drift", settings.explanation)
    ]
    context = explained + same_law(study, judge) + _rounding(study, judge)
    return Evidence(_rows(study, judge, "drift", settings.reading), context=context)


@claim(
    "zk-table-2",
    source="Table II, Figures 3, 4",
    says="Algorithm 6.3 gives the eight rows of Table II, for the volatility of a geometric "
    "Brownian motion.",
    covers=["Table II", "Figure 3", "Figure 4", "Algorithm 6.3"],
    why="""Each mean and spread is compared with ours, with the sampling error of both sides. The
    text leaves open how the density is read off the grid: we take the nearest cell, and zero past
    the outermost centres. That choice was made on the first rows and confirmed on the others.
    The verdict is borderline. The means agree, but the printed spreads of the coarser rows are up
    to twice ours, which one outlier among the authors' ten data sets would explain. Outliers are
    rare there, and a run that happens to hold none refuses those spreads. So the verdict can move
    with the seed, far more often than its standard errors suggest.""",
    evidence="printed_tables",
)
def table_2(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_rows(study, judge, "gbm", study.settings.reading))


@claim(
    "zk-table-3",
    source="Table III, Figures 5, 6",
    says="Algorithm 6.3 gives the eight rows of Table III, on paths X₀ + sin(θW).",
    covers=["Table III", "Figure 5", "Figure 6", "Algorithm 6.3"],
    as_printed="The finer rows of Case B do not appear, on these paths or on paths that solve "
    "(7.8).",
    correction="Case A appears. In Case B the result depends on the cell at ±1, which the text does"
    " not discuss: the printed means lie between our two treatments of it.",
    why="""Each printed grid has a cell centred exactly at $plus.minus 1$, where the diffusion
    $theta sqrt(1 - x^2)$ vanishes and beyond which it is undefined. If paths from that cell are
    dropped, the process is killed half a cell too early, and the estimate falls. If they are kept,
    the cell returns mass to its neighbour when $theta$ is large, and the estimate rises. Case B
    sees the state sharply, so it tells the two apart, and its printed means lie between them, at
    the value for a process killed exactly at $plus.minus 1$. The authors' program may well treat
    that cell in a third way, which we did not find.""",
    evidence="printed_tables",
)
def table_3(study: Study[Settings], judge: Judge) -> Evidence:
    reading = study.settings.reading
    return Evidence(
        _rows(study, judge, "sine", reading, shifted=True), _rows(study, judge, "sine", reading)
    )


@figure(
    "tables",
    "Tables I-III as printed, as rerun, and by the exact posterior: means above, spreads below.",
)
def plot(results: Results) -> Figure:
    figure, axes = panels(2, 3, height=1.9, sharex="col")
    every = results.table("printed_tables").query("data == 'solution'")
    slip = results.table("readings").query("table == 'I' and reading == 'slip'")
    for (above, below), (name, rows) in zip(
        axes.reshape(2, 3).T, every.groupby("table"), strict=True
    ):
        rows = rows.assign(place=np.arange(1, len(rows) + 1))
        slipped = rows[["case", "row", "place"]].merge(slip)
        sides = (
            (rows, "printed_", "datasets", "printed", "black", "s"),
            (rows, "", "our_datasets", "Algorithm 6.3", BLUE, "o"),
            (slipped, "", "our_datasets", "with the sum of $C$ one step late", RED, "x"),
            (rows, "exact_", "our_datasets", "exact posterior", GREEN, "^"),
        )
        for order, (shown, prefix, count, label, colour, marker) in enumerate(sides):
            place, sd = shown.place + 0.17 * (order - 1.5), shown[f"{prefix}sd"]
            look = {
                "fmt": marker,
                "color": colour,
                "lw": 0.7,
                "mfc": "white" if marker == "^" else colour,
            }
            above.errorbar(
                place, shown[f"{prefix}mean"], 2 * sd / np.sqrt(shown[count]), label=label, **look
            )
            below.errorbar(place, sd, **look)
        above.hlines(
            rows.theta,
            rows.place - 0.5,
            rows.place + 0.5,
            color=GREY,
            lw=0.6,
            label=r"true $\theta$",
        )
        above.set(title=f"Table {name}")
        below.set(xlabel="row", xticks=rows.place, ylim=(0, None))
    axes[0].set_ylabel("mean of the estimates")
    axes[3].set_ylabel("their standard deviation")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, columnspacing=1
    )
    return figure
