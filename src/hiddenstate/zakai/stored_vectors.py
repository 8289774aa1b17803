"""The sum in eq. (6.7) for one cell, in single precision and eight paths at a time.

The compiler leaves loops over a few paths scalar, so these are written in LLVM's vectors, which it
fits to any processor.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 8
# Every path has room for this many signals, so that the usual short windows share their code.
SHORT = 2
# Exponents are to the base 2, and are kept within this, which single precision can hold.
LARGEST_EXPONENT = 86.0
# Adding this rounds to a whole number n, and leaves n + 127, the exponent of 2ⁿ, in the last bits.
_ROUNDER = 1.5 * 2.0**23 + 127
_TAYLOR = [math.log(2) ** power / math.factorial(power) for power in range(6)]
_FLOAT, _INT, _LONG = ir.FloatType(), ir.IntType(32), ir.IntType(64)
_FLOATS, _INTS = ir.VectorType(_FLOAT, LANES), ir.VectorType(_INT, LANES)
_FUSED = ("contract",)


class _Vectors:
    """Emits arithmetic on vectors of `LANES` numbers."""

    def __init__(self, builder: ir.IRBuilder) -> None:
        self.emit = builder

    def at(self, pointer: Any, offset: Any) -> Any:
        return self.emit.gep(pointer, [_LONG(offset) if isinstance(offset, int) else offset])

    def load(self, pointer: Any, offset: Any = 0) -> Any:
        return self.emit.load(self.at(pointer, offset), typ=_FLOATS, align=4)

    def store(self, values: Any, pointer: Any, offset: Any = 0) -> None:
        place = self.emit.bitcast(self.at(pointer, offset), _FLOATS.as_pointer())
        self.emit.store(values, place, align=4)

    def repeated(self, value: Any) -> Any:
        empty = ir.VectorType(value.type, LANES)(None)
        one = self.emit.insert_element(empty, value, _INT(0))
        return self.emit.shuffle_vector(one, empty, _INTS(0))

    def times_plus(self, a: Any, b: Any, c: Any) -> Any:
        return self.emit.fadd(self.emit.fmul(a, b, flags=_FUSED), c, flags=_FUSED)

    def clipped(self, values: Any, low: Any, high: Any) -> Any:
        values = self.emit.select(self.emit.fcmp_ordered(">", values, low), values, low)
        return self.emit.select(self.emit.fcmp_ordered("<", values, high), values, high)

    def power_of_two(self, exponent: Any) -> tuple[Any, Any]:
        """As two factors: 2ⁿ, and a series for the rest, whose terms go in Estrin's order."""
        emit = self.emit
        rounded = emit.fadd(exponent, _FLOATS(_ROUNDER))
        rest = emit.fsub(exponent, emit.fsub(rounded, _FLOATS(_ROUNDER)))
        whole = emit.bitcast(emit.shl(emit.bitcast(rounded, _INTS), _INTS(23)), _FLOATS)
        square = emit.fmul(rest, rest)
        low, middle, high = (
            self.times_plus(rest, _FLOATS(_TAYLOR[power + 1]), _FLOATS(_TAYLOR[power]))
            for power in (0, 2, 4)
        )
        return whole, self.times_plus(self.times_plus(high, square, middle), square, low)

    def look_up(self, density: Any, ends: Any, vectors: int) -> Any:
        """At the whole numbers in `ends`. If those are within so many `vectors`, by shuffles."""
        emit = self.emit
        if not vectors:
            # Plain loads would be turned into slower extractions from a vector.
            places = (self.at(ends, lane) for lane in range(LANES))
            cells = [emit.load_atomic(place, "monotonic", 4, typ=_INT) for place in places]
            return self._of_lanes([emit.load(emit.gep(density, [cell])) for cell in cells])
        cells, values = self.whole_numbers(ends), None
        within = self._lanes_of(emit.and_(cells, _INTS(LANES - 1)))
        for start in range(0, vectors * LANES, LANES):
            nearby = self.load(density, start)
            shuffled = self._of_lanes([emit.extract_element(nearby, cell) for cell in within])
            is_reached = emit.icmp_signed(">=", cells, _INTS(start))
            values = emit.select(is_reached, shuffled, values) if start else shuffled
        return values

    def whole_numbers(self, pointer: Any) -> Any:
        return self.emit.bitcast(self.load(pointer), _INTS)

    def any_between(self, cells: Any, low: Any, high: Any) -> Any:
        emit = self.emit
        least, width = (self.repeated(emit.trunc(n, _INT)) for n in (low, emit.sub(high, low)))
        inside = emit.icmp_unsigned("<=", emit.sub(cells, least), width)
        return cgutils.is_true(emit, emit.bitcast(inside, ir.IntType(LANES)))

    def _lanes_of(self, vector: Any) -> list[Any]:
        return [self.emit.extract_element(vector, _INT(lane)) for lane in range(LANES)]

    def _of_lanes(self, values: list[Any]) -> Any:
        vector = _FLOATS(None)
        for lane, value in enumerate(values):
            vector = self.emit.insert_element(vector, value, _INT(lane))
        return vector


