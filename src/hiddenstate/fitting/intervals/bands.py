"""The states and forecasts, with bands that allow for the error of the parameters.

Each value and its `_sd` take the estimates as true. Its band is a normal one with the mean and
variance over the posterior, and is stretched, if need be, to hold the value.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.innovations import innovations, smooth
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import LinearSystem
from hiddenstate.fitting.inputs.future import future_rows
from hiddenstate.fitting.intervals.posterior import Draws
from hiddenstate.fitting.likelihood.information import examine
from hiddenstate.fitting.report.band import band
from hiddenstate.fitting.solution import Solution

# From rows of points to the means and the variances at each, with the points on the first axis.
Moments: TypeAlias = Callable[[Array], tuple[Array, Array]]

_VALUES_AT_ONCE, _VALUES_IN_ALL = 100_000, 1_000_000
_FEWEST_DRAWS, _MOST_DRAWS = 16, 512


def residuals(solution: Solution) -> Array:
    return examine(solution.standard.around(solution.point), solution.point[:3]).residuals


def states(solution: Solution, draws: Draws, level: float) -> pd.DataFrame:
    observed = solution.observed
    # The state of a cumulative series is a slope, of which the regression is no part.
    regressors = None if solution.family.cumulative else observed.columns

    def moments(points: Array) -> tuple[Array, Array]:
        x, system = _system(solution, points)
        passed = innovations(x, system)
        both = np.array([passed.filtered, smooth(x, system, passed)])[..., observed.places]
        means, variances = both.transpose(1, 2, 0, 3)
        means += points[:, 3, None, None]
        if regressors is not None:
            means += (points[:, 4:] @ regressors.T)[:, None]
        return means, variances

    # With that much data, only a coefficient can be unsure enough to widen these bands.
    unsure = draws if not draws.normal or regressors is not None else None
    widened = _with_error(moments, solution, unsure)
    columns = {"observed": observed.values}
    if observed.errors is not None:
        columns["error"] = observed.errors
    for k, name in enumerate(("filtered", "smoothed")):
        columns |= band(name, widened[:, k], level)
    if observed.columns is not None:
        columns["regression"] = observed.columns @ solution.estimate()[4:]
    columns["residual"] = np.r_[np.nan, residuals(solution)][observed.places]
    return pd.DataFrame(columns, index=observed.clock.labels, copy=False)


def forecast(
    solution: Solution,
    draws: Draws,
    level: float,
    steps: int | None,
    at: Any,
    covariates: Any,
    errors: Any,
) -> pd.DataFrame:
    """Each forecast is one long step of the model from the last filtered state."""
    observed, family = solution.observed, solution.family
    labels, horizons, _, regressors, known_var = future_rows(
        observed, steps, at, covariates, errors
    )
    if family.cumulative and observed.columns is not None:
        regressors = regressors - observed.columns[-1]

    def moments(points: Array) -> tuple[Array, Array]:
        last = run_filter(*_system(solution, points))
        law = family.law(horizons, *points.T[:4, :, None])
        mean = law.offset + law.loading * last.mean + points[:, 4:] @ regressors.T
        variance = law.loading**2 * last.variance + law.noise_var + known_var
        mean += observed.values[-1] if family.cumulative else 0
        shape = len(points), len(horizons)
        return np.broadcast_to(mean, shape), np.broadcast_to(variance, shape)

    widened = _with_error(moments, solution, draws)
    return pd.DataFrame(band("forecast", widened, level), index=labels)


def _system(solution: Solution, points: Array) -> tuple[Array, LinearSystem]:
    """The series less its regression, and its model, at each point."""
    observed = solution.observed
    x = observed.x
    if observed.columns is not None:
        x = x - points[:, 4:] @ observed.on_steps(observed.columns).T
    known_var = 0.0 if observed.errors is None else observed.known_var()
    return x, solution.family.system(observed.steps, points[:, :4], known_var=known_var)


def _with_error(moments: Moments, solution: Solution, draws: Draws | None) -> Array:
    """The mean and the variance at the estimate, and then both over the posterior."""
    (mean,), (variance,) = moments(solution.estimate()[None])
    if draws is None:
        return np.array([mean, variance, mean, variance])
    length = len(solution.observed.x)
    points, weights = draws.thinned(min(max(_VALUES_IN_ALL // length, _FEWEST_DRAWS), _MOST_DRAWS))
    size = max(_VALUES_AT_ONCE // max(length, mean.shape[-1]), 1)
    sums = np.zeros((2, *mean.shape))
    for first in range(0, len(points), size):
        means, variances = moments(points[first : first + size])
        terms = np.stack([means - mean, variances + (means - mean) ** 2], axis=1)
        for weight, term in zip(weights[first:], terms, strict=False):
            sums += weight * term
    shift, squares = sums
    return np.array([mean, variance, mean + shift, np.maximum(squares - shift**2, variance)])
