"""The inner loops of the stencil. The nodes lie flat, between two margins.

In a short time the mass of a node moves along one axis to seven nodes, with the weights that match
six moments of the diffusion. The axes take turns, in Strang's symmetric order. A few weights are
negative: that is the price of following a drift without the false noise that a Markov chain on the
same nodes would add, and it lets a component have no noise at all.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import int64, njit, uint64

from hiddenstate.core.arrays import Array, Indices

REACH = 3
_NEGLIGIBLE = 1e-11
# Once negative mass is this share of the positive, it is no longer a correction, and is removed.
_MAX_NEGATIVE = 0.25
_FAST = {"nogil": True, "fastmath": True, "error_model": "numpy"}
# Python never calls the helpers, and wrappers for it are slow to compile.
_HELPER = {**_FAST, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


class Mesh(NamedTuple):
    """What depends on the nodes alone."""

    strides: Indices
    inner: Array  # axes × nodes: 0 at the two ends of that axis, else 1
    folds: Indices  # rows of (axis, node, weight that leaves the grid, weight it joins, sign)
    signals: Array  # h, for each channel
    values: Array  # what to take moments of after a reading


def moves_needed(shift: Array, variance: Array) -> Array:
    """The weights are stable for a shift of up to 1 cell, and a variance of 1.5 less half of it."""
    return np.maximum(shift, (variance + shift / 2) / 1.5)


@njit(cache=True, **_FAST)
def advance_cells(
    mass: Array,
    drift: Array,
    covariance: Array,
    speeds: Array,
    derivatives: Array | None,
    mesh: Mesh,
    steps: Array,
    likelihoods: Array,
    out: Array,
) -> None:
    """For each cell of θ and each step: move, then apply Bayes's rule.

    Coefficients are in cells. `speeds` has the moves that a unit of time needs along each axis,
    then for the correlations. Only those need `derivatives`, the weights of ∂ along each axis, and
    None spares compiling them. `out[cell, step]` gets the likelihood and the negative share of the
    mass, then two moments for each of the mesh's signals and values.
    """
    axes, size = mesh.inner.shape
    margin = REACH * mesh.strides[0]
    work = np.zeros((4, size + 2 * margin))
    weights = np.zeros((axes, 2 * REACH + 1, size + 2 * margin))
    for cell in range(len(mass)):
        variance, speed = covariance[min(cell, len(covariance) - 1)], speeds[cell]
        # The fastest axis moves several times in the middle of a turn, the others once each side.
        fastest, pace = 0, speed[axes]
        for axis in range(1, axes):
            pace = max(pace, min(speed[axis], speed[fastest]))
            fastest = axis if speed[axis] > speed[fastest] else fastest
        work.fill(0.0)
        now, spare, low, high = work[0], work[1], margin, margin + size
        for i in range(size):
            now[margin + i] = mass[cell, i]
        built, turns, repeats, turn = 0.0, 0, 0, 0.0
        for k in range(len(steps)):
            if steps[k] > 0 and abs(steps[k] - built) > 1e-7 * built:
                built, turns = steps[k], max(math.ceil(steps[k] * pace / 2), 1)
                turn = built / turns
                repeats = max(math.ceil(turn * speed[fastest]), 1)
                for axis in range(axes):
                    h = turn / repeats if axis == fastest else turn / 2
                    _weigh(weights[axis], drift[cell, axis], variance[axis, axis], mesh, axis, h)
            for _ in range(turns if steps[k] > 0 else 0):
                # Out and back: the slower axes, the correlations, and in the middle the fastest.
                for place in range(2 * axes + 3):
                    stage = min(place, 2 * axes + 2 - place)
                    if stage == axes:
                        if derivatives is not None:
                            mixing = variance, derivatives, mesh.strides, turn
                            low, high = _correlate(now, spare, work, *mixing, low, high)
                        continue
                    axis = fastest if stage > axes else stage
                    for _ in range(repeats if stage > axes else int(axis != fastest)):
                        low, high = _move(weights[axis], mesh.strides[axis], now, spare, low, high)
                        low, high = max(low, margin), min(high, margin + size)
                        now, spare = spare, now
                low, high = _trim(now, spare, low, high)
            _read(now[low:high], low - margin, likelihoods[k], mesh, out[cell, k])
        for i in range(size):
            mass[cell, i] = now[margin + i]


@njit(**_HELPER)
def _weigh(weights: Array, b: Array, a: Array, mesh: Mesh, axis: int, h: float) -> None:
    """Lagrange's weights for a move whose mean, variance and skew are right to order h²."""
    inner, stride = mesh.inner[axis], uint64(mesh.strides[axis])
    size, margin = uint64(len(b)), uint64(REACH * mesh.strides[0])
    # The last three rows hold the cumulants for a moment, and are then overwritten.
    for i in range(size):
        weights[4, margin + i], weights[5, margin + i], weights[6, margin + i] = 0.0, 0.0, 0.0
    for i in range(stride, size - stride):
        db, d2b = (b[i + stride] - b[i - stride]) / 2, b[i + stride] - 2 * b[i] + b[i - stride]
        da, d2a = (a[i + stride] - a[i - stride]) / 2, a[i + stride] - 2 * a[i] + a[i - stride]
        square = inner[i] * h * h
        weights[4, margin + i] = square * (b[i] * db + a[i] * d2b / 2) / 2
        weights[5, margin + i] = square * (a[i] * db + b[i] * da / 2 + a[i] * d2a / 4)
        weights[6, margin + i] = square * a[i] * da * 1.5
    for i in range(size):
        at = margin + i
        m1, v = b[i] * h + weights[4, at], max(a[i] * h + weights[5, at], 0.0)
        skew = weights[6, at]
        m2 = m1 * m1 + v
        m3 = m1 * m2 + 2 * v * m1 + skew
        m4 = m1 * m3 + 3 * v * m2 + 3 * skew * m1
        m5 = m1 * m4 + 4 * v * m3 + 6 * skew * m2
        m6 = m1 * m5 + 5 * v * m4 + 10 * skew * m3
        # A sixth difference, as in an upwind scheme, damps the ripples that no noise would.
        m6 += 6 * abs(m1) * max(1 - m2, 0.0)
        even1, odd1 = (36 * m2 - 13 * m4 + m6) / 48, (36 * m1 - 13 * m3 + m5) / 48
        even2, odd2 = (10 * m4 - 9 * m2 - m6) / 120, (10 * m3 - 9 * m1 - m5) / 60
        even3, odd3 = (4 * m2 - 5 * m4 + m6) / 720, (4 * m1 - 5 * m3 + m5) / 240
        weights[0, at], weights[1, at], weights[2, at] = even3 - odd3, even2 - odd2, even1 - odd1
        weights[3, at] = 1 - 2 * (even1 + even2 + even3)
        weights[4, at], weights[5, at], weights[6, at] = even1 + odd1, even2 + odd2, even3 + odd3
    folds = mesh.folds
    for row in range(len(folds)):
        if folds[row, 0] == axis:
            node, leaving = folds[row, 1], folds[row, 2]
            weights[folds[row, 3], node] += folds[row, 4] * weights[leaving, node]
            weights[leaving, node] = 0.0


