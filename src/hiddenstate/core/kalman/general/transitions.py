"""The exact step of dY = A Y dt + dW, where W has the covariance B per unit of time.

Over a time Δ the transition is F = exp(AΔ), and the shock has the covariance
Q = ∫ exp(As) B exp(A′s) ds from 0 to Δ. Each diagonal block of states is taken by itself.
"""

import math
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.compiling.kernels import entry, inlined, inner
from hiddenstate.core.kalman.general.duals import ZERO, Number, chain, is_zero, slope_size, value_of
from hiddenstate.core.kalman.general.matrices import (
    Matrix,
    Store,
    carve,
    get,
    layout_for,
    pack,
    put,
    sheet,
    unpack,
)

# Where Q is a smaller share than this of the stationary covariance, their difference is not used.
_LEAST_SHARE = 1e-9
_SERIES_NORM, _SERIES_ERROR = 0.25, 1e-17


class Motion(NamedTuple):
    """The matrices of the present step, and room to compute them in."""

    transition: Matrix
    shock_cov: Matrix
    stationary: Matrix  # of each stable pair of states
    term: Matrix
    shock_term: Matrix
    product: Matrix
    blocks: Matrix  # for each state, the first of its block and the one after the last


def motion_shapes(states: int) -> tuple[tuple[int, int], ...]:
    return (*[(states, states)] * 6, (states, 2))


@inner
def motion_in(room: Store, layout: Indices) -> Motion:
    return Motion(
        carve(room, 0, layout, 0),
        carve(room, 0, layout, 1),
        carve(room, 0, layout, 2),
        carve(room, 0, layout, 3),
        carve(room, 0, layout, 4),
        carve(room, 0, layout, 5),
        carve(room, 0, layout, 6),
    )


def exact_steps(drift: Array, diffusion_cov: Array, steps: Array) -> tuple[Array, Array]:
    """F and Q for each step, as (..., steps, states, states, 1 + parameters).

    The last axis of each matrix holds its value and its derivatives, and leading axes are a batch.
    """
    drift, diffusion_cov = np.broadcast_arrays(drift, diffusion_cov)
    batch, shape = drift.shape[:-3], drift.shape[-3:]
    store, layout = pack([drift.reshape(-1, *shape), diffusion_cov.reshape(-1, *shape)])
    room_layout, entries = layout_for(motion_shapes(shape[0]))
    room = np.zeros((1, entries), store.dtype)
    out = np.empty((len(store), len(steps), 2 * math.prod(shape)))
    _each_step(store, layout, np.array(steps, float), room, room_layout, shape[-1] - 1, out)
    out = out.reshape(*batch, len(steps), 2, *shape)
    return out[..., 0, :, :, :], out[..., 1, :, :, :]


@entry
def _each_step(
    store: Store,
    layout: Indices,
    steps: Array,
    room: Store,
    room_layout: Indices,
    derivatives: int,
    out: Array,
) -> None:
    motion = motion_in(room, room_layout)
    for system in range(len(store)):
        drift, diffusion = carve(store, system, layout, 0), carve(store, system, layout, 1)
        find_blocks(drift, diffusion, motion.blocks)
        prepare(drift, diffusion, motion)
        for t in range(len(steps)):
            discretise(drift, diffusion, steps[t], motion)
            position = unpack(motion.transition, derivatives, sheet(out, system), t, ZERO)
            unpack(motion.shock_cov, derivatives, sheet(out, system), t, position)


@inlined
def block_of(blocks: Matrix, state: int) -> tuple[int, int]:
    return int(value_of(get(blocks, state, 0))), int(value_of(get(blocks, state, 1)))


@inner
def find_blocks(transition: Matrix, shock_cov: Matrix, blocks: Matrix) -> None:
    """Runs of states that move apart from the rest. Matrices that vary in time are one block."""
    states = len(blocks)
    varies = len(transition) > states or len(shock_cov) > states
    first = reach = 0
    for i in range(states):
        reach = max(reach, i)
        for j in range(i + 1, states):
            apart = is_zero(get(transition, i, j)) and is_zero(get(transition, j, i))
            if j > reach and (varies or not (apart and is_zero(get(shock_cov, i, j)))):
                reach = j
        if reach == i:
            for member in range(first, i + 1):
                put(blocks, member, 0, first)
                put(blocks, member, 1, i + 1)
            first = i + 1


