"""The bank's likelihood between its nodes, by interpolation, and where that is highest."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numba.extending import register_jitable

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.scalar.bank import WEIGHT, Bank
from hiddenstate.core.kalman.scalar.laws import AUTOREGRESSION
from hiddenstate.fitting.online.grid import Grid

# The tables, each for one observation: these are the forms in which they are smooth.
_LOG_SQUARES, _LOG_DETERMINANT, _MEAN, _LOG_INFORMATION = range(4)
_STENCIL = 8
_DIFFERENCE = 1e-3
_CLIMB_TOLERANCE = 0.002  # of log-likelihood
_MAX_STEPS = 40


class Survey(NamedTuple):
    """For each series. The leads are differences of log-likelihood."""

    best: Array
    lead: Array  # of the best point over the estimate
    evidence: Array  # its lead over white noise


def survey(grid: Grid, bank: Bank, estimate: Array, pinned: Array) -> Survey:
    count, tables = bank.tally[WEIGHT], _tables(grid, bank, pinned[:, 3])
    wanted = grid.positions(estimate)
    here = np.minimum(np.maximum(wanted, 0), np.subtract(grid.shape, 1))
    held_scale = grid.held_scale(pinned)
    top, at_top, at_here = _search(tables, here, held_scale, _CLIMB_TOLERANCE / count)

    scale = np.where(np.isnan(held_scale), np.exp(at_top[:, _LOG_SQUARES]), held_scale)
    # Each call on these few numbers costs more than its arithmetic, so they go in together.
    rows, nodes = len(estimate), grid.points(np.concatenate([top, here]))
    sizes = grid.size(np.concatenate([estimate[:, :3], nodes[rows:]]))
    best = np.empty((rows, 4))
    best[:, :3], best[:, 3] = nodes[:rows], at_top[:, _MEAN]
    best[:, 1:3] *= scale[:, None]
    shortest = np.abs(grid.memory).argmin() if grid.kind == AUTOREGRESSION else 0
    white = tables[:, :, shortest, 0]
    of_best, of_estimate, of_white_noise = _height(
        np.array([at_top, at_here, white]),
        np.array([scale, sizes[:rows] / sizes[rows:], np.exp(white[:, _LOG_SQUARES])]),
        np.array([best[:, 3], estimate[:, 3], white[:, _MEAN]]),
    )
    lead, evidence = of_best - of_estimate, of_best - of_white_noise
    # The grid cannot judge an estimate that lies past the very end that it points to itself.
    lead[(wanted[:, 0] != here[:, 0]) & (top[:, 0] == here[:, 0])] = 0
    return Survey(np.where(np.isnan(pinned), best, pinned), count * lead, count * evidence)


def _tables(grid: Grid, bank: Bank, held_mean: Array) -> Array:
    count = bank.tally[WEIGHT]
    squares, cross, information, log_determinant = bank.sums(grid)
    mean = cross / information if np.isnan(held_mean[0]) else held_mean[:, None]
    # Rounding is all that may be left of a series that a node predicts perfectly.
    least = np.maximum(squares - mean * (2 * cross - mean * information), 1e-15 * squares + 1e-300)
    tables = np.empty((len(squares), 4, len(information)))
    tables[:, _LOG_SQUARES] = np.log(least / count)
    tables[:, _LOG_DETERMINANT] = log_determinant / count
    tables[:, _MEAN] = mean
    tables[:, _LOG_INFORMATION] = np.log(information / count)
    return tables.reshape(len(squares), 4, *grid.shape)


def _height(values: Array, scale: Array, mean: Array) -> Array:
    """The log-likelihood for one observation, up to a constant."""
    offset = np.exp(values[..., _LOG_INFORMATION]) * (mean - values[..., _MEAN]) ** 2
    squares = np.exp(values[..., _LOG_SQUARES]) + offset
    return -(squares / scale + np.log(scale) + values[..., _LOG_DETERMINANT]) / 2


@njit(cache=True, nogil=True)
def _search(
    tables: Array, here: Array, scale: Array, tolerance: float
) -> tuple[Array, Array, Array]:
    """The higher of the climbs from the best node and from `here`, and the tables at both ends."""
    series, _, memories, gains = tables.shape
    top, at_top, at_here = np.empty((series, 2)), np.empty((series, 4)), np.empty((series, 4))
    weights = np.empty((2, _STENCIL))
    for row in range(series):
        table, lowest, u, v = tables[row], np.inf, 0.0, 0.0
        for i in range(memories):
            for j in range(gains):
                depth = table[_LOG_SQUARES, i, j] + table[_LOG_DETERMINANT, i, j]
                if depth < lowest:
                    lowest, u, v = depth, float(i), float(j)
        peak = _climb(table, here[row, 0], here[row, 1], scale[row], tolerance, weights)
        if max(abs(u - peak[1]), abs(v - peak[2])) > 1:
            other = _climb(table, u, v, scale[row], tolerance, weights)
            peak = other if other[0] > peak[0] else peak
        top[row, 0], top[row, 1] = peak[1], peak[2]
        for k in range(0, 4, 2):
            at_top[row, k], at_top[row, k + 1] = _pair(table, k, peak[1], peak[2], weights)
            at_here[row, k], at_here[row, k + 1] = _pair(
                table, k, here[row, 0], here[row, 1], weights
            )
    return top, at_top, at_here


@register_jitable(_nrt=False, error_model="numpy")
def _climb(
    table: Array, u: float, v: float, scale: float, tolerance: float, weights: Array
) -> tuple[float, float, float]:
    """Newton's method by differences, damped until a step rises. The height and its position."""
    u_end, v_end, h = table.shape[1] - 1.0, table.shape[2] - 1.0, _DIFFERENCE
    height = _profile(table, u, v, scale, weights)
    for _ in range(_MAX_STEPS):
        east = _profile(table, u + h, v, scale, weights) - height
        west = _profile(table, u - h, v, scale, weights) - height
        north = _profile(table, u, v + h, scale, weights) - height
        south = _profile(table, u, v - h, scale, weights) - height
        corner = _profile(table, u + h, v + h, scale, weights) - height
        slope_u, slope_v = (east - west) / (2 * h), (north - south) / (2 * h)
        uu, vv, uv = -(east + west) / h**2, -(north + south) / h**2, (east + north - corner) / h**2
        if (u <= 0 and slope_u <= 0) or (u >= u_end and slope_u >= 0):
            slope_u, uu, uv = 0.0, 1.0, 0.0
        if (v <= 0 and slope_v <= 0) or (v >= v_end and slope_v >= 0):
            slope_v, vv, uv = 0.0, 1.0, 0.0
        least_curvature = (uu + vv) / 2 - math.hypot((uu - vv) / 2, uv)
        # This much damping makes the step a rise, of at most two cells.
        slope = math.hypot(slope_u, slope_v)
        damping, gained = max(slope / 2 - least_curvature, 0.0), 0.0
        for _ in range(8):
            determinant = (uu + damping) * (vv + damping) - uv * uv
            if not determinant > 0:
                break
            new_u = min(max(u + ((vv + damping) * slope_u - uv * slope_v) / determinant, 0), u_end)
            new_v = min(max(v + ((uu + damping) * slope_v - uv * slope_u) / determinant, 0), v_end)
            reached = _profile(table, new_u, new_v, scale, weights)
            if reached > height:
                gained, height, u, v = reached - height, reached, new_u, new_v
                break
            damping += 3 * (damping + least_curvature)
        if gained < tolerance:
            break
    return height, u, v


