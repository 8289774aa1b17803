"""The posterior of θ and of the state when either, or the observation, has several components."""

import math
from collections.abc import Callable
from dataclasses import astuple
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.grid.diagnostics import (
    Forecast,
    blur_warnings,
    misfit_warnings,
    state_edge_warnings,
)
from hiddenstate.core.grid.diffusion import Diffusion, is_nested
from hiddenstate.core.grid.filter import as_nodes
from hiddenstate.core.grid.posterior import (
    HOPELESS,
    Posterior,
    as_ends,
    block_edges,
    forecast_moments,
    over_theta,
    state_moments,
)
from hiddenstate.core.grid.readings import Readings, as_channel_readings, longest_step
from hiddenstate.core.grid.vector.cells import refined
from hiddenstate.core.grid.vector.filter import VectorFilter
from hiddenstate.core.grid.vector.joint import JointPosterior
from hiddenstate.core.grid.vector.model import VectorModel, lattice, pairs
from hiddenstate.core.grid.vector.sizes import as_box, as_counts, for_each, refuse_if_too_large
from hiddenstate.core.progress import progress

_DEFAULT_CELLS = {1: 40, 2: 16, 3: 10}
_LIKELIHOODS_A_BLOCK = 200_000
# Negative mass, as a share of the positive, shows a density that the nodes do not resolve.
_NEGATIVE = 0.003


def vector_posterior(
    diffusion: Diffusion,
    y: ArrayLike,
    times: ArrayLike,
    theta: Value,
    nodes: Value,
    cells: Value,
    ends: Value,
    report: Callable[[Array], Array] | None,
    observed: str,
) -> Posterior | JointPosterior:
    """See `zakai.posterior`."""
    model = VectorModel(diffusion, not is_nested(nodes), not is_nested(theta))
    axes = [as_nodes(axis) for axis in ([nodes] if model.scalar_state else nodes)]
    box = as_box("theta", [theta] if model.scalar_theta else theta)
    cells = _DEFAULT_CELLS.get(len(box), 6) if cells is None else cells
    counts, ends = as_counts("cells", cells, len(box), 4), for_each("ends", ends, len(axes))
    absorbing = [as_ends(end) == "absorbing" for end in ends]
    _check_memory(model, axes, counts)
    readings = as_channel_readings(y, times, observed, len(model.observe(lattice(axes))))
    longest = math.inf if diffusion.autonomous else _longest_step(model, axes, box, readings)

    def on_cells(thetas: tuple[Array, ...]) -> JointPosterior:
        _check_memory(model, axes, tuple(map(len, thetas)))
        grid = VectorFilter(model, axes, lattice(thetas), absorbing, report)
        return _on_cells(grid, thetas, readings, longest, ends)

    found = refined(on_cells, box, counts, model.theta_names(len(box)))
    if model.scalar_theta:
        (thetas,), *rest = astuple(found)
        return Posterior(thetas, *rest)
    return found


def _check_memory(model: VectorModel, axes: list[Array], cells: tuple[int, ...]) -> None:
    """Each cell holds the mass, its copy and the coefficients; the rest is as large as 40 more."""
    states, size = [len(axis) for axis in axes], len(axes)
    arrays = 2 + size + size**2 * callable(model.model.diffusion)
    needed = 8 * (math.prod(states) + 1000) * (arrays * math.prod(cells) + 40 * size)
    refuse_if_too_large(states, cells, needed)


def _longest_step(model: VectorModel, axes: list[Array], box: Array, readings: Readings) -> float:
    thetas = box[:, :1] + np.ptp(box, axis=1, keepdims=True) * [0.2, 0.9]
    points = pairs(lattice([axis[1 :: len(axis) // 5] for axis in axes]), thetas)

    def coefficients(t: float) -> Array:
        return np.r_[model.drift(t, *points).ravel(), model.diffusion(t, *points).ravel()]

    return longest_step(coefficients, readings.times)


def _on_cells(
    grid: VectorFilter,
    thetas: tuple[Array, ...],
    readings: Readings,
    longest: float,
    ends: list[str],
) -> JointPosterior:
    pieces, kept = readings.split(longest)
    rows = np.arange(grid.thetas.shape[1])
    total, moments, forecasts, edges, negatives = np.zeros(len(rows)), [], [], [], []
    most = int(np.clip(_LIKELIHOODS_A_BLOCK // grid.x.shape[1], 4, 64))
    blocks = block_edges(len(pieces.times) - 1, 4, most if grid.is_autonomous else 8)
    for first, last in progress(pairwise(blocks), "filtering", len(blocks) - 1):
        steps = grid.advance(pieces.part(first, last))
        running = total[rows, None] + np.cumsum(steps.loglikelihood, axis=1)
        weights, opening = over_theta(running), over_theta(total[rows])
        moments.append(state_moments(weights[:, None], *steps.state.swapaxes(0, 1)))
        forecasts.append(forecast_moments(opening, weights, *steps.forecast.swapaxes(0, 1)))
        edges.append(np.einsum("ck,cak->ak", weights, steps.edge_mass).max(axis=1))
        negatives.append((weights * steps.negative_share).sum(axis=0))
        total[rows] = running[:, -1]
        total[total < total.max() - HOPELESS] = -np.inf
        if (hopeful := np.isfinite(total[rows])).mean() < 1:
            grid.keep(np.flatnonzero(hopeful))
            rows = rows[hopeful]
    level, variance = np.concatenate(forecasts, axis=-1)[..., kept]
    forecast, noise = Forecast(level + grid.signal_centre, variance), grid.model.noise(len(level))
    warnings = misfit_warnings(readings, noise, forecast, total.max())
    names = grid.model.state_names(len(ends))
    for end, edge_mass, name in zip(ends, np.max(edges, axis=0), names, strict=True):
        warnings += state_edge_warnings(edge_mass, name) if end == "open" else ()
    blurred = blur_warnings(readings, noise, forecast, grid.signals, grid.least_variance)
    warnings += blurred or _ripple_warnings(np.concatenate(negatives).mean())
    mean, sd = np.concatenate(moments, axis=-1)[..., kept]
    mean += grid.state_centre
    if grid.model.scalar_state and len(mean) == 1:
        mean, sd = mean[0], sd[0]
    shape = [len(axis) for axis in thetas]
    probabilities, total = over_theta(total).reshape(shape), total.reshape(shape)
    return JointPosterior(thetas, probabilities, total, readings.times[1:], mean, sd, warnings)


def _ripple_warnings(negative_share: float) -> tuple[str, ...]:
    if negative_share <= _NEGATIVE:
        return ()
    return (
        "The grid of states is too coarse: the state's law is about as narrow as a cell, and "
        f"{negative_share:.1%} of its mass is ripple. Add nodes.",
    )
