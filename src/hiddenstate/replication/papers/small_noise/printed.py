"""The printed H, which two results read. Other printed formulas stand with their claims."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.small_noise import corrected
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.notation import RANDOM
from hiddenstate.replication.papers.small_noise.settings import RandomStart as RandomDesign
from hiddenstate.replication.toolkit import Formula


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
DERIVATIVE = RANDOM.formula(
    "H = integral_tau^t Phi^* (s, t) [{}] e^(theta.alt_0 s) dif s", "t - s + dK - dK_between"
)


def derivative_limit(
    limits: RandomStartLimits, t: float, reading: Reading, bracket: Formula = DERIVATIVE
) -> float:
    """H(ϑ, ϑ₀, t), before Remark 2."""

    def integrand(s: Array) -> Array:
        slope = limits.pull_slope(s)
        inner = (t - s) * slope if reading.frozen else limits.pull_slope_between(s, t)
        weight = bracket(s=s, t=t, K=limits.pull(s), dK=slope, dK_between=inner)
        return limits.transition(s, t) * weight * limits.state(s)

    return corrected.integral(integrand, 0 if reading.from_zero else limits.design.learning, t)


def information(design: RandomDesign, reading: Reading, bracket: Formula = DERIVATIVE) -> float:
    """G(ϑ₀, T), from that H."""
    limits = RandomStartLimits(design)

    def squares(times: Array) -> Array:
        return np.array([derivative_limit(limits, t, reading, bracket) for t in times]) ** 2

    return limits.precision * corrected.integral(squares, design.learning, design.times[-1])
