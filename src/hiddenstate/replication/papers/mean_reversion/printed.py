"""The paper's formulas that several claims share. Its estimator is not consistent."""

import math
from dataclasses import replace

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array, Indices, Value
from hiddenstate.core.kalman.riccati import riccati
from hiddenstate.replication.papers.mean_reversion.settings import Example
from hiddenstate.replication.toolkit import Notation

# K(θ) ÷ θ: §IV takes 2, and the least that Assumption 1 allows is 1.
LIPSCHITZ = {"K = 2θ": 2.0, "K = θ": 1.0}
AS_PRINTED = "K = 2θ"

GAINS = Notation(real="alpha", positive="K m t D").let(a="K * alpha", D="sqrt(a**2 + m)")
GAIN_AS_PRINTED = GAINS.formula(
    "gamma_t", "(D + a) * (m - exp(-2 * D * t)) / (m + (D + a) / (D - a) * exp(-2 * D * t))"
)
GAIN = GAINS.formula(
    "gamma_t", "(D + a) * (1 - exp(-2 * D * t)) / (1 + (D + a) / (D - a) * exp(-2 * D * t))"
)
STEADY_GAIN = GAINS.formula("gamma(theta)", "K * alpha + sqrt(K**2 * alpha**2 + m)")

# Eq. (31), and the same with the α of (17), in terms of two sums along the path.
SUMS = Notation(
    real="alpha moved",
    positive="gamma squared",
    shown={"moved": "sum f_i Delta hat(X)_i", "squared": "Delta sum f_i^2"},
)
CONTRAST_AS_PRINTED = SUMS.formula("ell_n", "(moved - 1 / 2 * squared) / gamma**2")
CONTRAST = SUMS.formula("ell_n", "(alpha * moved - alpha**2 / 2 * squared) / gamma**2")

_EXAMPLE = GAINS.let(K="factor * theta", m="epsilon**2", gamma=STEADY_GAIN)
_EXAMPLE = replace(_EXAMPLE, positive="t factor theta epsilon")
_SLOPES = [_EXAMPLE.formula("", f"diff(gamma, theta, {order})") for order in range(3)]


def shape(x: Value) -> Value:
    """f(x, θ) ÷ θ."""
    return x / np.sqrt(1 + x * x)


def girsanov_drift(p: Example, x: Array) -> Array:
    """The m of eq. (2), which solves μf + gm = 0."""
    return -p.theta / np.sqrt(1 + x * x)


def steady_gain(p: Example, theta: Value, factor: float = LIPSCHITZ[AS_PRINTED]) -> Value:
    """Eq. (12), where m = ε²."""
    return STEADY_GAIN(K=factor * theta, alpha=p.alpha, m=p.epsilon**2)


def gain_slopes(p: Example) -> dict[str, float]:
    """γ, γ′ and γ″ at the true θ, by their names in the formulas."""
    values = (slope(factor=LIPSCHITZ[AS_PRINTED], **p.model_dump()) for slope in _SLOPES)
    return dict(zip(("gamma", "dgamma", "ddgamma"), values, strict=True))


def gains_in_use(p: Example, t: Array, factor: float = LIPSCHITZ[AS_PRINTED]) -> Array:
    """The library's solution of (10), for drawing paths without the cost of SymPy."""
    return np.asarray(riccati(factor * p.theta * p.alpha, 1.0, p.epsilon**2, 0.0, t))


def sums(path: Array, step: float, stops: Indices) -> Array:
    """Σ φ(X̂) ΔX̂ and Σ φ²(X̂) Δ up to each stop, for φ = f/θ. They are all that (17) needs."""
    phi = shape(path[:, :-1])
    starts = np.r_[0, stops[:-1]]
    terms = (phi * np.diff(path), phi * phi * step)
    return np.stack(
        [np.add.reduceat(term, starts, axis=1).cumsum(axis=1) for term in terms], axis=-1
    )


def contrast(
    p: Example,
    theta: Value,
    totals: Array,
    with_alpha: bool = True,
    factor: float = LIPSCHITZ[AS_PRINTED],
) -> Array:
    """Eq. (17) for the example, or without α eq. (31)."""
    return (CONTRAST if with_alpha else CONTRAST_AS_PRINTED)(
        alpha=p.alpha,
        moved=theta * totals[..., 0],
        squared=theta**2 * totals[..., 1],
        gamma=steady_gain(p, theta, factor),
    )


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
