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
_SIGNAL, _AHEAD = "#0072B2", "#D55E00"


class _ShownFigure(Figure):
    """A notebook shows a plain figure only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def plot_fit(
    states: pd.DataFrame, ahead: pd.DataFrame | None, name: str | None, cumulative: bool
) -> Figure:
    figure = _ShownFigure(figsize=(9, 7 if cumulative else 5.5), layout="constrained")
    axes = figure.subplot_mosaic(
        "SS;" + "LL;" * cumulative + "RC", height_ratios=[2] * (1 + cumulative) + [1]
    )
    shown = states.iloc[:: -(-len(states) // _MOST_POINTS)]
    t, signal = drawable(shown.index), axes["L" if cumulative else "S"]
    if "error" in shown:
        low, high = shown.observed - shown.error, shown.observed + shown.error
        axes["S"].vlines(t, low, high, color="0.7", lw=0.7, zorder=1)
    axes["S"].plot(t, shown.observed, ".", color="0.45", ms=3, label="observed")
    label = f"smoothed {'slope' if cumulative else 'signal'}, 95% band"
    for k, rows in enumerate(_stretches(shown.index)):
        part, when = shown.iloc[rows], t[rows]
        signal.fill_between(
            when, part.smoothed_low, part.smoothed_high, color=_SIGNAL, alpha=0.2, lw=0
        )
        signal.plot(when, part.smoothed, color=_SIGNAL, label=None if k else label)
    if ahead is not None:
        later = drawable(ahead.index)
        axes["S"].fill_between(
            later, ahead.forecast_low, ahead.forecast_high, color=_AHEAD, alpha=0.2, lw=0
        )
        axes["S"].plot(later, ahead.forecast, color=_AHEAD, label="forecast")
    axes["S"].set_title(name or "Series", loc="left", parse_math=False)
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    axes["R"].plot(t, shown.residual, ".", color="0.45", ms=3)
    axes["R"].set_title("Standardised residuals", loc="left")
    for key in axes.keys() - {"C"}:
        keep_dates_apart(axes[key])
    z = states.residual.dropna().to_numpy()
    lags = np.arange(1, min(_LAGS, len(z) // 2) + 1)
    axes["C"].axhspan(-2 / len(z) ** 0.5, 2 / len(z) ** 0.5, color="0.9")
    axes["C"].bar(lags, [z[lag:] @ z[:-lag] / (z @ z) for lag in lags], 0.4, color=_SIGNAL)
    axes["C"].set_title("Their autocorrelation, by lag", loc="left")
    axes["C"].set_xticks(lags[::2])
    return figure


def _stretches(index: pd.Index) -> list[slice]:
    """The rows between long breaks. A band across one would claim to know what happened in it."""
    if not tells_time(index):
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
