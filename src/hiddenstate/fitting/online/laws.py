"""The families' laws over one step, compiled: `Family.law` takes longer than a whole update may.

Kernels in the other files call these, and numba's cache will not notice a change here. After one,
delete this folder's __pycache__.
"""

import math

import numpy as np
from numba import njit
from numba.extending import register_jitable

from hiddenstate.core.arrays import Array, Indices, Value
from hiddenstate.fitting.family import Family

LATTICE, SAMPLED, INTEGRATED = 0, 1, 2
COMPLEX_STEP = 1e-60
# Below this, the closed forms cancel, and their Taylor series are exact to rounding.
_SMALL = 0.1
_DECAY_SERIES = np.array([(-1) ** k / math.factorial(k + 1) for k in range(10)])
_INTEGRAL_SERIES = np.array([(-1) ** k * (2**k - 2) / math.factorial(k + 1) for k in range(2, 14)])
# Without any noise, two readings at one time would have no density. The series is standardised.
_LEAST_REPEAT_NOISE = 1e-12


def kind_of(family: Family) -> int:
    return LATTICE if family.on_lattice else INTEGRATED if family.cumulative else SAMPLED


@register_jitable(error_model="numpy")
def signal_law(kind: int, step: float, memory: Value) -> tuple[Value, Value, Value, Value, Value]:
    """The first five fields of `Law`, for state_var 1 and no noise. `memory` may be complex."""
    if kind == LATTICE:
        # Whole steps are composed by doubling, since a complex power of a negative base is inexact.
        transition, fresh = 1 + 0 * memory, 0 * memory
        power, gathered, left = memory, transition, int(step)
        while left:
            if left & 1:
                transition, fresh = transition * power, fresh * power * power + gathered
            power, gathered, left = power * power, gathered * (1 + power * power), left >> 1
        return transition, transition, fresh, fresh, fresh
    z = memory * step
    transition = np.exp(-z)
    small = z.real < _SMALL
    decay = _polynomial(_DECAY_SERIES, z) if small else (1 - transition) / z
    double_decay = decay * (1 + transition) / 2
    fresh = step * double_decay
    if kind == SAMPLED:
        return transition, transition, fresh, fresh, fresh
    span = step * decay
    integral = (
        _polynomial(_INTEGRAL_SERIES, z) if small else (1 - 2 * decay + double_decay) / (z * z)
    )
    return transition, span, fresh, span * span / 2, step * step * step * integral


@register_jitable
def _polynomial(coefficients: Array, z: Value) -> Value:
    total = 0 * z
    for k in range(len(coefficients) - 1, -1, -1):
        total = total * z + coefficients[k]
    return total


def stationary_variance(kind: int, memory: Value) -> Value:
    """Of the signal, for state_var 1."""
    return 1 / ((1 - memory) * (1 + memory)) if kind == LATTICE else 1 / (2 * memory)


def stationary_start(kind: int, points: Array, free: Indices) -> Array:
    """The filter and its derivatives before any observation, as in `LinearSystem.start`."""
    variance = stationary_variance(kind, points[:, 0] + 1j * COMPLEX_STEP)
    start = np.zeros((len(points), 5, 2))
    start[:, 0, 1] = points[:, 1] * variance.real
    start[:, 1, 1] = points[:, 1] * variance.imag / COMPLEX_STEP
    start[:, 2, 1] = variance.real
    return start.take([0, *(free + 1)], axis=1)


@njit(cache=True)
def coefficients(kind: int, steps: Array, point: Array, free: Indices) -> Array:
    """The law and its derivatives at each step, as in `LinearSystem.coefficients`."""
    out = np.zeros((len(steps), 1 + len(free), 6))
    for t in range(len(steps)):
        law = signal_law(kind, steps[t], complex(point[0], COMPLEX_STEP))
        unit = steps[t] if kind == INTEGRATED else 1.0
        for field in range(5):
            factor = point[1] if field >= 2 else 1.0
            out[t, 0, field] = factor * law[field].real
            for j in range(len(free)):
                if free[j] == 0:
                    out[t, j + 1, field] = factor * law[field].imag / COMPLEX_STEP
                elif free[j] == 1 and field >= 2:
                    out[t, j + 1, field] = law[field].real
        out[t, 0, 4] += unit * (point[2] if steps[t] else max(point[2], _LEAST_REPEAT_NOISE))
        out[t, 0, 5] = unit * point[3]
        for j in range(len(free)):
            if free[j] >= 2:
                out[t, j + 1, free[j] + 2] = unit
    return out
