"""The stationary filter of a system with constant coefficients, in closed form."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value, outer
from hiddenstate.core.kalman.system import Law, LinearSystem


class SteadyFilter(NamedTuple):
    """m[k] = decay·m[k-1] + gain·(x[k] − offset), with its error and innovation variances."""

    decay: Value
    gain: Value
    variance: Value
    innovation_var: Value


class SteadyMoments(NamedTuple):
    """Stationary second moments of the filter's derivatives, at the true parameters."""

    information: Array  # Fisher information per step
    sensitivity: Array  # E[ṁ ṁᵀ]

    @property
    def filter_risk(self) -> Array:
        """tr(I⁻¹ E[ṁ ṁᵀ]): steps × the mean squared error that efficient estimates add."""
        return np.trace(np.linalg.solve(self.information, self.sensitivity), axis1=-2, axis2=-1)


def steady_filter(law: Law) -> SteadyFilter:
    """The positive root of the algebraic Riccati equation, and its gain."""
    transition, loading, state_var, covariance, noise_var = law[:5]
    half = (
        loading**2 * state_var
        - noise_var * (1 - transition) * (1 + transition)
        - 2 * transition * loading * covariance
    ) / 2
    determinant = state_var * noise_var - covariance**2
    stable = np.abs(half) + np.sqrt(half**2 + loading**2 * determinant)
    # The second form avoids cancellation when the noise dominates.
    variance = np.where(half >= 0, stable, determinant) / np.where(half >= 0, loading**2, stable)
    innovation_var = loading**2 * variance + noise_var
    return SteadyFilter(
        decay=(transition * noise_var - loading * covariance) / innovation_var,
        gain=(transition * loading * variance + covariance) / innovation_var,
        variance=variance,
        innovation_var=innovation_var,
    )


class Settled(NamedTuple):
    """A constant system and its steady filter. Derivatives have the parameter as a last axis."""

    law: Law
    law_slopes: Law
    filter: SteadyFilter
    filter_slopes: SteadyFilter


def settle(system: LinearSystem) -> Settled:
    """From the coefficients of the first step."""
    fields = [system.coefficients[..., 0, :, field] for field in range(6)]
    law = Law._make([*(field[..., :1] for field in fields), 0.0, 0.0])
    slopes = Law._make([*(field[..., 1:] for field in fields), 0.0, 0.0])
    steady = steady_filter(law)
    return Settled(law, slopes, steady, _steady_slopes(law, slopes, steady))


def _steady_slopes(law: Law, slope: Law, steady: SteadyFilter) -> SteadyFilter:
    transition, loading = law.transition, law.loading
    decay, gain, variance, spread = steady
    # The gain is optimal, so its own derivative drops out of the variance's.
    at_fixed_gain = slope.transition - gain * slope.loading
    d_variance = (
        2 * decay * variance * at_fixed_gain
        + slope.state_var
        + gain * (gain * slope.noise_var - 2 * slope.covariance)
    ) / ((1 - decay) * (1 + decay))
    d_spread = loading * (loading * d_variance + 2 * slope.loading * variance) + slope.noise_var
    d_cross = (
        (slope.transition * loading + transition * slope.loading) * variance
        + transition * loading * d_variance
        + slope.covariance
    )
    d_gain = (d_cross - gain * d_spread) / spread
    return SteadyFilter(at_fixed_gain - loading * d_gain, d_gain, d_variance, d_spread)


def steady_moments(system: LinearSystem) -> SteadyMoments:
    """Solve the Lyapunov equations of the filter m and its gradient ṁ.

    Both are driven by the innovation v: m' = F m + K v and ṁ' = L ṁ + (Ḟ − K Ḣ) m + K̇ v.
    """
    law, slope, (decay, gain, _, spread), (_, d_gain, _, d_spread) = settle(system)
    transition, loading = law.transition, law.loading
    d_decay = slope.transition - gain * slope.loading
    forgetting = (1 - decay) * (1 + decay)

    mean_var = gain**2 * spread / ((1 - transition) * (1 + transition))
    with_mean = (transition * d_decay * mean_var + d_gain * gain * spread) / (
        1 - decay * transition
    )
    level = -gain * slope.offset / (1 - decay)
    fluctuation = (
        _symmetric(decay * with_mean, d_decay)
        + outer(mean_var * d_decay, d_decay)
        + outer(spread * d_gain, d_gain)
    ) / forgetting[..., None]
    prediction_level = slope.offset + loading * level
    prediction = (
        outer(mean_var * slope.loading, slope.loading)
        + _symmetric(loading * with_mean, slope.loading)
        + loading[..., None] ** 2 * fluctuation
        + outer(prediction_level, prediction_level)
    )
    information = prediction / spread[..., None] + outer(d_spread / spread, d_spread / spread) / 2
    return SteadyMoments(information, sensitivity=fluctuation + outer(level, level))


def _symmetric(left: Array, right: Array) -> Array:
    return outer(left, right) + outer(right, left)
