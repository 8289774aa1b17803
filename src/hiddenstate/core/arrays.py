"""Array types, and the checks that every entry point makes on numbers."""

import math
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.floating[Any]]
Indices: TypeAlias = NDArray[np.int64]
# A float or an array, and complex while a law is being differentiated.
Value: TypeAlias = Any
_CACHE_LINE = 64  # bytes


def as_number(name: str, value: object) -> float:
    """`value` as a finite float, or an error that names it."""
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    return float(value)


def as_count(name: str, value: object, least: int = 1) -> int:
    """`value` as a whole number of at least `least`."""
    number = as_number(name, value)
    if number != int(number) or number < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(number)


def as_observations(x: ArrayLike) -> Array:
    """Observations along the last axis, as floats. NaN and masked entries are gaps."""
    values = as_floats(x)
    refuse_infinity(values)
    return values


def as_floats(x: ArrayLike) -> Array:
    """The same, unread. It is for a caller whose own pass would show an infinite value."""
    if np.iscomplexobj(x) or getattr(getattr(x, "dtype", None), "kind", "") in ("M", "m"):
        raise ValueError("the observations must be real numbers")
    try:
        if isinstance(x, np.ma.MaskedArray):
            x = np.ma.filled(x.astype(float), np.nan)
        values = np.asarray(x, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"the observations must be numbers: {error}") from None
    if values.ndim == 0:
        raise ValueError("the observations must be a series, not a single number")
    if values.size == 0:
        raise ValueError("the series is empty")
    return values


def refuse_infinity(values: Array) -> None:
    if _has_infinity(values):
        position = np.argwhere(np.isinf(values))[0, -1]
        raise ValueError(f"the value at position {position} is infinite; write a gap as NaN")


def _has_infinity(values: Array) -> bool:
    """On a long series a finite sum of squares rules one out, several times faster."""
    if values.size > 10_000:
        with np.errstate(over="ignore", invalid="ignore"):
            if np.isfinite(np.vecdot(values, values)).all():
                return False
    return bool(np.isinf(values).any())


def as_series(x: ArrayLike) -> Array:
    """One series of observations."""
    values = as_observations(x)
    if values.ndim != 1:
        raise ValueError(f"expected one series, but the observations have shape {values.shape}")
    return values


def outer(left: NDArray[Any], right: NDArray[Any]) -> Array:
    """Outer product of the last axes."""
    return left[..., :, None] * right[..., None, :]


def as_positive(name: str, value: object) -> float:
    number = as_number(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, but is {number:g}")
    return number


def as_times(times: ArrayLike, count: int | None = None, repeats: bool = False) -> Array:
    """Finite times that rise, strictly unless `repeats`: one for each of `count` observations."""
    try:
        values = as_series(times)
    except ValueError as error:
        raise ValueError(f"bad times: {error}".replace("observations", "times")) from None
    if count is not None and len(values) != count:
        raise ValueError(f"there are {len(values)} times for {count} observations")
    if np.isnan(values).any():
        raise ValueError(f"the time at position {np.isnan(values).argmax()} is missing")
    if (stalled := (np.less if repeats else np.less_equal)(np.diff(values), 0)).any():
        at = stalled.argmax() + 1
        fault = "repeated" if values[at] == values[at - 1] else "out of order"
        raise ValueError(f"the time {values[at]:g} at position {at} is {fault}")
    return values


def aligned_zeros(shape: tuple[int, ...], kind: type = float) -> Array:
    """They start on a line of the processor's cache, so that no vector straddles two lines."""
    size = math.prod(shape) * np.dtype(kind).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    return room[-room.ctypes.data % _CACHE_LINE :][:size].view(kind).reshape(shape)


def is_labelled(x: object) -> bool:
    """Whether this is a pandas object, told without importing pandas."""
    return hasattr(x, "iloc")
