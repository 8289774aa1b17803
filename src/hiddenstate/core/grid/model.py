"""A `Diffusion` on arrays whose first axis is the component. Their other axes broadcast."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NoReturn, Self

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.functions import evaluate
from hiddenstate.core.grid.diffusion import Diffusion

# Where, among the points, a call on arrays is compared with calls on single points.
_PROBES = (0.13, 0.38, 0.51, 0.62, 0.91)


class _Unused:
    """An argument with which a function fails, unless it ignores that argument."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("this argument was used")

    __array__ = __bool__ = __eq__ = __ne__ = __hash__ = _refuse


UNUSED: Value = _Unused()


@dataclass(frozen=True)
class Model:
    """A scalar state or θ has one row here, and reaches the user's functions without that axis."""

    written: Diffusion
    scalar_state: bool = True
    scalar_theta: bool = True
    is_scalar: bool = True  # both are, and there is one channel

    @classmethod
    def of(
        cls,
        written: Diffusion,
        nested_state: bool,
        nested_theta: bool,
        a_state: float,
        is_table: bool = False,
    ) -> Self:
        """h is tried at `a_state`, to see if it has channels. Data in a table count as channels."""
        is_vector = nested_state or nested_theta or is_table or written.has_channels(a_state)
        return cls(written, not nested_state, not nested_theta, not is_vector)

    def drift(self, t: float, x: Array, theta: Array) -> Array:
        values, own = self._call("drift", self.written.drift, (t,), x, theta)
        # A bare number serves every component, but a function that forgets one is a slip.
        is_shared = not own and (len(x) == 1 or not callable(self.written.drift))
        if not is_shared and own != (len(x),):
            raise ValueError(_wrong_shape("drift", own, len(x)))
        return _spread(values if own else values[None], (len(x), *_points(x, theta)))

    def diffusion(self, t: float, x: Array, theta: Array) -> Array:
        """σ as a matrix. The points' axes have length 1 if σ is the same at all of them."""
        values, own = self._call("diffusion", self.written.diffusion, (t,), x, theta)
        if len(own) > 2 or (own and own[0] != len(x)):
            raise ValueError(_wrong_shape("diffusion", own, len(x)))
        if len(own) == 2:
            return values
        if len(x) == 1:
            return values[None] if own else values[None, None]
        return np.eye(len(x)).reshape(len(x), len(x), *[1] * (x.ndim - 1)) * values

    def covariance(self, t: float, x: Array, theta: Array) -> Array:
        """σσᵀ."""
        sigma = self.diffusion(t, x, theta)
        if sigma.shape[:2] == (1, 1):
            return sigma**2
        return np.einsum("ik...,jk...->ij...", sigma, sigma)

    def observe(self, x: Array) -> Array:
        return self.of_state("observe", self.written.observe, x)

    def of_state(self, name: str, function: Value, x: Array) -> Array:
        values, own = self._call(name, function, (), x)
        if len(own) > 1:
            raise ValueError(f"{name} must give a number or a list of them, not a matrix")
        values = values if own else values[None]
        return _spread(values, (len(values), *x.shape[1:]))

    def initial(self, x: Array, thetas: Array) -> Array:
        """The density, with a row for each column of `thetas` and a column for each of x."""
        function, values = self.written.initial, None
        if callable(function) and not self.is_scalar:
            # Most initial laws ignore θ, and then one evaluation serves every cell.
            with suppress(Exception):
                values = self._call("initial", lambda x: function(x, UNUSED), (), x[:, :, None])
        density, own = values or self._call("initial", function, (), x[:, :, None], thetas[:, None])
        if own:
            raise ValueError("initial must give one number, the joint density of the state")
        if (density < 0).any() or not density.any(axis=0).all():
            raise ValueError("the initial density must not be negative, nor zero on the whole grid")
        return np.broadcast_to(density.T, (thetas.shape[1], x.shape[1]))

    def noise(self, channels: int) -> Array:
        noise = np.asarray(self.written.noise, dtype=float)
        if noise.size not in (1, channels):
            raise ValueError(f"noise has {noise.size} entries, but observe gives {channels}")
        return np.broadcast_to(noise, channels)

    def state_names(self, count: int) -> list[str]:
        return ["the state"] if self.scalar_state else [f"x[{i}]" for i in range(count)]

    def as_given(self, x: Array, theta: Array | None = None) -> list[Array]:
        """As the user's functions take them: in one row of points, unless the model is scalar."""
        arguments = [x] if theta is None else [x, theta]
        if not self.is_scalar:
            shape = _points(*arguments)
            arguments = [_spread(a, (len(a), *shape)).reshape(len(a), -1) for a in arguments]
        scalars = self.scalar_state, self.scalar_theta
        return [a[0] if is_scalar else a for a, is_scalar in zip(arguments, scalars, strict=False)]

    def _call(
        self, name: str, function: Value, fixed: tuple[float, ...], *at: Array
    ) -> tuple[Array, tuple[int, ...]]:
        """The values, with the function's own axes before the points', and the shape of its own."""
        if self.is_scalar:
            function = partial(function, *fixed) if callable(function) else function
            return evaluate(name, function, *self.as_given(*at)), ()
        values = _on_points(name, function, fixed, self.as_given(*at) if callable(function) else [])
        own, shape = values.shape[:-1], _points(*at)
        return values.reshape(*own, *(shape if values.shape[-1] > 1 else [1] * len(shape))), own


