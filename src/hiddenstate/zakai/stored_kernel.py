"""The inner loop of `stored`: eq. (6.7) in single precision, sixteen paths at a time.

The compiler leaves loops over a few paths scalar, so their sum is written in LLVM's vectors, which
it fits to any processor.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types, uint64
from numba.core import cgutils
from numba.extending import intrinsic

from hiddenstate.core.arrays import Array, Indices

LANES = 16
# A cell with this share of the largest density at its θ is skipped.
_NEGLIGIBLE = 1e-5
_FLOAT, _INT = ir.FloatType(), ir.IntType(32)
_FLOATS, _INTS = ir.VectorType(_FLOAT, LANES), ir.VectorType(_INT, LANES)
_FUSED = ("contract",)


class _Lanes:
    """Emits arithmetic on vectors of `LANES` numbers."""

    def __init__(self, builder: ir.IRBuilder) -> None:
        self.emit = builder

    def load(self, pointer: Any, offset: Any) -> Any:
        return self.emit.load(self.emit.gep(pointer, [offset]), typ=_FLOATS, align=4)

    def repeated(self, value: Any) -> Any:
        empty = ir.VectorType(value.type, LANES)(None)
        one = self.emit.insert_element(empty, value, _INT(0))
        return self.emit.shuffle_vector(one, empty, _INTS(0))

    def times_plus(self, a: Any, b: Any, c: Any) -> Any:
        return self.emit.fadd(self.emit.fmul(a, b, flags=_FUSED), c, flags=_FUSED)

    def exp(self, x: Any) -> Any:
        """A series where every x is small, as most are, and else 2ⁿ times a series for the rest."""
        emit = self.emit
        found = cgutils.alloca_once_value(emit, self._series(x))
        large = emit.fcmp_ordered(">", emit.fmul(x, x), _FLOATS(0.25))
        with emit.if_then(cgutils.is_true(emit, emit.bitcast(large, ir.IntType(LANES)))):
            x = emit.select(emit.fcmp_ordered(">", x, _FLOATS(-60.0)), x, _FLOATS(-60.0))
            x = emit.select(emit.fcmp_ordered("<", x, _FLOATS(60.0)), x, _FLOATS(60.0))
            in_twos = self.times_plus(x, _FLOATS(1 / math.log(2)), _FLOATS(127.5))
            biased = emit.fptosi(in_twos, _INTS)
            power = emit.sitofp(emit.sub(biased, _INTS(127)), _FLOATS)
            rest = self._series(self.times_plus(power, _FLOATS(-math.log(2)), x))
            emit.store(emit.fmul(rest, emit.bitcast(emit.shl(biased, _INTS(23)), _FLOATS)), found)
        return emit.load(found)

    def _series(self, x: Any) -> Any:
        value = _FLOATS(1 / 120)
        for order in (4, 3, 2, 1, 0):
            value = self.times_plus(value, x, _FLOATS(1 / math.factorial(order)))
        return value

    def look_up(self, density: Any, cells: Any, first: Any | None) -> Any:
        """density[cells]. If they lie within `LANES` of `first`, that is one shuffle."""
        emit, found = self.emit, _FLOATS(None)
        if first is not None:
            nearby = self.load(density, first)
            cells = emit.sub(cells, self.repeated(emit.trunc(first, _INT)))
        for lane in map(_INT, range(LANES)):
            cell = emit.extract_element(cells, lane)
            if first is None:
                value = emit.load(emit.gep(density, [cell]))
            else:
                value = emit.extract_element(nearby, cell)
            found = emit.insert_element(found, value, lane)
        return found

    def density_at(self, density: Any, ends: Any, first: Any | None, linear: bool) -> Any:
        emit = self.emit
        if not linear:
            return self.look_up(density, emit.fptosi(emit.fadd(ends, _FLOATS(0.5)), _INTS), first)
        cells = emit.fptosi(ends, _INTS)
        below = self.look_up(density, cells, first)
        above = self.look_up(emit.gep(density, [_INT(1)]), cells, first)
        share = emit.fsub(ends, emit.sitofp(cells, _FLOATS))
        return self.times_plus(share, emit.fsub(above, below), below)

    def total(self, values: Any) -> Any:
        for half in (8, 4, 2, 1):
            partners = _INTS([lane ^ half for lane in range(LANES)])
            values = self.emit.fadd(values, self.emit.shuffle_vector(values, values, partners))
        return self.emit.extract_element(values, _INT(0))


def _path_sum(linear: bool, nearby: bool, known: int = 0) -> Any:
    """Σ density(end) × exp(cost + signals · increments), over `count` paths from `start` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, (start, count, stride, row, signals, first) = _Lanes(builder), arguments[3:]
        store, density, increments = (
            context.make_array(kind)(context, builder, value).data
            for kind, value in zip(signature.args, arguments[:3], strict=False)
        )
        total = cgutils.alloca_once_value(builder, _FLOATS(0.0))
        exponent = cgutils.alloca_once(builder, _FLOATS)
        with cgutils.for_range_slice(builder, count.type(0), count, count.type(LANES)) as (done, _):
            ends = builder.add(start, done)
            costs = builder.add(ends, stride)
            builder.store(lanes.load(store, costs), exponent)
            with cgutils.for_range(builder, signals.type(known) if known else signals) as step:
                field = builder.mul(builder.add(step.index, count.type(1)), stride)
                signal = lanes.load(store, builder.add(costs, field))
                increment = builder.load(builder.gep(increments, [builder.add(row, step.index)]))
                so_far = builder.load(exponent)
                builder.store(lanes.times_plus(signal, lanes.repeated(increment), so_far), exponent)
            earlier = lanes.density_at(
                density, lanes.load(store, ends), first if nearby else None, linear
            )
            left = lanes.repeated(builder.trunc(builder.sub(count, done), _INT))
            wanted = builder.icmp_signed("<", _INTS(list(range(LANES))), left)
            earlier = builder.select(wanted, earlier, _FLOATS(0.0))
            weights = lanes.exp(builder.load(exponent))
            builder.store(lanes.times_plus(earlier, weights, builder.load(total)), total)
        return lanes.total(builder.load(total))

    @intrinsic
    def path_sum(_, store, density, increments, start, count, stride, row, signals, first):  # type: ignore[no-untyped-def]
        return types.float32(store, density, increments, *[types.int64] * 6), generate

    return path_sum


