"""Kalman filters side by side, one in each lane, on a series and on its regressors.

One filter spends its time waiting on a division, so sixteen cost little more than one. A scan, the
differences of a climb and the draws of a posterior are all such sets of filters. Filtering the
regressors too gives their best coefficients exactly: Durbin and Koopman (2012), §6.2.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.compiling.kernels import entry, inlined, inner
from hiddenstate.core.kalman.scalar import laws
from hiddenstate.core.kalman.scalar.laws import AUTOREGRESSION, CUMULATIVE, Step
from hiddenstate.core.lanes import LANES, Lanes, if_below, load, store

# The rows of the work array. After them come three blocks, for x, 1 and the regressors in that
# order: their filtered states, their latest innovations, and the sums of their weighted products.
_MEMORY, _STATE_VAR, _NOISE_VAR, _STATIONARY, _VARIANCE, _PRODUCT, _SHIFTS, _PRECISION, _STATES = (
    range(9)
)
# A logarithm is slow, so the determinant is kept as a product times a power of this.
_HUGE = 1e100
# Once every variance moves by less than this share, rounding is all that is left of its recursion.
_SETTLED = 1e-15


class Record(NamedTuple):
    """A series as the compiled code reads it."""

    kind: int
    x: Array  # NaN is a gap
    steps: Array  # of length 1 if they are all equal
    known_var: Array  # the squared error bars; empty if there are none
    regressors: Array  # (observations, any number), beside the mean
    with_mean: bool  # whether the mean is to be estimated


def stacked(records: Sequence[Record]) -> Array:
    """The values of records that share all else, one a row. A single one is not copied."""
    return records[0].x[None] if len(records) == 1 else np.array([record.x for record in records])


@inlined
def with_values(record: Record, x: Array) -> Record:
    kind, _, steps, known_var, regressors, with_mean = record
    return Record(kind, x, steps, known_var, regressors, with_mean)


def workspace(record: Record) -> Array:
    columns = 2 + record.regressors.shape[1]
    return np.empty((_STATES + columns * (2 + columns), LANES))


@inner
def _begin(work: Array, kind: int, points: Array, first: int) -> None:
    """Stationary filters at the rows of (memory, state_var, noise_var) from `first` on."""
    for lane in range(LANES):
        row = min(first + lane, len(points) - 1)
        for i in range(len(work)):
            work[i, lane] = points[row, i] if i < 3 else 0.0
        stationary = points[row, 1] / laws.compiled_state_var_for(kind, points[row, 0])
        work[_STATIONARY, lane] = work[_VARIANCE, lane] = stationary
        work[_PRODUCT, lane] = 1.0


@inner
def _advance(work: Array, record: Record, first: int, last: int, trace: Array) -> None:
    """Liptser and Shiryaev (2001), Theorem 13.4, on the observations first..last-1."""
    kind, x, steps, known_var, regressors, _ = record
    columns = 2 + regressors.shape[1]
    surprises, sums = _STATES + columns, _STATES + 2 * columns
    variance, product, shifts = load(work, _VARIANCE), load(work, _PRODUCT), load(work, _SHIFTS)
    x_state, one_state = load(work, _STATES), load(work, _STATES + 1)
    x_x, one_x = load(work, sums), load(work, sums + columns)
    one_one = load(work, sums + columns + 1)
    law, step, seen = laws.seen_at_once(variance, variance, variance), 1.0, 0
    may_settle = len(steps) == 1 and not len(known_var) and columns == 2 and not len(trace)
    k = first - 1
    while k + 1 < last:
        k += 1
        if k == first or len(steps) > 1 or len(known_var):
            step = steps[k if len(steps) > 1 else 0]
            law = _law(work, kind, step, known_var[k] if len(known_var) else 0.0)
        if math.isnan(x[k]):
            x_state, one_state = law.transition * x_state, law.transition * one_state
            variance = law.transition * law.transition * variance + law.state_var
            for j in range(2, columns):
                store(work, _STATES + j, law.transition * load(work, _STATES + j))
            continue
        spread = law.loading * law.loading * variance + law.noise_var
        precision = 1.0 / spread
        gain = (law.transition * law.loading * variance + law.covariance) * precision
        before, variance = variance, (law.carried * variance + law.added) * precision
        product *= spread
        seen += 1
        if seen & 3 == 0:
            shifts += if_below(product, 1 / _HUGE, -1.0, if_below(product, _HUGE, 0.0, 1.0))
            product *= if_below(product, 1 / _HUGE, _HUGE, if_below(product, _HUGE, 1.0, 1 / _HUGE))
        unit = step if kind == CUMULATIVE else 1.0
        of_x = x[k] - law.loading * x_state
        of_one = unit - law.loading * one_state
        x_state = law.transition * x_state + gain * of_x
        one_state = law.transition * one_state + gain * of_one
        x_x += of_x * precision * of_x
        one_x += of_x * precision * of_one
        one_one += of_one * precision * of_one
        if columns > 2 or len(trace):
            store(work, _PRECISION, precision)
            store(work, surprises, of_x)
            store(work, surprises + 1, of_one)
            _observe_regressors(work, regressors, k, law, gain)
        if len(trace):
            for lane in range(4):
                trace[lane, k - first] = work[_PRECISION, lane]
                trace[4 + lane, k - first] = work[surprises, lane]
            for j in range(1, columns):
                trace[7 + j, k - first] = work[surprises + j, 0]
        if may_settle and seen & 31 == 0 and _has_settled(work, before, variance):
            # These gains serve up to the next gap, with no division.
            start, decay = k, law.transition - gain * law.loading
            squares = cross = ones = 0.0 * precision
            while k + 1 < last and not math.isnan(x[k + 1]):
                k += 1
                of_x, of_one = x[k] - law.loading * x_state, unit - law.loading * one_state
                x_state, one_state = decay * x_state + gain * x[k], decay * one_state + gain * unit
                squares, cross = squares + of_x * of_x, cross + of_x * of_one
                ones += of_one * of_one
            x_x, one_x = x_x + squares * precision, one_x + cross * precision
            one_one += ones * precision
            shifts += (k - start) / math.log(_HUGE) * _logarithm(work, spread)
    store(work, _VARIANCE, variance)
    store(work, _PRODUCT, product)
    store(work, _SHIFTS, shifts)
    store(work, _STATES, x_state)
    store(work, _STATES + 1, one_state)
    store(work, sums, x_x)
    store(work, sums + columns, one_x)
    store(work, sums + columns + 1, one_one)


@inlined
def _has_settled(work: Array, before: Lanes, after: Lanes) -> bool:
    """Like `_logarithm`, it takes its lanes apart in a row that is free without regressors."""
    change, allowed = after - before, _SETTLED * after
    store(work, _PRECISION, allowed * allowed - change * change)
    settled = True
    for lane in range(LANES):
        settled &= work[_PRECISION, lane] >= 0
    return settled


@inlined
def _logarithm(work: Array, value: Lanes) -> Lanes:
    store(work, _PRECISION, value)
    for lane in range(LANES):
        work[_PRECISION, lane] = math.log(work[_PRECISION, lane])
    return load(work, _PRECISION)


@inlined
def _law(work: Array, kind: int, step: float, known_var: float) -> Step:
    memory, noise = load(work, _MEMORY), load(work, _NOISE_VAR) + known_var
    if kind == AUTOREGRESSION:
        return laws.seen_at_once(memory, load(work, _STATE_VAR), noise)
    if kind == CUMULATIVE:
        return laws.cumulative(memory, load(work, _STATE_VAR), noise, step)
    return laws.sampled(memory, load(work, _STATIONARY), noise, step)


@inlined
def _observe_regressors(work: Array, regressors: Array, k: int, law: Step, gain: Lanes) -> None:
    columns = 2 + regressors.shape[1]
    surprises, sums = _STATES + columns, _STATES + 2 * columns
    for j in range(2, columns):
        state = load(work, _STATES + j)
        surprise = regressors[k, j - 2] - law.loading * state
        store(work, _STATES + j, law.transition * state + gain * surprise)
        store(work, surprises + j, surprise)
        weighted = surprise * load(work, _PRECISION)
        for i in range(j + 1):
            row = sums + j * columns + i
            store(work, row, load(work, row) + weighted * load(work, surprises + i))


@entry
def fill_traces(
    works: Array, record: Record, series: Array, points: Array, first: int, traces: Array
) -> None:
    """Filter each series on from observation `first`, at four points of its own.

    Its trace has a column for each observation. The rows are the four precisions, the four
    innovations of x, and the first point's innovations of 1 and of each regressor. A gap's column
    is left as it is.
    """
    for row in range(len(series)):
        if first == 0:
            _begin(works[row], record.kind, points[row], first)
        own = with_values(record, series[row])
        _advance(works[row], own, first, first + traces.shape[2], traces[row])


@entry
def fill_factors(
    work: Array, record: Record, points: Array, log_determinant: Array, factor: Array
) -> None:
    """At each point: log |Σ|, and the Cholesky factor of Mᵀ Σ⁻¹ M, where Σ is the covariance of x.

    The columns of M are 1 if the mean is estimated, the regressors, and last x. So the factor's
    last entry is the root of the least sum of squares. Its upper triangle is left as it is.
    """
    columns, size = 2 + record.regressors.shape[1], factor.shape[1]
    skipped, sums = columns + 1 - size, _STATES + 2 * columns
    for first in range(0, len(points), LANES):
        _begin(work, record.kind, points, first)
        _advance(work, record, np.int64(0), len(record.x), work[:0])
        for lane in range(min(LANES, len(points) - first)):
            row, power = first + lane, work[_SHIFTS, lane] * math.log(_HUGE)
            log_determinant[row] = math.log(work[_PRODUCT, lane]) + power
            for i in range(size):
                for j in range(i + 1):
                    left, right = (i + skipped) % columns, (j + skipped) % columns
                    rest = work[sums + max(left, right) * columns + min(left, right), lane]
                    for m in range(j):
                        rest -= factor[row, i, m] * factor[row, j, m]
                    factor[row, i, j] = (
                        rest / factor[row, j, j] if j < i else math.sqrt(max(rest, 1e-300))
                    )


def factorise(record: Record, points: Array) -> tuple[Array, Array]:
    """What `fill_factors` finds, at each row of (memory, state_var, noise_var)."""
    size = record.regressors.shape[1] + record.with_mean + 1
    log_determinant = np.empty(len(points))
    factor = np.zeros((len(points), size, size))
    fill_factors(workspace(record), record, np.ascontiguousarray(points), log_determinant, factor)
    return log_determinant, factor


def height_at(record: Record, point: Array) -> float:
    """The log-likelihood, less a constant, at the best mean and coefficients."""
    log_determinant, factor = factorise(record, point[None, :3])
    return float(-(log_determinant[0] + factor[0, -1, -1] ** 2) / 2)


def coefficients(factor: Array, normals: Array | float = 0.0) -> Array:
    """The best mean and coefficients at each point; with standard `normals`, draws around them."""
    solved = factor[..., -1, :-1] + normals
    for i in reversed(range(solved.shape[-1])):
        solved[..., i] /= factor[..., i, i]
        if i:
            solved[..., :i] -= solved[..., i, None] * factor[..., i, :i]
    return solved
