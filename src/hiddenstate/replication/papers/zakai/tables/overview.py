"""The printed rows beside ours, as tables and as a figure."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate.replication.drawing.style import BLUE, GREEN, GREY, RED, panels
from hiddenstate.replication.papers.zakai.exact_posterior import exact_moments
from hiddenstate.replication.papers.zakai.paths import TABLES
from hiddenstate.replication.papers.zakai.readings import family
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import summary
from hiddenstate.replication.papers.zakai.tables.rows import TableRow, finals
from hiddenstate.replication.toolkit import Judge, Results, Study, figure, table


def _row(study: Study[Settings], run: TableRow) -> dict[str, Any]:
    case, row, ours = run.case, run.row, study.of(finals, run).mean
    yardstick = exact_moments(study, run.case_name, "shifted" if run.shifted else "exact")
    pool = run.pool()
    centre, sd = pool.mean(ours), pool.sd(ours)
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
        "mean": centre.value,
        "mean_stderr": centre.stderr,
        "sd": sd.value,
        "sd_stderr": sd.stderr,
        **summary("exact_", yardstick.mean),
        "our_datasets": len(ours),
        "median": round(pool.median(ours), 4),
        "exact_datasets": len(yardstick.mean),
    }


@table(
    "printed_tables",
    "Tables I-III as printed, as rerun, and by the exact posterior on data sets of its own.",
)
def printed_tables(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    return pd.DataFrame(_row(study, run) for run in study.runs(TableRow) if run.is_declared)


@table("readings", "First rows under each reading of Algorithm 6.3, and two cases on every row.")
def readings(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    runs = [
        run
        for run in study.runs(TableRow)
        if not run.shifted and (run.index == 0 or not run.is_declared)
    ]
    return pd.DataFrame(_row(study, run) for run in runs)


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
        rows = rows.assign(printed_mean_stderr=rows.printed_sd / np.sqrt(rows.datasets))
        sides = (
            (rows, "printed_", "printed", "black", "s"),
            (rows, "", "Algorithm 6.3", BLUE, "o"),
            (slipped, "", "with the sum of $C$ one step late", RED, "x"),
            (rows, "exact_", "exact posterior", GREEN, "^"),
        )
        for order, (shown, prefix, label, colour, marker) in enumerate(sides):
            place, sd = shown.place + 0.17 * (order - 1.5), shown[f"{prefix}sd"]
            look = {
                "fmt": marker,
                "color": colour,
                "lw": 0.7,
                "mfc": "white" if marker == "^" else colour,
            }
            centre, stderr = shown[f"{prefix}mean"], shown[f"{prefix}mean_stderr"]
            above.errorbar(place, centre, 2 * stderr, label=label, **look)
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
