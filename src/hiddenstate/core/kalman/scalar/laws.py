"""The exact law of one step of each model, compiled.

These are the laws of the models' own modules, in the form that the filters here read. A parameter
may be lanes, a float, or a complex number whose imaginary part carries a derivative.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.core.types import Complex
from numba.extending import overload

from hiddenstate.core.arrays import Value
from hiddenstate.core.compiling.kernels import inlined, inner
from hiddenstate.core.lanes import Lanes, LanesType, as_exponent, if_below

AUTOREGRESSION, SAMPLED, CUMULATIVE = range(3)
COMPLEX_STEP = 1e-60
_EXPM1 = tuple(1 / math.factorial(k) for k in range(1, 13))
_LOG_2 = math.log(2)
# Adding this rounds to a whole number, and leaves it in the lowest bits with the exponent's bias.
_ROUNDER = 1.5 * 2**52 + 1023
_INTEGRAL = tuple((-1) ** k * (2**k - 2) / math.factorial(k + 1) for k in range(13, 1, -1))


class Step(NamedTuple):
    """The first five are as in `Law`. The state's variance V becomes (carried·V + added) / S."""

    transition: Lanes
    loading: Lanes
    state_var: Lanes
    covariance: Lanes
    noise_var: Lanes
    carried: Lanes
    added: Lanes


def state_var_for(kind: int, memory: Value) -> Value:
    """The state_var that gives the signal a stationary variance of 1."""
    return (1 - memory) * (1 + memory) if kind == AUTOREGRESSION else 2 * memory


compiled_state_var_for = inlined(state_var_for)


def _decay_less_one(z: Lanes) -> Lanes:
    """e⁻ᶻ − 1 for z ≥ 0."""
    return np.expm1(-z)


@overload(_decay_less_one, strict=False, jit_options={"forceinline": True, "_nrt": False})
def _compiled_decay_less_one(z: Any) -> Any:
    if isinstance(z, LanesType):
        return _in_lanes
    return _with_derivative if isinstance(z, Complex) else lambda z: math.expm1(-z)


def _with_derivative(z: complex) -> complex:
    less_one = math.expm1(-z.real)
    return complex(less_one, -z.imag * (1 + less_one))


def _in_lanes(z: Lanes) -> Lanes:
    """To a relative 1e-15, from e⁻ᶻ = 2ᵏ·eʳ with r small.

    The series is summed in Estrin's order, whose terms do not wait for each other.
    """
    z = if_below(z, 50.0, z, 50.0)
    rounded = _ROUNDER - z * (1 / _LOG_2)
    power, r = as_exponent(rounded), (_ROUNDER - rounded) * _LOG_2 - z
    c, r2 = _EXPM1, r * r
    r4 = r2 * r2
    low = (c[0] + c[1] * r) + (c[2] + c[3] * r) * r2
    middle = (c[4] + c[5] * r) + (c[6] + c[7] * r) * r2
    high = (c[8] + c[9] * r) + (c[10] + c[11] * r) * r2
    return (low + (middle + high * r4) * r4) * (power * r) + (power - 1.0)


@inlined
def seen_at_once(transition: Lanes, fresh: Lanes, noise: Lanes) -> Step:
    carried = transition * transition * noise
    return Step(transition, transition, fresh, fresh, fresh + noise, carried, fresh * noise)


@inlined
def sampled(rate: Lanes, stationary: Lanes, noise: Lanes, step: float) -> Step:
    less_one = _decay_less_one(rate * step)
    return seen_at_once(1.0 + less_one, stationary * less_one * (-2.0 - less_one), noise)


@inlined
def cumulative(rate: Lanes, state_var: Lanes, noise_var: Lanes, step: float) -> Step:
    """An increment of the signal's integral plus Brownian noise."""
    z = rate * step
    less_one, inverse = _decay_less_one(z), -1.0 / z
    once = less_one * inverse
    twice = once * (1.0 + 0.5 * less_one)
    series = _INTEGRAL[0] * z + _INTEGRAL[1]
    for k in range(2, 12):
        series = series * z + _INTEGRAL[k]
    integral = if_below(z, 0.1, series, (1.0 - 2.0 * once + twice) * inverse * inverse)
    transition, loading, fresh = 1.0 + less_one, step * once, state_var * step * twice
    covariance = 0.5 * state_var * loading * loading
    noise = step * (state_var * step * step * integral + noise_var)
    carried = transition * (transition * noise - 2.0 * loading * covariance)
    carried += loading * loading * fresh
    added = fresh * noise - covariance * covariance
    return Step(transition, loading, fresh, covariance, noise, carried, added)


@inner
def signal_law(kind: int, step: float, memory: Value) -> Step:
    """For a state_var of 1 and no noise, over any step. `memory` is one number."""
    none = 0 * memory
    if kind == CUMULATIVE:
        return cumulative(memory, 1 + none, none, step)
    if kind == SAMPLED:
        return sampled(memory, 0.5 / memory, none, step)
    # Whole steps are composed by doubling, since a complex power of a negative base is inexact.
    transition, fresh = 1 + none, none
    power, gathered, left = memory, transition, int(step)
    while left:
        if left & 1:
            transition, fresh = transition * power, fresh * power * power + gathered
        power, gathered, left = power * power, gathered * (1 + power * power), left >> 1
    return seen_at_once(transition, fresh, none)
