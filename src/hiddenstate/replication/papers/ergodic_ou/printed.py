"""The paper's formulas, letter for letter. A few are wrong: use `hiddenstate.ergodic_ou`."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array, Value


class Symbols(NamedTuple):
    a: Value
    b: Value
    f: Value
    s: Value  # σ²

    @classmethod
    def of(cls, parameters: Mapping[str, Value]) -> "Symbols":
        return cls(*(parameters[name] for name in ("gain", "state_sd", "rate", "noise_var")))

    @property
    def r(self) -> Value:
        return np.sqrt(self.f**2 + self.b**2 * self.a**2 / self.s)

    @property
    def gamma(self) -> Value:
        a, b, f, s = self
        return f * s / a**2 * (np.sqrt(1 + b**2 * a**2 / (f**2 * s)) - 1)


def riccati(p: Symbols, start: float, t: Array) -> Array:
    """γ(ϑ, t) of §3."""
    decay = np.exp(-2 * p.r * t)
    return decay / (1 / (start - p.gamma) + p.a**2 / (2 * p.r * p.s) * (1 - decay)) + p.gamma


def moment_limits(p: Symbols) -> Array:
    """Φ and Ξ of §6.1."""
    a, b, f, s = p
    scale = a**2 * b**2 / f**3
    return np.array([scale * (np.exp(-f) - 1 + f) + s, scale / 2 * (np.exp(-f) - 1) ** 2])


def gain_estimate(statistics: Array, p: Symbols) -> Array:
    """The preliminary estimator of §5."""
    return p.f**3 * (statistics[..., :1] - p.s) / (p.b**2 * (np.exp(p.f) - 1 + p.f))


def information_f(p: Symbols) -> Value:
    slope = p.f / p.r
    return 1 / (2 * p.f) - 2 * slope / (p.r + p.f) + slope**2 / (2 * p.r)


def information_b(p: Symbols) -> Value:
    return p.b**2 * p.a**4 / (2 * p.s**2 * p.r**3)


def information_a(p: Symbols) -> Value:
    slope = p._replace(a=p.a + 1e-40j).gamma.imag * 1e40
    return (slope * p.a**2 + 2 * p.gamma * p.a) ** 2 / (2 * p.s * (p.f * p.s + p.gamma * p.a**2))


def derivative_variance(p: Symbols) -> Value:
    """q of §4."""
    return p.b**2 * p.a**2 / (p.s * p.r**3)


@njit(cache=True, nogil=True)
def mixed_score(x: Array, learning: int, first: Array, slope: Array, second: Array) -> float:
    """The integral of the two-step process in §6.2: ṁ at θ̄, against the innovations at θ*.

    Each array holds a steady predictor's decay and gain, and the log of its innovation variance:
    at θ̄, their derivatives there, and at θ*.
    """
    early = d_early = late = linear = squares = 0.0
    for k, value in enumerate(x):
        if k >= learning:
            linear += d_early * (value - late)
            squares += (value - late) ** 2
        d_early = first[0] * d_early + (slope[0] * early + slope[1] * value)
        early = first[0] * early + first[1] * value
        late = second[0] * late + second[1] * value
    spread = np.exp(second[2])
    return linear / spread + slope[2] * (squares / spread - (len(x) - learning)) / 2
