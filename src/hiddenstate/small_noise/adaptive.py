"""§2.1.2-2.2.2: the one-step processes, and the filters that they drive."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_number, as_positive, outer
from hiddenstate.core.functions import evaluate
from hiddenstate.core.kalman.innovations import innovations
from hiddenstate.core.kalman.one_step import one_step_update
from hiddenstate.core.kalman.recursion import filter_path, run_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.small_noise.model import SmallNoise, as_record, index_of, step_law
from hiddenstate.small_noise.preliminary import drift_by_distance, drift_by_slopes, start_by_moments


class AdaptiveEstimate(NamedTuple):
    """From the restart τ* on, each from the path so far. Parameters are on the last axis."""

    times: Array
    estimates: Array
    standard_errors: Array
    filter: Array
    preliminary: Array


class Record(NamedTuple):
    """A path, with the places of τ and τ* among its times."""

    model: SmallNoise
    increments: Array
    times: Array
    learning: int
    restart: int


def estimate_start_and_drift(
    model: SmallNoise,
    x: ArrayLike,
    times: ArrayLike,
    *,
    start: tuple[float, float],
    theta: tuple[float, float],
    learning: float,
    restart: float,
    deterministic: bool = False,
    recurrent: bool = False,
) -> AdaptiveEstimate:
    """The process (20) for (Y(0), θ) in the given intervals, and the adaptive filter (24)-(27).

    `learning` is τ and `restart` is τ*. `deterministic` weights the innovations by ẏ in place of
    ṁ. With `recurrent`, each estimate comes from the one before.
    """
    record = as_learning_record(model, x, times, learning, restart, unknowns=2)
    problem = Problem({}, {"start": start, "theta": theta})
    if start[0] <= 0 <= start[1]:
        raise ValueError("the interval for start must not contain 0, where θ cannot be estimated")
    X, early = _early(record)
    first = np.clip(start_by_moments(model, X, early), *start)
    preliminary = np.stack([first, drift_by_distance(model, X, early, first, theta)], axis=-1)
    law = step_law(model, record.times)
    system = differentiate(law, problem.parameters(preliminary), problem.names)
    passed = innovations(record.increments, system)
    noiseless = preliminary[..., :1] * law.mean_increments(preliminary[..., 1:])
    limit = innovations(noiseless, system).prediction_gradient
    weights = limit if deterministic else passed.prediction_gradient
    surprise = (record.increments - passed.prediction) / passed.variance
    terms = weights * surprise[..., None], outer(limit, limit / passed.variance[..., None])
    return _finish(record, problem, preliminary, *terms, recurrent)


def estimate_drift(
    model: SmallNoise,
    x: ArrayLike,
    times: ArrayLike,
    *,
    start_sd: float,
    theta: tuple[float, float],
    learning: float,
    restart: float,
) -> AdaptiveEstimate:
    """The one-step process of §2.2.1 and the filter of §2.2.2, for Y(0) ~ N(0, start_sd²).

    The preliminary estimator (31) needs drift(θ, t) = θ and a constant gain. The filter starts at
    τ* > τ: started at τ as printed, it keeps the preliminary estimate's error.
    """
    record = as_learning_record(model, x, times, learning, restart, unknowns=1)
    problem = random_start_problem(start_sd, theta)
    check_constant(model, record.times, theta)
    tau = record.times[record.learning]
    preliminary = problem.clip(
        drift_by_slopes(model, *_early(record), tau / 2, 3 * tau / 4)[..., None]
    )
    system = differentiate(
        step_law(model, record.times), problem.parameters(preliminary), ["theta"]
    )
    passed = innovations(record.increments, system)
    weights = passed.prediction_gradient / passed.variance[..., None]
    score = weights * (record.increments - passed.prediction)[..., None]
    return _finish(
        record, problem, preliminary, score, outer(weights, passed.prediction_gradient), False
    )


def random_start_problem(start_sd: float, theta: tuple[float, float]) -> Problem:
    known = {"start": 0.0, "start_var": as_positive("start_sd", start_sd) ** 2}
    return Problem(known, {"theta": theta})


def check_constant(model: SmallNoise, times: Array, theta: tuple[float, float]) -> None:
    ends = np.array(theta)[:, None]
    if np.ptp(evaluate("gain", model.gain, times)) or not np.allclose(
        evaluate("drift", model.drift, ends, times), ends
    ):
        raise ValueError(
            "a random start needs drift(θ, t) = θ and a constant gain, as in (29)-(30)"
        )


def as_learning_record(
    model: SmallNoise,
    x: ArrayLike,
    times: ArrayLike,
    learning: float,
    restart: float,
    unknowns: int,
) -> Record:
    increments, grid = as_record(x, times)
    first, second = (index_of(grid, as_number("a time", t)) for t in (learning, restart))
    if first < 2 or second < first + unknowns or restart > grid[-1]:
        raise ValueError(
            f"need 0 < learning < restart ≤ {grid[-1]:g}, with at least 2 steps before the first "
            f"and {unknowns} between them"
        )
    return Record(model, increments, grid, first, second)


def plug_in(record: Record, problem: Problem, estimates: Array) -> Array:
    """Eqs. (24)-(27): filter up to the restart at the first estimate, and then at the latest."""
    parameters = problem.parameters(problem.clip(estimates))
    model, increments, times, _, restart = record
    at_first = problem.parameters(problem.clip(estimates[..., 0, :]))
    run_in = run_filter(
        increments[..., :restart], differentiate(step_law(model, times[: restart + 1]), at_first)
    )
    if restart == len(times) - 1:
        return run_in.mean
    # The mean of the estimates at both ends of a step leaves an error of second order in it.
    theta = (parameters["theta"][..., :-1] + parameters["theta"][..., 1:]) / 2
    law = step_law(model, times[restart:])(0.0, theta)
    system = differentiate(lambda: law, {})
    system.start[..., 0, :] = np.concatenate([run_in.mean, run_in.variance], axis=-1)
    return filter_path(increments[..., restart:], system).mean


def _early(record: Record) -> tuple[Array, Array]:
    """X and its times on the learning interval."""
    X = np.cumulative_sum(record.increments[..., : record.learning], axis=-1, include_initial=True)
    return X, record.times[: record.learning + 1]


def _finish(
    record: Record,
    problem: Problem,
    preliminary: Array,
    score: Array,
    information: Array,
    recurrent: bool,
) -> AdaptiveEstimate:
    """Sum each step's score and information from τ on."""
    skipped = record.restart - record.learning - 1
    total_score = np.cumsum(score[..., record.learning :, :], axis=-2)[..., skipped:, :]
    total = np.cumsum(information[..., record.learning :, :, :], axis=-3)[..., skipped:, :, :]
    if (np.diagonal(total, axis1=-2, axis2=-1) == 0).any():
        raise ValueError("the information is singular: the drift does not depend on θ after τ")
    estimates = one_step_update(preliminary[..., None, :], total_score, total)
    for k in range(1, estimates.shape[-2] if recurrent else 1):
        last, step = estimates[..., k - 1, :], record.restart + k - 1
        pull = (information[..., step, :, :] @ (preliminary - last)[..., None])[..., 0]
        estimates[..., k, :] = one_step_update(
            last, pull + score[..., step, :], total[..., k, :, :]
        )
    errors = np.sqrt(np.abs(np.diagonal(np.linalg.inv(total), axis1=-2, axis2=-1)))
    adaptive = plug_in(record, problem, estimates)
    return AdaptiveEstimate(
        record.times[record.restart :], estimates, errors, adaptive, preliminary
    )
