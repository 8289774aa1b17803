"""The corrections that the report derives, in the preprint's own notation."""

import numpy as np

from hiddenstate.core.arrays import Value
from hiddenstate.replication.papers.hidden_ar.printed import Symbols


def _gain_slope_a(p: Symbols) -> Value:
    return (p.Gamma * p.P + p.a * p.s * p.dP("a")) / p.P**1.5


def information_a(p: Symbols) -> Value:
    """Eq. (34)."""
    dB = _gain_slope_a(p)
    filter_var = p.B**2 / (1 - p.a**2)
    cross = (p.a * filter_var + dB * p.B) / (1 - p.a * p.A)
    Q = (filter_var + dB**2 + 2 * p.A * cross) / (1 - p.A**2)
    return Q / p.P + p.dP("a") ** 2 / (2 * p.P**2)


def information_cross(p: Symbols) -> Value:
    """Eq. (36)."""
    dB_f = p.a * p.s * p.dP("f") / p.P**1.5
    K = (p.A * p.B / (1 - p.a * p.A) + _gain_slope_a(p)) * dB_f / (1 - p.A**2)
    return K / p.P + p.dP("a") * p.dP("f") / (2 * p.P**2)


def information_b_of_section_5(p: Symbols) -> Value:
    memory = p.a**2 * p.s**2
    return (p.dP("b") / p.P) ** 2 * (memory / (p.P**2 - memory) + 1 / 2)


def gamma_slope(p: Symbols) -> Value:
    """Eq. (44)."""
    a, b, f, s = p
    root = np.sqrt((s * (1 - a**2) - f**2 * b**2) ** 2 + 4 * b**2 * s * f**2)
    return b + (f**2 * b**2 + s * (1 + a**2)) * b / root


def contrast(trial: Symbols, true: Symbols) -> Value:
    """G(ϑ, ϑ₀) in the proof of Theorem 2."""
    shift = trial.a * trial.Gamma * np.sqrt(true.P) / trial.P - true.B
    ratio = true.P / trial.P
    return shift**2 / (2 * trial.P * (1 - trial.A**2)) + (ratio - 1 - np.log(ratio)) / 2


def limit_in_lemma_1(p: Symbols) -> Value:
    a, b, f, s = p
    return f**2 * b**2 * ((a - 1) ** 2 / (a * (1 - a**2)) + (a - 1) / a) - s


def squared_slope_of_section_5(p: Symbols) -> Value:
    return (p.f * p.dB) ** 2 / (p.P * (1 - p.A**2)) + p.dP("b") ** 2 / (2 * p.P**2)
