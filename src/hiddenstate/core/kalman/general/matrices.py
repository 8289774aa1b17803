"""Small matrices of floats or of dual numbers in compiled code.

A matrix here is only an address and two sizes. numba's arrays carry much more, and a recursion that
hands twenty of them around is several times slower to compile and to run.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.compiling.kernels import inlined, inner
from hiddenstate.core.kalman.general.duals import (
    DualType,
    dual_type,
    join,
    llvm_type,
    parts,
    slope_of,
    value_of,
)

Matrix = Any
# Each row holds several matrices end to end. A layout has the first entry and the shape of each.
Store = NDArray[Any]

_STRUCT = ir.LiteralStructType([ir.DoubleType().as_pointer(), ir.IntType(64), ir.IntType(64)])


@lru_cache(maxsize=256)
def layout_for(shapes: tuple[tuple[int, int], ...]) -> tuple[Indices, int]:
    """The layout of matrices with these shapes, and how many entries they take."""
    ends = np.cumsum([0, *(rows * columns for rows, columns in shapes)])
    return np.column_stack([ends[:-1], shapes]).astype(np.int64), int(ends[-1])


def pack(fields: Sequence[Array]) -> tuple[Store, Indices]:
    """Each field is (systems or 1, ..., columns, 1 + parameters). The store has a row a system."""
    size = fields[0].shape[-1]
    layout, entries = layout_for(tuple((math.prod(f.shape[1:-2]), f.shape[-2]) for f in fields))
    kind = dual_type(size - 1)
    store = np.zeros((max(map(len, fields)), entries, kind.itemsize // 8))
    for field, (first, rows, columns) in zip(fields, layout.tolist(), strict=True):
        store[:, first : first + rows * columns, :size] = field.reshape(len(field), -1, size)
    return store.view(kind)[..., 0], layout


def split(rows: Array, shapes: Sequence[tuple[int, ...]]) -> list[Array]:
    """Views of the arrays that `unpack` has laid end to end along the last axis."""
    pieces, first = [], 0
    for shape in shapes:
        end = first + math.prod(shape)
        pieces.append(rows[..., first:end].reshape(*rows.shape[:-1], *shape))
        first = end
    return pieces


class _MatrixType(types.Type):
    def __init__(self, array: Any) -> None:
        is_dual = isinstance(array.dtype, types.Record)
        self.floats = array.dtype.size // 8 if is_dual else 1
        self.element = DualType(self.floats - 1) if is_dual else types.float64
        super().__init__(f"Matrix{self.floats}")


@register_model(_MatrixType)
class _MatrixModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _MatrixType) -> None:
        super().__init__(manager, kind, _STRUCT)


def _matrix_at(builder: Any, kind: Any, data: Any, first: Any, shape: Sequence[Any]) -> Any:
    floats = builder.bitcast(data, _STRUCT.elements[0])
    address = builder.gep(floats, [builder.mul(first, first.type(kind.floats))])
    matrix = _STRUCT(None)
    for position, member in enumerate([address, *shape]):
        matrix = builder.insert_value(matrix, member, position)
    return matrix


@intrinsic
def carve(typing: Any, store: Any, row: Any, layout: Any, index: Any) -> Any:
    """A matrix from a row of a store."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(store)(context, builder, arguments[0])
        table = context.make_array(layout)(context, builder, arguments[2]).data
        line = builder.gep(table, [builder.mul(arguments[3], arguments[3].type(3))])
        first, *shape = (builder.load(builder.gep(line, [ir.IntType(64)(k)])) for k in range(3))
        first = builder.add(first, builder.mul(arguments[1], builder.extract_value(array.shape, 1)))
        return _matrix_at(builder, signature.return_type, array.data, first, shape)

    return _MatrixType(store)(store, types.intp, layout, types.intp), emit


@intrinsic
def sheet(typing: Any, stack: Any, index: Any) -> Any:
    """A matrix from a contiguous array with three axes."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(stack)(context, builder, arguments[0])
        shape = [builder.extract_value(array.shape, axis) for axis in (1, 2)]
        first = builder.mul(arguments[1], builder.mul(*shape))
        return _matrix_at(builder, signature.return_type, array.data, first, shape)

    return _MatrixType(stack)(stack, types.intp), emit


@type_callable(len)
def _type_len(context: Any) -> Any:
    return lambda matrix: types.intp if isinstance(matrix, _MatrixType) else None


@lower_builtin(len, _MatrixType)
def _len(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


@intrinsic
def width(typing: Any, matrix: Any) -> Any:
    """How many columns it has."""
    return types.intp(matrix), lambda _, builder, __, given: builder.extract_value(given[0], 2)


def _addresses(builder: Any, kind: _MatrixType, arguments: Any) -> tuple[Any, Any]:
    """Of an entry's value and slopes. The indices are not tested."""
    # These loops are a few turns long, so unrolling or vectorising them would only slow them.
    builder.function.attributes.add("optsize")
    matrix, row, column = arguments[:3]
    index = builder.add(builder.mul(row, builder.extract_value(matrix, 2)), column)
    offset = builder.mul(index, index.type(kind.floats))
    value = builder.gep(builder.extract_value(matrix, 0), [offset], inbounds=True)
    if kind.floats == 1:
        return value, None
    vector = llvm_type(kind.element).elements[1].as_pointer()
    return value, builder.bitcast(builder.gep(value, [index.type(1)]), vector)


@intrinsic
def get(typing: Any, matrix: Any, row: Any, column: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, slopes = _addresses(builder, matrix, arguments)
        slopes = None if slopes is None else builder.load(slopes, align=8)
        return join(builder, matrix.element, builder.load(value), slopes)

    return matrix.element(matrix, types.intp, types.intp), emit


@intrinsic
def put(typing: Any, matrix: Any, row: Any, column: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        value_at, slopes_at = _addresses(builder, matrix, arguments)
        value, slopes = parts(context, builder, number, arguments[3])
        builder.store(value, value_at)
        if slopes_at is not None:
            zeros = llvm_type(matrix.element).elements[1](None)
            builder.store(zeros if slopes is None else slopes, slopes_at, align=8)

    return types.none(matrix, types.intp, types.intp, number), emit


if config.DISABLE_JIT:
    from hiddenstate.core.kalman.general.plain import carve, get, put, sheet, width  # noqa: F401


@inlined
def copy(source: Matrix, first_row: int, target: Matrix) -> None:
    """Fill `target` from the rows of `source` that start at `first_row`."""
    for i in range(len(target)):
        for j in range(width(target)):
            put(target, i, j, get(source, first_row + i, j))


@inner
def unpack(matrix: Matrix, derivatives: int, out: Matrix, row: int, position: int) -> int:
    """Write each value and its derivatives along a row of `out`, and return where they end."""
    for i in range(len(matrix)):
        for j in range(width(matrix)):
            number = get(matrix, i, j)
            put(out, row, position, value_of(number))
            for parameter in range(derivatives):
                put(out, row, position + 1 + parameter, slope_of(number, parameter))
            position += 1 + derivatives
    return position
