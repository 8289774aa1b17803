"""The preprint's formulas at a parameter point, and its recursions in plain loops."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.replication.papers.hidden_ar import formulas
from hiddenstate.replication.toolkit import Formula


class Symbols(NamedTuple):
    """Each may be an array."""

    a: Value
    b: Value
    f: Value
    s: Value  # σ²

    @classmethod
    def of(cls, parameters: Mapping[str, Value]) -> "Symbols":
        return cls(*(parameters[name] for name in ("persistence", "state_sd", "gain", "noise_var")))

    def value_of(self, formula: Formula, **others: Value) -> Value:
        return formula(a=self.a, b=self.b, f=self.f, sigma=np.sqrt(self.s), **others)

    def defined(self, name: str) -> Value:
        """One of the names of `formulas.AR`, such as "P" or "A"."""
        return self.value_of(formulas.DEFINED[name])

    @property
    def model(self) -> HiddenAR:
        return HiddenAR(self.a, self.b, self.s, self.f)


def information_b(p: Symbols) -> Value:
    return p.value_of(formulas.EQ_32)


def information_a(p: Symbols) -> Value:
    return p.value_of(formulas.EQ_34)


def information_pair(p: Symbols) -> Array:
    """The matrix for (f, a) of §3.3."""
    cross = p.value_of(formulas.EQ_36)
    rows = [[p.value_of(formulas.EQ_33), cross], [cross, information_a(p)]]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def adaptive_risk(p: Symbols) -> Value:
    return p.value_of(formulas.EQ_53)


def _estimate(formula: Formula, statistics: Array, p: Symbols) -> Array:
    first, second, third = statistics.T
    return p.value_of(formula, S_1=first, S_2=second, S_3=third)


def _root(square: Array) -> Array:
    """A negative square gives 0, which (17) moves to the lower end of the interval."""
    return np.sqrt(np.maximum(square, 0))


def state_sd_estimate(statistics: Array, p: Symbols) -> Array:
    return _root(_estimate(formulas.EQ_19, statistics, p))[:, None]


def filter_start_estimate(statistics: Array, p: Symbols) -> Array:
    return _root(_estimate(formulas.EQ_48, statistics, p))[:, None]


def pair_estimate(statistics: Array, p: Symbols) -> Array:
    """(f, a) by eqs. (21) and (20)."""
    square = _estimate(formulas.EQ_21, statistics, p)
    a = _estimate(formulas.EQ_20, statistics, p)
    return np.stack([_root(square), a], axis=-1)


def triple_estimate(statistics: Array, p: Symbols, root: bool = False) -> Array:
    """(a, f, σ²) of §2.6. With `root`, f has the square root that the text omits."""
    a = _estimate(formulas.TRIPLE_A, statistics, p)
    f = _estimate(formulas.TRIPLE_F, statistics, p)
    f = _root(f) if root else f
    noise_var = p.value_of(formulas.TRIPLE_NOISE, S_1=statistics[:, 0], a_hat=a, f_hat=f)
    return np.stack([a, f, noise_var], axis=-1)


def kalman_filter(x: Array, p: Symbols, m: float, gamma: float) -> float:
    """The last value of (25), with (26), from the given initial values."""
    for value in x:
        m = p.value_of(formulas.FILTER_STEP, m=m, g=gamma, X=value)
        gamma = p.value_of(formulas.VARIANCE_STEP, g=gamma)
    return m


def adaptive_filter(x: Array, p: Symbols, estimates: Array, start: float) -> Array:
    """Eq. (52) in a plain loop. `estimates[k]` is the b that filters `x[k]`."""
    m, fitted = [start], p._replace(b=estimates)
    for value, gamma, P in zip(x, fitted.defined("gamma"), fitted.defined("P"), strict=True):
        m.append((p.a * p.s * m[-1] + p.a * p.f * gamma * value) / P)
    return np.array(m)


def recurrent_process(x: Array, p: Symbols, learning: int, weight: float = 1.0) -> Array:
    """Eqs. (50), (51) and (54) in a plain loop, where p holds the preliminary b.

    `weight` multiplies the term in ṁ, so that an error can be planted there.
    """
    a, b, f, s = p
    gamma, P, dP = map(p.defined, ("gamma", "P", "dP_b"))
    information = information_b(p)
    m = dm = 0.0
    estimates = [b]
    for t, value in enumerate(x, start=1):
        residual, elapsed = value - f * m, t - learning
        if elapsed > 0:
            score = weight * residual * f * dm / P + (residual**2 - P) * dP / (2 * P**2)
            estimates.append(
                (b + score / information) / elapsed + (1 - 1 / elapsed) * estimates[-1]
            )
        dm = a * s * (P * dm - dP * m) / P**2 + a * s * dP / (f * P**2) * value
        m = (a * s * m + a * f * gamma * value) / P
    return np.array(estimates)
