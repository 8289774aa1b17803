"""Newton's method in a trust region, with the differences for its derivatives in parallel lanes.

It climbs in atanh(persistence) or log(rate), and in a coordinate u for each variance, which is a
floor times sinh²u. That is like a logarithm above the floor, and makes zero an ordinary point.
"""

import math
from collections.abc import Sequence

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.compiling.kernels import entry, inner, spliced
from hiddenstate.core.kalman.scalar.filters import (
    Record,
    fill_factors,
    stacked,
    with_values,
    workspace,
)
from hiddenstate.core.kalman.scalar.laws import AUTOREGRESSION, compiled_state_var_for

_START = 3.0  # of a variance's coordinate, which puts the floor at 1% of the starting variance
_DIFFERENCE = 3e-4
_TOLERANCE, _AS_GOOD = 1e-10, 1e-8  # in log-likelihood
_MAX_ITERATIONS = 200
_NEAR = 0.15
# The centre, a step each way along each axis and along each pair, and each variance at zero.
_AXES = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1]])
_STENCIL = np.concatenate([np.zeros((1, 3)), _AXES, -_AXES, np.zeros((2, 3))])
_AT_ZERO = 12


def climb(record: Record, starts: Array, free: Array, lowest: float, highest: float) -> Array:
    """The highest peak above the starts, which are rows of memory, state_var and noise_var.

    `free` says which of the three may move, and memory stays from `lowest` to `highest`. The result
    is the log-likelihood less a constant, those three, and then the mean and coefficients.
    """
    rows = np.zeros(len(starts), np.int64)
    return climb_all([record], starts, rows, free, lowest, highest)[0]


def climb_all(
    records: Sequence[Record],
    starts: Array,
    rows: Indices,
    free: Array,
    lowest: float,
    highest: float,
) -> Array:
    """The same for records that differ only in x. `rows` says which of them each start is for."""
    record = records[0]
    unbounded = math.atanh if record.kind == AUTOREGRESSION else math.log
    size, lanes = record.regressors.shape[1] + record.with_mean + 1, len(_STENCIL)
    room = workspace(record), np.empty((lanes, 3)), np.empty(lanes), np.empty((lanes, size, size))
    small = np.zeros((len(starts), 11, 3))
    small[:, 0, 0] = [unbounded(memory) for memory in starts[:, 0].tolist()]
    peaks = np.full((len(records), 3 + size), -np.inf)
    ends = unbounded(lowest), unbounded(highest)
    given = np.ascontiguousarray(starts), np.ascontiguousarray(rows), free
    _climb_each(record, stacked(records), *given, ends, room, small, peaks)
    return peaks


@entry
def _climb_each(
    record: Record,
    series: Array,
    starts: Array,
    rows: Indices,
    free: Array,
    ends: tuple[float, float],
    room: tuple[Array, Array, Array, Array],
    small: Array,
    peaks: Array,
) -> None:
    """One call for a whole group leaves the interpreter free for another thread meanwhile."""
    for k in range(len(starts)):
        own = with_values(record, series[rows[k]])
        _climb(own, starts[k], free, ends, room, small[k], peaks[rows[k]])


@spliced
def _climb(
    record: Record,
    start: Array,
    free: Array,
    ends: tuple[float, float],
    room: tuple[Array, Array, Array, Array],
    small: Array,
    peak: Array,
) -> None:
    low, high = ends
    work, points, heights, factor = room
    trial, here, widths, slope, step = small[0], small[1], small[2], small[3], small[4]
    curvature, values = small[5:8], small[8:]
    height, radius = -np.inf, 1.0
    trial[1] = trial[2] = _START
    for _ in range(_MAX_ITERATIONS):
        for i in range(3):
            widths[i] = _DIFFERENCE if i == 0 else min(_DIFFERENCE, max(abs(trial[i]) / 10, 1e-5))
        _stencil(record.kind, start, free, trial, widths, values, points)
        fill_factors(work, record, points, heights, factor)
        for row in range(len(heights)):
            heights[row] = -(heights[row] + factor[row, -1, -1] * factor[row, -1, -1]) / 2
        longest = max(abs(step[0]), abs(step[1]), abs(step[2]))
        if heights[0] > height:
            height, radius = heights[0], min(max(radius, 2 * longest), 4.0)
            here[0], here[1], here[2] = trial[0], trial[1], trial[2]
            if height > peak[0]:
                _keep(peak, points, heights, factor, free)
            elif _joins(record.kind, points, peak):
                break
            _differentiate(heights, widths, slope, curvature)
        else:
            radius = longest / 4
        pressed = (here[0] <= low and slope[0] < 0) or (here[0] >= high and slope[0] > 0)
        promised = _newton(slope, curvature, free[0] and not pressed, radius, step)
        if not promised > _TOLERANCE + 1e-15 * abs(height):
            break
        trial[0] = min(max(here[0] + step[0], low), high)
        trial[1], trial[2] = here[1] + step[1], here[2] + step[2]


