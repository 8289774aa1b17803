"""The best fits with no signal and with no noise.

A posterior's interval never reaches these edges, and so misses a truth that is at or near one.
Where a likelihood ratio test allows an edge, the intervals of the variances are extended to it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, ndtr

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.scalar.filters import height_at
from hiddenstate.fitting.global_search import search
from hiddenstate.fitting.inputs.standardised import Standardised
from hiddenstate.fitting.scan import white_noise
from hiddenstate.fitting.solution import Solution


class Edge(NamedTuple):
    point: Array  # standardised
    lost: float  # twice the log-likelihood, against the estimate
    other: int  # the coordinate of the variance that is left


def find_edges(solution: Solution) -> list[Edge]:
    standard, point = solution.standard, solution.point
    height, edges = height_at(standard.record, point), []
    for zero, other in (1, 2), (2, 1):
        if zero not in standard.free or (
            standard.pinned[other] == 0 and solution.observed.errors is None
        ):
            continue
        peak = _best_without(standard, zero, point[0])
        if math.isfinite(peak[0]):
            there = standard.complete(peak[1:4], peak[4:])
            edges.append(Edge(there, max(2 * (height - peak[0]), 0.0), other))
    return edges


def _best_without(standard: Standardised, zero: int, memory: float) -> Array:
    """The height and the point of the best fit that has this variance at zero."""
    if zero == 1 and 2 in standard.free:
        return white_noise(standard.record, standard.family)
    pinned = standard.pinned[:3].copy()
    pinned[zero], pinned[0] = 0.0, memory if zero == 1 else pinned[0]
    maxima = search([standard.record], standard.family, pinned[None])
    return np.concatenate([maxima.height, maxima.point[0]])


def allowed_points(solution: Solution, edges: Sequence[Edge], level: float) -> Array:
    """The estimate, and on each edge that the test allows, the most of the other variance."""
    record, points = solution.standard.record, [solution.point]
    count = np.count_nonzero(~np.isnan(record.x))
    freedom = count - record.with_mean - record.regressors.shape[1]
    for edge in edges:
        # Without a signal there is no memory either: two parameters go.
        gone = 2 if edge.other == 2 and 0 in solution.standard.free else 1
        spare = min(chdtri(gone, 1 - level) - edge.lost, chdtri(1, 1 - level))
        if spare > 0:
            points.append(edge.point.copy())
            if edge.other in solution.standard.free:
                points[-1][edge.other] *= count / chdtri(freedom, ndtr(math.sqrt(spare)))
    return solution.standard.outwards(np.array(points))
