"""The picture of a fit."""

from io import BytesIO
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from hiddenstate.fitting.timeline import elapsed, tells_time

_MOST_POINTS = 4000
_LAGS = 20
_BREAK, _MOST_BREAKS = 10, 50  # A break is this many median steps, and this part of the record.
SIGNAL, _AHEAD = "#0072B2", "#D55E00"


class ShownFigure(Figure):
    """A notebook shows a plain figure only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def plot_fit(
    states: pd.DataFrame, ahead: pd.DataFrame | None, name: str | None, cumulative: bool
) -> Figure:
    figure = ShownFigure(figsize=(9, 7 if cumulative else 5.5), layout="constrained")
    axes = figure.subplot_mosaic(
        "SS;" + "LL;" * cumulative + "RC", height_ratios=[2] * (1 + cumulative) + [1]
    )
    draw_series(axes["S"], axes["L" if cumulative else "S"], states, ahead, name or "Series")
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    draw_residuals(axes["R"], axes["C"], states)
    return figure


def draw_series(
    axes: Axes, signal: Axes, states: pd.DataFrame, ahead: pd.DataFrame | None, title: str
) -> None:
    """The `signal` of a cumulative series is its slope, and has axes of its own."""
    shown = _thinned(states)
    t = drawable(shown.index)
    if "error" in shown:
        low, high = shown.observed - shown.error, shown.observed + shown.error
        axes.vlines(t, low, high, color="0.7", lw=0.7, zorder=1)
    axes.plot(t, shown.observed, ".", color="0.45", ms=3, label="observed")
    label = f"smoothed {'signal' if signal is axes else 'slope'}, 95% band"
    draw_band(signal, states, "smoothed", SIGNAL, label)
    if ahead is not None:
        later = drawable(ahead.index)
        axes.fill_between(
            later, ahead.forecast_low, ahead.forecast_high, color=_AHEAD, alpha=0.2, lw=0
        )
        axes.plot(later, ahead.forecast, color=_AHEAD, label="forecast")
    axes.set_title(title, loc="left", parse_math=False)
    keep_dates_apart(axes)


def draw_band(
    axes: Axes, table: pd.DataFrame, column: str, colour: str, label: str | None = None
) -> None:
    shown = _thinned(table)
    t = drawable(shown.index)
    for k, rows in enumerate(_stretches(shown.index)):
        part, when = shown.iloc[rows], t[rows]
        axes.fill_between(
            when, part[f"{column}_low"], part[f"{column}_high"], color=colour, alpha=0.2, lw=0
        )
        axes.plot(when, part[column], color=colour, label=None if k else label)
    keep_dates_apart(axes)


def draw_residuals(in_time: Axes, by_lag: Axes, states: pd.DataFrame) -> None:
    shown = _thinned(states)
    in_time.plot(drawable(shown.index), shown.residual, ".", color="0.45", ms=3)
    in_time.set_title("Standardised residuals", loc="left")
    keep_dates_apart(in_time)
    z = states.residual.dropna().to_numpy()
    lags = np.arange(1, min(_LAGS, len(z) // 2) + 1)
    chance = 2 / max(len(z), 1) ** 0.5
    by_lag.axhspan(-chance, chance, color="0.9")
    by_lag.bar(lags, [z[lag:] @ z[:-lag] / (z @ z or 1) for lag in lags], 0.4, color=SIGNAL)
    by_lag.set_title("Their autocorrelation, by lag", loc="left")
    by_lag.set_xticks(lags[::2])


def _thinned(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[:: -(-len(table) // _MOST_POINTS)]


def _stretches(index: pd.Index) -> list[slice]:
    """The rows between long breaks. A band across one would claim to know what happened in it."""
    if not tells_time(index) or len(index) < 2:
        return [slice(None)]
    steps = np.diff(elapsed(index))
    long = steps > max(_BREAK * np.median(steps), steps.sum() / _MOST_BREAKS)
    edges = [0, *(np.flatnonzero(long) + 1), len(index)]
    return [slice(first, last) for first, last in pairwise(edges)]


def drawable(index: pd.Index) -> Any:
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.TimedeltaIndex):
        return index / pd.Timedelta(days=1)
    return index if tells_time(index) else np.arange(len(index))


def keep_dates_apart(axes: Axes) -> None:
    if isinstance(axes.xaxis.get_major_locator(), AutoDateLocator):
        locator = AutoDateLocator(axes.xaxis.get_units(), minticks=3, maxticks=8)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, axes.xaxis.get_units()))
