"""`duals` and `matrices` in plain Python, for debugging under NUMBA_DISABLE_JIT=1."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, slots=True)
class Dual:
    value: Any
    slopes: Any
    __array_ufunc__ = None  # makes a NumPy float on the left defer to the methods here

    def __add__(self, other: Any) -> "Dual":
        return Dual(self.value + value_of(other), self.slopes + _slopes(other))

    def __sub__(self, other: Any) -> "Dual":
        return self + other * -1.0

    def __mul__(self, other: Any) -> "Dual":
        slopes = self.slopes * value_of(other) + self.value * _slopes(other)
        return Dual(self.value * value_of(other), slopes)

    def __truediv__(self, other: Any) -> "Dual":
        return self * (1.0 / other)

    def __rsub__(self, other: Any) -> "Dual":
        return self * -1.0 + other

    def __rtruediv__(self, other: Any) -> "Dual":
        return chain(self, other / self.value, -other / self.value**2)

    __radd__ = __add__
    __rmul__ = __mul__


def _slopes(number: Any) -> Any:
    return number.slopes if isinstance(number, Dual) else 0.0


def value_of(number: Any) -> Any:
    return number.value if isinstance(number, Dual) else number


def slope_of(number: Any, parameter: int) -> Any:
    return number.slopes[parameter] if isinstance(number, Dual) else 0.0


def slope_count(number: Any) -> int:
    return len(number.slopes) if isinstance(number, Dual) else 0


def chain(number: Any, value: float, derivative: float) -> Any:
    if isinstance(number, Dual):
        return Dual(np.float64(value), derivative * number.slopes)
    return np.float64(value)


def carve(store: Any, row: int, layout: Any, index: int) -> Any:
    first, rows, columns = layout[index]
    return store[row, first : first + rows * columns].reshape(rows, columns)


def sheet(stack: Any, index: int) -> Any:
    return stack[index]


def width(matrix: Any) -> int:
    return matrix.shape[1]


def get(matrix: Any, row: int, column: int) -> Any:
    number = matrix[row, column]
    return Dual(number["value"], number["slopes"].copy()) if matrix.dtype.names else number


def put(matrix: Any, row: int, column: int, number: Any) -> None:
    matrix[row, column] = (value_of(number), _slopes(number)) if matrix.dtype.names else number
