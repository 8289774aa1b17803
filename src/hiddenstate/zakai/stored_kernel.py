"""The inner loop of `stored`: eq. (6.7) for one θ, window after window."""

import math
from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from hiddenstate.core.arrays import Array, Indices, aligned_zeros
from hiddenstate.core.compiling.kernels import entry, inlined, inner, keep_apart
from hiddenstate.zakai.stored_vectors import (
    LANES,
    LARGEST_EXPONENT,
    SHORT,
    add_lanes,
    path_sum,
)

# A cell with this share of the largest density at its θ is skipped.
_NEGLIGIBLE = 1e-5
# A window whose largest sum lies outside these is done again in double precision.
_LEAST, _LARGEST = 1e-15, 1e18
WIDEST = 4 * LANES  # of the stretches of density that are read whole

_WITHIN_ONE, _WITHIN_TWO, _WITHIN_FOUR, _ANYWHERE = map(path_sum, (1, 2, 4, 0))
_ANY_WINDOW = path_sum(0, is_short=False)

# A cell's paths can end from `first` to `last`, and those that stay in the grid end in the `width`
# cells from `origin` on. The cells whose paths can end in this one lie between its two readers.
_PLACES = ("first", "last", "origin", "width", "first_reader", "last_reader")
CELL = np.dtype([*((name, np.int64) for name in _PLACES), ("state", float), ("signal", float)])
# A visit is a cell whose paths may meet the density in this window.
_VISIT = np.dtype([("cell", np.uint64), ("path", np.int64), ("sum", float)])


class Store(NamedTuple):
    """The reversed paths of one θ, as their departures from a path that stays in its cell.

    `paths` is (vectors of paths, cell after cell) × fields × lanes. The fields are the cell in
    which a path ends, as a whole number, its cost, its signals and, for a linear lookup, how far it
    ends beyond that cell. Exponents are to the base 2.
    """

    paths: Array
    cells: Array  # of the type CELL
    taken: int  # how many paths a cell takes in a window
    places: int  # at which those can start
    linear: bool
    half_span: float  # of a window, over the variance of the noise


class Block(NamedTuple):
    """Some windows of several data sets, which are the first axis."""

    increments: Array  # windows × steps
    totals: Array  # windows × the sum of its increments, and the most that `_log_weight` can be
    seeds: Indices  # for each θ
    # For each θ and window: the growth, and the density's sum, first moment and part in end cells.
    history: Array


class Room(NamedTuple):
    visits: Array
    ceilings: Array
    sums: Array

    @classmethod
    def of(cls, cells: int, count: int) -> "Room":
        ceilings = np.full(count + 2 * LANES, -LARGEST_EXPONENT, np.float32)
        ceilings[LANES : LANES + count] = LARGEST_EXPONENT
        return cls(np.zeros(cells + 1, _VISIT), ceilings, aligned_zeros((cells, LANES), np.float32))


@entry
def follow(densities: Array, rows: Indices, j: int, block: Block, store: Store, room: Room) -> None:
    """The θ with the number j, in these rows of the data sets. Each density keeps its top at 1."""
    cells, visits = store.cells, room.visits
    stride = len(store.paths) * LANES // len(cells)
    for row in rows:
        density, history = densities[row, j], block.history[row, j]
        state, low, high = uint64(block.seeds[row, j]), 1, len(cells)
        for n in range(uint64(block.increments.shape[1])):
            while low < high and density[uint64(low)] == 0:
                low += 1
            while high > low and density[uint64(high)] == 0:
                high -= 1
            state, visited = _draw_places(state, cells, low, high, store.places, stride, visits)
            totals = block.totals[row, n, 0], block.totals[row, n, 1]
            increments = block.increments[row, n]
            top = _in_single(density, low, high, increments, totals, store, visited, room)
            if not _LEAST < top < _LARGEST:
                top = _in_double(density, increments, totals, store, visits[:visited])
            for place in range(uint64(low), uint64(high + 1)):
                density[place] = 0
            mass = moment = 0.0
            for k in range(visited):
                visit = visits[k]
                share = visit.sum * (1 / top)
                share = share if share > _NEGLIGIBLE else 0.0
                density[visit.cell + uint64(1)] = share
                mass, moment = mass + share, moment + share * cells[visit.cell].state
            history[0, n], history[1, n], history[2, n] = top, mass, moment
            history[3, n] = density[1] + density[uint64(len(cells))]
            if visited:
                low = int64(visits[0].cell) + 1
                high = int64(visits[visited - uint64(1)].cell) + 1


