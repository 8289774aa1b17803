"""A scalar diffusion with one unknown parameter, observed in white noise."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_positive, as_series, as_times
from hiddenstate.core.functions import Coefficient


@dataclass(frozen=True)
class Diffusion:
    """dX = b(t, X, θ) dt + σ(t, X, θ) dW, seen through dY = h(X) dt + α dV.

    `drift` is b, `diffusion` is σ, `observe` is h and `noise` is α. `initial(x, θ)` is the density
    of X at the first time, up to a constant. Each function may be a number instead, and is faster
    if it takes NumPy arrays. Set `autonomous` if b and σ ignore t, which is much faster.
    """

    drift: Coefficient
    diffusion: Coefficient
    observe: Coefficient
    initial: Coefficient
    noise: float = 1.0
    autonomous: bool = False

    def __post_init__(self) -> None:
        as_positive("noise", self.noise)


def as_path(y: ArrayLike, times: ArrayLike) -> tuple[Array, Array]:
    """The cumulative observation and its times, without the gaps."""
    y = as_series(y)
    times, seen = as_times(times, len(y)), ~np.isnan(y)
    if seen.sum() < 2:
        raise ValueError("the series is too short: a cumulative series needs 2 values or more")
    return y[seen], times[seen]
