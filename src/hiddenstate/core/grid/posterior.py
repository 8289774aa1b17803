"""The posterior of θ and of the state, under a uniform prior on an interval."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value, as_count
from hiddenstate.core.functions import evaluate
from hiddenstate.core.grid.diagnostics import (
    Forecast,
    blur_warnings,
    misfit_warnings,
    state_edge_warnings,
    theta_edge_warnings,
)
from hiddenstate.core.grid.diffusion import Diffusion, as_path
from hiddenstate.core.grid.filter import GridFilter, GridSteps
from hiddenstate.core.grid.readings import (
    Observed,
    Readings,
    as_readings,
    least_variance,
    longest_step,
)
from hiddenstate.core.problem import as_interval
from hiddenstate.core.progress import progress

Ends = Literal["open", "reflecting", "absorbing"]
# The true θ falls this far behind another, in log-likelihood, with probability below e⁻³⁰.
HOPELESS = 30.0
_STEPS_A_BLOCK = 256
_MAX_REFINEMENTS = 8


@dataclass(frozen=True)
class Posterior:
    """`probabilities` belong to cells centred on `thetas`. The state's moments are at `times`,
    each given the observations up to that time, with θ averaged out.
    """

    thetas: Array
    probabilities: Array
    loglikelihoods: Array  # −inf where θ was dropped as hopeless
    times: Array
    state_mean: Array
    state_sd: Array
    warnings: tuple[str, ...] = ()

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.thetas)

    @property
    def sd(self) -> float:
        return float(np.sqrt(self.probabilities @ (self.thetas - self.mean) ** 2))

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The central credible interval."""
        return central_interval(self.thetas, self.probabilities, level)


def cell_centres(low: float, high: float, count: int) -> Array:
    return low + (np.arange(count) + 0.5) * (high - low) / count


def central_interval(thetas: Array, probabilities: Array, level: float) -> tuple[float, float]:
    if not 0 < level < 1:
        raise ValueError(f"level must lie strictly between 0 and 1, not {level}")
    half = (thetas[1] - thetas[0]) / 2
    edges, below = np.r_[thetas[0] - half, thetas + half], np.r_[0, np.cumsum(probabilities)]
    low, high = np.interp([(1 - level) / 2, (1 + level) / 2], below, edges)
    return float(low), float(high)


def posterior(
    model: Diffusion,
    y: ArrayLike,
    times: ArrayLike,
    *,
    theta: tuple[float, float],
    nodes: ArrayLike,
    cells: int = 60,
    ends: Ends = "open",
    report: Callable[[Array], Array] | None = None,
    observed: Observed = "cumulative",
) -> Posterior:
    """`zakai.posterior` for one state, one parameter and one channel."""
    readings = as_readings(y, times, observed)
    ends = as_ends(ends)

    def on_cells(thetas: Array) -> Posterior:
        grid = GridFilter(model, nodes, thetas[:, None], ends == "absorbing", report)
        if observed == "level":
            return _given_levels(grid, readings, ends)
        return _given_increments(grid, readings, as_path(y, times)[0], ends)

    return refined(on_cells, theta, cells)


def as_ends(ends: Value) -> Ends:
    if ends not in ("open", "reflecting", "absorbing"):
        raise ValueError(f'ends is "open", "reflecting" or "absorbing", not {ends!r}')
    return ends


def refined(
    on_cells: Callable[[Array], Posterior], theta: tuple[float, float], cells: int
) -> Posterior:
    """Narrow the cells of θ to where the mass is, until they resolve it."""
    low, high = whole = as_interval("theta", theta)
    first = found = on_cells(cell_centres(low, high, as_count("cells", cells, 10)))
    for _ in range(_MAX_REFINEMENTS):
        width = (high - low) / cells
        if found.sd > 0.75 * width:
            break
        held = found.thetas[found.probabilities > 1e-9]
        low, high = max(held[0] - 1.5 * width, whole[0]), min(held[-1] + 1.5 * width, whole[1])
        cells = max(cells, round(2 * (high - low) / width))
        found = on_cells(cell_centres(low, high, cells))
    warnings = found.warnings + theta_edge_warnings(found.thetas, found.probabilities, *whole)
    # The narrow grid knows the later data, so it must not speak for the earlier times.
    return replace(found, state_mean=first.state_mean, state_sd=first.state_sd, warnings=warnings)


def over_theta(loglikelihoods: Array) -> Array:
    """The posterior along the first axis. It is scipy's softmax without the copies."""
    weights = loglikelihoods - loglikelihoods.max(axis=0)
    np.exp(weights, out=weights)
    weights /= weights.sum(axis=0)
    return weights


