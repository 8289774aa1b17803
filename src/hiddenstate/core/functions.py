"""Calling a user's function on arrays, however it was written."""

from collections.abc import Callable

import numpy as np

from hiddenstate.core.arrays import Array, Value

Coefficient = Callable[..., Value] | float
# Balances rounding against the fourth-order error of the stencils.
_RELATIVE_STEP = 1e-3


def evaluate(name: str, function: Coefficient, *arguments: Value) -> Array:
    """A constant, a function of arrays, or a function of single numbers (which is slower)."""
    shape = np.broadcast_shapes(*map(np.shape, arguments))
    values: Value = function
    if callable(function):
        try:
            values = function(*arguments)
        except (TypeError, ValueError):
            values = np.vectorize(function, otypes=[float])(*arguments)
    values = np.asarray(values, dtype=float)
    if not np.isfinite(values).all():
        raise ValueError(f"{name} is not finite everywhere that it is needed")
    return np.broadcast_to(values, shape)


def derivative(
    function: Callable[[Value], Value], at: Value, order: int = 1, scale: Value = 1.0
) -> Value:
    """The first or second derivative by central differences, on the given scale of the argument."""
    step = _RELATIVE_STEP * scale
    far_left, left, right, far_right = (function(at + k * step) for k in (-2, -1, 1, 2))
    if order == 1:
        return (8 * (right - left) - (far_right - far_left)) / (12 * step)
    return (16 * (right + left) - (far_right + far_left) - 30 * function(at)) / (12 * step**2)