_NEAREST_NEARBY, _NEAREST = _path_sum(False, True), _path_sum(False, False)
# The usual windows, of two and three steps, are faster with their number of signals known.
_TWO_STEPS, _THREE_STEPS = _path_sum(False, True, 1), _path_sum(False, True, 2)
_LINEAR_NEARBY, _LINEAR = _path_sum(True, True), _path_sum(True, False)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def follow(
    density: Array,
    still: Array,
    increments: Array,
    seed: int,
    store: Array,
    reach: Indices,
    cold: Array,
    paths: int,
    linear: bool,
    states: Array,
    updated: Array,
    history: Array,
) -> None:
    """One θ through some windows. The density is kept with its largest value at 1.

    `still` is the weight of a path that stays in its cell, and the store holds each path's
    departure from that: its end, its cost, and its signals. `reach` has, for each cell, the first
    and last cell that its paths can read, and the first and last cell that can read it. `cold`
    marks stores that are not in the cache yet, and `updated` is room to work in. `history`
    gets each window's growth, and the density's sum, first moment and part in the end cells.
    """
    cells, fields, stride = store.shape
    state, places = uint64(seed), uint64(stride - paths - LANES + 1)
    low, high, signals = 1, cells, fields - 2
    for n in range(len(increments)):
        while low < high and density[uint64(low)] == 0:
            low += 1
        while high > low and density[uint64(high)] == 0:
            high -= 1
        readers = uint64(min(reach[low - 1, 2], low - 1)), uint64(max(reach[high - 1, 3] + 1, high))
        top, row = 1e-300, n * increments.shape[1]
        for cell in range(*readers):
            first, last = reach[cell, 0], reach[cell, 1]
            if last < low or first > high:
                updated[cell] = 0.0
                continue
            if cold[cell]:
                # One sweep brings the cell's store into the cache faster than random visits would.
                cold[cell] = _sweep(store, cell) < 0
            # Knuth's generator, whose high bits are ample for choosing a place.
            state = state * uint64(6364136223846793005) + uint64(1442695040888963407)
            place = np.int64(((state >> uint64(32)) * places) >> uint64(32))
            where = np.int64(cell) * fields * stride + place, paths, stride, row, signals, first
            if last - first < LANES:
                if linear:
                    total = _LINEAR_NEARBY(store, density, increments, *where)
                elif signals == 1:
                    total = _TWO_STEPS(store, density, increments, *where)
                elif signals == 2:
                    total = _THREE_STEPS(store, density, increments, *where)
                else:
                    total = _NEAREST_NEARBY(store, density, increments, *where)
            elif linear:
                total = _LINEAR(store, density, increments, *where)
            else:
                total = _NEAREST(store, density, increments, *where)
            exact = np.float64(total)
            if total > 0 and not 1e-18 < total < 1e18:
                exact = _in_double(store[cell], density, increments[n], place, paths, linear)
            updated[cell] = exact * still[uint64(n), cell]
            top = max(top, updated[cell])
        mass = moment = 0.0
        for cell in range(*readers):
            share = updated[cell] * (1 / top)
            share = share if share > _NEGLIGIBLE else 0.0
            density[cell + uint64(1)] = share
            mass, moment = mass + share, moment + share * states[cell]
        history[0, n], history[1, n], history[2, n] = top, mass, moment
        history[3, n] = density[1] + density[cells]
        low, high = types.int64(readers[0]) + 1, types.int64(readers[1])


@njit(fastmath=True)
def _sweep(store: Array, cell: int) -> int:
    seen = 0
    for field in range(store.shape[1]):
        for place in range(0, store.shape[2], LANES):
            seen += store[cell, uint64(field), uint64(place)] > 0
    return seen


@njit
def _in_double(
    store: Array, density: Array, increments: Array, place: int, paths: int, linear: bool
) -> float:
    """The same sum, where the exponents are beyond single precision."""
    total = 0.0
    for path in range(place, place + paths):
        end, exponent = store[0, path], np.float64(store[1, path])
        for k in range(len(store) - 2):
            exponent += store[2 + k, path] * increments[k]
        cell = int(end if linear else end + 0.5)
        earlier = density[cell] + linear * (end - cell) * (density[cell + 1] - density[cell])
        total += earlier * math.exp(min(exponent, 600.0))
    return total
