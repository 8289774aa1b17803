"""§2.1.1: the initial value alone is unknown."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_number
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.simulation import linear_recursion
from hiddenstate.small_noise.model import SmallNoise, as_record, step_law


class StartEstimate(NamedTuple):
    """At each time after 0, from the path up to that time."""

    times: Array
    estimates: Array  # of Y(0)
    standard_errors: Array
    filter: Array  # the efficient filter m*
    sensitivity: Array  # Φ(0, t): how much of an error in Y(0) the filter keeps


def estimate_start(
    model: SmallNoise,
    x: ArrayLike,
    times: ArrayLike,
    *,
    theta: float = 0.0,
    recurrent: bool = False,
) -> StartEstimate:
    """The MLE (11), or with `recurrent` (12)-(13), and the adaptive filter (14)-(15)."""
    increments, grid = as_record(x, times)
    system = step_law(model, grid).system(as_number("theta", theta), names=["start"])
    run = run_filter(increments, system, np.arange(len(grid)))
    score, information = run.score[..., 0], run.information[..., 0, 0]
    if recurrent:
        decay = information[..., :-1] / information[..., 1:]
        estimates = linear_recursion(decay, np.diff(score) / information[..., 1:], 0.0)[..., 1:]
    else:
        estimates = score[..., 1:] / information[..., 1:]
    sensitivity = run.mean_gradient[..., 1:, 0]
    adaptive = estimates * sensitivity + run.mean[..., 1:]
    return StartEstimate(grid[1:], estimates, information[..., 1:] ** -0.5, adaptive, sensitivity)
