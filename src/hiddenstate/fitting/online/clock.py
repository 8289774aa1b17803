"""From what `update` is given to what the filter reads: values, and the time that each spans."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_series
from hiddenstate.fitting.family import ModelFamily
from hiddenstate.fitting.online.spacing import Spacing, on_steps, without_times
from hiddenstate.fitting.timeline import as_index, since_epoch, tells_time

_LARGEST = 1e70
_NUMBERS = frozenset([float, int, np.float64, np.float32, np.int64, np.int32])


class StreamClock(NamedTuple):
    time: float | None = None  # of the last value
    anchor: tuple[float, float] | None = None  # the last cumulative value, and its time
    spacing: Spacing | None = None  # of an autoregression's times. Its `time` counts steps


def read_one(
    x: Any, time: Any, clock: StreamClock, family: ModelFamily
) -> tuple[float, float, StreamClock] | None:
    """The quick way for one ordinary value. Anything else is left to `read`, with its messages."""
    value = _single(x)
    if value is None or abs(value) > _LARGEST or clock.time is None or clock.spacing:
        return None
    now = clock.time + 1 if time is None else None if family.on_lattice else _single(time)
    if now is None or not clock.time <= now < math.inf:
        return None
    if not family.cumulative:
        return value, 1.0 if time is None else now - clock.time, StreamClock(now)
    if clock.anchor is None or math.isnan(value) or now == clock.time:
        return None
    return value - clock.anchor[0], now - clock.anchor[1], StreamClock(now, (value, now))


def _single(x: Any) -> float | None:
    if type(x) in _NUMBERS:
        return float(x)
    is_one = x.shape == (1,) if type(x) is np.ndarray else type(x) is list and len(x) == 1
    return float(x[0]) if is_one and type(x[0]) in _NUMBERS else None


def read(
    x: ArrayLike, times: ArrayLike | None, clock: StreamClock, family: ModelFamily
) -> tuple[Array, Array, StreamClock]:
    """One step may stand for all. The very first has no length of its own, and may be NaN."""
    if times is None and isinstance(x, pd.Series):
        times = _times_of(x.index, clock, family)
    values = as_series(x if np.ndim(x) else np.atleast_1d(x))
    if np.fmax.reduce(values) > _LARGEST or np.fmin.reduce(values) < -_LARGEST:
        raise ValueError("a value is too large for its variance to be held")
    if family.on_lattice and (times is not None or clock.spacing):
        return _read_on_steps(values, times, clock, family)
    last = -1.0 if clock.time is None else clock.time
    if times is None and not family.cumulative:
        return values, np.ones(1), StreamClock(last + len(values))
    now = last + 1 + np.arange(len(values)) if times is None else _as_times(times, len(values))
    steps = np.diff(now, prepend=np.nan if clock.time is None else last)
    _check_order(now, steps, family)
    if not family.cumulative:
        return values, steps, StreamClock(float(now[-1]))
    seen = np.stack([values, now])[:, ~np.isnan(values)]
    if clock.anchor is not None:
        seen = np.column_stack([clock.anchor, seen])
    increments, steps = np.diff(seen)
    anchor = (float(seen[0, -1]), float(seen[1, -1])) if seen.size else None
    return increments, steps, StreamClock(float(now[-1]), anchor)


def _read_on_steps(
    values: Array, times: ArrayLike | None, clock: StreamClock, family: ModelFamily
) -> tuple[Array, Array, StreamClock]:
    spacing = clock.spacing
    if times is not None:
        now = _as_times(times, len(values))
        _check_order(now, np.diff(now, prepend=spacing.last if spacing else np.nan), family)
        values, spacing = on_steps(values, now, spacing, may_wait=clock.time is None)
    elif spacing is not None:
        values, spacing = without_times(values, spacing)
    last = -1.0 if clock.time is None else clock.time
    return (
        values,
        np.ones(1),
        StreamClock(last + len(values) if len(values) else None, None, spacing),
    )


def _as_times(times: Any, count: int) -> Array:
    """Dates count in days."""
    try:
        if np.asarray(times).dtype.kind in "OUMm":
            index = as_index(times if np.ndim(times) else [times])
            times = since_epoch(index) if tells_time(index) else times
        now = as_series(np.atleast_1d(times))
    except ValueError as error:
        raise ValueError(f"bad times: {error}".replace("observations", "times")) from None
    if len(now) != count:
        raise ValueError(f"there are {len(now)} times for {count} observations")
    if np.isnan(now).any():
        raise ValueError(f"the time at position {np.isnan(now).argmax()} is missing")
    return now


def _check_order(now: Array, steps: Array, family: ModelFamily) -> None:
    """Two readings at one time are two looks at one state, which only sampled times allow."""
    early = steps <= 0 if family.cumulative or family.on_lattice else steps < 0
    if early.any():
        at = early.argmax()
        fault = "out of order" if steps[at] else "repeated"
        raise ValueError(
            f"the time {now[at]:g} at position {at} is {fault}: it does not come after "
            f"{now[at] - steps[at]:g}"
        )


def _times_of(labels: pd.Index, clock: StreamClock, family: ModelFamily) -> Array | None:
    """None if the labels are no times, or only number the rows of this piece."""
    index = as_index(labels)
    if not tells_time(index) or not len(index):
        return None
    if not index.is_monotonic_increasing:
        raise ValueError("the index is out of order, or lacks a time: sort it first")
    last = (clock.spacing and clock.spacing.last) if family.on_lattice else clock.time
    again = last is not None and index.dtype.kind in "iu" and index[0] <= last
    if isinstance(index, pd.RangeIndex) and index.step == 1 and (again or index.start == 0):
        return None
    if family.on_lattice and again and index.equals(pd.RangeIndex(len(index))):
        return None
    return since_epoch(index)
