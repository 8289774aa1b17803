"""The Kalman recursion, carrying its derivatives in the parameters."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.scalar.gradients import MOST_PARAMETERS, filter_batch
from hiddenstate.core.kalman.system import LinearSystem


class FilterRun(NamedTuple):
    """The filter after each requested number of steps. Sums run from the first observation."""

    mean: Array  # (..., stops)
    variance: Array
    squares: Array  # sum of squared standardised innovations
    log_determinant: Array
    observed: Array  # how many observations were not gaps
    mean_gradient: Array  # (..., stops, parameters)
    variance_gradient: Array
    score: Array
    information: Array  # (..., stops, parameters, parameters): the score's predictable variation

    @property
    def loglikelihood(self) -> Array:
        return -(self.observed * math.log(2 * math.pi) + self.log_determinant + self.squares) / 2


class Filtered(NamedTuple):
    """The state's conditional mean and variance, before any observation and after each."""

    mean: Array
    variance: Array


def filter_path(x: Array, system: LinearSystem) -> Filtered:
    run = run_filter(x, system, np.arange(x.shape[-1] + 1))
    return Filtered(run.mean.copy(), run.variance.copy())


def run_filter(
    x: Array, system: LinearSystem, at: ArrayLike | None = None, rows: Indices | None = None
) -> FilterRun:
    """Filter x, where NaN is a gap, and report after `at` steps (default: at the end).

    The batch axes of x and of the system broadcast. `rows` pairs each system with a row of a
    two-dimensional x instead, without copying the data.
    """
    steps = x.shape[-1]
    stops = as_stops(at, steps)
    *systems_shape, system_steps, width, _ = system.coefficients.shape
    if system_steps != 1 and system_steps < stops[-1]:
        raise ValueError(f"the system has {system_steps} steps, but the series has {stops[-1]}")
    series = x.reshape(-1, steps)
    pairs = pair_up(x, systems_shape, rows)
    size = width - 1
    if size > MOST_PARAMETERS:
        raise ValueError(f"the filter of one state takes at most {MOST_PARAMETERS} parameters")
    out = np.empty((*pairs.shape[:-1], len(stops), 5 + size * (3 + size)))
    filter_batch(
        np.require(series, float, ["C", "W"]),
        np.ascontiguousarray(system.coefficients).reshape(-1, system_steps, width, 6),
        np.ascontiguousarray(system.start).reshape(-1, width, 2),
        pairs.reshape(-1, 2),
        stops,
        out.reshape(-1, *out.shape[-2:]),
    )
    return FilterRun._make(
        [out[..., column] for column in range(5)]
        + [out[..., 5 + block * size : 5 + (block + 1) * size] for block in range(3)]
        + [out[..., 5 + 3 * size :].reshape(*out.shape[:-1], size, size)]
    )


def as_stops(at: ArrayLike | None, steps: int) -> Indices:
    """The numbers of steps after which a filter reports. The default is the end alone."""
    stops = np.array(steps if at is None else at, dtype=np.int64, ndmin=1)
    if stops[0] < 0 or stops[-1] > steps or (stops[1:] < stops[:-1]).any():
        raise ValueError(f"the times to report at must increase, from 0 to at most {steps}")
    return stops


def pair_up(x: Array, systems_shape: Sequence[int], rows: Indices | None) -> Indices:
    """For each run of the filter, the number of its series and of its system, on a last axis."""
    if rows is None:
        rows = np.arange(math.prod(x.shape[:-1])).reshape(x.shape[:-1])
    systems = np.arange(math.prod(systems_shape)).reshape(systems_shape)
    pairs = np.empty((*np.broadcast(rows, systems).shape, 2), np.int64)
    pairs[..., 0], pairs[..., 1] = rows, systems
    return pairs
