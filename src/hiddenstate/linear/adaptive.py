"""The Kalman filter, run on estimates that change as observations arrive."""

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.matrix_recursion import matrix_recursion
from hiddenstate.core.kalman.recursion import Filtered
from hiddenstate.linear.estimators import Process
from hiddenstate.linear.model import Model
from hiddenstate.linear.observations import observations
from hiddenstate.linear.runs import over_spans, run_changing
from hiddenstate.linear.steady import Step, steady_update
from hiddenstate.linear.system import System, model_of

# The matrices of this many steps are in memory at once.
_BLOCK = 8192


def adaptive_filter(
    x: ArrayLike, system: System, process: Process, *, times: ArrayLike | None = None
) -> Array:
    """The adaptive filter m*, eq. (52): a row for the state at each of `process.steps`.

    Each step uses the estimate of the step before, moved into the box Θ. Where the system is not
    stable at that estimate, the last usable one stays in force.
    """
    if not isinstance(process, Process):
        raise ValueError("process must come from one_step_process or multi_step_process")
    steps, size = process.steps, len(process.intervals)
    starts = process.preliminary.reshape(-1, size)
    model = model_of(system, starts)
    seen = observations(x, times, model)
    if (np.diff(steps) != 1).any():
        raise ValueError("the adaptive filter needs an estimate at every step; leave `at` unset")
    if steps[-1] > seen.length:
        raise ValueError("the series is shorter than the estimator process")
    states = len(model.unknown)
    if process.first_state.mean.size != len(seen.x) * states:
        raise ValueError("the process is from other observations or another system")
    means = process.first_state.mean.reshape(-1, states)
    variances = process.first_state.variance.reshape(-1, states, states)
    estimates = np.clip(process.estimates.reshape(len(starts), -1, size), *process.intervals.T)
    spans = np.broadcast_to(seen.spans, seen.length - 1)[steps[:-1] - 1]
    points, rest = _usable(model, estimates[:, :-1], starts), seen.x[:, steps[0] : steps[-1]]
    follow = _with_steady_gains if seen.is_steady(model) else _with_changing_variance
    state, path = Filtered(means, variances), [means[:, None]]
    block = max(_BLOCK // len(starts), 1)
    for first in range(0, len(spans), block):
        rows = slice(first, first + block)
        moved, state = follow(_steps(model, points[:, rows], spans[rows]), rest[:, rows], state)
        path.append(moved)
    return seen.as_given(np.concatenate(path, axis=1)[..., : model.states])


def _usable(model: Model, estimates: Array, starts: Array) -> Array:
    count, length, size = estimates.shape
    if not length:
        return estimates
    is_usable = model.is_usable(estimates.reshape(-1, size)).reshape(count, length)
    latest = np.maximum.accumulate(is_usable * np.arange(1, length + 1), axis=1)
    candidates = np.concatenate([starts[:, None], estimates], axis=1)
    return np.take_along_axis(candidates, latest[..., None], axis=1)


def _with_steady_gains(steps: Step, x: Array, before: Filtered) -> tuple[Array, Filtered]:
    """The means over a block of rows, and the state after it."""
    flat = Step._make(matrix.reshape(-1, *matrix.shape[2:]) for matrix in steps)
    last = steady_update(Step._make(matrix[:, -1] for matrix in steps))
    update = steady_update(flat, near=np.repeat(last.gain, x.shape[1], axis=0))
    drive = np.matvec(update.gain.reshape(steps.observe.mT.shape), x)
    decay = update.decay.reshape(steps.transition.shape)
    means = np.array([*map(matrix_recursion, decay, drive, before.mean)])[:, 1:]
    return means, Filtered(means[:, -1], last.variance)


def _with_changing_variance(steps: Step, x: Array, before: Filtered) -> tuple[Array, Filtered]:
    means, variances = run_changing(steps, x, before)
    return means, Filtered(means[:, -1], variances[:, -1])


def _steps(model: Model, points: Array, spans: Array) -> Step:
    """The step of each point over its own span, which is a unit of time at a scaled speed."""
    step = model.step(points.reshape(-1, points.shape[-1]), derivatives=False)
    speed = np.tile(spans, len(points))[:, None, None, None]
    scaled = step._replace(transition=speed * step.transition, shock_var=speed * step.shock_var)
    exact = over_spans(model, scaled, np.ones(1))
    return Step._make(matrix.reshape(*points.shape[:2], *matrix.shape[-2:]) for matrix in exact)
