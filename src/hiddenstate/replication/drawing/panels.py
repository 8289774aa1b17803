"""The panels that every paper draws from its ladders and quantiles."""

import math
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from hiddenstate.replication.drawing.style import BAND, COLOURS, DASHES, GREY, MARKERS
from hiddenstate.replication.outputs import Results

# A legend's label -> the claim, form and quantity of a check.
Curves: TypeAlias = Mapping[str, tuple[str, str, str]]


def ratio_panel(
    axes: Axes,
    results: Results,
    curves: Curves,
    title: str,
    size: str = "length of the record, $T$",
    log: bool = True,
) -> None:
    """Measured ÷ predicted with its intervals, over the band in which a limit holds."""
    margin = results.settings()["rules"]["limit_margin"]
    axes.axhspan(1 - margin, 1 + margin, color=BAND, lw=0)
    axes.axhline(1, color=GREY, lw=0.6)
    ladders = results.table("ladders")
    for index, (label, key) in enumerate(curves.items()):
        rows = select(ladders, key)
        shift = 1.04 ** (index - (len(curves) - 1) / 2)
        draw_ladder(axes, rows["size"] * shift, rows.ratio, rows.high - rows.ratio, label, index)
        spectral = rows[rows.method == "spectral"]
        _hollow(axes, spectral["size"] * shift, spectral.ratio, index)
    if log:
        log_scale(axes)
    _finish(axes, rows, title, size, "measured ÷ predicted")


def rate_panel(
    axes: Axes, results: Results, curves: Curves, title: str, size: str, quantity: str
) -> None:
    """Log-log ladders, with the predicted slope of the first one dashed."""
    ladders = results.table("ladders")
    for index, (label, key) in enumerate(curves.items()):
        rows = select(ladders, key)
        reach = (rows.high - rows.ratio) * rows.predicted
        draw_ladder(axes, rows["size"], rows.measured, reach, label, index)
        if index == 0:
            axes.plot(
                rows["size"], rows.predicted / 2, "--", color=GREY, lw=0.7, label="predicted slope"
            )
    axes.set_yscale("log")
    _finish(axes, rows, title, size, quantity)


def qq_panel(axes: Axes, results: Results, curves: Curves, title: str) -> None:
    quantiles = results.table("quantiles")
    axes.axline((0, 0), slope=1, color=GREY, lw=0.6)
    for index, (label, key) in enumerate(curves.items()):
        rows = select(quantiles, key)
        axes.plot(rows.normal, rows.measured, MARKERS[index], ms=1.8, label=label)
    axes.set(title=title, xlabel="normal quantile", ylabel="measured quantile")
    axes.legend()


def draw_ladder(
    axes: Axes, sizes: pd.Series, values: pd.Series, reach: pd.Series, label: str, index: int
) -> None:
    axes.errorbar(
        sizes,
        values,
        np.abs(reach),
        color=COLOURS[index],
        marker=MARKERS[index],
        linestyle=DASHES[index],
        elinewidth=0.7,
        label=label,
    )


def _hollow(axes: Axes, sizes: pd.Series, values: pd.Series, index: int) -> None:
    """Marks the rungs that come from the spectral extension."""
    axes.plot(sizes, values, MARKERS[index], color=COLOURS[index], mfc="white", ms=4, zorder=3)


def log_scale(axes: Axes) -> None:
    """A logarithmic vertical axis with plain numbers, however little it spans."""
    axes.set_yscale("log")
    low, high = axes.get_ylim()
    if high / low < 4:
        axes.set_yscale("linear")
    elif high / low < 1e4:
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 100 else (1,)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())


def select(table: pd.DataFrame, key: tuple[str, str, str]) -> pd.DataFrame:
    rows = table[(table[["claim", "form", "quantity"]] == key).all(axis=1)]
    if rows.empty:
        raise KeyError(f"no check {key}")
    return rows


def _finish(axes: Axes, rows: pd.DataFrame, title: str, xlabel: str, ylabel: str) -> None:
    axes.set(xscale="log", title=title, xlabel=xlabel, ylabel=ylabel)
    axes.xaxis.set_minor_formatter(NullFormatter())
    if rows["size"].iloc[0] > rows["size"].iloc[-1]:
        axes.invert_xaxis()
    _legend_above_the_data(axes)


def _legend_above_the_data(axes: Axes) -> None:
    entries = len(axes.get_legend_handles_labels()[1])
    wide = axes.get_position().width > 0.3
    columns = 2 if wide and entries > 1 else 1
    axes.legend(loc="upper right", ncols=columns, labelspacing=0.25, columnspacing=1, borderpad=0)
    share = 0.03 + 0.095 * math.ceil(entries / columns)
    scale = axes.yaxis.get_transform()
    low, high = scale.transform(axes.get_ylim())
    axes.set_ylim(*scale.inverted().transform([low, low + (high - low) / (1 - share)]))
