"""The posterior of θ and of the state, under a uniform prior on a box."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices, Value, as_observations
from hiddenstate.core.grid.cells import Prior, refined
from hiddenstate.core.grid.diagnostics import (
    Forecast,
    blur_warnings,
    misfit_warnings,
    ripple_warnings,
    state_edge_warnings,
)
from hiddenstate.core.grid.diffusion import Diffusion, is_nested
from hiddenstate.core.grid.filter import Filter, as_nodes
from hiddenstate.core.grid.model import Model, lattice
from hiddenstate.core.grid.readings import Observed, Readings, as_readings, longest_step
from hiddenstate.core.grid.results import JointPosterior, Posterior
from hiddenstate.core.grid.sizes import for_each, refuse_if_too_large
from hiddenstate.core.progress import progress

Ends = Literal["open", "reflecting", "absorbing"]
# The true θ falls this far behind another, in log-likelihood, with probability below e⁻³⁰.
_HOPELESS = 30.0
_LIKELIHOODS_A_BLOCK = 200_000


@overload
def posterior(
    model: Diffusion, y: ArrayLike, times: ArrayLike, *, theta: tuple[float, float], **rest: Value
) -> Posterior: ...
@overload
def posterior(
    model: Diffusion,
    y: ArrayLike,
    times: ArrayLike,
    *,
    theta: Sequence[tuple[float, float]],
    **rest: Value,
) -> JointPosterior: ...
def posterior(  # type: ignore[misc]
    model: Diffusion,
    y: ArrayLike,
    times: ArrayLike,
    *,
    theta: Value,
    nodes: Value,
    cells: Value = None,
    ends: Ends | Sequence[Ends] = "open",
    report: Callable[[Array], Array] | None = None,
    observed: Observed = "cumulative",
) -> Posterior | JointPosterior:
    """The exact posterior given `y`, up to the grids, under a uniform prior. NaN is a gap.

    `y` is the cumulative Y. With `observed="level"` each value, the first too, is instead
    h(X) + α·N(0, 1). Several channels are the rows or the columns of `y`.

    `theta` is an interval, or a list of them, which gives a `JointPosterior`. Its `cells`, one
    count or one for each parameter, are drawn closer until they resolve the posterior.

    `nodes` are the states of the grid, or a list of them for each component of the state. They may
    be uneven, and should lie closer than half the filter's standard deviation. Their `ends` are
    the process's own boundary, "reflecting" or "absorbing", or are "open": X should then never
    come near them, and a warning says if it does. The state's moments are those of `report(X)`,
    if given.
    """
    axes = [as_nodes(axis) for axis in (nodes if is_nested(nodes) else [nodes])]
    is_table = as_observations(y).ndim > 1
    on_arrays = Model.of(model, is_nested(nodes), is_nested(theta), axes[0][1], is_table)
    prior = Prior.of(theta, cells, on_arrays.is_scalar)
    sides = [_as_ends(end) for end in for_each("ends", ends, len(axes))]
    _check_memory(on_arrays, axes, prior.counts)
    channels = None if on_arrays.is_scalar else len(on_arrays.observe(lattice(axes)))
    readings = as_readings(y, times, observed, channels)
    pieces, kept = readings.split(_longest_step(on_arrays, axes, prior, readings))

    def on_cells(thetas: tuple[Array, ...]) -> JointPosterior:
        _check_memory(on_arrays, axes, tuple(map(len, thetas)))
        absorbing = [side == "absorbing" for side in sides]
        grid = Filter(on_arrays, axes, lattice(thetas), absorbing, report)
        return _on_cells(grid, thetas, readings, pieces, kept, sides)

    return refined(on_cells, prior)


def _as_ends(ends: Value) -> Ends:
    if ends not in ("open", "reflecting", "absorbing"):
        raise ValueError(f'ends is "open", "reflecting" or "absorbing", not {ends!r}')
    return ends


def _check_memory(model: Model, axes: list[Array], cells: tuple[int, ...]) -> None:
    """Each cell holds the mass, its copy and the coefficients; the rest is as large as 40 more."""
    states, size = [len(axis) for axis in axes], len(axes)
    arrays = 2 + size + size**2 * callable(model.written.diffusion)
    needed = 8 * (math.prod(states) + 1000) * (arrays * math.prod(cells) + 40 * size)
    refuse_if_too_large(states, cells, needed)


def _longest_step(model: Model, axes: list[Array], prior: Prior, readings: Readings) -> float:
    """Over which coefficients may be held. A scalar model's increments are taken as short."""
    if model.written.autonomous or (model.is_scalar and readings.observed == "cumulative"):
        return math.inf
    if model.is_scalar:
        x, thetas = lattice(axes), lattice(prior.centres())[:, ::9]
    else:
        x = lattice([axis[1 :: len(axis) // 5] for axis in axes])
        thetas = prior.box[:, :1] + np.ptp(prior.box, axis=1, keepdims=True) * [0.2, 0.9]
    points = x[:, :, None], thetas[:, None]

    def coefficients(t: float) -> Array:
        return np.r_[model.drift(t, *points).ravel(), model.diffusion(t, *points).ravel()]

    return longest_step(coefficients, readings.times)


def _on_cells(
    grid: Filter,
    thetas: tuple[Array, ...],
    readings: Readings,
    pieces: Readings,
    kept: Indices | slice,
    ends: list[Ends],
) -> JointPosterior:
    """One pass over the data, with θ averaged out at each step."""
    shape = [len(axis) for axis in thetas]
    blocks = _block_edges(grid, pieces)
    rows = np.arange(math.prod(shape))
    total, moments, forecasts, edges, negative = np.zeros(len(rows)), [], [], [], 0.0
    for first, last in progress(pairwise(blocks), "filtering", len(blocks) - 1):
        steps = grid.read(pieces.part(first, last))
        running = np.cumsum(steps.loglikelihood, axis=1, out=steps.loglikelihood)
        running += total[rows, None]
        weights, opening = over_theta(running), over_theta(total[rows])
        moments.append(state_moments(weights, *steps.state.swapaxes(0, 1)))
        # A forecast is averaged by the posterior of the step before.
        before = np.empty_like(weights)
        before[:, 0], before[:, 1:] = opening, weights[:, :-1]
        forecasts.append(_averaged(before, *steps.forecast.swapaxes(0, 1)))
        edges.append(np.einsum("ck,cak->ak", weights, steps.edge_mass).max(axis=1))
        negative += np.einsum("ck,ck->", weights, steps.negative_share)
        total[rows] = running[:, -1]
        total[total < total.max() - _HOPELESS] = -np.inf
        if not (hopeful := np.isfinite(total[rows])).all():
            grid.keep(np.flatnonzero(hopeful))
            rows = rows[hopeful]
    level, variance = np.concatenate(forecasts, axis=-1)[..., kept]
    forecast = Forecast(level + grid.signal_centre, variance)
    warnings = misfit_warnings(readings, grid.noise, forecast, total.max())
    names = grid.model.state_names(len(ends))
    for end, edge_mass, name in zip(ends, np.max(edges, axis=0), names, strict=True):
        warnings += state_edge_warnings(edge_mass, name) if end == "open" else ()
    least = grid.least_variance(readings.observed)
    blurred = blur_warnings(readings, grid.noise, forecast, grid.signals, least)
    warnings += blurred or ripple_warnings(negative / blocks[-1])
    mean, sd = np.concatenate(moments, axis=-1)[..., kept]
    mean += grid.state_centre
    if grid.model.scalar_state and len(mean) == 1:
        mean, sd = mean[0], sd[0]
    probabilities = over_theta(total).reshape(shape)
    total = total.reshape(shape)
    return JointPosterior(thetas, probabilities, total, readings.times[1:], mean, sd, warnings)


def _block_edges(grid: Filter, readings: Readings) -> list[int]:
    """Blocks that double in length, so that hopeless values of θ are dropped early."""
    if grid.model.is_scalar:
        # A step of the chain is cheap beside a block's overhead, and an increment tells little.
        size, most = (4, 64) if readings.observed == "level" else (256, 256)
    elif grid.is_autonomous:
        size, most = 4, int(np.clip(_LIKELIHOODS_A_BLOCK // grid.x.shape[1], 4, 64))
    else:
        size, most = 4, 8
    edges, count = [0], len(readings.times) - 1
    while edges[-1] < count:
        edges.append(min(edges[-1] + size, count))
        size = min(2 * size, most)
    return edges


def over_theta(loglikelihoods: Array) -> Array:
    """The posterior along the first axis. It is scipy's softmax without the copies."""
    weights = loglikelihoods - loglikelihoods.max(axis=0)
    np.exp(weights, out=weights)
    weights /= weights.sum(axis=0)
    return weights


def state_moments(weights: Array, mean: Array, second: Array) -> tuple[Array, Array]:
    """The mean and the sd, with θ (the first axis) averaged out by the posterior of each time."""
    overall, variance = _averaged(weights, mean, second)
    return overall, np.sqrt(variance)


def _averaged(weights: Array, mean: Array, second: Array) -> tuple[Array, Array]:
    overall, square = (np.einsum("ck,c...k->...k", weights, part) for part in (mean, second))
    return overall, np.maximum(square - overall**2, 0)
