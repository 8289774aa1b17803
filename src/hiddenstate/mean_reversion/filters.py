"""Three filters for a known θ."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from hiddenstate.core.arrays import Array, Indices, as_number, as_observations, as_positive
from hiddenstate.core.functions import derivative, evaluate
from hiddenstate.core.grid.filter import GridFilter
from hiddenstate.core.kalman.recursion import Filtered
from hiddenstate.core.kalman.riccati import riccati
from hiddenstate.mean_reversion.invariant import Invariant
from hiddenstate.mean_reversion.model import MeanReversion, on_grid, table_axis
from hiddenstate.mean_reversion.recursions import run_extended, run_fixed_gain, sum_extended


class FilterResult(NamedTuple):
    """The state's mean and variance at each time, and the log-likelihood of each increment."""

    mean: Array
    variance: Array
    loglikelihoods: Array


def as_rows(y: ArrayLike) -> tuple[Array, tuple[int, ...]]:
    """One path to a row, and the shape that the paths came in."""
    y = as_observations(y)
    if np.isnan(y).any():
        raise ValueError("Y has a gap: use MeanReversion.posterior, which takes any times")
    if y.shape[-1] < 2:
        raise ValueError("the series is too short: a cumulative series needs 2 values or more")
    return np.require(y.reshape(-1, y.shape[-1]), float, ["C", "W"]), y.shape[:-1]


def fixed_gain_filter(
    model: MeanReversion,
    y: ArrayLike,
    step: float,
    theta: float,
    *,
    lipschitz: float,
    start: ArrayLike = 0.0,
    steady: bool = False,
) -> Filtered:
    """The paper's filter (13), or with `steady` (16). It ignores μ.

    `lipschitz` is K(θ). The `variance` returned is the gain γ, from (11) corrected or from (12).
    It is not the filter's mean squared error.
    """
    rows, shape = as_rows(y)
    law = model.invariant(theta)
    step = as_positive("step", step)
    noise = law.expect(evaluate("g", model.g, law.x) ** 2)
    times = np.full(rows.shape[1], math.inf) if steady else step * np.arange(rows.shape[1])
    gains = riccati(as_number("lipschitz", lipschitz) * model.alpha, 1.0, noise, 0.0, times)
    table = model.alpha * evaluate("f", model.f, law.x, theta)[:, None]
    mean = np.empty_like(rows)
    mean[:, 0] = np.broadcast_to(start, shape).ravel()
    for row, out in zip(rows, mean, strict=True):
        run_fixed_gain(table, *table_axis(law), step, row, gains, out)
    return Filtered(mean.reshape(*shape, -1), gains)


def extended_filter(model: MeanReversion, y: ArrayLike, step: float, theta: float) -> FilterResult:
    """The extended Kalman filter of the whole drift. On a linear model it is the Kalman filter."""
    rows, shape = as_rows(y)
    law = model.invariant(theta)
    step = as_positive("step", step)
    table = _linearised(model, step, theta, law)
    out = np.empty((len(rows), 4, rows.shape[1]))
    out[:, :2, 0] = law.expect(law.x), law.variance
    for row, filled in zip(rows, out, strict=True):
        run_extended(table, *table_axis(law), step, row, filled)
    innovation, spread = out[:, 2, 1:], out[:, 3, 1:]
    loglikelihoods = -(np.log(2 * math.pi * spread) + innovation**2 / spread) / 2
    parts = out[:, 0], out[:, 1], loglikelihoods
    return FilterResult._make(part.reshape(*shape, -1) for part in parts)


def extended_loglikelihoods(
    model: MeanReversion, rows: Array, step: float, thetas: Array, law: Invariant, stops: Indices
) -> Array:
    """Of the extended filter, for each series, stop and θ. `law` gives the start."""
    tables = np.array([_linearised(model, step, theta, law) for theta in thetas])
    start = np.array([law.expect(law.x), law.variance])
    return np.array([sum_extended(tables, *table_axis(law), step, y, start, stops) for y in rows])


def _linearised(model: MeanReversion, step: float, theta: float, law: Invariant) -> Array:
    """A step of the model, solved as linearised at each state of the law's grid."""
    slope = step * derivative(lambda x: model.drift(x, theta), law.x, scale=math.sqrt(law.variance))
    mean = law.x + step * model.drift(law.x, theta) * exprel(slope)
    added_variance = step * evaluate("g", model.g, law.x) ** 2 * exprel(2 * slope)
    return np.column_stack([mean, np.exp(2 * slope), added_variance])


def optimal_filter(model: MeanReversion, y: ArrayLike, step: float, theta: float) -> FilterResult:
    """The conditional law itself, from the grid filter."""
    (rows, shape), law = as_rows(y), model.invariant(theta)
    grid = GridFilter(*on_grid(model, [theta]), np.full((1, len(rows)), theta))
    steps = grid.advance(rows, as_positive("step", step) * np.arange(rows.shape[1]), moments=True)
    mean = np.insert(steps.mean[0], 0, law.expect(law.x), axis=1)
    variance = np.insert(steps.second_moment[0] - steps.mean[0] ** 2, 0, law.variance, axis=1)
    return FilterResult._make(
        part.reshape(*shape, -1) for part in (mean, variance, steps.loglikelihood[0])
    )
