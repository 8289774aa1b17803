"""The posterior of θ and of the state, under a uniform prior on an interval."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

from hiddenstate.core.arrays import Array, as_count
from hiddenstate.core.grid.diffusion import Diffusion, as_path
from hiddenstate.core.grid.filter import GridFilter
from hiddenstate.core.problem import as_interval
from hiddenstate.core.progress import progress

# The true θ falls this far behind another, in log-likelihood, with probability below e⁻³⁰.
_HOPELESS = 30.0
_STEPS_A_BLOCK = 256
_EDGE_MASS = 0.01
_MAX_REFINEMENTS = 8
# The mean log-likelihood of a step is this far below its best only if the model is far off.
_MISFIT = 1.5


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
    ends: Literal["open", "reflecting", "absorbing"] = "open",
    report: Callable[[Array], Array] | None = None,
) -> Posterior:
    """The exact posterior given the cumulative `y`, up to the grids. NaN is a gap.

    `nodes` are the states of the grid. They may be uneven, and should lie closer than half the
    filter's standard deviation. Their `ends` are the process's own boundary, "reflecting" or
    "absorbing", or are "open": X should then never come near them, and a warning says if it does.
    The `cells` of θ are drawn closer until they resolve the posterior. The state's moments are
    those of `report(X)`, if given.
    """
    y, times = as_path(y, times)
    if ends not in ("open", "reflecting", "absorbing"):
        raise ValueError(f'ends is "open", "reflecting" or "absorbing", not {ends!r}')

    def on_cells(thetas: Array) -> Posterior:
        grid = GridFilter(model, nodes, thetas[:, None], ends == "absorbing", report)
        return _on_cells(grid, y, times, ends == "open")

    return refined(on_cells, theta, cells)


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


def theta_edge_warnings(
    thetas: Array, probabilities: Array, low: float, high: float
) -> tuple[str, ...]:
    reach = thetas[1] - thetas[0]
    return tuple(
        f"The posterior reaches the {side} end of the range of theta, {end:g}. "
        "The true value may lie beyond it."
        for side, end, at in (("lower", low, 0), ("upper", high, -1))
        if abs(thetas[at] - end) < reach and probabilities[at] > 0.1 * probabilities.max()
    )


def state_moments(weights: Array, mean: Array, second: Array) -> tuple[Array, Array]:
    """Average over θ (the first axis) with the posterior of each time."""
    overall = (weights * mean).sum(axis=0)
    return overall, np.sqrt(np.maximum((weights * second).sum(axis=0) - overall**2, 0))


def misfit_warnings(loglikelihoods: Array, steps: Array, noise: float) -> tuple[str, ...]:
    best = -np.log(2 * np.pi * noise**2 * steps).sum() / 2
    if best - loglikelihoods.max() <= _MISFIT * len(steps) + 10:
        return ()
    return (
        "No theta explains the series: its steps are far noisier than the model allows. "
        "Check the noise, the gain, the level at which the state starts, and that the series "
        "is cumulative.",
    )


def _on_cells(grid: GridFilter, y: Array, times: Array, open_ends: bool) -> Posterior:
    thetas, rows = grid.thetas[:, 0], np.arange(len(grid.thetas))
    total, edge, moments = np.zeros(len(thetas)), 0.0, []
    for first in progress(range(0, len(y) - 1, _STEPS_A_BLOCK), "filtering"):
        part = slice(first, first + _STEPS_A_BLOCK + 1)
        steps = grid.advance(y[None, part], times[part], moments=True)
        loglikelihood, mean, second, edge_mass = (values[:, 0] for values in steps)
        running = total[rows, None] + np.cumsum(loglikelihood, axis=1)
        weights = softmax(running, axis=0)
        moments.append(state_moments(weights, mean, second))
        edge = max(edge, (weights * edge_mass).sum(axis=0).max())
        total[rows] = running[:, -1]
        total[total < total.max() - _HOPELESS] = -np.inf
        grid.keep(np.flatnonzero(total[rows] > -np.inf))
        rows = np.flatnonzero(total > -np.inf)
    warnings = misfit_warnings(total, np.diff(times), grid.model.noise)
    if edge > _EDGE_MASS and open_ends:
        warnings += (
            f"Up to {edge:.0%} of the state's mass lay at an end of its grid. Widen the grid.",
        )
    probabilities = softmax(total)
    mean, sd = np.concatenate(moments, axis=1)
    return Posterior(thetas, probabilities, total, times[1:], mean, sd, warnings)
