"""§2.1.2-2.2.2: a preliminary estimate, the one-step process, and the filter that it drives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_number, as_positive
from hiddenstate.core.functions import evaluate
from hiddenstate.core.kalman.recursion import Filtered, filter_path, run_filter
from hiddenstate.core.problem import Problem
from hiddenstate.small_noise.model import SmallNoise, as_record, index_of, step_law
from hiddenstate.small_noise.one_step import Terms, joint_terms, one_step, random_start_terms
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
    whole_record: bool = False,
) -> AdaptiveEstimate:
    """The process (20) for (Y(0), θ) in the given intervals, and the adaptive filter (24)-(27).

    `learning` is τ and `restart` is τ*. `deterministic` weights the innovations by ẏ in place of
    ṁ. With `recurrent`, each estimate comes from the one before. `whole_record` sums the score
    from 0 and not, as the paper does, from τ: this keeps what the learning interval says of Y(0).
    """
    record = as_learning_record(model, x, times, learning, restart, unknowns=2)
    problem = Problem({}, {"start": start, "theta": theta})
    terms = score_start_and_drift(record, problem)
    chosen = terms.deterministic() if deterministic else terms
    return _finish(record, problem, chosen, whole_record, recurrent)


def estimate_drift(
    model: SmallNoise,
    x: ArrayLike,
    times: ArrayLike,
    *,
    start_sd: float,
    theta: tuple[float, float],
    learning: float,
    restart: float,
    whole_record: bool = False,
) -> AdaptiveEstimate:
    """The one-step process of §2.2.1 and the filter of §2.2.2, for Y(0) ~ N(0, start_sd²).

    The preliminary estimator (31) needs drift(θ, t) = θ and a constant gain. The filter starts at
    τ* > τ: started at τ as printed, it keeps the preliminary estimate's error. `whole_record`
    sums the score from 0 and not from τ.
    """
    record = as_learning_record(model, x, times, learning, restart, unknowns=1)
    problem = random_start_problem(start_sd, theta)
    return _finish(record, problem, score_drift(record, problem), whole_record, recurrent=False)


def score_start_and_drift(record: Record, problem: Problem) -> Terms:
    """The terms of the score, at the preliminary estimate of §2.1.2."""
    low, high = problem.unknown["start"]
    if low <= 0 <= high:
        raise ValueError("the interval for start must not contain 0, where θ cannot be estimated")
    X, early = _early(record)
    start = np.clip(start_by_moments(record.model, X, early), low, high)
    theta = drift_by_distance(record.model, X, early, start, problem.unknown["theta"])
    law = step_law(record.model, record.times)
    return joint_terms(law, record.increments, np.stack([start, theta], axis=-1))


def score_drift(record: Record, problem: Problem) -> Terms:
    """The terms of the score, at the preliminary estimate (31)."""
    _check_constant(record.model, record.times, problem.unknown["theta"])
    tau = record.times[record.learning]
    theta = drift_by_slopes(record.model, *_early(record), tau / 2, 3 * tau / 4)
    law, preliminary = step_law(record.model, record.times), problem.clip(theta[..., None])
    return random_start_terms(law, record.increments, preliminary, problem.known["start_var"])


def plug_in(record: Record, problem: Problem, estimates: Array) -> Filtered:
    """Eqs. (24)-(27): filter up to the restart at the first estimate, and then at the latest."""
    model, increments, times, _, restart = record
    at_first = problem.parameters(problem.clip(estimates[..., 0, :]))
    at_first["theta"] = at_first["theta"][..., None]
    early = step_law(model, times[: restart + 1]).system(**at_first)
    run_in = run_filter(increments[..., :restart], early)
    if restart == len(times) - 1:
        return Filtered(run_in.mean, run_in.variance)
    theta = np.clip(estimates[..., -1], *problem.unknown["theta"])
    # The mean of the estimates at both ends of a step leaves an error of second order in it.
    midway = (theta[..., :-1] + theta[..., 1:]) / 2
    law = step_law(model, times[restart:])
    system = law.system(midway, run_in.mean[..., 0], run_in.variance[..., 0])
    return filter_path(increments[..., restart:], system)


def random_start_problem(start_sd: float, theta: tuple[float, float]) -> Problem:
    known = {"start": 0.0, "start_var": as_positive("start_sd", start_sd) ** 2}
    return Problem(known, {"theta": theta})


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


def _check_constant(model: SmallNoise, times: Array, theta: tuple[float, float]) -> None:
    ends = np.array(theta)[:, None]
    gain_varies = np.ptp(evaluate("gain", model.gain, times)) > 0
    if gain_varies or not np.allclose(evaluate("drift", model.drift, ends, times), ends):
        raise ValueError(
            "a random start needs drift(θ, t) = θ and a constant gain, as in (29)-(30)"
        )


def _early(record: Record) -> tuple[Array, Array]:
    """X and its times on the learning interval."""
    X = np.cumulative_sum(record.increments[..., : record.learning], axis=-1, include_initial=True)
    return X, record.times[: record.learning + 1]


def _finish(
    record: Record, problem: Problem, terms: Terms, whole_record: bool, recurrent: bool
) -> AdaptiveEstimate:
    process = one_step(terms, 0 if whole_record else record.learning, record.restart, recurrent)
    adaptive = plug_in(record, problem, process.estimates).mean
    return AdaptiveEstimate(record.times[record.restart :], *process, adaptive, terms.preliminary)
