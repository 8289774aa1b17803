"""The stationary filter, run on estimates that change as observations arrive."""

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import EstimatorProcess
from hiddenstate.core.kalman.simulation import linear_recursion
from hiddenstate.core.kalman.steady import steady_filter
from hiddenstate.core.kalman.system import LawOf
from hiddenstate.core.problem import Problem


def plug_in_filter(x: Array, law_of: LawOf, problem: Problem, process: EstimatorProcess) -> Array:
    """The filter at `process.steps`. Each step uses the last estimate, projected onto Θ."""
    steps = process.steps
    if (np.diff(steps) != 1).any():
        raise ValueError("the adaptive filter needs an estimate at every step; leave `at` unset")
    if steps[-1] > x.shape[-1]:
        raise ValueError("the series is shorter than the estimator process")
    law = law_of(**problem.parameters(problem.clip(process.estimates[..., :-1, :])))
    steady = steady_filter(law)
    drive = steady.gain * (x[..., steps[0] : steps[-1]] - law.offset)
    return linear_recursion(steady.decay, drive, process.preliminary_filter[..., 0])