@njit(**_HELPER)
def _move(
    weights: Array, stride: int, now: Array, out: Array, low: int, high: int
) -> tuple[int, int]:
    """Send the mass between `low` and `high` along one axis, and say how far it may now reach."""
    low, high = low - REACH * stride, high + REACH * stride
    one = uint64(stride)
    two = uint64(2 * stride)
    three = uint64(3 * stride)
    for i in range(uint64(max(low, REACH * stride)), uint64(min(high, len(now) - REACH * stride))):
        out[i] = (
            weights[0, i + three] * now[i + three]
            + weights[1, i + two] * now[i + two]
            + weights[2, i + one] * now[i + one]
            + weights[3, i] * now[i]
            + weights[4, i - one] * now[i - one]
            + weights[5, i - two] * now[i - two]
            + weights[6, i - three] * now[i - three]
        )
    return low, high


@njit(**_HELPER)
def _correlate(
    now: Array,
    spare: Array,
    work: Array,
    variance: Array,
    derivatives: Array,
    strides: Indices,
    turn: float,
    low: int,
    high: int,
) -> tuple[int, int]:
    """Half a turn of the mixed derivatives K: u + hK(u + hKu/2), for each pair of axes."""
    term, moved = work[2], work[3]
    size, margin = uint64(variance.shape[2]), REACH * strides[0]
    for first in range(len(variance)):
        for second in range(first):
            mixed = variance[first, second]
            moved.fill(0.0)
            for h in (0.0, turn / 4):
                for i in range(size):
                    at = uint64(margin) + i
                    term[at] = mixed[i] * (now[at] + h * moved[at])
                for axis, source, target in ((first, term, spare), (second, spare, moved)):
                    low, high = _move(derivatives[axis], strides[axis], source, target, low, high)
                    low, high = max(low, margin), min(high, len(now) - margin)
            for i in range(uint64(low), uint64(high)):
                now[i] += turn / 2 * moved[i]
    return low, high


@njit(**_HELPER)
def _trim(now: Array, spare: Array, low: int, high: int) -> tuple[int, int]:
    """Empty the negligible nodes at both ends."""
    first, last = uint64(low), uint64(high - 1)
    while first < last and abs(now[first]) < _NEGLIGIBLE:
        now[first] = spare[first] = 0.0
        first += uint64(1)
    while first < last and abs(now[last]) < _NEGLIGIBLE:
        now[last] = spare[last] = 0.0
        last -= uint64(1)
    return int64(first), int64(last) + 1


@njit(**_HELPER)
def _read(mass: Array, start: int, likelihood: Array, mesh: Mesh, out: Array) -> None:
    """Bayes's rule on the nodes from `start` on, with the moments before and after."""
    channels, likelihood = len(mesh.signals), likelihood[start:]
    _moments(mass, mesh.signals, start, out[2:])
    total = positive = 1e-300
    for i in range(len(mass)):
        share = mass[i] * likelihood[i]
        total, positive = total + share, positive + max(share, 0.0)
    negative = 1 - total / positive
    least, total = (0.0, positive) if negative > _MAX_NEGATIVE else (-1e300, total)
    scale = 1 / total
    for i in range(len(mass)):
        share = max(mass[i] * likelihood[i], least) * scale
        # Smaller numbers would soon be subnormal, which is very slow.
        mass[i] = share if abs(share) > 1e-40 else 0.0
    out[0], out[1] = total, min(negative, 1.0)
    _moments(mass, mesh.values, start, out[2 + 2 * channels :])


@njit(**_HELPER)
def _moments(mass: Array, rows: Array, start: int, out: Array) -> None:
    for row in range(len(rows)):
        values, first, second = rows[row, start:], 0.0, 0.0
        for i in range(len(mass)):
            term = mass[i] * values[i]
            first, second = first + term, second + term * values[i]
        out[2 * row], out[2 * row + 1] = first, second
