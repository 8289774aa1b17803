"""Sixteen floats, or four, as one value in compiled code, with ordinary arithmetic.

numba vectorises loops over arrays, but a recursion must then store its state at every step. A value
of this type stays in registers, which makes the filters several times faster. LLVM splits it into
whatever vectors the processor has. With NUMBA_DISABLE_JIT=1 it is a NumPy array, and each function
here runs as it is written.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from hiddenstate.core.arrays import Array

LANES = 16
# What the functions below take and give. In arithmetic, a number stands for itself in every lane.
Lanes = Any


def load(rows: Array, row: int) -> Lanes:
    """A row of a contiguous array with LANES columns."""
    return rows[row].copy()


def four(first: float, second: float, third: float, fourth: float) -> Lanes:
    """Narrow lanes, for a recursion with more values than the registers could hold in wide ones."""
    return np.array([first, second, third, fourth])


def load_four(rows: Array, row: int) -> Lanes:
    """A row of a contiguous array with four columns."""
    return rows[row].copy()


def lane(value: Lanes, index: int) -> float:
    return value[index]


def store(rows: Array, row: int, value: Lanes) -> None:
    rows[row] = value


def if_below(left: Lanes, right: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """In each lane, `then` if left < right, and else `otherwise`."""
    if np.ndim(left):
        return np.where(left < right, then, otherwise)
    return then if left.real < right else otherwise


def as_exponent(value: Lanes) -> Lanes:
    """The float whose exponent field is the lowest bits of `value`, and whose fraction is zero."""
    return (value.view(np.int64) << 52).view(np.float64)


class LanesType(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Lanes{width}")


def _vector_type(kind: Any) -> Any:
    return ir.VectorType(ir.DoubleType(), kind.width)


def _lanes_among(*kinds: Any) -> LanesType | None:
    return next((kind for kind in kinds if isinstance(kind, LanesType)), None)


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _vector_type(kind))


def _vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments, with each number copied to every lane."""
    lanes, vectors = signature.return_type, []
    zeros = ir.VectorType(ir.IntType(32), lanes.width)(None)
    for kind, value in zip(signature.args, values, strict=True):
        if kind != lanes:
            number = context.cast(builder, value, kind, types.float64)
            first = builder.insert_element(_vector_type(lanes)(None), number, ir.IntType(32)(0))
            value = builder.shuffle_vector(first, first, zeros)
        vectors.append(value)
    return vectors


def _typed(function: Any, typer: Callable[..., Any]) -> None:
    """`typer` gives the type of the result from those of the arguments, or None to refuse them."""
    type_callable(function)(lambda context: typer)


def _define(operation: Any, instruction: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = _vectors(context, builder, signature, values)
        return getattr(builder, instruction)(*operands, flags=["contract"])

    _typed(operation, lambda left, right: _lanes_among(left, right))
    for pair in (LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType):
        lower_builtin(operation, *pair)(emit)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _instruction)
    _define(getattr(operator, f"i{_name}"), _instruction)

_typed(load, lambda rows, row: LanesType(LANES))
_typed(load_four, lambda rows, row: LanesType(4))
_typed(four, lambda first, second, third, fourth: LanesType(4))
_typed(lane, lambda value, index: types.float64)
_typed(store, lambda rows, row, value: types.none)
_typed(if_below, lambda left, right, then, otherwise: left)
_typed(as_exponent, lambda value: value)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    vector = _vector_type(_lanes_among(signature.return_type, *signature.args))
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [values[1]])


@lower_builtin(load_four, types.Array, types.Integer)
@lower_builtin(load, types.Array, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(_address(context, builder, signature, values), align=8)


@lower_builtin(four, *[types.float64] * 4)
def _four(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    vector = _vector_type(signature.return_type)(None)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
    return vector


@lower_builtin(lane, LanesType, types.Integer)
def _lane(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_element(*values)


@lower_builtin(store, types.Array, types.Integer, LanesType)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _address(context, builder, signature, values), align=8)
    return context.get_dummy_value()


@lower_builtin(if_below, LanesType, types.Any, types.Any, types.Any)
def _if_below(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    vectors = _vectors(context, builder, signature, values)
    return builder.select(builder.fcmp_ordered("<", *vectors[:2]), *vectors[2:])


@lower_builtin(if_below, types.Number, types.Float, types.Number, types.Number)
def _if_one_below(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """One number in place of lanes. A complex one is judged by its real part."""
    left, right, then, otherwise = values
    if isinstance(signature.args[0], types.Complex):
        left = context.make_complex(builder, signature.args[0], left).real
    return builder.select(builder.fcmp_ordered("<", left, right), then, otherwise)


@lower_builtin(as_exponent, LanesType)
def _as_exponent(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    lanes = signature.return_type
    whole = ir.VectorType(ir.IntType(64), lanes.width)
    shifted = builder.shl(builder.bitcast(values[0], whole), whole([52] * lanes.width))
    return builder.bitcast(shifted, _vector_type(lanes))
