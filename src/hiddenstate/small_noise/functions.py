"""Calling a user's matrix function of θ and t on a batch, however it was written."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from hiddenstate.core.arrays import Array, Value

# A function, or else a number or nested lists of numbers.
Coefficient: TypeAlias = Callable[..., Value] | Value

_MISUSE = (TypeError, ValueError, IndexError)
_ROUNDING = 1e-12
_identity = cache(np.eye)


class MatrixFunction:
    """A coefficient, with the shape that it has at one θ and one time."""

    def __init__(self, name: str, given: Coefficient, theta: Array, t: float) -> None:
        self.name, self._given, self._has_vector_theta = name, given, bool(theta.ndim)
        self.takes_theta = callable(given) and (name == "drift" or _takes_theta(name, given))
        self.shape = self._shape_at(theta.reshape(-1), t)

    def matrix(self, theta: Array, t: Value, size: int, as_row: bool = False) -> Array:
        """A number stands for a multiple of the identity, and a vector for a diagonal or a row."""
        if not self.takes_theta and theta.ndim > 1:
            theta = theta.reshape(-1, theta.shape[-1])[0]
        values = self._tabulate(theta, np.asarray(t))
        if not np.isfinite(values).all():
            raise ValueError(f"{self.name} is not finite everywhere that it is needed")
        if not self.shape:
            return values[..., None, None] * _identity(size)
        if len(self.shape) == 1:
            return values[..., None, :] if as_row else values[..., None] * _identity(size)
        return values

    def _call(self, theta: Array, t: Value) -> Value:
        """Here the parameter is the first axis, so that theta[i] is a whole batch."""
        if not callable(self._given):
            return self._given
        if not self.takes_theta:
            return self._given(t)
        return self._given(theta if self._has_vector_theta else theta[0], t)

    def _at_point(self, theta: Array, t: Value) -> Array:
        return np.asarray(self._call(theta, np.float64(t)), dtype=float)

    def _shape_at(self, theta: Array, t: float) -> tuple[int, ...]:
        try:
            return self._at_point(theta, t).shape
        except _MISUSE as error:
            if not self._has_vector_theta and self._is_for_arrays_only(theta, t):
                return ()
            shown = theta.tolist() if self._has_vector_theta else theta[0]
            raise ValueError(
                f"{self.name} gave no number or matrix at theta = {shown} and t = {t:g}: {error}. "
                "Check its arguments, its rows, and that theta has every entry that it reads"
            ) from error

    def _is_for_arrays_only(self, theta: Array, t: float) -> bool:
        try:
            return np.size(self._call(theta[:, None, None], np.full((1, 1), t))) == 1
        except _MISUSE:
            return False

    def _tabulate(self, theta: Array, t: Array) -> Array:
        """In one call if the function takes arrays, or else one θ at a time, or else pointwise."""
        if not callable(self._given) or (theta.ndim == 1 and t.ndim == 0):
            return self._at_point(theta, t.flat[0])
        axes = max(theta.ndim - 1, t.ndim)
        theta, t = theta[(None,) * (axes + 1 - theta.ndim)], t[(None,) * (axes - t.ndim)]
        if (values := self._at_once(theta, t)) is not None:
            return values
        if max(theta.shape[:-1]) == 1:
            points = [self._at_point(theta.ravel(), time) for time in t.ravel()]
            return np.reshape(points, (*t.shape, *self.shape))
        axis = int(np.argmax(np.greater(theta.shape, 1)))
        count = theta.shape[axis]
        times = np.split(t, count, axis) if t.shape[axis] > 1 else [t] * count
        parts = map(self._tabulate, np.split(theta, count, axis), times)
        return np.concatenate(np.broadcast_arrays(*parts), axis)

    def _at_once(self, theta: Array, t: Array) -> Array | None:
        """None unless the result agrees with single calls at its first point and its last."""
        # Spare axes let an expression such as theta * matrix broadcast as it was meant to.
        spare = (..., *(None,) * len(self.shape))
        is_one = max(theta.shape[:-1]) == 1
        batch = theta.ravel() if is_one else np.moveaxis(theta, -1, 0)[spare]
        try:
            values = _assembled(self._call(batch, t[spare]), self.shape, t.ndim + len(self.shape))
            np.broadcast_shapes(values.shape[: t.ndim], theta.shape[:-1], t.shape)
        except _MISUSE:
            return None
        if values.shape[t.ndim :] != self.shape:
            return None
        for end in ((0,) * t.ndim, (-1,) * t.ndim):
            single = self._at_point(theta[end], t[end])
            if (np.abs(values[end] - single) > _ROUNDING * np.abs(single).max()).any():
                return None
        return values


def _assembled(result: Value, shape: tuple[int, ...], axes: int) -> Array:
    """One array of so many axes, from nested lists whose entries are numbers or batches."""
    if not isinstance(result, list | tuple) and np.ndim(result) <= axes:
        return np.asarray(result, dtype=float)[(None,) * (axes - np.ndim(result))]
    if not shape or len(result) != shape[0]:
        raise ValueError("the result has another shape")
    parts = [_assembled(part, shape[1:], axes) for part in result]
    return np.concatenate(np.broadcast_arrays(*parts), axis=-len(shape))


def _takes_theta(name: str, function: Callable[..., Value]) -> bool:
    """Whether it needs two arguments, (θ, t), and not t alone."""
    try:
        arguments = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return False
    needed = [
        argument.name
        for argument in arguments
        if argument.default is argument.empty and argument.kind <= argument.POSITIONAL_OR_KEYWORD
    ]
    if name == "noise_sd" and (len(needed) > 1 or needed == ["theta"]):
        raise ValueError("noise_sd must be known: write it as a function of t alone")
    if needed == ["theta"]:
        raise ValueError(f"{name} with one argument is a function of t: give it (theta, t)")
    return len(needed) > 1
