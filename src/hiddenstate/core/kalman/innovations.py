"""The filter's one-step predictions, and the smoother that follows from them."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import Filtered, run_filter
from hiddenstate.core.kalman.simulation import linear_recursion
from hiddenstate.core.kalman.system import Law, LinearSystem


class Innovations(NamedTuple):
    """For each observation: its prediction from the earlier ones, and the filter around it."""

    prediction: Array
    variance: Array
    prediction_gradient: Array  # (..., steps, parameters)
    filtered: Filtered


def innovations(x: Array, system: LinearSystem) -> Innovations:
    steps = x.shape[-1]
    run = run_filter(x, system, np.arange(steps + 1))
    fields = np.moveaxis(system.coefficients[..., :steps, :, :], -1, 0)
    law, slope = (Law._make([*part, 0.0, 0.0]) for part in (fields[..., 0], fields[..., 1:]))
    mean, variance = run.mean[..., :-1], run.variance[..., :-1]
    return Innovations(
        prediction=law.offset + law.loading * mean,
        variance=law.loading**2 * variance + law.noise_var,
        prediction_gradient=slope.offset
        + slope.loading * mean[..., None]
        + law.loading[..., None] * run.mean_gradient[..., :-1, :],
        filtered=Filtered(run.mean, run.variance),
    )


def smooth(x: Array, system: LinearSystem, passed: Innovations) -> Filtered:
    """Each state given the whole series: Durbin and Koopman (2012), §4.4, with correlated noise."""
    law = Law._make([*np.moveaxis(system.coefficients[..., 0, :], -1, 0), 0.0, 0.0])
    mean, variance = passed.filtered
    gap = np.isnan(x)
    weight = np.where(gap, 0.0, law.loading / passed.variance)
    settled = (law.transition * law.noise_var - law.loading * law.covariance) / passed.variance
    decay = np.where(gap, law.transition, settled)[..., ::-1]
    pull = np.where(gap, 0.0, weight * (x - passed.prediction))
    score = linear_recursion(decay, pull[..., ::-1], 0.0)[..., ::-1]
    information = linear_recursion(decay**2, (weight * law.loading)[..., ::-1], 0.0)[..., ::-1]
    return Filtered(mean + variance * score, np.maximum(variance * (1 - variance * information), 0))