def state_moments(weights: Array, mean: Array, second: Array) -> tuple[Array, Array]:
    """Average over θ (the first axis) with the posterior of each time."""
    overall = (weights * mean).sum(axis=0)
    return overall, np.sqrt(np.maximum((weights * second).sum(axis=0) - overall**2, 0))


def block_edges(count: int, first: int, most: int) -> list[int]:
    """Blocks that double in length, so that hopeless values of θ are dropped early."""
    edges, size = [0], first
    while edges[-1] < count:
        edges.append(min(edges[-1] + size, count))
        size = min(2 * size, most)
    return edges


class _Sweep(NamedTuple):
    """One pass over the data, with θ averaged out at each step."""

    loglikelihoods: Array
    state: Array  # means and sds
    forecast: Array  # means and variances
    edge_mass: float


def _given_increments(grid: GridFilter, readings: Readings, y: Array, ends: str) -> Posterior:
    def advance(first: int, last: int) -> GridSteps:
        return grid.advance(y[None, first : last + 1], readings.times[first : last + 1], True)

    thetas, edges = grid.thetas[:, 0], block_edges(len(y) - 1, _STEPS_A_BLOCK, _STEPS_A_BLOCK)
    return _summary(grid, thetas, readings, _sweep(grid, advance, edges), ends)


def _given_levels(grid: GridFilter, readings: Readings, ends: str) -> Posterior:
    model, thetas = grid.model, grid.thetas[:, 0]

    def coefficients(t: float) -> Array:
        at = t, grid.nodes[:, None], thetas[::9]
        return np.array(
            [evaluate(name, getattr(model, name), *at) for name in ("drift", "diffusion")]
        )

    def advance(first: int, last: int) -> GridSteps:
        return grid.read(pieces.given[0, first:last], pieces.times[first : last + 1])

    longest = np.inf if model.autonomous else longest_step(coefficients, readings.times)
    pieces, kept = readings.split(longest)
    sweep = _sweep(grid, advance, block_edges(len(pieces.times) - 1, 4, _STEPS_A_BLOCK // 4))
    sweep = sweep._replace(state=sweep.state[:, kept], forecast=sweep.forecast[:, kept])
    return _summary(grid, thetas, readings, sweep, ends)


def _sweep(
    grid: GridFilter, advance: Callable[[int, int], GridSteps], edges: Sequence[int]
) -> _Sweep:
    rows = np.arange(len(grid.thetas))
    total, edge, moments, forecasts = np.zeros(len(rows)), 0.0, [], []
    for first, last in progress(pairwise(edges), "filtering", len(edges) - 1):
        steps = GridSteps._make(values[:, 0] for values in advance(first, last))
        running = np.cumsum(steps.loglikelihood, axis=1, out=steps.loglikelihood)
        running += total[rows, None]
        weights, opening = over_theta(running), over_theta(total[rows])
        moments.append(state_moments(weights, steps.mean, steps.second_moment))
        forecasts.append(
            forecast_moments(opening, weights, steps.forecast, steps.forecast_second_moment)
        )
        edge = max(edge, np.einsum("ck,ck->k", weights, steps.edge_mass).max())
        total[rows] = running[:, -1]
        total[total < total.max() - HOPELESS] = -np.inf
        grid.keep(np.flatnonzero(total[rows] > -np.inf))
        rows = np.flatnonzero(total > -np.inf)
    return _Sweep(total, np.concatenate(moments, axis=1), np.concatenate(forecasts, axis=1), edge)


def forecast_moments(opening: Array, weights: Array, mean: Array, second: Array) -> Array:
    """The mean and variance over θ, by the posterior of the step before: at first, `opening`."""
    before = np.empty_like(weights)
    before[:, 0], before[:, 1:] = opening, weights[:, :-1]
    overall, square = (np.einsum("ck,c...k->...k", before, part) for part in (mean, second))
    return np.array([overall, np.maximum(square - overall**2, 0)])


def _summary(
    grid: GridFilter, thetas: Array, readings: Readings, sweep: _Sweep, ends: str
) -> Posterior:
    total, noise = sweep.loglikelihoods, grid.model.noise
    forecast = Forecast(sweep.forecast[:1] + grid.centre, sweep.forecast[1:])
    warnings = misfit_warnings(readings, noise, forecast, total.max())
    if ends == "open":
        warnings += state_edge_warnings(sweep.edge_mass)
    if readings.observed == "level":
        least = least_variance(grid.signal)
        warnings += blur_warnings(readings, noise, forecast, grid.signal[None], least[None])
    mean, sd = sweep.state
    return Posterior(thetas, over_theta(total), total, readings.times[1:], mean, sd, warnings)
