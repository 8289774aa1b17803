"""Theory from spectra, quadrature and an ODE solver. None of it uses the Kalman code."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols

SYMBOL = {"rate": "f", "state_sd": "b", "gain": "a"}


def _moved(p: Symbols, symbol: str) -> Symbols:
    return p._replace(**{symbol: getattr(p, symbol) + 1e-40j})


def _spectrum(p: Symbols, frequency: Value) -> Value:
    return p.a**2 * p.b**2 / (frequency**2 + p.f**2) + p.s


def _over_frequency(function: Callable[[float], float]) -> float:
    """The integral over the line ÷ 2π, of an even function."""
    return quad(function, 0, np.inf, epsabs=0, epsrel=1e-12)[0] / np.pi


def whittle(p: Symbols, symbols: Sequence[str]) -> Array:
    """Information per unit of time in a continuous record."""

    def slope(symbol: str, w: float) -> float:
        return _spectrum(_moved(p, symbol), w).imag * 1e40 / _spectrum(p, w)

    def entry(i: str, j: str) -> float:
        return _over_frequency(lambda w: slope(i, w) * slope(j, w)) / 2

    return np.array([[entry(i, j) for j in symbols] for i in symbols])


def _covariances(p: Symbols, step: float) -> tuple[Value, Value]:
    """The variance of an increment, and its covariance with the next, by Gauss quadrature."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    lag = step * (nodes + 1) / 2
    overlap = weights * step / 2 * (step - lag) * p.a**2 * p.b**2 / (2 * p.f)
    near = overlap @ (np.exp(-p.f * (step - lag)) + np.exp(-p.f * (step + lag)))
    return 2 * overlap @ np.exp(-p.f * lag) + p.s * step, near


def moment_limits(p: Symbols) -> Array:
    return np.array(_covariances(p, 1.0))


def statistic_covariance(p: Symbols) -> Array:
    """K times the covariance of (S, R), by Bartlett's formula."""
    cosine, spectrum = _sampled_spectrum(p, 1.0)
    weighted = np.array([spectrum, cosine * spectrum])
    return 2 * weighted @ weighted.T / len(cosine)


def _sampled_spectrum(p: Symbols, step: float) -> tuple[Array, Array]:
    """cos ω and the spectrum of the increments, on an even grid of frequencies."""
    count = int(max(2048, 60 / (np.real(p.f) * step)))
    cosine = np.cos(2 * np.pi * np.arange(count) / count)
    (variance, near), decay = _covariances(p, step), np.exp(-p.f * step)
    return cosine, variance + 2 * near * (cosine - decay) / (1 - 2 * decay * cosine + decay**2)


def sampled_whittle(p: Symbols, symbols: Sequence[str], step: float) -> Array:
    """Information per unit of time in the increments over `step`."""
    moved = np.array([_sampled_spectrum(_moved(p, symbol), step)[1] for symbol in symbols])
    slopes = moved.imag * 1e40 / moved.real
    return slopes @ slopes.T / (2 * slopes.shape[1] * step)


def riccati(p: Symbols, start: float, t: Array) -> Array:
    """Eq. (1.6), solved numerically."""

    def flow(_: float, gamma: Array) -> Array:
        return -2 * p.f * gamma - gamma**2 * p.a**2 / p.s + p.b**2

    return solve_ivp(flow, (0, t[-1]), [start], "DOP853", t, rtol=1e-12, atol=1e-14).y[0]


def derivative_variance(p: Symbols, symbol: str) -> float:
    """E ṁ², from the derivative of the filter's transfer function K/(iω + f + aK)."""

    def gain(point: Symbols) -> Value:
        return (np.sqrt(point.f**2 + point.a**2 * point.b**2 / point.s) - point.f) / point.a

    moved = _moved(p, symbol)
    K, dK = gain(p), gain(moved).imag * 1e40
    pole, d_pole = p.f + p.a * K, (moved.f + moved.a * gain(moved)).imag * 1e40
    return _over_frequency(
        lambda w: (
            abs(dK / (1j * w + pole) - K * d_pole / (1j * w + pole) ** 2) ** 2 * _spectrum(p, w)
        )
    )


def dense_loglikelihood(increments: Array, p: Symbols, step: float) -> float:
    variance, near = _covariances(p, step)
    later = near * np.exp(-p.f * step * np.arange(len(increments) - 1))
    return multivariate_normal.logpdf(increments, cov=toeplitz(np.r_[variance, later]))
