"""A diffusion with unknown parameters, observed in white noise."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value, as_positive, as_series, as_times
from hiddenstate.core.functions import Coefficient

# A list, a matrix or an array of numbers.
Components: TypeAlias = Value


@dataclass(frozen=True)
class Diffusion:
    """dX = b(t, X, θ) dt + σ(t, X, θ) dW, seen through dY = h(X) dt + α dV.

    `drift` is b, `diffusion` is σ, `observe` is h and `noise` is α. `initial(x, θ)` is the density
    of X at the first time, up to a constant. Each function may be a number instead, and is faster
    if it takes NumPy arrays. Set `autonomous` if b and σ ignore t, which is much faster.

    A state or a θ with several components is indexed on its first axis, as `x[0]` and `theta[1]`.
    `drift` then gives a list. `diffusion` is a number, a diagonal or a matrix with a row for each
    component, or a function that gives one. For several channels `observe` gives a list, and
    `noise` may be one too.
    """

    drift: Coefficient | Components
    diffusion: Coefficient | Components
    observe: Coefficient | Components
    initial: Coefficient
    noise: float | Components = 1.0
    autonomous: bool = False

    def __post_init__(self) -> None:
        noise: Value = self.noise
        for size in noise if is_list(noise) else [noise]:
            as_positive("noise", size)

    def has_channels(self, x: float) -> bool:
        """Whether the noise, or h at this scalar state, is a list."""
        seen = self.observe
        # A function that takes arrays only is left for `evaluate` to judge.
        with suppress(Exception):
            seen = seen(x) if callable(seen) else seen
        return is_list(self.noise) or is_list(seen)


def is_list(value: Value) -> bool:
    return isinstance(value, list | tuple) or np.ndim(value) > 0


def is_nested(value: Value) -> bool:
    """Whether intervals or nodes are given for each of several components."""
    return is_list(value) and len(value) > 0 and is_list(next(iter(value)))


def as_path(y: ArrayLike, times: ArrayLike) -> tuple[Array, Array]:
    """The cumulative observation and its times, without the gaps."""
    y = as_series(y)
    times, seen = as_times(times, len(y)), ~np.isnan(y)
    if seen.sum() < 2:
        raise ValueError("the series is too short: a cumulative series needs 2 values or more")
    return y[seen], times[seen]
