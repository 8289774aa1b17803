"""The compiled loops. They read a user's functions from tables, and so need not compile them."""

import math

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array, Indices


@njit(inline="always", fastmath=True)
def _read(table: Array, column: int, low: float, density: float, x: float) -> float:
    """Linear between the rows, and beyond the first and last."""
    place = (x - low) * density
    row = np.uint64(min(max(place, 0.0), len(table) - 2.0))
    return table[row, column] + (place - row) * (
        table[row + np.uint64(1), column] - table[row, column]
    )


@njit(cache=True, nogil=True, fastmath=True)
def simulate_states(
    table: Array,
    low: float,
    density: float,
    step: float,
    substeps: int,
    rng: np.random.Generator,
    x: Array,
) -> None:
    """Platen's scheme of weak order 2 (Kloeden and Platen, 1992, §15.1). Columns: drift, g."""
    h, state = step / substeps, x[0]
    root = math.sqrt(h)
    for k in range(1, len(x)):
        for _ in range(substeps):
            drift, g = _read(table, 0, low, density, state), _read(table, 1, low, density, state)
            noise, ahead = root * rng.standard_normal(), state + drift * h
            above = _read(table, 1, low, density, ahead + g * root)
            below = _read(table, 1, low, density, ahead - g * root)
            state += (drift + _read(table, 0, low, density, ahead + g * noise)) * h / 2
            state += (
                (above + below + 2 * g) * noise + (above - below) * (noise * noise - h) / root
            ) / 4
        x[k] = state


@njit(cache=True, nogil=True, fastmath=True)
def run_fixed_gain(
    table: Array, low: float, density: float, step: float, y: Array, gains: Array, mean: Array
) -> None:
    """Euler steps of eq. (13). Column: αf."""
    state = mean[0]
    for k in range(len(y) - 1):
        state += _read(table, 0, low, density, state) * step + gains[k] * (
            y[k + 1] - y[k] - state * step
        )
        mean[k + 1] = state


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def run_extended(
    table: Array, low: float, density: float, step: float, y: Array, out: Array
) -> None:
    """Columns: the mean after a step, the factor on the variance, and the variance added.

    The rows of `out` are the mean, the variance, and each innovation with its variance.
    """
    mean, variance = out[0, 0], out[1, 0]
    for k in range(1, len(y)):
        variance = _read(table, 1, low, density, mean) * variance + _read(
            table, 2, low, density, mean
        )
        mean = _read(table, 0, low, density, mean)
        innovation, inflation = y[k] - y[k - 1] - mean * step, 1 + variance * step
        variance /= inflation
        mean += variance * innovation
        out[0, k], out[1, k], out[2, k], out[3, k] = mean, variance, innovation, step * inflation


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def sum_extended(
    tables: Array, low: float, density: float, step: float, y: Array, start: Array, stops: Indices
) -> Array:
    """The log-likelihood of `run_extended` at each stop, for each table.

    One filter's steps wait on each other, so several filters side by side take little longer.
    """
    count = len(tables)
    means, variances = np.full(count, start[0]), np.full(count, start[1])
    deviances, inflations = np.zeros(count), np.ones(count)
    out, k = np.empty((len(stops), count)), 0
    for place, stop in enumerate(stops):
        while k < stop:
            k += 1
            for lane in range(count):
                position = (means[lane] - low) * density
                row = np.uint64(min(max(position, 0.0), tables.shape[1] - 2.0))
                above, weight = row + np.uint64(1), position - row
                mean = tables[lane, row, 0] * (1 - weight) + tables[lane, above, 0] * weight
                factor = tables[lane, row, 1] * (1 - weight) + tables[lane, above, 1] * weight
                added = tables[lane, row, 2] * (1 - weight) + tables[lane, above, 2] * weight
                variance = factor * variances[lane] + added
                innovation, inflation = y[k] - y[k - 1] - mean * step, 1 + variance * step
                variances[lane] = variance / inflation
                means[lane] = mean + variances[lane] * innovation
                deviances[lane] += innovation * innovation / (step * inflation)
                inflations[lane] *= inflation
                # A product spares most of the logarithms.
                if inflations[lane] > 1e100 or k == stop:
                    deviances[lane] += math.log(inflations[lane])
                    inflations[lane] = 1.0
        for lane in range(count):
            out[place, lane] = -(deviances[lane] + k * math.log(2 * math.pi * step)) / 2
    return out