@inner
def _draw_places(
    state: int, cells: Array, low: int, high: int, places: int, stride: int, visits: Array
) -> tuple[int, int]:
    """List the visits, each with its place by Knuth's generator, whose high bits are ample."""
    keep_apart()
    first = min(cells[uint64(low - 1)].first_reader, low - 1)
    last = max(cells[uint64(high - 1)].last_reader + 1, high)
    visited = uint64(0)
    for number in range(uint64(first), uint64(last)):
        cell = cells[number]
        if cell.last >= low and cell.first <= high:
            state = state * uint64(6364136223846793005) + uint64(1442695040888963407)
            place = ((state >> uint64(32)) * uint64(places)) >> uint64(32)
            visits[visited].cell, visits[visited].path = number, number * uint64(stride) + place
            visited += uint64((cell.origin + cell.width > low) & (cell.origin <= high))
    return state, visited


@inlined
def _log_weight(signal: float, totals: tuple[float, float], half_span: float) -> float:
    """Of a path that stays in its cell, to the base 2."""
    return (signal * (totals[0] - signal * half_span) - totals[1]) * (1 / math.log(2))


@inlined
def _in_single(
    density: Array,
    low: int,
    high: int,
    increments: Array,
    totals: tuple[float, float],
    store: Store,
    visited: int,
    room: Room,
) -> float:
    """Find the sum of each visit, and return the largest."""
    visits, linear = room.visits, np.int64(store.linear)
    signals = store.paths.shape[1] - 2 - linear
    for k in range(visited):
        visit = visits[k]
        cell = store.cells[visit.cell]
        offset = np.float32(_log_weight(cell.signal, totals, store.half_span))
        paths = store.paths, visit.path, store.taken, signals, linear, increments, offset
        given = paths + (density, cell.origin, low, high, room.ceilings, room.sums, k)  # noqa: RUF005
        if linear or signals > SHORT:
            _ANY_WINDOW(given)
        elif cell.width <= LANES:
            _WITHIN_ONE(given)
        elif cell.width <= 2 * LANES:
            _WITHIN_TWO(given)
        elif cell.width <= WIDEST:
            _WITHIN_FOUR(given)
        else:
            _ANYWHERE(given)
    # Apart from the loop above, so that the processor need not wait for each total there.
    top = 1e-300
    for k in range(visited):
        visits[k].sum = total = np.float64(add_lanes((room.sums, k)))
        top = total if total > top else top
    return top


@inner
def _in_double(
    density: Array, increments: Array, totals: tuple[float, float], store: Store, visits: Array
) -> float:
    """The same, where the exponents are beyond single precision."""
    keep_apart()
    top = 1e-300
    for k in range(len(visits)):
        cell, total = store.cells[visits[k].cell], 0.0
        offset = max(_log_weight(cell.signal, totals, store.half_span) * math.log(2), -600.0)
        for path in range(uint64(visits[k].path), uint64(visits[k].path + store.taken)):
            fields = store.paths[path // uint64(LANES), :, path % uint64(LANES)]
            end = uint64(cell.origin + np.float32(fields[0]).view(np.int32))
            earlier = density[end]
            if store.linear:
                earlier += fields[-1] * (density[end + uint64(1)] - earlier)
            if earlier > 0:
                exponent = np.float64(fields[1])
                for step in range(len(fields) - 2 - store.linear):
                    exponent += fields[2 + step] * increments[step]
                total += earlier * math.exp(min(exponent * math.log(2), 600.0))
        visits[k].sum = total * math.exp(offset)
        top = max(top, visits[k].sum)
    return top
