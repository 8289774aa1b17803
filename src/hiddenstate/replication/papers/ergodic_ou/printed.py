"""The paper's formulas, letter for letter. A few are wrong: use `hiddenstate.ergodic_ou`."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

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

    def gamma_slope(self, symbol: str) -> Value:
        """γ̇, by the complex step."""
        return np.imag(self._replace(**{symbol: getattr(self, symbol) + 1e-40j}).gamma) * 1e40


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
    slope = p.gamma_slope("a")
    return (slope * p.a**2 + 2 * p.gamma * p.a) ** 2 / (2 * p.s * (p.f * p.s + p.gamma * p.a**2))


def derivative_variance(p: Symbols) -> Value:
    """q of §4."""
    return p.b**2 * p.a**2 / (p.s * p.r**3)


def gain_sensitivity(p: Symbols) -> Value:
    """N of §5."""
    return (p.gamma * p.a**2 + 2 * p.gamma * p.a) / np.sqrt(p.s)


def mean_statistic(p: Symbols, start: float, length: int) -> Value:
    """E S_K in the proof of Proposition 1, for the initial variance d² = `start`."""
    a, b, f, _ = p
    transient = np.exp(-2 * f * np.arange(1, length + 1)).sum()
    weight = (np.exp(f) - 1) ** 2 * a**2 * (2 * f * start - b**2) / (2 * f**3 * length)
    return weight * transient + moment_limits(p)[0]


def limit_in_the_proof(p: Symbols) -> Value:
    """The limit of S_K as that proof displays it."""
    a, b, f, s = p
    return a**2 * b**2 / f**-3 * (np.exp(-f) - 1 + f) + s


def moment_ratio(x: Value) -> Value:
    """φ of §6.1."""
    return 2 * (np.expm1(-x) + x) / np.expm1(-x) ** 2


def derivative_responses(p: Symbols, frequency: Array) -> dict[tuple[str, int], Array]:
    """The response to dX of each derivative of m, by parameter and order, from its equation."""
    a, _, f, s = p
    gamma, pole = p.gamma, 1j * frequency + f + p.gamma * a**2 / s
    in_f, in_b, in_a = (p.gamma_slope(symbol) for symbol in "fba")
    curvature = s / a**2 * (1 / p.r - f**2 / p.r**3)  # γ̈ in f
    m = gamma * a / s / pole
    first = (in_f * a / s - (1 + in_f * a**2 / s) * m) / pole
    second = (
        curvature * a / s - 2 * (1 + in_f * a**2 / s) * first - curvature * a**2 / s * m
    ) / pole
    return {
        ("f", 1): first,  # (3.2)
        ("f", 2): second,  # (3.3)
        ("b", 1): in_b * a / s * (1 - a * m) / pole,
        ("a", 1): ((in_a * a + gamma) / s - (in_a * a**2 + 2 * gamma * a) / s * m) / pole,
    }
