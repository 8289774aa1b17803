"""The paper's formulas for its example, letter for letter. Its estimator is not consistent."""

import math

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array, Indices, Value
from hiddenstate.replication.papers.mean_reversion.settings import Example

# K(θ) ÷ θ: §IV takes 2, and the least that Assumption 1 allows is 1.
LIPSCHITZ = {"K = 2θ": 2.0, "K = θ": 1.0}
AS_PRINTED = "K = 2θ"


def shape(x: Value) -> Value:
    """f(x, θ) ÷ θ."""
    return x / np.sqrt(1 + x * x)


def girsanov_drift(p: Example, x: Array) -> Array:
    """The m of eq. (2), which solves μf + gm = 0."""
    return -p.theta / np.sqrt(1 + x * x)


def steady_gain(p: Example, theta: Value, factor: float = LIPSCHITZ[AS_PRINTED]) -> Value:
    """Eq. (12), where m = ε²."""
    pull = factor * theta * p.alpha
    return pull + np.sqrt(pull**2 + p.epsilon**2)


def gain(p: Example, t: Array, leading: float) -> Array:
    """Eq. (11). The paper has m for `leading`, in the numerator and the denominator."""
    pull = LIPSCHITZ[AS_PRINTED] * p.theta * p.alpha
    root = math.sqrt(pull**2 + p.epsilon**2)
    decay = np.exp(-2 * t * root)
    return (root + pull) * (leading - decay) / (leading + (pull + root) / (root - pull) * decay)


def sums(path: Array, step: float, stops: Indices) -> Array:
    """Σ φ(X̂) ΔX̂ and Σ φ²(X̂) Δ up to each stop, for φ = f/θ. They are all that (17) needs."""
    phi = shape(path[:, :-1])
    starts = np.r_[0, stops[:-1]]
    terms = (phi * np.diff(path), phi * phi * step)
    return np.stack(
        [np.add.reduceat(term, starts, axis=1).cumsum(axis=1) for term in terms], axis=-1
    )


def contrast(
    p: Example, theta: Value, totals: Array, alpha: float, factor: float = LIPSCHITZ[AS_PRINTED]
) -> Array:
    """Eq. (17). Eq. (31) is the same with 1 for `alpha`."""
    pull = alpha * theta
    return (pull * totals[..., 0] - pull**2 * totals[..., 1] / 2) / steady_gain(
        p, theta, factor
    ) ** 2


def normal_variance(p: Example, mean_square: float) -> float:
    """Theorem 3, given E φ²."""
    gamma, slope, _ = gain_slopes(p)
    return gamma**2 / ((gamma - 2 * p.theta * slope) ** 2 * mean_square)


def gain_slopes(p: Example) -> tuple[float, float, float]:
    """γ, γ′ and γ″ at the true θ."""
    pull = LIPSCHITZ[AS_PRINTED] * p.alpha
    root = math.hypot(pull * p.theta, p.epsilon)
    gamma = steady_gain(p, p.theta)
    return gamma, pull * gamma / root, (pull * p.epsilon) ** 2 / root**3


def curvature(p: Example) -> float:
    """The limit of ℓ″/(nΔ) after (45), over E φ²."""
    gamma, slope, bend = gain_slopes(p)
    return (3 * slope**2 - gamma**2 * bend**2) * p.theta**2 / gamma**4 + 1 / gamma**2


@njit(cache=True, nogil=True)
def draw(start: Array, pull: float, gains: Array, step: float, noise: Array) -> Array:
    """Euler steps of (15) or (16), with a Wiener process for V*. `pull` is αθ."""
    path = np.empty((len(noise), noise.shape[1] + 1))
    for row in range(len(noise)):
        path[row, 0] = state = start[row]
        for k in range(noise.shape[1]):
            state += pull * state / math.sqrt(1 + state * state) * step + gains[k] * noise[row, k]
            path[row, k + 1] = state
    return path
