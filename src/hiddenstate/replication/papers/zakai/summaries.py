"""How a sample of estimates is summed up and compared."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import fdtri, stdtrit

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.replication.judging.monte_carlo import spread
from hiddenstate.replication.papers.zakai.settings import Row
from hiddenstate.replication.toolkit import Estimate, mean, means

_RESAMPLES = 20_000


def summary(prefix: str, estimates: Array) -> dict[str, float]:
    sd = spread(estimates)
    return {
        f"{prefix}mean": estimates.mean(),
        f"{prefix}mean_stderr": mean(estimates).stderr,
        f"{prefix}sd": sd.value,
        f"{prefix}sd_stderr": sd.stderr,
    }


class Comparison(NamedTuple):
    """A printed figure, ours, and the range in which sampling could have put the printed one."""

    printed: float
    ours: float
    low: float
    high: float

    @property
    def limit(self) -> float:
        return self.high if self.printed > self.ours else self.low


def comparisons(estimates: Array, row: Row, count: int, level: float) -> dict[str, Comparison]:
    """For the mean and the sd of `count` data sets, with the sampling error of both sides.

    Estimates here have outliers that ten data sets often miss, and few data sets make a poor
    bootstrap. So a figure is refused, at this level, only if normal theory and the bootstrap agree.
    """
    size = len(estimates)
    centre = estimates.mean()
    sd = estimates.std(ddof=1)
    tails, freedom = np.array([level / 2, 1 - level / 2]), size + count - 2
    pooled = ((size - 1) * sd**2 + (count - 1) * row.sd**2) / freedom
    mean_ends = centre + stdtrit(freedom, tails) * math.sqrt(pooled * (1 / size + 1 / count))
    sd_ends = sd * np.sqrt(fdtri(count - 1, size - 1, tails))
    resampled = estimates[_twice_resampled(size, count)]
    mean_ends = np.r_[mean_ends, np.quantile(resampled.mean(axis=1), tails)]
    sd_ends = np.r_[sd_ends, np.quantile(resampled.std(axis=1, ddof=1), tails)]
    return {
        "mean": Comparison(row.mean, centre, mean_ends.min(), mean_ends.max()),
        "sd": Comparison(row.sd, sd, sd_ends.min(), sd_ends.max()),
    }


@cache
def _twice_resampled(size: int, count: int) -> Indices:
    """A resample of ours stands for the law, and a sample from that for the printed one."""
    rng = np.random.default_rng(0)
    places, values = rng.integers(size, size=(2, _RESAMPLES, count))
    # Only the places that the sample visits need a value, and a second visit finds the first's.
    first_visits = (places[:, :, None] == places[:, None]).argmax(axis=2)
    return np.take_along_axis(values, first_visits, axis=1)


def covers(intervals: Array, theta: float) -> Array:
    return np.asarray((intervals[:, 0] <= theta) & (theta <= intervals[:, 1]), float)


def root_mean_squares(errors: Array) -> list[Estimate]:
    return [risk.power(0.5) for risk in means(errors**2)]