@inner
def prepare(drift: Matrix, diffusion: Matrix, motion: Motion) -> None:
    """Solve AP + PA′ + B = 0 for each stable pair: P = −(det·B + ÃBÃ′) / (2·trace·det).

    Here Ã = A − trace·I.
    """
    for i in range(len(drift)):
        first, end = block_of(motion.blocks, i)
        if first != i or end != i + 2:
            continue
        trace, determinant = _invariants(drift, i)
        if value_of(trace) >= 0 or value_of(determinant) <= 0:
            continue
        for row in range(i, i + 2):
            for column in range(i, i + 2):
                shift = 1.0 if row == column else 0.0
                put(motion.term, row, column, get(drift, row, column) - shift * trace)
        _multiply(motion.term, diffusion, i, i + 2, motion.product)
        for row in range(i, i + 2):
            for column in range(i, i + 2):
                total = determinant * get(diffusion, row, column)
                for k in range(i, i + 2):
                    total += get(motion.product, row, k) * get(motion.term, column, k)
                put(motion.stationary, row, column, total / (-2.0 * trace * determinant))


@inner
def discretise(drift: Matrix, diffusion: Matrix, step: float, motion: Motion) -> None:
    for state in range(len(drift)):
        first, end = block_of(motion.blocks, state)
        if state != first:
            continue
        if end == first + 1:
            _single(drift, diffusion, step, first, motion)
        elif end > first + 2 or not _stable_pair(drift, step, first, motion):
            _by_series(drift, diffusion, step, first, end, motion)


@inlined
def _single(drift: Matrix, diffusion: Matrix, step: float, i: int, motion: Motion) -> None:
    """F = e^z and Q = BΔ·φ(z)·(1 + F)/2, where z = AΔ and φ(z) = (e^z − 1)/z."""
    exponent = get(drift, i, i) * step
    z = value_of(exponent)
    if abs(z) < 1e-3:
        ratio = 1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z / 120)))
        slope = 1 / 2 + z * (1 / 3 + z * (1 / 8 + z / 30))
        growth = 1 + z * ratio
    else:
        growth = math.exp(z)
        ratio = (growth - 1) / z
        slope = (growth - ratio) / z
    transition = chain(exponent, growth, growth)
    share = chain(exponent, ratio, slope) * (1.0 + transition) * (step / 2)
    put(motion.transition, i, i, transition)
    put(motion.shock_cov, i, i, get(diffusion, i, i) * share)


@inlined
def _invariants(drift: Matrix, i: int) -> tuple[Number, Number]:
    a, b = get(drift, i, i), get(drift, i, i + 1)
    c, d = get(drift, i + 1, i), get(drift, i + 1, i + 1)
    return a + d, a * d - b * c


@inlined
def _stable_pair(drift: Matrix, step: float, i: int, motion: Motion) -> bool:
    """F = even·I + odd·(A − trace·I/2) by Cayley and Hamilton, and Q = P − FPF′.

    Returns False, with nothing done, where that difference would lose its digits.
    """
    trace, determinant = _invariants(drift, i)
    damping = -value_of(trace) * step
    stiffness = value_of(determinant) * step * step
    if not damping > 0:
        return False
    share = min(damping, damping * stiffness, stiffness / damping)
    # The derivatives of P are larger than P by as much as those of the trace are than the trace.
    if not share > _LEAST_SHARE * max(1.0, slope_size(trace) * step / damping / 100):
        return False
    exponent = trace * (step / 2)
    square = exponent * exponent - determinant * (step * step)
    cosine, sine, sine_slope = _damped_waves(-damping / 2, value_of(square), stiffness)
    even = chain(exponent, cosine, cosine) + chain(square, 0.0, sine / 2)
    odd = (chain(exponent, sine, sine) + chain(square, 0.0, sine_slope)) * step
    tilt = odd * (get(drift, i, i) - trace * 0.5)
    a, b = even + tilt, odd * get(drift, i, i + 1)
    c, d = odd * get(drift, i + 1, i), even - tilt
    put(motion.transition, i, i, a)
    put(motion.transition, i, i + 1, b)
    put(motion.transition, i + 1, i, c)
    put(motion.transition, i + 1, i + 1, d)
    stationary = motion.stationary
    p = get(stationary, i, i)
    q = get(stationary, i, i + 1)
    r = get(stationary, i + 1, i + 1)
    left, right = a * p + b * q, a * q + b * r
    cross = q - (left * c + right * d)
    put(motion.shock_cov, i, i, p - (left * a + right * b))
    put(motion.shock_cov, i, i + 1, cross)
    put(motion.shock_cov, i + 1, i, cross)
    put(motion.shock_cov, i + 1, i + 1, r - ((c * p + d * q) * c + (c * q + d * r) * d))
    return True


