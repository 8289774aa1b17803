"""Le Cam's one-step update of a preliminary estimate, as a process in time."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices, as_number, refuse_infinity
from hiddenstate.core.kalman.settled import filter_totals, steady_totals
from hiddenstate.core.kalman.simulation import linear_recursion
from hiddenstate.core.kalman.steady import steady_moments
from hiddenstate.core.kalman.system import LinearSystem


class EstimatorProcess(NamedTuple):
    """Estimates that each use the first `steps[i]` observations and no others."""

    steps: Indices
    estimates: Array  # (..., steps, unknown parameters)
    preliminary: Array  # (..., unknown parameters)
    preliminary_filter: Array  # (..., steps): the filter at the preliminary estimate


def learning_length(total: float, delta: float) -> int:
    """τ = [T^δ]."""
    if not 0 < as_number("delta", delta) < 1:
        raise ValueError(f"delta must lie strictly between 0 and 1, not {delta}")
    # 10000 ** 0.75 falls just short of 1000 in floating point.
    return math.floor(total**delta * (1 + 1e-12))


def one_step_update(preliminary: Array, score: Array, information: Array) -> Array:
    """θ̄ + I⁻¹·score."""
    return preliminary + np.linalg.solve(information, score[..., None])[..., 0]


def report_steps(at: ArrayLike | None, learning: int, total: int) -> Indices:
    """The steps at which a process is reported: `at`, or all from the learning interval on."""
    if learning >= total:
        raise ValueError("the series is too short: the learning interval would take all of it")
    if at is None:
        return np.arange(learning, total + 1)
    steps = np.atleast_1d(at)
    if (
        steps.ndim != 1
        or steps.dtype.kind not in "iu"
        or steps[0] < learning
        or steps[-1] > total
        or (steps[1:] < steps[:-1]).any()
    ):
        raise ValueError(
            f"`at` must hold increasing whole numbers from {learning}, where learning ends, "
            f"to {total}"
        )
    return steps.astype(np.int64)


def stationary_one_step(
    x: Array,
    system: LinearSystem,
    preliminary: Array,
    learning: int,
    at: ArrayLike | None = None,
    recurrent: bool = False,
    whole_time: bool = False,
    information: Array | None = None,
) -> EstimatorProcess:
    """θ̄ + [(t − τ) I(θ̄)]⁻¹ × the score over (τ, t], for a system differentiated at θ̄.

    With `recurrent`, each estimate comes from the last one and one new term of the score.
    With `whole_time`, the divisor is t in place of t − τ. `information` replaces I(θ̄).
    """
    steps = report_steps(at, learning, x.shape[-1])
    visited = np.arange(learning, steps[-1] + 1) if recurrent else np.r_[learning, steps]
    with np.errstate(invalid="ignore"):
        run = filter_totals(x, system, visited, with_information=False)
    # Looking for an infinite value beforehand would take half as long again as this pass.
    if not np.isfinite(run.loglikelihood).all() or np.isinf(x[..., visited[-1] :]).any():
        refuse_infinity(x)
    if (run.observed[..., -1] < visited[-1]).any():
        raise ValueError("the paper's one-step process needs a series without gaps; use fit()")
    if information is None:
        information = steady_moments(system).information
    inverse = np.linalg.inv(information)
    start = preliminary[..., None, :]
    direction = (run.score - run.score[..., :1, :]) @ inverse
    elapsed = np.maximum(visited - (0 if whole_time else learning), 1)[:, None]
    if recurrent:
        drive = (start + np.diff(direction, axis=-2)) / elapsed[1:]
        decay = 1 - 1 / elapsed[1:, 0]
        estimates = linear_recursion(decay, drive.swapaxes(-1, -2), preliminary).swapaxes(-1, -2)
        kept = steps - learning
    else:
        estimates = start + direction / elapsed
        kept = np.arange(1, len(visited))
    return EstimatorProcess(steps, estimates[..., kept, :], preliminary, run.mean[..., kept])


def further_step(
    x: Array,
    system: LinearSystem,
    estimate: Array,
    learning: int,
    whole_time: bool = False,
    slopes_from: LinearSystem | None = None,
) -> Array:
    """One more correction, by the score over (τ, T], for a system differentiated at `estimate`.

    With `slopes_from`, the score takes the filter's derivative from that system.
    """
    total = x.shape[-1]
    totals = partial(steady_totals, slopes_from=slopes_from) if slopes_from else filter_totals
    score = totals(x, system, [learning, total], with_information=False).score
    elapsed = total if whole_time else max(total - learning, 1)
    information = elapsed * steady_moments(system).information
    return one_step_update(estimate, score[..., 1, :] - score[..., 0, :], information)
