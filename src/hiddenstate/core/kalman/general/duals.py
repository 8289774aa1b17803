"""Dual numbers in compiled code: a value that carries its derivatives through any arithmetic.

A recursion that is written with the usual operators is compiled twice over. On floats it computes
values. On dual numbers it computes their exact derivatives too, which are held in one vector.
"""

import operator
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)

from hiddenstate.core.compiling.kernels import inlined

# A float, or a dual number.
Number = Any

# A plain 0 has a type of its own, for which a function would be compiled a second time.
ZERO: Any = np.int64(0)
# Each width is compiled apart, so there are few of them.
_WIDTH_STEP = 8


@cache
def dual_type(derivatives: int) -> np.dtype[Any]:
    if not derivatives:
        return np.dtype(float)
    width = -(-derivatives // _WIDTH_STEP) * _WIDTH_STEP
    return np.dtype([("value", float), ("slopes", float, (width,))])


class DualType(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Dual{width}")

    def unify(self, context: Any, other: Any) -> Any:
        """So that a sum can start from 0.0."""
        return self if isinstance(other, types.Float) else None


def llvm_type(kind: DualType) -> Any:
    return ir.LiteralStructType([ir.DoubleType(), ir.VectorType(ir.DoubleType(), kind.width)])


@register_model(DualType)
class _DualModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: DualType) -> None:
        super().__init__(manager, kind, llvm_type(kind))


def parts(context: Any, builder: Any, kind: Any, number: Any) -> tuple[Any, Any]:
    """The value and the slopes. A constant has None for slopes, which saves their arithmetic."""
    if isinstance(kind, DualType):
        return builder.extract_value(number, 0), builder.extract_value(number, 1)
    return context.cast(builder, number, kind, types.float64), None


def join(builder: Any, kind: Any, value: Any, slopes: Any) -> Any:
    if not isinstance(kind, DualType):
        return value
    number = builder.insert_value(llvm_type(kind)(None), value, 0)
    return number if slopes is None else builder.insert_value(number, slopes, 1)


def _scaled(builder: Any, slopes: Any, factor: Any) -> Any:
    if slopes is None:
        return None
    first = builder.insert_element(slopes.type(None), factor, ir.IntType(32)(0))
    zeros = ir.VectorType(ir.IntType(32), slopes.type.count)(None)
    return builder.fmul(slopes, builder.shuffle_vector(first, first, zeros), flags=["contract"])


def _sum(builder: Any, left: Any, right: Any, instruction: str = "fadd") -> Any:
    if right is None:
        return left
    if left is None:
        return right if instruction == "fadd" else builder.fneg(right)
    return getattr(builder, instruction)(left, right, flags=["contract"])


def _define(operation: Any, instruction: str) -> None:
    def typer(left: Any, right: Any) -> Any:
        return next((kind for kind in (left, right) if isinstance(kind, DualType)), None)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, da = parts(context, builder, signature.args[0], arguments[0])
        b, db = parts(context, builder, signature.args[1], arguments[1])
        value = getattr(builder, instruction)(a, b, flags=["contract"])
        if instruction == "fmul":
            slopes = _sum(builder, _scaled(builder, da, b), _scaled(builder, db, a))
        elif instruction == "fdiv":
            numerator = _sum(builder, da, _scaled(builder, db, value), "fsub")
            slopes = _scaled(builder, numerator, builder.fdiv(b.type(1.0), b))
        else:
            slopes = _sum(builder, da, db, instruction)
        return join(builder, signature.return_type, value, slopes)

    type_callable(operation)(lambda context: typer)
    for pair in (DualType, DualType), (DualType, types.Number), (types.Number, DualType):
        lower_builtin(operation, *pair)(emit)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _instruction)
    _define(getattr(operator, f"i{_name}"), _instruction)


@lower_cast(types.Float, DualType)
def _constant(context: Any, builder: Any, source: Any, target: Any, number: Any) -> Any:
    return join(builder, target, number, None)


@intrinsic
def value_of(typing: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return parts(context, builder, number, arguments[0])[0]

    return types.float64(number), emit


@intrinsic
def slope_of(typing: Any, number: Any, parameter: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, slopes = parts(context, builder, number, arguments[0])
        return value.type(0.0) if slopes is None else builder.extract_element(slopes, arguments[1])

    return types.float64(number, types.intp), emit


@intrinsic
def slope_count(typing: Any, number: Any) -> Any:
    """Known when the code is compiled, so a loop over the slopes of a float vanishes."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_constant(types.intp, getattr(number, "width", 0))

    return types.intp(number), emit


@intrinsic
def chain(typing: Any, number: Any, value: Any, derivative: Any) -> Any:
    """f(number), given f and f′ at its value."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slopes = parts(context, builder, number, arguments[0])[1]
        return join(builder, number, arguments[1], _scaled(builder, slopes, arguments[2]))

    return number(number, types.float64, types.float64), emit


if config.DISABLE_JIT:
    from hiddenstate.core.kalman.general.plain import chain, slope_count, slope_of, value_of  # noqa: F401


@inlined
def slope_size(number: Number) -> float:
    total = 0.0
    for parameter in range(slope_count(number)):
        total += abs(slope_of(number, parameter))
    return total


@inlined
def is_zero(number: Number) -> bool:
    return value_of(number) == 0 and slope_size(number) == 0
