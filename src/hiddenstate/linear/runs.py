"""The compiled filter, run on a system's matrices."""

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.general.filter import FilterRun, run_filter
from hiddenstate.core.kalman.general.model import StateSpace
from hiddenstate.core.kalman.general.smoother import smooth
from hiddenstate.core.kalman.general.transitions import exact_steps
from hiddenstate.core.kalman.recursion import Filtered
from hiddenstate.linear.model import Model
from hiddenstate.linear.observations import Observations
from hiddenstate.linear.settled import run_settling
from hiddenstate.linear.steady import Step


def run(
    model: Model,
    points: Array,
    seen: Observations,
    *,
    rows: Indices | None = None,
    derivatives: bool = False,
    at: Indices | None = None,
) -> FilterRun:
    """Point i filters series `rows[i]`, or else series i. An unusable point gives NaN."""
    return _run(model, _state_space(model, points, seen, derivatives), seen, rows, at)


def scan(model: Model, points: Array, seen: Observations) -> Array:
    """The log-likelihood of each series at each point."""
    space = _state_space(model, points, seen, derivatives=False)
    rows, systems = np.divmod(np.arange(len(seen.x) * len(points)), len(points))
    space = StateSpace._make([*(field[systems] for field in space[:7]), *space[7:]])
    return _run(model, space, seen, rows, None).loglikelihood.reshape(len(seen.x), len(points))


def smoothed(model: Model, point: Array, seen: Observations) -> Filtered:
    space = _state_space(model, np.tile(point, (len(seen.x), 1)), seen, derivatives=False)
    space = _centred(space, seen, None, None)
    by_series = [
        smooth(x, StateSpace._make([*(field[i] for field in space[:7]), *space[7:]])).smoothed
        for i, x in enumerate(seen.x)
    ]
    return Filtered._make(map(np.array, zip(*by_series, strict=True)))


def run_changing(steps: Step, x: Array, before: Filtered) -> Filtered:
    """The filter of each series, with other matrices at each row."""
    fields = *steps, np.zeros((len(x), 1, x.shape[-1])), *before
    space = StateSpace._make([*(field[..., None] for field in fields), None, None, False])
    result = run_filter(x, space, np.arange(1, x.shape[1] + 1))
    return Filtered(result.mean, result.cov)


def over_spans(model: Model, step: Step, spans: Array) -> Step:
    """The exact step in discrete time. The span becomes the second axis, after the point."""
    if not model.is_continuous:
        return Step._make(matrix[:, None] for matrix in step)
    moves = exact_steps(
        np.moveaxis(step.transition, 1, -1), np.moveaxis(step.shock_var, 1, -1), spans
    )
    looks = (np.broadcast_to(m[:, None], (len(m), len(spans), *m.shape[1:])) for m in step[2:])
    return Step(*(np.moveaxis(matrix, -1, 2) for matrix in moves), *looks)


def no_likelihood(model: Model) -> ValueError:
    """The error for a run that gave NaN at a usable point."""
    causes = "an output is predicted without error and needs noise, or the values are too large"
    if model.unknown.size:
        causes = f"they do not determine the unknown start, {causes}"
    return ValueError(f"the observations have no finite likelihood: {causes}")


def _run(
    model: Model, space: StateSpace, seen: Observations, rows: Indices | None, at: Indices | None
) -> FilterRun:
    if space.unknown is None and seen.is_steady(model):
        return run_settling(seen.x, space, np.array([seen.length]) if at is None else at, rows)
    return run_filter(seen.x, _centred(space, seen, rows, at), at, rows=rows)


def _state_space(model: Model, points: Array, seen: Observations, derivatives: bool) -> StateSpace:
    step, start_mean, start_var, is_usable = model.at(points, derivatives)
    unknown = model.unknown
    # Under a flat prior any variance gives the same result, but with none, an output that has no
    # noise would have no variance at the first row. This one is of the right size.
    shocks = np.diagonal(step.shock_var[:, 0], axis1=1, axis2=2) * seen.spans.mean()
    sizes = np.where(shocks > 0, shocks, shocks.max(axis=1, keepdims=True))
    start_var[:, 0] += sizes[:, None] * (unknown @ unknown.T)
    start_var[~is_usable] = np.nan
    transition, shock_var, observe, noise_var = (np.moveaxis(m, 1, -1)[:, None] for m in step)
    spans = seen.spans if len(seen.spans) == 1 else np.r_[0, seen.spans]
    return StateSpace(
        transition,
        shock_var,
        observe,
        noise_var,
        offset=np.zeros_like(noise_var[..., 0, :]),
        start_mean=np.moveaxis(start_mean[..., 0], 1, -1),
        start_cov=np.moveaxis(start_var, 1, -1),
        unknown=unknown if unknown.size else None,
        steps=spans if model.is_continuous else None,
        start_at_first=True,
    )


def _centred(
    space: StateSpace, seen: Observations, rows: Indices | None, at: Indices | None
) -> StateSpace:
    """With an unknown start moved to its estimate, so that a distant one costs no digits.

    It also keeps the start's distance out of the information.
    """
    if space.unknown is None:
        return space
    first = run_filter(seen.x, space.values(), None if at is None else at[:1], rows=rows)
    shift = np.nan_to_num(first.unknowns.weights[:, 0, 1:]) @ space.unknown.T
    start_mean = np.broadcast_to(space.start_mean, (len(shift), *space.start_mean.shape[1:])).copy()
    start_mean[..., 0] -= shift
    return space._replace(start_mean=start_mean)