def _step(result: Any, write: Callable[..., Any]) -> Any:
    """A compiled function of one tuple. `write` gets its members, with each array as an address."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        members = zip(signature.args[0], cgutils.unpack_tuple(builder, arguments[0]), strict=True)
        given = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in members
        ]
        return write(_Vectors(builder), *given)

    return intrinsic(lambda typing, members: (result(members), generate))


def _sum_paths(
    vectors: int,
    is_short: bool,
    lanes: _Vectors,
    store: Any,
    first_path: Any,
    count: Any,
    signals: Any,
    linear: Any,
    increments: Any,
    offset: Any,
    density: Any,
    origin: Any,
    low: Any,
    high: Any,
    ceilings: Any,
    sums: Any,
    visit: Any,
) -> None:
    """Σ density(end) × 2^(offset + cost + signals · increments), into the lanes of a row of `sums`.

    The ends count from the cell `origin`, and the density is 0 outside `low` to `high`. Whole
    vectors are read, and `ceilings` take the weight from the paths before and after those wanted.
    """
    emit, nearby = lanes.emit, lanes.at(density, origin)
    signals = _LONG(SHORT) if is_short else signals
    fields = _LONG(2 + SHORT) if is_short else emit.add(emit.add(signals, _LONG(2)), linear)
    total = cgutils.alloca_once_value(emit, _FLOATS(0.0))
    earlier, exponent = (cgutils.alloca_once(emit, _FLOATS) for _ in range(2))

    def add(paths: Any, ceiling: Any) -> None:
        below = lanes.look_up(nearby, paths, vectors)
        emit.store(below, earlier)
        if not is_short:
            with emit.if_then(cgutils.is_true(emit, linear)):
                rise = emit.fsub(lanes.look_up(lanes.at(nearby, 1), paths, vectors), below)
                share = lanes.load(paths, emit.mul(emit.sub(fields, _LONG(1)), _LONG(LANES)))
                emit.store(lanes.times_plus(share, rise, below), earlier)
        emit.store(emit.fadd(lanes.load(paths, LANES), lanes.repeated(offset)), exponent)
        with cgutils.for_range(emit, signals) as step:
            signal = lanes.load(paths, emit.mul(emit.add(step.index, _LONG(2)), _LONG(LANES)))
            increment = lanes.repeated(emit.load(lanes.at(increments, step.index)))
            emit.store(lanes.times_plus(signal, increment, emit.load(exponent)), exponent)
        in_range = lanes.clipped(emit.load(exponent), _FLOATS(-LARGEST_EXPONENT), ceiling)
        whole, rest = lanes.power_of_two(in_range)
        scaled = emit.fmul(emit.load(earlier), whole)
        emit.store(lanes.times_plus(scaled, rest, emit.load(total)), total)

    span = emit.and_(first_path, _LONG(-LANES)), emit.add(first_path, count), _LONG(LANES)
    with cgutils.for_range_slice(emit, *span) as (path, _):
        paths = lanes.at(store, emit.mul(path, fields))
        ceiling = lanes.load(lanes.at(ceilings, LANES), emit.sub(path, first_path))
        if is_short:
            add(paths, ceiling)
        else:
            # A long window has many signals to read, and most of its paths miss the density.
            reached = emit.sub(emit.sub(low, linear), origin), emit.sub(high, origin)
            with emit.if_then(lanes.any_between(lanes.whole_numbers(paths), *reached)):
                add(paths, ceiling)
    lanes.store(emit.load(total), sums, emit.mul(visit, _LONG(LANES)))


def path_sum(vectors: int, is_short: bool = True) -> Any:
    """`_sum_paths`, for ends that lie within so many vectors, or with 0 anywhere."""
    return _step(types.none, partial(_sum_paths, vectors, is_short))


@partial(_step, types.float32)
def add_lanes(lanes: _Vectors, sums: Any, visit: Any) -> Any:
    """In a fixed order, so that every processor rounds alike."""
    emit = lanes.emit
    values = lanes.load(sums, emit.mul(visit, _LONG(LANES)))
    for half in (4, 2, 1):
        partners = _INTS([lane ^ half for lane in range(LANES)])
        values = emit.fadd(values, emit.shuffle_vector(values, values, partners))
    return emit.extract_element(values, _INT(0))