@inner
def _stencil(
    kind: int, start: Array, free: Array, centre: Array, widths: Array, values: Array, points: Array
) -> None:
    """The signal's coordinate is for its stationary variance, in which ridges are straighter."""
    for side in range(3):
        for i in range(3):
            u = centre[i] + (side - 1) * widths[i]
            if not free[i]:
                values[i, side] = start[i]
            elif i == 0:
                values[i, side] = math.tanh(u) if kind == AUTOREGRESSION else math.exp(u)
            else:
                ratio = math.sinh(u) / math.sinh(_START)
                values[i, side] = start[i] * ratio * ratio
    at_start = compiled_state_var_for(kind, start[0])
    for row in range(len(points)):
        for i in range(3):
            points[row, i] = values[i, int(_STENCIL[row, i]) + 1]
        if free[1]:
            points[row, 1] *= compiled_state_var_for(kind, points[row, 0]) / at_start
    points[_AT_ZERO + 1, 1] = points[_AT_ZERO + 2, 2] = 0.0


@inner
def _keep(peak: Array, points: Array, heights: Array, factor: Array, free: Array) -> None:
    """A variance is exactly zero if that is as good, unless the other one is zero too."""
    row, least = 0, heights[0] - _AS_GOOD - 1e-14 * abs(heights[0])
    for i in range(2, 0, -1):
        if free[i] and points[0, 3 - i] > 0 and least <= heights[_AT_ZERO + i] < np.inf:
            row = _AT_ZERO + i
    peak[0], peak[1], peak[2], peak[3] = heights[0], points[row, 0], points[row, 1], points[row, 2]
    last = factor.shape[1] - 1
    for i in range(last - 1, -1, -1):
        rest = factor[row, last, i]
        for j in range(i + 1, last):
            rest -= factor[row, j, i] * peak[4 + j]
        peak[4 + i] = rest / factor[row, i, i]


@inner
def _joins(kind: int, points: Array, peak: Array) -> bool:
    """Whether the climb has come so near an earlier one's peak that it would end there too."""
    room = 1 - abs(peak[1]) if kind == AUTOREGRESSION else peak[1]
    return (
        abs(points[0, 0] - peak[1]) <= _NEAR * room
        and abs(points[0, 1] - peak[2]) <= _NEAR * peak[2]
        and abs(points[0, 2] - peak[3]) <= _NEAR * peak[3]
    )


@inner
def _differentiate(heights: Array, widths: Array, slope: Array, curvature: Array) -> None:
    """Central differences. `curvature` is minus the Hessian, in its lower triangle."""
    for i in range(3):
        slope[i] = (heights[1 + i] - heights[7 + i]) / (2 * widths[i])
        along = 2 * heights[0] - heights[1 + i] - heights[7 + i]
        curvature[i, i] = along / (widths[i] * widths[i])
        for j in range(i):
            other = 2 * heights[0] - heights[1 + j] - heights[7 + j]
            both = 2 * heights[0] - heights[3 + i + j] - heights[9 + i + j]
            still = along == 0 or other == 0
            curvature[i, j] = 0.0 if still else (both - along - other) / (2 * widths[i] * widths[j])


@inner
def _newton(slope: Array, curvature: Array, with_memory: bool, radius: float, step: Array) -> float:
    """Set the least damped step within `radius`, and return the gain that the slope promises."""
    on = 1.0 if with_memory else 0.0
    damping = 1e-12
    while damping < 1e30:
        # Gaussian elimination, whose pivots are all positive if and only if the step is uphill.
        first = on * curvature[0, 0] + damping
        l10, l20 = on * curvature[1, 0] / first, on * curvature[2, 0] / first
        second = curvature[1, 1] + damping - l10 * l10 * first
        l21 = (curvature[2, 1] - l10 * l20 * first) / second
        third = curvature[2, 2] + damping - l20 * l20 * first - l21 * l21 * second
        if first > 0 and second > 0 and third > 0:
            y0 = on * slope[0]
            y1 = slope[1] - l10 * y0
            step[2] = (slope[2] - l20 * y0 - l21 * y1) / third
            step[1] = y1 / second - l21 * step[2]
            step[0] = y0 / first - l10 * step[1] - l20 * step[2]
            if max(abs(step[0]), abs(step[1]), abs(step[2])) <= radius:
                return slope[0] * step[0] + slope[1] * step[1] + slope[2] * step[2]
        damping *= 2
    return 0.0
