"""Errors along a ladder of ε, against the laws that the paper's limits have."""

import math
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.judge import Judge, with_quantiles
from hiddenstate.replication.judging.monte_carlo import quantile
from hiddenstate.replication.papers.small_noise.settings import RandomStart, Schedule

# Two quantiles of the error's size fix its scale and tell a normal law from a Cauchy one.
_LEVELS = (0.5, 0.7)


def at_each_time(
    judge: Judge, schedule: Schedule, name: str, errors: Array, variances: Array
) -> list[Check]:
    """Normal limits in mean square, from the last time to the first."""
    checks = []
    for index, t in reversed(list(enumerate(schedule.times))):
        label = f"{name} at t = {t:g}"
        checks += judge.normal_limit(label, schedule.epsilons, errors[..., index], variances[index])
    return checks


def normal(judge: Judge, schedule: Schedule, name: str, errors: Array, sd: float) -> list[Check]:
    """A normal limit in law."""
    points = [sd * NormalDist().inv_cdf((1 + level) / 2) for level in _LEVELS]
    first, *rest = _sizes(judge, schedule, name, errors, points)
    return [with_quantiles(first, errors[:, -1] / sd), *rest]


def cauchy(judge: Judge, design: RandomStart, name: str, errors: Array, sd: float) -> list[Check]:
    """The limit is a normal variable with this sd, over y₀."""
    points = [sd / design.start_sd * math.tan(math.pi * level / 2) for level in _LEVELS]
    return _sizes(judge, design, name, errors, points)


def _sizes(
    judge: Judge, schedule: Schedule, name: str, errors: Array, points: Sequence[float]
) -> list[Check]:
    checks = []
    for level, point in zip(_LEVELS, points, strict=True):
        rungs = [quantile(np.abs(rung), level) for rung in errors.T]
        checks.append(judge.limit(f"{name}: {level:.0%} point", schedule.epsilons, rungs, point))
    return checks
