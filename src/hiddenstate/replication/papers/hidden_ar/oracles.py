"""Theory from the spectral density and from plain iteration. None of it uses the Kalman code."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.hidden_ar.printed import Symbols

SYMBOL = {"persistence": "a", "state_sd": "b", "gain": "f", "noise_var": "s"}
# The trapezoid rule converges geometrically on a smooth periodic function.
_FREQUENCIES = 2 * np.pi * np.arange(2048) / 2048
_LAG = np.exp(-1j * _FREQUENCIES)


def _spectrum(p: Symbols) -> Array:
    return p.f**2 * p.b**2 / (1 - 2 * p.a * np.cos(_FREQUENCIES) + p.a**2) + p.s


def _log_slopes(p: Symbols, symbols: Sequence[str]) -> Array:
    moved = [p._replace(**{symbol: getattr(p, symbol) + 1e-40j}) for symbol in symbols]
    return np.array([_spectrum(point).imag * 1e40 for point in moved]) / _spectrum(p)


def whittle(p: Symbols, symbols: Sequence[str]) -> Array:
    """Whittle's information: half the mean of ∂ log S ∂ log Sᵀ over frequency."""
    slopes = _log_slopes(p, symbols)
    return slopes @ slopes.T / (2 * len(_FREQUENCIES))


def divergence(trial: Symbols, true: Symbols) -> float:
    """The Kullback-Leibler divergence per observation."""
    ratio = _spectrum(true) / _spectrum(trial)
    return float(np.mean(ratio - 1 - np.log(ratio)) / 2)


def iterated_variance(p: Symbols) -> Value:
    """Eq. (26), run from γ = 0 until it has stopped."""
    a, b, f, s = p
    gamma = 0.0
    for _ in range(3000):
        gamma = a**2 * gamma + b**2 - a**2 * f**2 * gamma**2 / (s + f**2 * gamma)
    return gamma


def iterated_slope(p: Symbols) -> float:
    return iterated_variance(p._replace(b=p.b + 1e-40j)).imag * 1e40


def filter_risk(p: Symbols, symbols: Sequence[str]) -> float:
    """tr(I⁻¹ E ṁṁᵀ), with ṁ from the derivative of the filter's transfer function."""

    def transfer(point: Symbols) -> Array:
        gamma = iterated_variance(point)
        gain = point.a * point.f * gamma / (point.s + point.f**2 * gamma)
        return gain / (1 - (point.a - gain * point.f) * _LAG)

    def slope(symbol: str, step: float = 1e-4) -> Array:
        at = [
            transfer(p._replace(**{symbol: getattr(p, symbol) + k * step})) for k in (-2, -1, 1, 2)
        ]
        return (at[0] - 8 * at[1] + 8 * at[2] - at[3]) / (12 * step)

    slopes = np.array([slope(symbol) for symbol in symbols])
    sensitivity = ((slopes * _spectrum(p)) @ slopes.conj().T).real / len(_FREQUENCIES)
    return float(np.trace(np.linalg.solve(whittle(p, symbols), sensitivity)))


def statistic_moments(p: Symbols) -> tuple[Array, Array]:
    """The limits of S₁, S₂, S₃, and those of T times their variances (Bartlett's formula)."""
    weighted = np.cos(np.outer(range(3), _FREQUENCIES)) * np.abs(1 - _LAG) ** 2 * _spectrum(p)
    return weighted.mean(axis=1), 2 * (weighted**2).mean(axis=1)


def statistic_power_mean(p: Symbols, length: Value, power: int) -> Value:
    """E u^power for the standardised S₁ of this length, up to a relative error of order 1/length.

    S₁ is a Gaussian quadratic form, so its cumulants are integrals of powers of a spectrum.
    """
    spectrum = np.abs(1 - _LAG) ** 2 * _spectrum(p)
    scaled = spectrum / np.sqrt(2 * (spectrum**2).mean())

    def cumulant(order: int) -> Value:
        factor = 2 ** (order - 1) * math.factorial(order - 1)
        return factor * (scaled**order).mean() * length ** (1 - order / 2)

    moments: list[Value] = [1.0]
    for n in range(1, power + 1):
        terms = (math.comb(n - 1, k - 1) * cumulant(k) * moments[n - k] for k in range(2, n + 1))
        moments.append(sum(terms))
    return moments[power]


def newton_bias(starts: Array, p: Symbols, symbols: Sequence[str]) -> Array:
    """Where one scoring step from each start ends on an endless series, less the truth."""
    start = p._replace(**{symbol: starts[..., [i]] for i, symbol in enumerate(symbols)})
    slopes = np.moveaxis(_log_slopes(start, symbols), 0, -2)
    score = slopes @ (_spectrum(p) / _spectrum(start) - 1)[..., None]
    step = np.linalg.solve(slopes @ slopes.swapaxes(-1, -2), score)[..., 0]
    return starts + step - [getattr(p, symbol) for symbol in symbols]


def learning_cost(p: Symbols) -> float:
    """The κ in the one-step risk of b, [1 + κ(t − τ)/τ²] ÷ [(t − τ) I].

    A Newton step from b̄ leaves the bias c(b̄ − b)², and b̄ is normal with variance V/τ.
    """

    step = 1e-3 * p.b
    c = newton_bias(p.b + step * np.array([[-1.0], [1.0]]), p, "b").sum() / (2 * step**2)
    V = statistic_moments(p)[1][0] * ((1 + p.a) / (4 * p.f**2 * p.b)) ** 2
    return 3 * c**2 * V**2 * whittle(p, "b")[0, 0]


def dense_loglikelihood(x: Array, p: Symbols) -> float:
    covariances = p.f**2 * p.b**2 * p.a ** np.arange(len(x)) / (1 - p.a**2)
    return multivariate_normal.logpdf(x, cov=toeplitz(covariances) + p.s * np.eye(len(x)))
