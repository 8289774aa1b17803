"""How a sample of estimates is summed up and compared."""

import math
from typing import Any

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import Estimate, mean, means, spread


def summary(prefix: str, estimates: Array) -> dict[str, float]:
    sd = spread(estimates)
    return {
        f"{prefix}mean": estimates.mean(),
        f"{prefix}mean_stderr": mean(estimates).stderr,
        f"{prefix}sd": sd.value,
        f"{prefix}sd_stderr": sd.stderr,
    }


def compare(judge: Judge, name: str, row: Any, left: str, right: str, figures: int) -> list[Check]:
    """A mean and a spread, each with the sampling error of both sides."""
    variance, count = row[f"{left}sd"] ** 2 + row[f"{right}sd"] ** 2, row["datasets"]
    errors = {"mean": math.sqrt(variance / count), "sd": math.sqrt(variance / (2 * (count - 1)))}
    return [
        judge.agrees(f"{name}: {key}", row[left + key], row[right + key], error, figures)
        for key, error in errors.items()
    ]


def covers(intervals: Array, theta: float) -> Array:
    return np.asarray((intervals[:, 0] <= theta) & (theta <= intervals[:, 1]), float)


def root_mean_squares(errors: Array) -> list[Estimate]:
    return [risk.power(0.5) for risk in means(errors**2)]
