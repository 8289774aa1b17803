"""The geometry of the page's small plots. The templates draw them."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from hiddenstate.replication.documents.page.numbers import number

_Z = 1.96
_GAUGE_WIDTH, _GAUGE_EDGE = 160, 6
_GAUGE_REACH = 3  # margins either side of the prediction
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 322, 10, 150
_MOST_TICKS = 5


class Gauge(NamedTuple):
    """One check on a line, with its prediction in the middle."""

    band: tuple[float, float]
    interval: tuple[float, float]
    point: float
    beyond: int  # −1 or 1 if the measurement lies off that end


class Mark(NamedTuple):
    x: float
    y: float
    low: float
    high: float
    predicted: float
    spectral: bool


class Ladder(NamedTuple):
    check: Any
    marks: list[Mark]
    band: tuple[float, float] | None  # its top and bottom
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    x_label: str
    y_label: str


def gauge(check: Any) -> Gauge:
    gap = check.measured - check.predicted
    gap = math.inf if math.isnan(gap) else gap
    # A comparison's band already allows for the sampling error.
    is_comparison = check.kind == "table" or (check.kind == "agreement" and check.predicted != 0)
    reach = 0.0 if is_comparison else np.nan_to_num(_Z * check.stderr)
    edges = np.nan_to_num([check.band_low - check.predicted, check.band_high - check.predicted])
    margins = [abs(edge) for edge in edges if 0 < abs(edge) < 1e300]
    span = _GAUGE_REACH * max(margins) if margins else 1.5 * (min(abs(gap), 1e300) + reach)
    if check.kind in ("formula", "proof"):
        # Its tolerance is finer than the digits that the table keeps.
        span, edges = 1.0, np.array([-0.05, 0.05])
        gap = 0.0 if check.outcome == "holds" else math.copysign(math.inf, gap)

    def place(offset: float) -> float:
        share = max(-span, min(offset, span)) / (span or 1)
        return round(_GAUGE_WIDTH / 2 + share * (_GAUGE_WIDTH / 2 - _GAUGE_EDGE), 1)

    beyond = int(math.copysign(1, gap)) if abs(gap) > span else 0
    band = (place(edges[0]), place(edges[1]))
    interval = (place(gap - reach), place(gap + reach))
    return Gauge(band, interval, place(gap), beyond)


def ladder(check: Any, rungs: pd.DataFrame) -> Ladder | None:
    """A limit as a ratio to its prediction, or a rate on log-log axes."""
    if rungs.empty or not np.isfinite(rungs[["predicted", "measured", "stderr"]]).all(axis=None):
        return None
    as_ratio = check.kind == "limit" and rungs.predicted.all() and check.predicted != 0
    unit = rungs.predicted.to_numpy() if as_ratio else 1.0
    values, predicted = rungs.measured.to_numpy() / unit, rungs.predicted.to_numpy() / unit
    reach = np.abs(_Z * rungs.stderr.to_numpy() / unit)
    edges = [check.band_low, check.band_high] if check.kind == "limit" else []
    band = sorted(edge / (check.predicted if as_ratio else 1) for edge in edges)
    shown = np.concatenate([values, predicted, band])
    logarithmic = shown.min() > 0 and shown.max() > 5 * shown.min()
    ends = np.concatenate([shown, values + reach, shown if logarithmic else values - reach])
    y, y_ticks = _vertical(ends.min(), ends.max(), logarithmic)
    sizes = rungs["size"].to_numpy(float)
    x = _scale(math.log(sizes[0]), math.log(sizes[-1]), _LEFT + 12, _RIGHT - 12)
    marks = [
        Mark(x(math.log(size)), y(value), y(value - width), y(value + width), y(aim), spectral)
        for size, value, width, aim, spectral in zip(
            sizes, values, reach, predicted, rungs.method == "spectral", strict=True
        )
    ]
    return Ladder(
        check,
        marks,
        (y(band[1]), y(band[0])) if band else None,
        _size_ticks(sizes, marks),
        y_ticks,
        "size" if sizes[-1] > sizes[0] else "noise level or step, falling",
        "measured ÷ predicted" if as_ratio else "measured",
    )


def _scale(low: float, high: float, start: float, end: float) -> Callable[[float], float]:
    return lambda value: round(start + (value - low) / ((high - low) or 1) * (end - start), 1)


def _vertical(
    low: float, high: float, logarithmic: bool
) -> tuple[Callable[[float], float], list[tuple[float, str]]]:
    warp = (lambda value: math.log10(max(value, 1e-300))) if logarithmic else float
    padding = 0.06 * (warp(high) - warp(low))
    bottom, top = warp(low) - padding, warp(high) + padding
    linear = _scale(bottom, top, _BOTTOM, _TOP)
    ticks = list(MaxNLocator(_MOST_TICKS - 1, integer=logarithmic).tick_values(bottom, top))
    if logarithmic:
        leads = (1, 2, 5) if top - bottom < 2 else (1,)
        powers = sorted({math.floor(tick) for tick in ticks})
        ticks = [lead * 10.0**power for power in powers for lead in leads]

    def place(value: float) -> float:
        return min(max(linear(warp(value)), _TOP), _BOTTOM)

    inside = [tick for tick in ticks if bottom <= warp(tick) <= top]
    return place, [(place(tick), number(tick, 3)) for tick in inside]


def _size_ticks(sizes: np.ndarray, marks: list[Mark]) -> list[tuple[float, str]]:
    """At the rungs, from the last, as long as the labels stay apart."""
    ticks: list[tuple[float, str]] = []
    for size, mark in zip(sizes[::-1], marks[::-1], strict=True):
        if not ticks or ticks[-1][0] - mark.x > (_RIGHT - _LEFT) / _MOST_TICKS:
            ticks.append((mark.x, number(size, 3)))
    return ticks