@register_jitable(_nrt=False, error_model="numpy")
def _profile(table: Array, u: float, v: float, scale: float, weights: Array) -> float:
    """`_height` at the best mean, and at the best scale if `scale` is NaN, up to a constant."""
    log_squares, log_determinant = _pair(table, np.int64(_LOG_SQUARES), u, v, weights)
    fit = log_squares if math.isnan(scale) else math.exp(log_squares) / scale
    return -(fit + log_determinant) / 2


@register_jitable(_nrt=False, fastmath={"contract"})
def _pair(table: Array, k: int, u: float, v: float, weights: Array) -> tuple[float, float]:
    """Tables k and k + 1 at a position, by the polynomial through the nearest nodes."""
    top, rows = _lagrange(u, table.shape[1], weights[0])
    left, columns = _lagrange(v, table.shape[2], weights[1])
    first = second = 0.0
    for i in range(rows):
        along_first = along_second = 0.0
        for j in range(columns):
            along_first += weights[1, j] * table[k, top + i, left + j]
            along_second += weights[1, j] * table[k + 1, top + i, left + j]
        first += weights[0, i] * along_first
        second += weights[0, i] * along_second
    return first, second


_DENOMINATORS = np.array(
    [
        (-1) ** (_STENCIL - 1 - i) / math.factorial(i) / math.factorial(_STENCIL - 1 - i)
        for i in range(_STENCIL)
    ]
)


@register_jitable(_nrt=False)
def _lagrange(position: float, size: int, weights: Array) -> tuple[int, int]:
    """Fill in Lagrange's weights, and return the first node that they apply to and their number."""
    if size == 1:
        weights[0] = 1.0
        return 0, 1
    first = min(max(math.floor(position) - _STENCIL // 2 + 1, 0), size - _STENCIL)
    before = after = 1.0
    for i in range(_STENCIL):
        weights[i] = before * _DENOMINATORS[i]
        before *= position - first - i
    for i in range(_STENCIL - 1, -1, -1):
        weights[i] *= after
        after *= position - first - i
    return first, _STENCIL
