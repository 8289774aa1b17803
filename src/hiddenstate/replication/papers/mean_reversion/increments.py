"""Lemmas 2 and 3: the filter's path over short lags."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.mean_reversion import printed
from hiddenstate.replication.papers.mean_reversion.paths import Drawn, Noise
from hiddenstate.replication.papers.mean_reversion.settings import Settings

_LAGS = [0.008, 0.004, 0.002, 0.001]
_STEP = _LAGS[-1]
_POWERS = (1, 2, 3)


class Moments(NamedTuple):
    """Of the increments at each lag, by the p of the order 2p."""

    of_filter: dict[int, Array]


@filters(Drawn)
def moments(run: Drawn, chunk: Chunk[Noise]) -> Moments:
    """On (15), over a few units of time."""
    p, noise = run.p, chunk.paths.fine * _STEP**0.5
    gains = printed.gain(p, _STEP * np.arange(noise.shape[1]), leading=1.0)
    path = printed.draw(np.ones(len(noise)), p.alpha * p.theta, gains, _STEP, noise)
    return Moments(_moments_of(path))


def _moments_of(path: Array) -> dict[int, Array]:
    squares = [np.diff(path[:, :: round(lag / _STEP)]) ** 2 for lag in _LAGS]
    return {
        power: np.transpose([(each**power).mean(axis=1) for each in squares]) for power in _POWERS
    }


@claim(
    "mr-increments",
    source="Lemma 2",
    says="The moments of order 2p of the increments of (15) scale as (t − s)^p.",
    evidence="ladders",
)
def lemma_2(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(
        [
            judge.rate(f"p = {power}, setting {run.setting}", _LAGS, means(values), power, True)
            for run, found in study.each(moments)
            for power, values in found.of_filter.items()
        ]
    )
