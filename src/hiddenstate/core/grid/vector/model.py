"""A `Diffusion` on arrays that have a row for each component and a column for each point."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NoReturn

import numpy as np

from hiddenstate.core.arrays import Array, Value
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
class VectorModel:
    """A scalar state or θ has one row here, and reaches the user's functions without that axis."""

    model: Diffusion
    scalar_state: bool
    scalar_theta: bool

    def drift(self, t: float, x: Array, theta: Array) -> Array:
        values = _on_points("drift", self.model.drift, (t,), self.as_given(x, theta))
        # A bare number serves every component, but a function that forgets one is a slip.
        if values.ndim == 1 and (len(x) == 1 or not callable(self.model.drift)):
            values = values[None]
        elif values.shape[:-1] != (len(x),):
            raise ValueError(_wrong_shape("drift", values, len(x)))
        return np.broadcast_to(values, x.shape)

    def diffusion(self, t: float, x: Array, theta: Array) -> Array:
        """σ as a matrix. The last axis has length 1 if σ is the same at all points."""
        values = _on_points("diffusion", self.model.diffusion, (t,), self.as_given(x, theta))
        if values.ndim > 3 or (values.ndim > 1 and len(values) != len(x)):
            raise ValueError(_wrong_shape("diffusion", values, len(x)))
        return values if values.ndim == 3 else np.eye(len(x))[..., None] * values

    def covariance(self, t: float, x: Array, theta: Array) -> Array:
        """σσᵀ."""
        sigma = self.diffusion(t, x, theta)
        return np.einsum("ikn,jkn->ijn", sigma, sigma)

    def observe(self, x: Array) -> Array:
        return self.of_state("observe", self.model.observe, x)

    def of_state(self, name: str, function: Value, x: Array) -> Array:
        values = _on_points(name, function, (), self.as_given(x))
        if values.ndim > 2:
            raise ValueError(f"{name} must give a number or a list of them, not a matrix")
        return np.broadcast_to(values, (len(values) if values.ndim == 2 else 1, x.shape[1]))

    def initial(self, x: Array, thetas: Array) -> Array:
        """The density, with a row for each column of `thetas` and a column for each of x."""
        function, density = self.model.initial, None
        if callable(function):
            # Most initial laws ignore θ, and then one evaluation serves every cell.
            with suppress(Exception):
                density = _on_points("initial", lambda x: function(x, UNUSED), (), self.as_given(x))
        if density is None:
            density = _on_points("initial", function, (), self.as_given(*pairs(x, thetas)))
        if density.ndim != 1:
            raise ValueError("initial must give one number, the joint density of the state")
        density = density.reshape(-1, min(len(density), x.shape[1]))
        if (density < 0).any() or not density.any(axis=1).all():
            raise ValueError("the initial density must not be negative, nor zero on the whole grid")
        return np.broadcast_to(density, (thetas.shape[1], x.shape[1]))

    def noise(self, channels: int) -> Array:
        noise = np.asarray(self.model.noise, dtype=float)
        if noise.size not in (1, channels):
            raise ValueError(f"noise has {noise.size} entries, but observe gives {channels}")
        return np.broadcast_to(noise, channels)

    def state_names(self, count: int) -> list[str]:
        return ["the state"] if self.scalar_state else [f"x[{i}]" for i in range(count)]

    def theta_names(self, count: int) -> list[str]:
        return ["theta"] if self.scalar_theta else [f"theta[{i}]" for i in range(count)]

    def as_given(self, x: Array, theta: Array | None = None) -> list[Array]:
        """As the user's functions take them."""
        state = x[0] if self.scalar_state else x
        return [state] if theta is None else [state, theta[0] if self.scalar_theta else theta]


def lattice(axes: Sequence[Array]) -> Array:
    """Every combination, a row for each axis. The last axis changes fastest."""
    return np.array(np.meshgrid(*axes, indexing="ij")).reshape(len(axes), -1)


def pairs(x: Array, thetas: Array) -> tuple[Array, Array]:
    """Every state with every θ. The state changes fastest."""
    return np.tile(x, thetas.shape[1]), np.repeat(thetas, x.shape[1], axis=1)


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
        found = np.broadcast_to(values, (*shape, count))[..., probes]
    except (TypeError, ValueError, IndexError):
        return None
    return None if (np.abs(found - expected) > 1e-9 * np.abs(expected).max()).any() else values


def _leaves(value: Value, depth: int) -> list[Value]:
    return [leaf for part in value for leaf in _leaves(part, depth - 1)] if depth else [value]


def _as_numbers(name: str, value: Value) -> Array:
    try:
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be a number, a list or matrix of numbers, or a function that gives one"
        ) from None


def _wrong_shape(name: str, values: Array, components: int) -> str:
    given = f"shape {values.shape[:-1]}" if values.ndim > 1 else "a single number"
    return f"{name} gives {given}, but the grid has {components} state component(s)"
