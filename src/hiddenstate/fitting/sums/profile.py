"""Intervals from the profile likelihood: every value that a likelihood ratio test allows."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.fitting.sums.climb import climb
from hiddenstate.fitting.sums.search import Top
from hiddenstate.fitting.sums.standard import Standard

_MOST_ROUNDS, _CLOSE, _TOLERANCE = 9, 0.04, 0.004
# On a long series, an interval that is this narrow beside its estimate is Wald's.
_LONG, _NARROW = 5000, 0.15


def profile_ends(standard: Standard, top: Top, cov: Array, errors: Array, level: float) -> Array:
    """(2, free). An end that the likelihood does not set is 0 or infinite.

    All the ends are sought at once, each by the secant method on the root of the deviance.
    """
    structure, point, height, _ = top
    free, reach = structure.free, ndtri((1 + level) / 2)
    least, most = standard.reach.of(structure)
    # There is an entry for each end: first the lower ones, and then the upper ones.
    which = np.tile(np.arange(len(free)), 2)
    coordinate, side = free[which], np.repeat([-1.0, 1.0], len(free))
    roles = np.array(structure.roles)[coordinate]
    axis = _Axis(point[coordinate], side, roles == "gain")
    farthest = axis.distance(np.where(side < 0, least[coordinate], most[coordinate]))
    # Only a variance is expected to lie many times above its estimate.
    may_soar = np.isin(roles, ("variance", "noise")) & (side > 0)
    wald = np.minimum(reach * errors[which], np.where(may_soar, 1e30, 6.0))
    is_wald = (wald < _NARROW) & (standard.count > _LONG)
    factor = np.where(is_wald, np.exp(np.minimum(wald, 1)), 1 + wald)
    trial = axis.distance(
        np.where(axis.is_gain, axis.centre + side * wald, axis.centre * factor**side)
    )
    # The distance and the root of the deviance, at the last point inside and the first outside.
    inside = np.zeros((2, len(side)))
    outside = np.full((2, len(side)), np.inf)
    points = np.tile(point, (len(side), 1))
    active = np.flatnonzero(~is_wald)
    unbounded = np.zeros(len(side), bool)
    for count in range(_MOST_ROUNDS):
        if not len(active):
            break
        trial = np.minimum(trial, farthest)
        values = axis.value(trial)[active]
        starts = points[active] if count else _along_the_ridge(top, cov, which[active], values)
        low, high = np.tile(least, (len(active), 1)), np.tile(most, (len(active), 1))
        held = np.arange(len(active)), coordinate[active]
        low[held] = high[held] = values
        tops = climb(structure, standard.panel_for(structure), starts, (low, high), _TOLERANCE)
        roots = np.sqrt(np.clip(2 * (height - tops.loglikelihood), 0, 1e4))
        within, close = roots < reach, np.abs(roots - reach) < _CLOSE * reach
        points[active[roots < 2 * reach]] = tops.points[roots < 2 * reach]
        inside[:, active[within]] = trial[active[within]], roots[within]
        outside[:, active[~within]] = trial[active[~within]], roots[~within]
        unbounded[active] = within & (trial[active] >= farthest[active])
        last_touch = trial[active] * reach / np.maximum(roots, 1e-9)
        trial[active] = np.where(close, last_touch, _next(inside, outside, reach)[active])
        active = active[~close & ~unbounded[active]]
    ends = axis.value(np.minimum(trial, farthest))
    lowest = np.where(axis.is_gain, -np.inf, 0.0)
    highest = np.where(roles == "period", ends, np.inf)
    return np.where(unbounded, np.where(side < 0, lowest, highest), ends).reshape(2, -1)


class _Axis:
    """Distances from the estimate: in the logarithm downwards, and in the square root upwards."""

    def __init__(self, centre: Array, side: Array, is_gain: NDArray[np.bool_]) -> None:
        self.centre, self.side, self.is_gain = centre, side, is_gain

    def distance(self, values: Array) -> Array:
        ratio = np.where(self.is_gain, 1.0, values) / np.where(self.is_gain, 1.0, self.centre)
        relative = np.where(self.side < 0, -np.log(ratio), np.sqrt(ratio) - 1)
        return np.maximum(np.where(self.is_gain, self.side * (values - self.centre), relative), 0)

    def value(self, distances: Array) -> Array:
        ratio = np.where(self.side < 0, np.exp(-distances), (1 + distances) ** 2)
        return np.where(self.is_gain, self.centre + self.side * distances, self.centre * ratio)


def _next(inside: Array, outside: Array, reach: float) -> Array:
    """Between the two points, or further out while there is none outside."""
    bracketed = np.isfinite(outside[0])
    share = np.clip((reach - inside[1]) / (outside[1] - inside[1]), 0.1, 0.9)
    between = inside[0] + share * np.where(bracketed, outside[0] - inside[0], 0.0)
    stretch = np.clip((reach / np.maximum(inside[1], 1e-9)) ** 1.3, 1.1, 4.0)
    return np.where(bracketed, between, inside[0] * stretch)


def _along_the_ridge(top: Top, cov: Array, which: Indices, values: Array) -> Array:
    """Where the other coordinates are expected, when one is moved to each value."""
    free = top.structure.free
    here, is_gain = top.point[free], top.structure.is_gain[free]
    ratio = np.where(is_gain[which], 1.0, values) / np.where(is_gain, 1.0, here)[which]
    own = np.where(is_gain[which], values - here[which], np.log(ratio))
    moves = np.clip(cov[which] * (own / cov[which, which])[:, None], -1.0, 1.0)
    starts = np.tile(top.point, (len(which), 1))
    starts[:, free] = np.where(is_gain, here + moves, here * np.exp(moves))
    return starts
