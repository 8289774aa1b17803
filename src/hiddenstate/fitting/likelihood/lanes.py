"""Sixteen floats as one value in compiled code, with ordinary arithmetic.

numba vectorises loops over arrays, but a recursion must then store its state at every step. A value
of this type stays in registers, which makes the filters several times faster. LLVM splits it into
whatever vectors the processor has.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
# What the functions below take and give. In arithmetic, a number stands for itself in every lane.
Lanes = Any

# The compiled code here allocates nothing, so it needs no counts of references, which are slow to
# run. Only an `entry` can be called from Python, since such a wrapper is slow to compile.
_LEAN = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
inner = njit(no_cpython_wrapper=True, **_LEAN)
inlined = njit(no_cpython_wrapper=True, forceinline=True, **_LEAN)
entry = njit(cache=True, nogil=True, **_LEAN)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _vectors(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments, with each number copied to every lane."""
    vectors, zeros = [], ir.VectorType(ir.IntType(32), LANES)(None)
    for kind, value in zip(signature.args, values, strict=True):
        if kind != _LANES:
            number = context.cast(builder, value, kind, types.float64)
            first = builder.insert_element(_VECTOR(None), number, ir.IntType(32)(0))
            value = builder.shuffle_vector(first, first, zeros)
        vectors.append(value)
    return vectors


def _define(operation: Any, instruction: str) -> None:
    def typer(left: Any, right: Any) -> Any:
        return _LANES if _LANES in (left, right) else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = _vectors(context, builder, signature, values)
        return getattr(builder, instruction)(*operands, flags=["contract"])

    type_callable(operation)(lambda context: typer)
    for pair in (_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType):
        lower_builtin(operation, *pair)(emit)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _instruction)
    _define(getattr(operator, f"i{_name}"), _instruction)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [values[1]])


@intrinsic
def load(typing: Any, rows: Any, row: Any) -> Any:
    """A row of a contiguous array with LANES columns."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _LANES(rows, types.intp), emit


@intrinsic
def store(typing: Any, rows: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return types.none(rows, types.intp, _LANES), emit


@intrinsic
def if_below(typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """In each lane, `then` if left < right, and else `otherwise`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = _vectors(context, builder, signature, values)
        return builder.select(builder.fcmp_ordered("<", *vectors[:2]), *vectors[2:])

    return _LANES(left, right, then, otherwise), emit


@intrinsic
def as_exponent(typing: Any, value: Any) -> Any:
    """The float whose exponent field is the lowest bits of `value`, and whose fraction is zero."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = ir.VectorType(ir.IntType(64), LANES)
        return builder.bitcast(
            builder.shl(builder.bitcast(values[0], whole), whole([52] * LANES)), _VECTOR
        )

    return _LANES(_LANES), emit
