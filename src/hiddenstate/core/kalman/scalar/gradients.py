"""The compiled recursion of one state, with its gradient in up to four parameters in lanes."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numba import uint64

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.compiling.kernels import entry, inlined, inner, keep_apart
from hiddenstate.core.lanes import Lanes, four, if_below, lane

# Once the variance moves by less than this, rounding is all that is left of its recursion.
_SETTLED = 1e-15
# Sums are taken a block at a time, which keeps their digits on a long series.
_BLOCK = 512
MOST_PARAMETERS = 4  # one in each lane
Rows: TypeAlias = tuple[Lanes, Lanes, Lanes, Lanes]
# The mean and its gradient, then the squares, the score and the information at a precision of 1.
Sums: TypeAlias = tuple[float, Lanes, float, Lanes, Rows]


class _Step(NamedTuple):
    """What it takes to move the mean and its gradient past one observation."""

    offset: float
    loading: float
    decay: float
    gain: float
    d_offset: Lanes
    d_loading: Lanes
    d_decay: Lanes
    d_gain: Lanes


@entry
def filter_batch(
    series: Array, coefficients: Array, start: Array, pairs: Indices, stops: Indices, out: Array
) -> None:
    for index in range(len(pairs)):
        row, system = pairs[index, 0], pairs[index, 1]
        filter_series(series[row], coefficients[system], start[system], stops, out[index])


@inner
def filter_series(x: Array, law: Array, start: Array, stops: Indices, out: Array) -> None:
    """Liptser and Shiryaev (2001), Theorem 13.4, differentiated. A prefix d_ marks a gradient."""
    size = law.shape[1] - 1
    constant = len(law) == 1
    mean, variance = start[0, 0], start[0, 1]
    d_mean, d_variance = _gradient(start, np.int64(0)), _gradient(start, np.int64(1))
    zero = four(0.0, 0.0, 0.0, 0.0)
    score = d_transition = d_loading = d_state_var = d_covariance = d_noise_var = d_offset = zero
    information = zero, zero, zero, zero
    squares = log_determinant = count = 0.0
    k = 0
    for stop_index in range(len(stops)):
        stop = stops[stop_index]
        while k < stop:
            now = law[0 if constant else k]
            transition, loading, state_var = now[0, 0], now[0, 1], now[0, 2]
            covariance, noise_var, offset = now[0, 3], now[0, 4], now[0, 5]
            if size and (k == 0 or not constant):
                d_transition, d_loading, d_state_var = _three_gradients(now, np.int64(0))
                d_covariance, d_noise_var, d_offset = _three_gradients(now, np.int64(3))
            if math.isnan(x[k]):
                d_mean = transition * d_mean + d_transition * mean
                d_carried = transition * d_variance + 2 * variance * d_transition
                d_variance = transition * d_carried + d_state_var
                mean *= transition
                variance = transition * transition * variance + state_var
                k += 1
                continue

            spread = loading * loading * variance + noise_var
            precision = 1 / spread
            gain = (transition * loading * variance + covariance) * precision
            # This form of F − KH, and Joseph's form of the variance, survive a huge prior.
            decay = (transition * noise_var - loading * covariance) * precision
            updated = (
                decay * decay * variance + state_var + gain * (gain * noise_var - 2 * covariance)
            )
            settled = constant and abs(updated - variance) <= _SETTLED * (updated + state_var)
            d_log_spread = d_decay = d_gain = zero
            if size:
                d_seen = loading * (loading * d_variance + 2 * variance * d_loading)
                d_log_spread = precision * (d_seen + d_noise_var)
                # The gain is optimal, so its own derivative drops out of the variance's.
                d_decay = d_transition - gain * d_loading
                d_gain = precision * (
                    loading * decay * d_variance
                    + variance * (loading * d_decay + decay * d_loading)
                    + d_covariance
                    - gain * d_noise_var
                )
                d_updated = (
                    decay * (decay * d_variance + 2 * variance * d_decay)
                    + d_state_var
                    + gain * (gain * d_noise_var - 2 * d_covariance)
                )
                if settled:
                    terms = _size(d_updated) + _size(d_state_var) + _size(d_log_spread) * state_var
                    settled = _all_within(d_updated - d_variance, _SETTLED * terms)
                d_variance = d_updated
            variance = updated

            # A settled gain serves up to the next gap or stop.
            step = _Step(offset, loading, decay, gain, d_offset, d_loading, d_decay, d_gain)
            if settled:
                length, sums = _observe_run(x[k : min(stop, k + _BLOCK)], step, mean, d_mean, size)
            else:
                length, sums = 1, _observe(x[k], step, _no_sums(mean, d_mean), size)
            mean, d_mean, run_squares, run_score, run_information = sums
            k += length
            count += length
            squares += run_squares * precision
            log_determinant += length * math.log(spread)
            if size:
                excess = (run_squares * precision - length) / 2
                score = score + (run_score * precision + d_log_spread * excess)
                information = _plus_rows(information, run_information, precision)
                information = _plus_outer(information, d_log_spread, length / 2)

        row = out[stop_index]
        row[0], row[1], row[2], row[3], row[4] = mean, variance, squares, log_determinant, count
        for j in range(size):
            row[5 + j] = lane(d_mean, j)
            row[5 + size + j] = lane(d_variance, j)
            row[5 + 2 * size + j] = lane(score, j)
            for i in range(size):
                row[5 + (3 + j) * size + i] = lane(information[max(i, j)], min(i, j))


@inner
def _observe_run(x: Array, step: _Step, mean: float, d_mean: Lanes, size: int) -> tuple[int, Sums]:
    """As far as the first gap. Returns how many values that was, and their sums."""
    keep_apart()
    length, sums = 0, _no_sums(mean, d_mean)
    while length < len(x) and not math.isnan(x[uint64(length)]):
        sums = _observe(x[uint64(length)], step, sums, size)
        length += 1
    return length, sums


@inlined
def _no_sums(mean: float, d_mean: Lanes) -> Sums:
    zero = four(0.0, 0.0, 0.0, 0.0)
    return mean, d_mean, 0.0, zero, (zero, zero, zero, zero)


@inlined
def _observe(value: float, step: _Step, sums: Sums, size: int) -> Sums:
    mean, d_mean, squares, score, information = sums
    centred = value - step.offset
    innovation = centred - step.loading * mean
    if size:
        d_prediction = step.d_offset + step.d_loading * mean + step.loading * d_mean
        score = score + d_prediction * innovation
        information = _plus_outer(information, d_prediction, 1.0)
        d_driven = step.d_gain * innovation + (step.d_decay * mean - step.gain * step.d_offset)
        d_mean = step.decay * d_mean + d_driven
    mean = step.decay * mean + step.gain * centred
    return mean, d_mean, squares + innovation * innovation, score, information


@inlined
def _gradient(table: Array, column: int) -> Lanes:
    """From the rows after the first. Lanes that have no parameter repeat the last one."""
    last = len(table) - 1
    first, second, third = min(1, last), min(2, last), min(3, last)
    return four(
        table[first, column], table[second, column], table[third, column], table[last, column]
    )


@inlined
def _three_gradients(table: Array, first: int) -> tuple[Lanes, Lanes, Lanes]:
    return _gradient(table, first), _gradient(table, first + 1), _gradient(table, first + 2)


@inlined
def _size(value: Lanes) -> Lanes:
    return if_below(value, 0.0, 0.0 - value, value)


@inlined
def _all_within(change: Lanes, allowed: Lanes) -> bool:
    room = allowed - _size(change)
    return lane(room, 0) >= 0 and lane(room, 1) >= 0 and lane(room, 2) >= 0 and lane(room, 3) >= 0


@inlined
def _plus_outer(rows: Rows, vector: Lanes, weight: float) -> Rows:
    weighted = weight * vector
    return (
        rows[0] + lane(vector, 0) * weighted,
        rows[1] + lane(vector, 1) * weighted,
        rows[2] + lane(vector, 2) * weighted,
        rows[3] + lane(vector, 3) * weighted,
    )


@inlined
def _plus_rows(rows: Rows, other: Rows, weight: float) -> Rows:
    return (
        rows[0] + weight * other[0],
        rows[1] + weight * other[1],
        rows[2] + weight * other[2],
        rows[3] + weight * other[3],
    )
