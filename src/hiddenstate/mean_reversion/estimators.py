"""Consistent estimators of θ, in place of the paper's."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from hiddenstate.core.arrays import Array, Indices, as_positive
from hiddenstate.core.grid.filter import GridFilter
from hiddenstate.core.grid.results import cell_centres
from hiddenstate.core.problem import as_interval
from hiddenstate.mean_reversion.filters import as_rows
from hiddenstate.mean_reversion.model import MeanReversion, on_grid, reversion_rate

_SCAN_NODES = 12
_DIFFERENCE = 0.001  # of the interval's width
# A scoring step of s standard errors leaves an error of order s/√T of them.
_CLOSE_ENOUGH = 0.2
_MAX_STEPS = 30
_STEPS_A_BLOCK = 4096


class ThetaEstimate(NamedTuple):
    """For each series."""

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
    nodes = low + (high - low) * np.linspace(0, 1, _SCAN_NODES) ** 2
    fine = np.linspace(low, high, 4001)
    covariances = [model._neighbour_covariance(value, count * step) for value in nodes]
    curve = np.exp(PchipInterpolator(nodes, np.log(covariances))(fine))
    return fine[np.abs(curve - measured[:, None]).argmin(axis=1)].reshape(shape)


def estimate(
    model: MeanReversion,
    y: ArrayLike,
    step: float,
    *,
    theta: tuple[float, float],
    method: str = "mle",
    guess: ArrayLike | None = None,
    resolution: float = 4.0,
) -> ThetaEstimate:
    """Maximise the grid filter's likelihood over the interval `theta`.

    "mle" climbs from `guess`, or from the best point of a coarse grid. "one-step" takes a single
    scoring step from `guess`, or from `moment_estimate`. `resolution` is the number of nodes to a
    standard deviation of the filter; the bias that the grid leaves falls as its square.
    """
    if method not in ("mle", "one-step"):
        raise ValueError(f"there is no method {method!r}; choose from mle, one-step")
    (rows, shape), (low, high) = as_rows(y), as_interval("theta", theta)
    times = as_positive("step", step) * np.arange(rows.shape[1])

    def by_blocks(thetas: Array, which: Indices) -> Iterator[Array]:
        """The log-likelihood of each increment, for trial values × series."""
        diffusion, states = on_grid(model, cover, resolution)
        grid = GridFilter(diffusion, states, thetas)
        for first in range(0, len(times) - 1, _STEPS_A_BLOCK):
            part = slice(first, first + _STEPS_A_BLOCK + 1)
            yield grid.advance(rows[which, part], times[part]).loglikelihood

    if guess is None and method == "one-step":
        guess = moment_estimate(model, rows, step, theta=theta)
    if guess is None:
        nodes = cell_centres(low, high, _SCAN_NODES)
        cover = nodes[[0, _SCAN_NODES // 2, -1]].tolist()
        blocks = by_blocks(np.tile(nodes[:, None], len(rows)), np.arange(len(rows)))
        guess = nodes[np.argmax(sum(block.sum(axis=-1) for block in blocks), axis=0)]
    start = np.clip(np.broadcast_to(np.ravel(np.asarray(guess, dtype=float)), len(rows)), low, high)
    cover = np.unique(np.quantile(start, [0, 0.5, 1])).tolist()
    estimates = _score_steps(by_blocks, start, low, high, 1 if method == "one-step" else _MAX_STEPS)
    return ThetaEstimate._make(part.reshape(shape) for part in estimates)


def _score_steps(
    by_blocks: Callable[[Array, Indices], Iterator[Array]],
    start: Array,
    low: float,
    high: float,
    steps: int,
) -> ThetaEstimate:
    """The information is the sum of squared scores of the increments, which is never negative."""
    point = start.copy()
    error = np.empty(len(start))
    rows = np.arange(len(start))
    h = _DIFFERENCE * (high - low)
    for attempt in range(steps):
        centre = np.clip(point[rows], low + h, high - h)
        score, information = np.zeros(len(rows)), np.full(len(rows), 1e-300)
        for below, above in by_blocks(centre + h * np.array([[-1], [1]]), rows):
            terms = (above - below) / (2 * h)
            score += terms.sum(axis=-1)
            information += np.vecdot(terms, terms)
        # Shorter steps later on stop a short series from swinging about its maximum.
        moved = np.clip(centre + score / information / (1 + attempt // 4), low, high)
        error[rows] = information**-0.5
        going = np.abs(moved - point[rows]) > _CLOSE_ENOUGH * error[rows]
        point[rows], rows = moved, rows[going]
        if not len(rows):
            break
    return ThetaEstimate(point, error)