@inner
def _damped_waves(exponent: float, z: float, stiffness: float) -> tuple[float, float, float]:
    """e^exponent times each of cosh √z, sinh √z / √z, and the latter's derivative in z."""
    root = math.sqrt(abs(z))
    if abs(z) < 1e-3:
        decay = math.exp(exponent)
        cosine = 1 + z * (1 / 2 + z * (1 / 24 + z / 720))
        sine = 1 + z * (1 / 6 + z * (1 / 120 + z / 5040))
        return decay * cosine, decay * sine, decay * (1 / 6 + z * (1 / 60 + z / 1680))
    if z < 0:
        decay = math.exp(exponent)
        cosine, sine = decay * math.cos(root), decay * math.sin(root) / root
    else:
        # The slow root comes from the roots' product, since their sum would cancel.
        slow = math.exp(stiffness / (exponent - root))
        fast = math.exp(exponent - root)
        cosine, sine = (slow + fast) / 2, (slow - fast) / (2 * root)
    return cosine, sine, (cosine - sine) / (2 * z)


@inner
def _by_series(
    drift: Matrix, diffusion: Matrix, step: float, first: int, end: int, motion: Motion
) -> None:
    """Taylor's series over a short time, which is then doubled: Moler and Van Loan (2003), §3.

    F is held as F − I throughout, which keeps its digits near a unit root.
    """
    change, shock_cov, _, term, shock_term, product, _ = motion
    norm = 0.0
    for i in range(first, end):
        row = 0.0
        for j in range(first, end):
            row += abs(value_of(get(drift, i, j)))
        norm = max(norm, row)
    doublings = 0
    while norm * step > _SERIES_NORM and doublings < 2000:
        step, doublings = step / 2, doublings + 1
    for i in range(first, end):
        for j in range(first, end):
            put(term, i, j, 1.0 if i == j else 0.0)
            put(change, i, j, 0.0)
            put(shock_term, i, j, get(diffusion, i, j) * step)
            put(shock_cov, i, j, get(shock_term, i, j))
    order, bound, vanished = 0, 1.0, False
    # A shock takes up to 2·size terms to reach every entry of Q.
    while not vanished and (bound > _SERIES_ERROR or order <= 2 * (end - first)) and order < 200:
        order += 1
        bound *= 2 * norm * step / order
        vanished = True
        _multiply(drift, term, first, end, product)
        for i in range(first, end):
            for j in range(first, end):
                put(term, i, j, get(product, i, j) * (step / order))
                put(change, i, j, get(change, i, j) + get(term, i, j))
        _multiply(drift, shock_term, first, end, product)
        for i in range(first, end):
            for j in range(first, end):
                new = (get(product, i, j) + get(product, j, i)) * (step / (order + 1))
                put(shock_term, i, j, new)
                put(shock_cov, i, j, get(shock_cov, i, j) + new)
                vanished = vanished and is_zero(new) and is_zero(get(term, i, j))
    for _ in range(doublings):
        _double(first, end, motion)
    for i in range(first, end):
        put(change, i, i, get(change, i, i) + 1.0)


@inlined
def _double(first: int, end: int, motion: Motion) -> None:
    """With E = F − I: Q becomes Q + FQF′, and E becomes 2E + E²."""
    change, shock_cov, _, term, _, product, _ = motion
    _multiply(change, shock_cov, first, end, product)
    _multiply(change, change, first, end, term)
    for i in range(first, end):
        for j in range(first, i + 1):
            total = 2.0 * get(shock_cov, i, j) + get(product, i, j) + get(product, j, i)
            for k in range(first, end):
                total += get(product, i, k) * get(change, j, k)
            put(shock_cov, i, j, total)
            put(shock_cov, j, i, total)
    for i in range(first, end):
        for j in range(first, end):
            put(change, i, j, 2.0 * get(change, i, j) + get(term, i, j))


@inner
def _multiply(left: Matrix, right: Matrix, first: int, end: int, out: Matrix) -> None:
    for i in range(first, end):
        for j in range(first, end):
            total = 0.0
            for k in range(first, end):
                total += get(left, i, k) * get(right, k, j)
            put(out, i, j, total)
