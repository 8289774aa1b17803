"""Control variates, from the true score and from the statistics of the learning interval."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.ergodic_ou.moments import moment_statistics
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.judging.monte_carlo import (
    score_controls,
)
from hiddenstate.replication.papers.ergodic_ou import oracles
from hiddenstate.replication.papers.ergodic_ou.paths import CASES, Increments, Long, OnPaths
from hiddenstate.replication.papers.stationary.measuring import scores_between


class Stretches(NamedTuple):
    """The true score over each (T^δ, τT], and S and R before it. The third axis is the stretch."""

    score: Array
    information: Array
    start: Array  # S and R, made uncorrelated with unit variance

    def controls(self, stretch: int) -> Array:
        score, information, start = (field[:, :, stretch] for field in self)
        return np.dstack([score_controls(score, information), with_start(score, start, 2)])


def stretches(run: OnPaths, x: Array, case: str, plan: Sequence[tuple[float, float]]) -> Stretches:
    """`plan` holds the δ and the τ of each stretch."""
    first = np.array([[run.learning(total, delta) for delta, _ in plan] for total in run.ladder])
    last = run.count * np.outer(run.ladder, [fraction for _, fraction in plan]).astype(int)
    system = differentiate(run.law, run.truth, CASES[case])
    before = np.stack([moment_statistics(x[:, :end], run.step) for end in first.ravel()], axis=1)
    errors = before.reshape(len(x), *first.shape, 2) - oracles.moment_limits(run.symbols)
    whitening = np.linalg.inv(np.linalg.cholesky(oracles.statistic_covariance(run.symbols)))
    start = errors @ whitening.T * np.sqrt(first * run.step)[..., None]
    return Stretches(*scores_between(x, system, first, last), start)


@estimates(Long)
def true_scores(run: Long, chunk: Chunk[Increments]) -> Stretches:
    plan = [(run.settings.delta, fraction) for fraction in run.settings.fractions]
    return stretches(run, chunk.paths.x, "(f, b)", [*plan, (run.settings.pair_delta, 1.0)])


def with_start(score: Array, start: Array, degree: int) -> Array:
    """Controls for the noise that the preliminary estimate leaves in an error.

    A later score has mean zero given the start, so its product with any power of the start has too.
    """
    columns = range(start.shape[-1])
    powers = [
        start[..., list(factors)].prod(axis=-1)
        for order in range(1, degree + 1)
        for factors in combinations_with_replacement(columns, order)
    ]
    products = [score * power[..., None] for power in powers]
    return np.dstack([score_controls(start, np.eye(len(columns))), *products])
