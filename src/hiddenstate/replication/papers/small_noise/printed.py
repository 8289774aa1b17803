"""Printed formulas that several results read. The others stand in their result's module."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.small_noise import corrected
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.settings import RandomStart as RandomDesign


class Reading(NamedTuple):
    """Of the display for H, whose inner integral has γ̇*(ϑ, s) dr."""

    from_zero: bool = False  # as the paper's later remark on small τ allows
    frozen: bool = False  # with s, as it stands, and not the r that must be meant


READINGS = {
    "": Reading(),
    ", from 0": Reading(from_zero=True),
    ", with γ̇*(s) dr": Reading(frozen=True),
    ", from 0 with γ̇*(s) dr": Reading(from_zero=True, frozen=True),
}


def derivative_limit(limits: RandomStartLimits, t: float, reading: Reading) -> float:
    """H(ϑ, ϑ₀, t), before Remark 2."""

    def integrand(s: Array) -> Array:
        slope = limits.pull_slope(s)
        inner = (t - s) * slope if reading.frozen else limits.pull_slope_between(s, t)
        return limits.transition(s, t) * (t - s + slope - inner) * limits.state(s)

    return corrected.integral(integrand, 0 if reading.from_zero else limits.design.learning, t)


def information(design: RandomDesign, reading: Reading) -> float:
    """G(ϑ₀, T), from that H."""
    limits = RandomStartLimits(design)

    def squares(times: Array) -> Array:
        return np.array([derivative_limit(limits, t, reading) for t in times]) ** 2

    return limits.precision * corrected.integral(squares, design.learning, design.times[-1])


def riccati(design: RandomDesign, epsilon: float, t: Value) -> Value:
    """γ/ε² from d²/ε², in closed form."""
    limits = RandomStartLimits(design)
    steady, decay = (design.theta + limits.root) / limits.precision, np.exp(-2 * limits.root * t)
    first = 1 / ((design.start_sd / epsilon) ** 2 - steady)
    return decay / (first + limits.precision * (1 - decay) / (2 * limits.root)) + steady
