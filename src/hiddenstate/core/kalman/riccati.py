"""The Kalman-Bucy filter's variance when the coefficients are constant."""

import numpy as np

from hiddenstate.core.arrays import Value


def riccati(drift: Value, precision: Value, state_var: Value, start: Value, t: Value) -> Value:
    """The solution of γ′ = 2·drift·γ − precision·γ² + state_var from γ(0) = start.

    As a ratio of sums with one sign it keeps its accuracy for any start, however large.
    """
    root = np.sqrt(drift**2 + precision * state_var)
    # (root + drift)(root − drift) is known, which gives the smaller without cancellation.
    larger = root + np.abs(drift)
    smaller = precision * state_var / larger
    plus, minus = np.where(drift > 0, larger, smaller), np.where(drift > 0, smaller, larger)
    remaining, gone = np.exp(-2 * root * t), -np.expm1(-2 * root * t)
    return (start * (plus + minus * remaining) + state_var * gone) / (
        minus + plus * remaining + precision * start * gone
    )
