"""Consistent estimators of θ, in place of the paper's."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from scipy.special import exprel

from hiddenstate.core.arrays import Array, Indices, as_positive
from hiddenstate.core.grid_filter import GridFilter, chain_rates
from hiddenstate.core.posterior import cell_centres
from hiddenstate.core.problem import as_interval
from hiddenstate.mean_reversion.filters import as_rows
from hiddenstate.mean_reversion.model import MeanReversion, on_grid, reversion_rate

_SCAN_NODES = 12
_DIFFERENCE = 0.004  # of the interval's width
# A Newton step of s standard errors leaves an error of order s²/√T of them.
_CLOSE_ENOUGH = 0.5
_MAX_STEPS = 30
_STEPS_A_BLOCK = 4096


class ThetaEstimate(NamedTuple):
    """The standard error is from the observed information, and infinite if that is negative."""

    estimate: Array
    standard_error: Array


def moment_estimate(
    model: MeanReversion, y: ArrayLike, step: float, *, theta: tuple[float, float]
) -> Array:
    """Match the covariance of neighbouring increments of Y, over spans of half the reversion time.

    It needs no filter, and is consistent if that covariance is monotone in θ.
    """
    (rows, shape), (low, high) = as_rows(y), as_interval("theta", theta)
    rate = reversion_rate(model, model.invariant((low + high) / 2))
    count = max(round(1 / (2 * rate * as_positive("step", step))), 1)
    slopes = np.diff(rows[:, ::count]) / (count * step)
    if slopes.shape[1] < 4:
        raise ValueError(
            f"the series is too short: the moments need {4 * count + 1} values or more"
        )
    slopes -= slopes.mean(axis=1, keepdims=True)
    measured = (slopes[:, 1:] * slopes[:, :-1]).mean(axis=1)
    nodes, fine = (
        low + (high - low) * np.linspace(0, 1, _SCAN_NODES) ** 2,
        np.linspace(low, high, 4001),
    )
    covariances = [_neighbour_covariance(model, value, count * step) for value in nodes]
    curve = np.exp(PchipInterpolator(nodes, np.log(covariances))(fine))
    return fine[np.abs(curve - measured[:, None]).argmin(axis=1)].reshape(shape)


def _neighbour_covariance(model: MeanReversion, theta: float, span: float) -> float:
    """From the eigenfunctions of the grid's chain, which is reversible."""
    diffusion, nodes = on_grid(model, [theta], resolution=4)
    up, down, leaving = (
        rate[:, 0] for rate in chain_rates(diffusion, nodes, np.array([theta]), 0.0)
    )
    up, down = np.maximum(up[:-1], 1e-12), np.maximum(down[1:], 1e-12)
    log_mass = np.r_[0, np.cumsum(np.log(up / down))]
    mass = np.exp(log_mass - log_mass.max())
    mass /= mass.sum()
    rates, vectors = np.linalg.eigh(np.diag(-leaving) + np.diag(np.sqrt(up * down), -1))
    return float(
        ((np.sqrt(mass) * (nodes - mass @ nodes)) @ vectors * exprel(rates * span)) ** 2
        @ np.ones(len(rates))
    )


def estimate(
    model: MeanReversion,
    y: ArrayLike,
    step: float,
    *,
    theta: tuple[float, float],
    method: str = "mle",
    guess: ArrayLike | None = None,
    resolution: float = 2.0,
) -> ThetaEstimate:
    """Maximise the grid filter's likelihood over the interval `theta`.

    "mle" climbs from `guess`, or from the best point of a coarse grid. "one-step" takes a single
    Newton step from `guess`, or from `moment_estimate`. `resolution` is the number of nodes to a
    standard deviation of the filter.
    """
    if method not in ("mle", "one-step"):
        raise ValueError(f"there is no method {method!r}; choose from mle, one-step")
    (rows, shape), (low, high) = as_rows(y), as_interval("theta", theta)
    times = as_positive("step", step) * np.arange(rows.shape[1])

    def loglikelihood(thetas: Array, which: Indices) -> Array:
        diffusion, states = on_grid(model, cover, resolution)
        grid, total = GridFilter(diffusion, states, thetas), np.zeros(thetas.shape)
        for first in range(0, len(times) - 1, _STEPS_A_BLOCK):
            part = slice(first, first + _STEPS_A_BLOCK + 1)
            total += grid.advance(rows[which, part], times[part]).loglikelihood.sum(axis=-1)
        return total

    if guess is None and method == "one-step":
        guess = moment_estimate(model, rows, step, theta=theta)
    if guess is None:
        nodes = cell_centres(low, high, _SCAN_NODES)
        cover = nodes[[0, _SCAN_NODES // 2, -1]].tolist()
        guess = nodes[
            loglikelihood(np.tile(nodes[:, None], len(rows)), np.arange(len(rows))).argmax(axis=0)
        ]
    start = np.clip(np.broadcast_to(np.ravel(np.asarray(guess, dtype=float)), len(rows)), low, high)
    cover = np.unique(np.quantile(start, [0, 0.5, 1])).tolist()
    found = newton(loglikelihood, start, low, high, 1 if method == "one-step" else _MAX_STEPS)
    return ThetaEstimate._make(part.reshape(shape) for part in found)


def newton(
    loglikelihood: Callable[[Array, Indices], Array],
    start: Array,
    low: float,
    high: float,
    steps: int = _MAX_STEPS,
) -> ThetaEstimate:
    """For each series, by central differences. `loglikelihood` takes trial values × series."""
    point, error, rows = start.copy(), np.full(len(start), np.inf), np.arange(len(start))
    h = _DIFFERENCE * (high - low)
    for attempt in range(steps):
        centre = np.clip(point[rows], low + h, high - h)
        below, at, above = loglikelihood(centre + h * np.array([[-1], [0], [1]]), rows)
        score, information = (above - below) / (2 * h), (2 * at - above - below) / h**2
        concave, reach = information > 0, (high - low) / (4 + attempt)
        safe = np.where(concave, information, 1.0)
        move = np.clip(np.where(concave, score / safe, np.sign(score) * reach), -reach, reach)
        moved = np.clip(centre + move, low, high)
        error[rows] = np.where(concave, safe**-0.5, np.inf)
        going = np.abs(moved - point[rows]) > np.minimum(_CLOSE_ENOUGH * error[rows], 4 * h)
        point[rows], rows = moved, rows[going]
        if not len(rows):
            break
    return ThetaEstimate(point, error)
