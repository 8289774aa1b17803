"""The inner loops of the chain. They take a group of four lanes at a time through all the nodes."""

import math

from numba import uint64

from hiddenstate.core.arrays import Array
from hiddenstate.core.compiling.kernels import entry, inlined
from hiddenstate.core.grid.kernels.weights import MAX_SUBSTEPS, TOO_FAST
from hiddenstate.core.lanes import Lanes, four, if_below, lane, load_four, store

GROUP = 4
MARGIN = 2  # empty nodes at each end: as far as mass can move in a substep
# Nodes where every lane has less probability than this are left out of a step.
_NEGLIGIBLE = 1e-10
# Below this a probability is zero: smaller ones would soon be subnormal, which is very slow.
_TINY = 1e-40


@entry
def advance_lanes(
    mass: Array,
    rates: Array,
    fastest: Array,
    values: Array,
    weights: Array,
    steps: Array,
    lanes: int,
    out: Array,
) -> None:
    """Heun's method, in substeps short enough to keep every probability positive; then Bayes.

    `mass` is groups × nodes × lanes, and `out` is steps × fields × groups × lanes. The first field
    gets the likelihood, and any others moments.
    """
    first, last = MARGIN, mass.shape[1] - 1 - MARGIN
    low, high, series, moments = first, last, weights.shape[2], out.shape[1] > 1
    for k in range(len(steps)):
        remaining = steps[k]
        while remaining > 0:
            while low < high and _cleared(mass, low):
                low += 1
            while high > low and _cleared(mass, high):
                high -= 1
            low, high = max(low - MARGIN, first), min(high + MARGIN, last)
            rate = 0.0
            for node in range(uint64(low), uint64(high + 1)):
                rate = fastest[node] if fastest[node] > rate else rate
            if remaining * rate > MAX_SUBSTEPS:
                raise ValueError(TOO_FAST)
            h = remaining / max(math.ceil(remaining * rate), 1)
            remaining -= h
            for group in range(len(mass)):
                _substep(mass[group], rates[group], low, high, h)
        for group in range(len(mass)):
            own, fields = mass[group], out[k]
            if moments:
                _keep_moments(own, values[1], low, high, fields[2], fields[3], group)
            columns = _columns(group, lanes, series)
            store(fields[0], group, _weigh(own, weights[k], columns, low, high))
            if moments:
                _keep_moments(own, values[0], low, high, fields[4], fields[5], group)
                store(fields[6], group, load_four(own, first) + load_four(own, last))


@inlined
def _substep(mass: Array, rates: Array, low: int, high: int, h: float) -> None:
    """p + hQ(p + hQp/2), in one pass: the inner bracket, `half`, runs one node ahead."""
    now, above = load_four(mass, low), load_four(mass, low + 1)
    half_below = four(0.0, 0.0, 0.0, 0.0)
    half = now + (h / 2) * _flow(rates[uint64(low)], half_below, now, above)
    for node in range(uint64(low), uint64(high + 1)):
        beyond = load_four(mass, node + uint64(2))
        half_above = above + (h / 2) * _flow(rates[node + uint64(1)], now, above, beyond)
        store(mass, node, now + h * _flow(rates[node], half_below, half, half_above))
        now, above, half_below, half = above, beyond, half, half_above


@inlined
def _flow(rates: Array, below: Lanes, here: Lanes, above: Lanes) -> Lanes:
    return load_four(rates, 0) * below - load_four(rates, 2) * here + load_four(rates, 1) * above


@inlined
def _columns(group: int, lanes: int, series: int) -> tuple[int, int, int, int]:
    """The series of each lane in a group."""
    first = uint64(GROUP * group)
    last = uint64(lanes - 1)
    count = uint64(series)
    second, third = min(first + uint64(1), last), min(first + uint64(2), last)
    return first % count, second % count, third % count, min(first + uint64(3), last) % count


@inlined
def _weigh(mass: Array, weights: Array, columns: tuple[int, ...], low: int, high: int) -> Lanes:
    """Bayes' rule. Returns the likelihood."""
    a, b, c, d = columns
    total = four(1e-300, 1e-300, 1e-300, 1e-300)
    for node in range(uint64(low), uint64(high + 1)):
        row = weights[node - uint64(MARGIN)]
        weighted = load_four(mass, node) * four(row[a], row[b], row[c], row[d])
        store(mass, node, weighted)
        total += weighted
    scale = 1.0 / total
    for node in range(uint64(low), uint64(high + 1)):
        share = load_four(mass, node) * scale
        store(mass, node, if_below(share, _TINY, 0.0, share))
    return total


@inlined
def _keep_moments(
    mass: Array, values: Array, low: int, high: int, means: Array, squares: Array, group: int
) -> None:
    mean = square = four(0.0, 0.0, 0.0, 0.0)
    for node in range(uint64(low), uint64(high + 1)):
        term = load_four(mass, node) * values[node]
        mean, square = mean + term, square + term * values[node]
    store(means, group, mean)
    store(squares, group, square)


@inlined
def _cleared(mass: Array, node: int) -> bool:
    """Empty a node if it is negligible in every lane."""
    for group in range(len(mass)):
        own = load_four(mass[group], node)
        if max(lane(own, 0), lane(own, 1), lane(own, 2), lane(own, 3)) > _NEGLIGIBLE:
            return False
    for group in range(len(mass)):
        store(mass[group], node, four(0.0, 0.0, 0.0, 0.0))
    return True
