"""An experiment's measurements at one sampling step, with their bounds and control variates."""

from itertools import combinations_with_replacement

import numpy as np
from hiddenstate.replication.papers.ergodic_ou.stages import CASES, OnGrid

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.engine.experiment import Arrays
from hiddenstate.replication.judging.checks import Judge
from hiddenstate.replication.judging.monte_carlo import score_controls
from hiddenstate.replication.papers.ergodic_ou import oracles
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols


class Measured:
    def __init__(self, grid: OnGrid, data: Arrays, judge: Judge) -> None:
        self.grid, self.data, self.judge = grid, data, judge
        self.settings, self.ladder, self.p = grid.settings, grid.ladder, Symbols.of(grid.truth)

    def bound(self, case: str) -> Value:
        """From the information in the sampled path, which tends to the paper's."""
        symbols = [oracles.SYMBOL[name] for name in CASES[case]]
        return np.linalg.inv(oracles.sampled_whittle(self.p, symbols, self.grid.step))

    def start(self, stretch: int) -> Array:
        """S and R on the learning interval, made uncorrelated with unit variance."""
        errors = self.data["before"][:, :, stretch] - oracles.moment_limits(self.p)
        whitening = np.linalg.inv(np.linalg.cholesky(oracles.statistic_covariance(self.p)))
        return errors @ whitening.T * np.sqrt(self.data["units"][:, :, stretch, None])

    def controls(self, stretch: int) -> Array:
        score, information = (self.data[key][:, :, stretch] for key in ("score", "information"))
        return np.dstack(
            [score_controls(score, information), with_start(score, self.start(stretch), 2)]
        )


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
