"""A model's coefficients as matrices, and the shapes that its other arguments must have."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value, as_number
from hiddenstate.core.functions import derivative
from hiddenstate.core.problem import as_interval
from hiddenstate.small_noise.functions import Coefficient, MatrixFunction


class Matrices(NamedTuple):
    """Their leading axes broadcast. One has length 1, or is absent, where the value is constant."""

    drift: Array  # a
    gain: Array  # f
    noise_var: Array  # σσᵀ
    state_var: Array  # bbᵀ


class Coefficients:
    """Inside the package a state, an output and θ are always vectors, on the last axis."""

    def __init__(self, given: dict[str, Coefficient], theta: Array, t: float) -> None:
        self._functions = [
            MatrixFunction(name, coefficient, theta, t) for name, coefficient in given.items()
        ]
        drift, gain, noise_sd, state_sd = (function.shape for function in self._functions)
        if drift and drift != (drift[0], drift[0]):
            raise ValueError(f"drift must be a number or a square matrix, but has shape {drift}")
        self.states = drift[0] if drift else 1
        if len(gain) > 2 or (gain and gain[-1] != self.states):
            raise ValueError(
                f"gain has shape {gain}, but needs a column for each state, "
                f"and drift gives {self.states}"
            )
        self.outputs = {0: self.states, 1: 1}.get(len(gain)) or gain[0]
        _check_rows("noise_sd", noise_sd, self.outputs, "output, and gain")
        _check_rows("state_sd", state_sd, self.states, "state, and drift")
        self.parameters = theta.size
        self.has_vector_state = bool(drift)
        self.has_vector_theta = bool(theta.ndim)
        goes_further = any(
            function.shape or function.takes_theta for function in self._functions[1:]
        )
        # The paper's own model, for which the scalar filter is faster.
        self.is_scalar = not (self.has_vector_state or self.has_vector_theta or goes_further)

    def at(self, theta: Array, t: Value) -> Matrices:
        """The last axis of `theta` is the parameter, and the others broadcast with `t`."""
        drift, gain, noise_sd, state_sd = self._functions
        noise = noise_sd.matrix(theta, t, self.outputs)
        shocks = state_sd.matrix(theta, t, self.states)
        return Matrices(
            drift.matrix(theta, t, self.states),
            gain.matrix(theta, t, self.states, as_row=True),
            noise @ noise.mT,
            shocks @ shocks.mT,
        )

    def rate_slopes(self, theta: Array, t: float) -> tuple[Array, Array]:
        """ȧ and ḟ at one point, with the parameter on the first axis."""
        drift, gain, _, _ = self._functions
        of_drift = slopes(lambda point: drift.matrix(point, t, self.states), theta)
        if not gain.takes_theta:
            return of_drift, np.zeros((self.parameters, self.outputs, self.states))
        return of_drift, slopes(lambda point: gain.matrix(point, t, self.states, True), theta)

    def names(self) -> list[str]:
        """Of the components of (Y(0), θ), as a user indexes them."""
        start = [f"start[{i}]" for i in range(self.states)] if self.has_vector_state else ["start"]
        if not self.has_vector_theta:
            return [*start, "theta"]
        return [*start, *(f"theta[{i}]" for i in range(self.parameters))]

    def as_state(self, values: Array) -> Array:
        """For the user: without the last axis if the state is a number."""
        return values if self.has_vector_state else values[..., 0]

    def as_variance(self, values: Array) -> Array:
        return values if self.has_vector_state else values[..., 0, 0]


def slopes(function: Callable[[Array], Array], theta: Array) -> Array:
    """The derivative in each parameter, on a new first axis. The batch of θ leads the values.

    They come from differences, since a user's function need not take complex numbers.
    """
    scales = np.maximum(np.abs(theta), 0.1)

    def along(direction: Array) -> Array:
        slope = derivative(lambda shift: function(theta + shift * scales * direction), 0.0)
        return (slope.T / (scales @ direction).T).T

    return np.array([along(direction) for direction in np.eye(theta.shape[-1])])


def as_numbers(name: str, value: object) -> Array:
    """A number or a regular array of them, all finite."""
    if not isinstance(value, list | tuple) and np.ndim(value) == 0:  # type: ignore[arg-type]
        return np.array(as_number(name, value))
    try:
        values = np.asarray(value)
    except ValueError:
        raise ValueError(f"the rows of {name} differ in length") from None
    if values.dtype.kind not in "fiu" or not values.size or not np.isfinite(values).all():
        raise ValueError(f"{name} must hold finite numbers, not {value!r}")
    return values.astype(float)


def as_theta(theta: ArrayLike) -> Array:
    values = as_numbers("theta", theta)
    if values.ndim > 1:
        raise ValueError(f"theta must be a number or a vector, but has shape {values.shape}")
    return values


def as_start(form: Coefficients, start: ArrayLike, name: str = "start") -> Array:
    """One number for each state. A single 0 serves them all, and so does a single `start_sd`."""
    values = as_numbers(name, start)
    if values.ndim == 0 and (form.states == 1 or values == 0 or name == "start_sd"):
        return np.full(form.states, values)
    if values.shape != (form.states,):
        raise ValueError(
            f"{name} needs a number for each state, and drift gives {form.states}, "
            f"but it is {values.tolist()}"
        )
    return values


def as_intervals(name: str, given: ArrayLike) -> Array:
    """One (low, high) or a list of them, with the two ends on the first axis."""
    entries: Value = given
    if isinstance(given, list | tuple | np.ndarray) and any(map(np.ndim, entries)):
        return np.transpose([as_interval(f"{name}[{i}]", ends) for i, ends in enumerate(entries)])
    return np.array(as_interval(name, entries))


def _check_rows(name: str, shape: tuple[int, ...], rows: int, source: str) -> None:
    if len(shape) > 2 or (shape and shape[0] != rows):
        raise ValueError(
            f"{name} has shape {shape}, but needs a row for each {source} gives {rows}"
        )
