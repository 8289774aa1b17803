"""The paper's estimators and its adaptive filter."""

from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_count, as_floats, as_observations, as_positive
from hiddenstate.core.kalman import likelihood
from hiddenstate.core.kalman.adaptive import plug_in_filter
from hiddenstate.core.kalman.one_step import (
    EstimatorProcess,
    further_step,
    learning_length,
    stationary_one_step,
)
from hiddenstate.core.kalman.signal_model import complete
from hiddenstate.core.kalman.system import LinearSystem, differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.ergodic_ou.law import law_over
from hiddenstate.ergodic_ou.model import HiddenOU
from hiddenstate.ergodic_ou.moments import moment_statistics, solve_moments, steps_per_unit


def moment_estimate(increments: ArrayLike, step: float, problem: Problem) -> Array:
    """The preliminary estimator of rate, state_sd or gain, or of rate with one of the others."""
    problem = complete(HiddenOU, problem)
    mean = problem.known.get("mean", 0.0)
    return solve_moments(moment_statistics(as_observations(increments), step, mean), problem)


def one_step_process(
    increments: ArrayLike,
    step: float,
    problem: Problem,
    *,
    delta: float = 0.75,
    at: ArrayLike | None = None,
    recurrent: bool = False,
    whole_time: bool = False,
) -> EstimatorProcess:
    """The one-step MLE-process (4.3), after `at` increments (default: all past the learning).

    `whole_time` divides by t in place of t − T^δ, as (3.4) does, and `recurrent` computes each
    estimate from the last, as (3.6) does.
    """
    x, problem = as_floats(increments), complete(HiddenOU, problem)
    learning = _learning_steps(x, step, delta)
    preliminary = moment_estimate(x[..., :learning], step, problem)
    system = _system(step, problem, preliminary)
    return stationary_one_step(x, system, preliminary, learning, at, recurrent, whole_time)


def multi_step_process(
    increments: ArrayLike,
    step: float,
    problem: Problem,
    *,
    corrections: int,
    delta: float,
    at: ArrayLike | None = None,
    whole_time: bool = False,
    keep_derivative: bool = False,
) -> EstimatorProcess:
    """The two- or three-step process of §6.2: each correction starts from the one before.

    The paper's own process has `whole_time`, which divides by t in place of t − T^δ, and
    `keep_derivative`, which keeps the filter's derivative at θ̄. The default takes it afresh, and
    reaches the bound sooner. An estimate is moved into Θ before it is corrected. A correction takes
    a pass for each time in `at`, so the default is the end alone.
    """
    x, problem = as_floats(increments), complete(HiddenOU, problem)
    further = as_count("corrections", corrections) - 1
    at = [x.shape[-1]] if at is None else at
    process = one_step_process(x, step, problem, delta=delta, at=at, whole_time=whole_time)
    learning = _learning_steps(x, step, delta)
    kept = _system(step, problem, process.preliminary) if keep_derivative else None
    for index, end in enumerate(process.steps):
        for _ in range(further):
            last = problem.clip(process.estimates[..., index, :])
            process.estimates[..., index, :] = further_step(
                x[..., :end], _system(step, problem, last), last, learning, whole_time, kept
            )
    return process


def adaptive_filter(
    increments: ArrayLike, step: float, problem: Problem, process: EstimatorProcess
) -> Array:
    """The adaptive filter (3.7)-(3.8) at `process.steps`."""
    law = law_over(as_positive("step", step))
    return plug_in_filter(as_observations(increments), law, complete(HiddenOU, problem), process)


def maximum_likelihood(
    increments: ArrayLike, step: float, problem: Problem, *, start: ArrayLike | None = None
) -> Array:
    """The MLE over Θ, eq. (1.4). It climbs from `start`, or else from the best point of a grid."""
    law = law_over(as_positive("step", step))
    x = as_observations(increments)
    return likelihood.maximum_likelihood(x, law, complete(HiddenOU, problem), start)


def _learning_steps(x: Array, step: float, delta: float) -> int:
    """The increments in [T^δ] whole units of time."""
    count = steps_per_unit(step)
    return count * learning_length(x.shape[-1] / count, delta)


def _system(step: float, problem: Problem, estimate: Array) -> LinearSystem:
    return differentiate(law_over(step), problem.parameters(estimate), problem.names)
