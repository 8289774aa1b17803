"""Eqs. (3.6)-(3.8) as printed, by Euler's scheme, with no code of the library."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.ergodic_ou import printed
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols


class Weights(NamedTuple):
    """Of each term. All are 1, unless an error is planted."""

    pull: float = 1.0  # −(θ* − θ̄)/t in (3.6)
    score: float = 1.0  # the term in ṁ
    decay: float = 1.0  # the term in m̂ of (3.7)
    gain: float = 1.0  # the term in dX


class System(NamedTuple):
    """From the end of learning on."""

    estimate: Array
    filter: Array


def recurrent_system(
    increments: Array, start: Symbols, symbol: str, step: float, learning: int, weights: Weights
) -> System:
    """`start` holds θ̄ in place of the unknown `symbol`, which is f or b."""
    information = printed.information_f(start) if symbol == "f" else printed.information_b(start)
    constants = (*start, start.gamma, start.gamma_slope(symbol), information, step, *weights)
    out = np.empty((2, len(increments) - learning + 1))
    _euler(np.array(increments, float), learning, symbol == "f", np.array(constants, float), out)
    return System(*out)


@njit(cache=True, nogil=True, error_model="numpy")
def _euler(dX: Array, learning: int, of_rate: bool, constants: Array, out: Array) -> None:
    a, b, f, s, gamma, d_gamma, information, dt, pull, score, decay, gain = constants
    start = f if of_rate else b
    pole, d_pole = f + gamma * a**2 / s, of_rate + d_gamma * a**2 / s
    m = d_m = adaptive = 0.0
    estimate = out[0, 0] = start
    for k in range(len(dX)):
        if k == learning:
            adaptive = out[1, 0] = m
        if k >= learning:
            rate, volatility = (estimate, b) if of_rate else (f, estimate)
            root = math.sqrt(1 + volatility**2 * a**2 / (rate**2 * s))
            variance = rate * s / a**2 * (root - 1)  # (3.8)
            drift = -decay * (rate + variance * a**2 / s) * adaptive
            adaptive += drift * dt + gain * variance * a / s * dX[k]  # (3.7)
            news = a * d_m / (s * information) * (dX[k] - a * m * dt)
            estimate += (score * news - pull * (estimate - start) * dt) / ((k + 1) * dt)  # (3.6)
            out[0, k + 1 - learning], out[1, k + 1 - learning] = estimate, adaptive
        d_m += (-pole * d_m - d_pole * m) * dt + d_gamma * a / s * dX[k]  # (3.2)
        m += -pole * m * dt + gamma * a / s * dX[k]  # (1.5)
