"""The limits as ε → 0, in continuous time, from an ODE solver and not from the filter's code."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from hiddenstate.core.arrays import Array, Value, as_times
from hiddenstate.core.functions import derivative, evaluate
from hiddenstate.small_noise.model import SmallNoise


class StartBound(NamedTuple):
    """Least variances ÷ ε², at each time."""

    start: Array  # 1/Iᵗ
    filter: Array  # Φ(0, t)²/Iᵗ


class LimitLaw(NamedTuple):
    """Variances ÷ ε² of the limits, at each time."""

    covariance: Array  # of the estimates of (Y(0), θ): the inverse of the information
    filter: Array  # of m* − m


class Limit(NamedTuple):
    """The noiseless system at one time."""

    decay: float  # A(t)
    precision: float  # f²/σ²
    variance: float  # γ*
    drift_slope: float  # ȧ
    state: float  # y
    sensitivity: Array  # ẏ in (Y(0), θ)


def solve(
    flow: Callable[[float, Array], ArrayLike], first: float, last: float, start: ArrayLike
) -> Callable[..., Array]:
    """The solution as a function of time."""
    return solve_ivp(
        flow, (first, last), start, "DOP853", dense_output=True, rtol=1e-11, atol=1e-13
    ).sol


def noiseless(
    model: SmallNoise, start: float, theta: float, end: float
) -> Callable[[float], Limit]:
    """Eq. (19), with y and the ẏ of §2.1.2."""

    def describe(t: float, values: Array) -> Limit:
        def drift(value: float) -> float:
            return float(evaluate("drift", model.drift, value, t))

        precision = (
            float(evaluate("gain", model.gain, t) / evaluate("noise_sd", model.noise_sd, t)) ** 2
        )
        slope = derivative(drift, theta, scale=max(abs(theta), 0.1))
        return Limit(
            drift(theta) - precision * values[0], precision, values[0], slope, values[1], values[2:]
        )

    def flow(t: float, values: Array) -> list[Value]:
        at = describe(t, values)
        drift = at.decay + at.precision * at.variance
        riccati = (drift + at.decay) * at.variance + evaluate("state_sd", model.state_sd, t) ** 2
        first, second = at.decay * at.sensitivity
        return [riccati, drift * at.state, first, second + at.drift_slope * at.state]

    solution = solve(flow, 0.0, end, [0.0, start, 1.0, 0.0])
    return lambda t: describe(t, solution(t))


def start_bound(model: SmallNoise, times: ArrayLike, *, theta: float = 0.0) -> StartBound:
    """The variance of the MLE (11), and the lower bound of §2.1.1 that the filter (15) attains."""
    times = as_times(times)
    if times[0] <= 0:
        raise ValueError("the times must be positive")
    limit = noiseless(model, 1.0, theta, times[-1])
    information = solve(
        lambda t, _: [(at := limit(t)).precision * at.sensitivity[0] ** 2], 0.0, times[-1], [0.0]
    )(times)[0]
    return StartBound(
        1 / information, np.array([limit(t).sensitivity[0] for t in times]) ** 2 / information
    )


def limit_law(
    model: SmallNoise,
    times: ArrayLike,
    *,
    start: float,
    theta: float,
    learning: float,
    restart: float,
) -> LimitLaw:
    """Proposition 1, and Theorem 1 with (28) corrected, at times from the restart on."""
    times = as_times(times)
    if not 0 <= learning < restart <= times[0]:
        raise ValueError("need 0 ≤ learning < restart ≤ the first time")
    return limit_moments(noiseless(model, start, theta, times[-1]), times, learning, restart)


def limit_moments(
    limit: Callable[[float], Limit],
    times: Array,
    learning: float,
    restart: float,
    first: Array | None = None,
) -> LimitLaw:
    """The filter's error obeys dξ = (Aξ + ȧyη)dt, where η is the last entry of I⁻¹M, and the
    score M is a martingale with variance I. So E[ξM] and E[ξ²] follow linear equations. At the
    restart ξ is `first` times I⁻¹M, and `first` is ẏ there unless given.
    """
    size = len(limit(restart).sensitivity)

    def gathering(t: float, _: Array) -> Array:
        at = limit(t)
        return at.precision * np.outer(at.sensitivity, at.sensitivity).ravel()

    gathered = solve(gathering, learning, times[-1], np.zeros(size**2))

    def covariance(t: float) -> Value:
        return np.linalg.inv(gathered(t).reshape(size, size))

    def flow(t: float, values: Array) -> Array:
        at, with_score = limit(t), values[:-1]
        push = at.drift_slope * at.state
        variance = 2 * (at.decay * values[-1] + push * covariance(t)[-1] @ with_score)
        return np.r_[at.decay * with_score + push * np.eye(size)[-1], variance]

    first = limit(restart).sensitivity if first is None else first
    moments = solve(flow, restart, times[-1], np.r_[first, first @ covariance(restart) @ first])
    return LimitLaw(np.array([covariance(t) for t in times]), moments(times)[-1])
