"""The exact law of the model over steps of any length, from its stationary start."""

import math
from functools import partial

import numpy as np
from numpy.polynomial.polynomial import polyval

from hiddenstate.core.arrays import Value
from hiddenstate.core.kalman.signal_model import seen_at_once
from hiddenstate.core.kalman.system import Law, LawOf

_SERIES = [(-1) ** k * (2**k - 2) / math.factorial(k + 1) for k in range(2, 14)]


def mean_decay(z: Value) -> Value:
    """(1 − e⁻ᶻ)/z."""
    return -np.expm1(-z) / z


def integral_variance(z: Value) -> Value:
    """Var ∫₀¹ Y for rate z, unit diffusion and Y(0) = 0. The closed form cancels at small z."""
    small = np.real(z) < 0.1
    series = polyval(np.where(small, z, 0.0), _SERIES) if np.any(small) else 0.0
    return np.where(small, series, (1 - 2 * mean_decay(z) + mean_decay(2 * z)) / z**2)


def integrated_law(
    steps: Value, memory: Value, state_var: Value, noise_var: Value, mean: Value, gain: Value = 1.0
) -> Law:
    """The increments of X in eqs. (1.1)-(1.2). `memory` is the rate f and `state_var` is b²."""
    z = memory * steps
    span = steps * mean_decay(z)
    return Law(
        transition=np.exp(-z),
        loading=gain * span,
        state_var=state_var * steps * mean_decay(2 * z),
        covariance=gain * state_var * span**2 / 2,
        noise_var=gain**2 * state_var * steps**3 * integral_variance(z) + noise_var * steps,
        offset=mean * steps,
        start_mean=0.0,
        start_var=state_var / (2 * memory),
    )


def sampled_law(
    steps: Value, memory: Value, state_var: Value, noise_var: Value, mean: Value, gain: Value = 1.0
) -> Law:
    """mean + a·Y + noise, seen at the end of each step."""
    # A step of zero, between two readings at one time, adds nothing.
    fresh = state_var * steps * mean_decay(2 * memory * (steps + (steps == 0)))
    return seen_at_once(
        np.exp(-memory * steps), fresh, state_var / (2 * memory), noise_var, mean, gain
    )


def law_over(steps: Value, integrated: bool = True) -> LawOf:
    """The law as a function of the model's fields."""
    variance_law = partial(integrated_law if integrated else sampled_law, steps)

    def law(rate: Value, state_sd: Value, noise_var: Value, gain: Value, mean: Value) -> Law:
        return variance_law(rate, state_sd**2, noise_var, mean, gain)

    return law
