"""Lemma 6.1 and §7: restarts change nothing, and the algorithm converges."""

from typing import NamedTuple, Self

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.replication.drawing.panels import rate_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.products import figure
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import (
    mean,
    means,
)
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.zakai.continuity import SMALL_GRID
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Reading, Settings
from hiddenstate.replication.papers.zakai.summaries import root_mean_squares
from hiddenstate.zakai import Grid

PATH_COUNTS = [16, 48, 144, 432]
REFINEMENTS = [(20, 2), (40, 8), (80, 32), (160, 128)]  # state cells and R


class MonteCarloError(OnCase):
    """Restarts, and the variance of the density, by the plain algorithm."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("monte-carlo", settings, "drift_half", settings.small_datasets, steps=16)]


class Noise(NamedTuple):
    restart: Array  # total variation between densities with and without restarts
    variance: Array  # summed over the cells, for each R


@estimates(MonteCarloError)
def noise(run: MonteCarloError, chunk: Chunk[DataSets]) -> Noise:
    fine, linear = Grid((-4, 4), (-2, 2), 80, 5), Reading(lookup="linear", extra_steps=0)
    distances, variances = [], []
    for y, seed in zip(chunk.paths.y, chunk.paths.seed, strict=True):
        rng = run.rng(seed)
        restarted, whole = (
            run.plain(y, fine, 1000, rng, window, reading=linear).probabilities
            for window in (4, len(y))
        )
        distances.append(np.abs(restarted - whole).sum() / 2)
        pairs = [
            [run.plain(y[:9], SMALL_GRID, count, rng).probabilities for _ in range(2)]
            for count in PATH_COUNTS
        ]
        variances.append([((one - other) ** 2).sum() / 2 for one, other in pairs])
    return Noise(np.array(distances), np.array(variances))


@claim("zk-recursive", source="Lemma 6.1", says="Restarting leaves the density unchanged.")
def recursive(study: Study[Settings], judge: Judge) -> Evidence:
    _, found = study.one(noise)
    return Evidence([judge.near("total variation after three restarts", mean(found.restart), 0)])


class Refinement(OnCase):
    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("convergence", settings, "drift_half", 2 * settings.small_datasets, steps=256)]


class Distances(NamedTuple):
    from_exact: Array  # of the posterior mean, for each refinement


@estimates(Refinement)
def distances(run: Refinement, chunk: Chunk[DataSets]) -> Distances:
    truth = [run.example.posterior(y, run.times, theta=(-2, 2)).mean for y in chunk.paths.y]
    found = []
    for cells, count in REFINEMENTS:
        grid = Grid((-10, 14), (-2, 2), cells, cells // 4)
        found.append([each.final.theta_mean for each in run.stored(chunk.paths, grid, count)])
    return Distances((np.array(found) - truth).T)


@claim(
    "zk-convergence",
    source="§7",
    says="In Example 1 it converges as R and the grid grow, and the density's variance goes "
    "as 1/R.",
    evidence="ladders",
)
def convergence(study: Study[Settings], judge: Judge) -> Evidence:
    counts = [count for _, count in REFINEMENTS]
    errors = root_mean_squares(study.one(distances)[1].from_exact)
    variances = means(study.one(noise)[1].variance)
    return Evidence(
        [
            judge.rate("distance from the exact mean", counts, errors, -1 / 2, True),
            judge.rate("variance of the density", PATH_COUNTS, variances, -1),
        ]
    )


@figure("properties", "The exponent, continuity and convergence.")
def properties(results: Results) -> Figure:
    figure, axes = panels(1, 3)
    curves = {"(6.6)": ("zk-robust-form", "printed", "(6.6) less the Itô sum")}
    rate_panel(axes[0], results, curves, "The two exponents", "time steps", "difference")
    curves = {
        "a jump in $Y$": ("zk-robust-path", "printed", "change under a jump in Y"),
        r"a change in $\alpha$": ("zk-robust-noise", "printed", "change with α"),
    }
    rate_panel(
        axes[1], results, curves, "Continuity", "size of the change", "change in the estimate"
    )
    curves = {"Example 1": ("zk-convergence", "printed", "distance from the exact mean")}
    rate_panel(axes[2], results, curves, "Convergence", "$R$, as the grid grows", "error")
    return figure
