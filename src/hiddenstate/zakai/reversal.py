"""The reversed process (4.12) and the potential (2.7) of a diffusion."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.functions import derivative, evaluate
from hiddenstate.core.grid.diffusion import Diffusion


class Reversal(NamedTuple):
    step: Callable[[float, Array, Array, float, Array], Array]  # (t, ξ, θ, Δs, ΔB) -> the next ξ
    potential: Callable[[float, Array, Array], Value]  # c(t, ξ, θ)


def reversal_of(model: Diffusion, scale: float) -> Reversal:
    """Milstein's scheme, with derivatives in x by differences on the given scale of x."""

    def drift(t: float, theta: Array, x: Array) -> Array:
        return evaluate("drift", model.drift, t, x, theta)

    def variance(t: float, theta: Array, x: Array) -> Array:
        return evaluate("diffusion", model.diffusion, t, x, theta) ** 2

    def step(t: float, x: Array, theta: Array, ds: float, dB: Array) -> Array:
        slope = derivative(partial(variance, t, theta), x, scale=scale)
        noise = np.sqrt(variance(t, theta, x)) * dB + slope * (dB**2 - ds) / 4
        return x + (slope - drift(t, theta, x)) * ds + noise

    def potential(t: float, x: Array, theta: Array) -> Array:
        curvature = derivative(partial(variance, t, theta), x, 2, scale)
        return curvature / 2 - derivative(partial(drift, t, theta), x, scale=scale)

    return Reversal(step, potential)