def lattice(axes: Sequence[Array]) -> Array:
    """Every combination, a row for each axis. The last axis changes fastest."""
    if len(axes) == 1:
        return axes[0][None]
    return np.array(np.meshgrid(*axes, indexing="ij")).reshape(len(axes), -1)


def _points(*arrays: Array) -> tuple[int, ...]:
    return np.broadcast(*(array[0] for array in arrays)).shape


def _spread(values: Array, shape: tuple[int, ...]) -> Array:
    return values if values.shape == shape else np.broadcast_to(values, shape)


def _on_points(name: str, function: Value, fixed: tuple[float, ...], at: list[Array]) -> Array:
    """The function's own axes, then one for the points, of length 1 if it is a constant."""
    if not callable(function):
        values = _as_numbers(name, function)[..., None]
    else:
        count, one = at[0].shape[-1], partial(_at_one, name, partial(function, *fixed), at)
        at_once = _at_once(lambda: function(*fixed, *at), one, count)
        # A density of 0 may be an indicator of all the points together, which probes can miss.
        if at_once is None or (name == "initial" and not at_once.any()):
            at_once = np.stack([one(i) for i in range(count)], axis=-1)
        values = at_once
    if not np.isfinite(values).all():
        raise ValueError(f"{name} is not finite everywhere that it is needed")
    return values


def _at_one(name: str, function: Value, at: list[Array], index: int) -> Array:
    with suppress(IndexError):
        return _as_numbers(name, function(*(argument[..., index][()] for argument in at)))
    if all(argument.ndim == 2 for argument in at):
        # Written for arrays alone, as with x[0, :].
        with suppress(IndexError):
            return _as_numbers(name, function(*(argument[:, [index]] for argument in at)))[..., 0]
    raise ValueError(
        f"{name} reads a component that is not there: give a list with one entry for each "
        "component of the state, and for each of theta"
    )


def _at_once(call: Callable[[], Value], one: Callable[[int], Array], count: int) -> Array | None:
    """One call on all the points, unless it fails or mixes them, as `np.sum(x**2)` would."""
    probes = [int(share * count) for share in _PROBES]
    expected = np.stack([one(index) for index in probes], axis=-1)
    shape = expected.shape[:-1]
    try:
        leaves = np.broadcast_arrays(*_leaves(call(), len(shape)))
        values = np.array(leaves, dtype=float).reshape(*shape, -1)
        probed = np.broadcast_to(values, (*shape, count))[..., probes]
    except (TypeError, ValueError, IndexError):
        return None
    return None if (np.abs(probed - expected) > 1e-9 * np.abs(expected).max()).any() else values


def _leaves(value: Value, depth: int) -> list[Value]:
    return [leaf for part in value for leaf in _leaves(part, depth - 1)] if depth else [value]


def _as_numbers(name: str, value: Value) -> Array:
    try:
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be a number, a list or matrix of numbers, or a function that gives one"
        ) from None


def _wrong_shape(name: str, shape: tuple[int, ...], components: int) -> str:
    given = f"shape {shape}" if shape else "a single number"
    return f"{name} gives {given}, but the grid has {components} state component(s)"
