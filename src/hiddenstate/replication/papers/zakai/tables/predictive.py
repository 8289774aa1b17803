"""The law of a printed figure: its value in batches of the printed size, drawn from our estimates.

Our own data sets are a sample too. So each batch is set against a resample of all of ours, and
their difference, studentised by that resample, is added to our figure. For the mean of a normal
law this is Student's prediction interval.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.replication.toolkit import Estimate

_BATCHES = 50_000
_LEAST_VARIANCE = 1e-12


@dataclass(frozen=True)
class Pool:
    """Our data sets. Those marked `high` stand for the share `high_share` of all data sets."""

    high: tuple[bool, ...]
    high_share: float
    batch: int  # data sets behind a printed figure

    @property
    def strata(self) -> list[tuple[Indices, float]]:
        """The members of each stratum that has any, and its probability."""
        high = np.array(self.high)
        if high.all() or not high.any():
            return [(np.arange(len(high)), 1.0)]
        return [
            (np.flatnonzero(high), self.high_share),
            (np.flatnonzero(~high), 1 - self.high_share),
        ]

    @property
    def weights(self) -> Array:
        weights = np.empty(len(self.high))
        for members, share in self.strata:
            weights[members] = share / len(members)
        return weights

    def mean(self, values: Array) -> Estimate:
        deviations = np.empty(len(values))
        for members, _ in self.strata:
            deviations[members] = values[members] - values[members].mean()
        return Estimate(float(self.weights @ values), len(values) * self.weights * deviations)

    def sd(self, values: Array) -> Estimate:
        squares = (values - self.weights @ values) ** 2
        return self.mean(squares).times(len(values) / (len(values) - 1)).power(0.5)

    def median(self, values: Array) -> float:
        return float(np.quantile(values, 0.5, weights=self.weights, method="inverted_cdf"))


class Statistic(NamedTuple):
    """A figure in our pool, in each resample of the pool, and in each batch."""

    pool: Pool
    value: float
    influence: Array  # of each data set
    in_resamples: Array
    in_batches: Array

    @classmethod
    def mean(cls, pool: Pool, values: Array) -> Self:
        resamples, batches = _draws(pool)
        centre = float(pool.weights @ values)
        return cls(pool, centre, values - centre, resamples @ values, batches @ values)

    @classmethod
    def log_sd(cls, pool: Pool, values: Array) -> Self:
        resamples, batches = _draws(pool)
        centred = values - pool.weights @ values

        def log_sd(weights: Array, count: int) -> Array:
            variance = (weights @ centred**2 - (weights @ centred) ** 2) * count / (count - 1)
            return np.log(np.maximum(variance, _LEAST_VARIANCE)) / 2

        ours = float(log_sd(pool.weights, len(values)))
        influence = centred**2 / (2 * np.exp(2 * ours))
        return cls(
            pool, ours, influence, log_sd(resamples, len(values)), log_sd(batches, pool.batch)
        )

    def minus(self, other: "Statistic") -> "Statistic":
        """Paired: both figures come from the same data sets in every batch."""
        if other.pool != self.pool:
            raise ValueError("paired figures need the same data sets")
        parts = zip(self[1:], other[1:], strict=True)
        return Statistic(self.pool, *(left - right for left, right in parts))  # type: ignore[operator]

    @property
    def stderr(self) -> float:
        return self.pool.mean(self.influence).stderr

    def predictive(self) -> Array:
        """Draws of the figure that a paper with our law would print."""

        def scale(weights: Array) -> Array:
            variance = weights @ self.influence**2 - (weights @ self.influence) ** 2
            return np.sqrt(np.maximum(variance, _LEAST_VARIANCE))

        stretch = scale(self.pool.weights) / scale(_draws(self.pool)[0])
        return self.value + (self.in_batches - self.in_resamples) * stretch


@lru_cache(maxsize=2)
def _draws(pool: Pool) -> tuple[Array, Array]:
    """The weight of each data set, in each resample of the pool and in each batch."""
    rng, size = np.random.default_rng(0), len(pool.high)
    resamples = np.zeros((_BATCHES, size))
    for members, share in pool.strata:
        drawn = rng.integers(len(members), size=(_BATCHES, len(members)))
        resamples[:, members] = share * _shares(drawn, len(members))
    return resamples, _shares(rng.choice(size, (_BATCHES, pool.batch), p=pool.weights), size)


def _shares(drawn: Indices, size: int) -> Array:
    """How often each of `size` numbers occurs in each row, as a share."""
    places = drawn + size * np.arange(len(drawn))[:, None]
    counts = np.bincount(places.ravel(), minlength=len(drawn) * size)
    return counts.reshape(-1, size) / drawn.shape[1]
