"""Many bounded likelihood maximisations at once, by damped Fisher scoring."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hiddenstate.core.arrays import Array, Indices, outer

# Points and the climbs they belong to -> log-likelihood, score, information.
Objective: TypeAlias = Callable[[Array, Indices], tuple[Array, Array, Array]]

_GAIN_TOLERANCE = 1e-10
_MAX_ITERATIONS = 200
_LEAST_DAMPING = 1e-10
_UNINFORMED = 1e-150  # its reciprocal can still be squared


class Maximum(NamedTuple):
    point: Array
    loglikelihood: Array
    converged: NDArray[np.bool_]


def maximise(
    objective: Objective, start: Array, low: Array, high: Array, reach: Array | float = 1.0
) -> Maximum:
    """Climb from each row of `start`. No climb depends on the others.

    A step covers at most the share `reach` of the way to a bound, so 1 lets it land there.
    A secant term makes up the gap between information and curvature, as in NL2SOL (Dennis, Gay
    and Welsch, 1981); plain scoring crawls along the ridges of short series.
    """
    point = np.array(start, dtype=float)
    rows = np.arange(len(point))
    value, score, information = (np.array(part) for part in objective(point, rows))
    correction = np.zeros_like(information)
    damping = np.full(len(point), _LEAST_DAMPING)
    converged = np.zeros(len(point), dtype=bool)
    for _ in range(_MAX_ITERATIONS):
        here = point[rows]
        room = reach * (low - here), reach * (high - here)
        step = bounded_step(score[rows], information[rows], correction[rows], damping[rows], *room)
        promised = np.abs(score[rows] * step).sum(axis=-1)
        going = promised > _GAIN_TOLERANCE + 4e-16 * np.abs(value[rows])
        converged[rows[~going]] = True
        rows, step = rows[going], step[going]
        if not len(rows):
            break
        trial = np.clip(point[rows] + step, low, high)
        with np.errstate(all="ignore"):
            new_value, new_score, new_information = objective(trial, rows)
        better = (new_value > value[rows]) & np.isfinite(new_information).all(axis=(-1, -2))
        won, lost = rows[better], rows[~better]
        correction[won] = _secant_update(
            correction[won], new_information[better], step[better], score[won] - new_score[better]
        )
        point[won], value[won] = trial[better], new_value[better]
        score[won], information[won] = new_score[better], new_information[better]
        damping[won] = np.maximum(damping[won] / 10, _LEAST_DAMPING)
        damping[lost] = np.maximum(damping[lost] * 10, 1e-2)
        correction[lost] = 0.0
    return Maximum(point, value, converged)


def bounded_step(
    score: Array, information: Array, correction: Array, damping: Array, least: Array, most: Array
) -> Array:
    """The Newton step, with a coordinate that would overshoot held at its limit."""
    identity = np.eye(score.shape[-1])
    diagonal = np.diagonal(information, axis1=-2, axis2=-1)
    scale = 1 / np.sqrt(np.where(diagonal > _UNINFORMED, diagonal, 1.0))
    held = (diagonal <= _UNINFORMED) | ((least >= 0) & (score <= 0)) | ((most <= 0) & (score >= 0))
    plain = information * outer(scale, scale)
    corrected = plain + correction * outer(scale, scale)
    concave = np.linalg.eigvalsh(np.where(outer(~held, ~held), corrected, identity))[:, 0] > 0
    curvature = np.where(concave[:, None, None], corrected, plain)
    curvature += damping[:, None, None] * identity
    step = np.zeros_like(score)
    for _ in identity:
        matrix = np.where(held[..., None], identity, curvature)
        target = np.where(held, step / scale, score * scale)
        solved = scale * np.linalg.solve(matrix, target[..., None])[..., 0]
        step = np.where(held, step, np.clip(solved, least, most))
        overshot = ~held & (step != solved)
        if not overshot.any():
            break
        held |= overshot
    return step


def _secant_update(correction: Array, information: Array, step: Array, change: Array) -> Array:
    """Make (information + correction)·step equal the fall in the score."""
    pull = (information @ step[..., None])[..., 0]
    miss = change - pull - (correction @ step[..., None])[..., 0]
    pull /= np.maximum((pull * step).sum(axis=-1, keepdims=True), _UNINFORMED)
    overlap = (miss * step).sum(axis=-1, keepdims=True)
    return correction + outer(miss, pull) + outer(pull, miss) - outer(overlap * pull, pull)
