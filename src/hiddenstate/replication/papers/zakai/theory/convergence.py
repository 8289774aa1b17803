"""Lemma 6.1 and §7: restarts change nothing, and the algorithm converges."""

from typing import NamedTuple, Self

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.replication.drawing.panels import rate_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Reading, Settings
from hiddenstate.replication.papers.zakai.summaries import root_mean_squares
from hiddenstate.replication.papers.zakai.theory.continuity import SMALL_GRID
from hiddenstate.replication.toolkit import (
    Chunk,
    Evidence,
    Judge,
    Results,
    Study,
    claim,
    combine,
    estimates,
    figure,
    means,
)
from hiddenstate.zakai import Grid

PATH_COUNTS = [16, 48, 144, 432]
RESTART_COUNTS = [16, 64, 256, 1024]
_REPEATS = 4
REFINEMENTS = [(20, 2), (40, 8), (80, 32), (160, 128)]  # state cells and R


class MonteCarloError(OnCase):
    """Restarts, and the variance of the density, by the plain algorithm."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("monte-carlo", settings, "drift_half", settings.small_datasets, steps=16)]


class Noise(NamedTuple):
    """R is the second axis."""

    restart: Array  # total variation between densities with and without restarts
    state_error: Array  # of the mean of X with restarts, from the exact posterior's
    variance: Array  # between runs, summed over the cells
    scatter: Array  # the variance of the estimate between runs


@estimates(MonteCarloError)
def noise(run: MonteCarloError, chunk: Chunk[DataSets]) -> Noise:
    data = chunk.paths
    return combine(
        [_noise(run, y, run.rng(seed)) for y, seed in zip(data.y, data.seed, strict=True)], np.array
    )


def _noise(run: MonteCarloError, y: Array, rng: np.random.Generator) -> Noise:
    fine = Grid((-4, 4), (-2, 2), 80, 5)
    linear = Reading(lookup="linear", extra_steps=0)
    exact = run.example.posterior(y, run.times, theta=(-2, 2)).state_mean[-1]
    distances, errors, variances, scatters = [], [], [], []
    for count in RESTART_COUNTS:
        restarted, whole = (
            run.plain(y, fine, count, rng, window, reading=linear) for window in (4, len(y))
        )
        distances.append(np.abs(restarted.probabilities - whole.probabilities).sum() / 2)
        errors.append(restarted.state_mean - exact)
    for count in PATH_COUNTS:
        ends = [run.plain(y[:9], SMALL_GRID, count, rng) for _ in range(_REPEATS)]
        variances.append(np.var([end.probabilities for end in ends], axis=0, ddof=1).sum())
        scatters.append(np.var([end.theta_mean for end in ends], ddof=1))
    return Noise._make(map(np.array, (distances, errors, variances, scatters)))


@claim(
    "zk-recursive",
    title="Lemma 6.1: restarts change nothing",
    source="Lemma 6.1",
    says="Restarting the formula from the density at an earlier time leaves the density unchanged.",
    covers=["Lemma 6.1", "(6.1)", "(6.2)", "(6.5)", "Remark 6.2"],
    formula="u_t (x) = E[u_(t_0) (xi_(t-t_0)) e^(integral_(t_0)^t C dif s + integral_(t_0)^t h dif "
    "Y)]",
    why="On a fine grid, the distance between the densities with and without restarts falls towards"
    " 0 as the reversed paths grow in number. So does the distance from the exact filter.",
    evidence="ladders",
)
def recursive(study: Study[Settings], judge: Judge) -> Evidence:
    _, scatter = study.one(noise)
    gaps = means(scatter.restart)
    errors = root_mean_squares(scatter.state_error)
    return Evidence(
        [
            judge.tends_to("total variation after three restarts", RESTART_COUNTS, gaps, 0),
            judge.tends_to("distance from the exact filter's mean", RESTART_COUNTS, errors, 0),
        ]
    )


class Refinement(OnCase):
    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("convergence", settings, "drift_half", 2 * settings.small_datasets, steps=256)]


class Distances(NamedTuple):
    from_exact: Array  # of the posterior mean, for each refinement


@estimates(Refinement)
def distances(run: Refinement, chunk: Chunk[DataSets]) -> Distances:
    truth = [run.example.posterior(y, run.times, theta=(-2, 2)).mean for y in chunk.paths.y]
    by_rung = []
    for cells, count in REFINEMENTS:
        grid = Grid((-10, 14), (-2, 2), cells, cells // 4)
        by_rung.append([result.final.theta_mean for result in run.stored(chunk.paths, grid, count)])
    return Distances((np.array(by_rung) - truth).T)


@claim(
    "zk-convergence",
    title="§7: the algorithm converges",
    source="§7",
    says="In Example 1 the data indicate convergence as the number R of reversed paths and the grid"
    " grow together, and the density's variance goes as 1/R.",
    covers=["§7, convergence"],
    formula='"Var" hat(u) prop 1 slash R',
    why="""The paper claims no rate for the estimate, so we ask only that its distance from the
    exact posterior mean tend to 0. With $R$ alone its noise falls as $R^(-1 slash 2)$. Our ladder
    also refines the grid, which removes a bias and adds cells to average over, so the distance
    falls faster.""",
    evidence="ladders",
)
def convergence(study: Study[Settings], judge: Judge) -> Evidence:
    counts = [count for _, count in REFINEMENTS]
    errors = root_mean_squares(study.one(distances)[1].from_exact)
    repeated = study.one(noise)[1]
    scatter = [variance.power(0.5) for variance in means(repeated.scatter)]
    return Evidence(
        [
            judge.tends_to("distance from the exact mean", counts, errors, 0),
            judge.rate("variance of the density", PATH_COUNTS, means(repeated.variance), -1),
        ],
        context=[
            judge.rate("distance, as R and the grid grow", counts, errors, -1 / 2, True),
            judge.rate("noise of the estimate, as R alone grows", PATH_COUNTS, scatter, -1 / 2),
        ],
    )


@figure(
    "properties",
    "The exponent, continuity and convergence: each error falls to 0 along a straight line.",
)
def properties(results: Results) -> Figure:
    figure, axes = panels(1, 3, height=2.6)
    curves = {
        "$Y$ a Wiener process": ("zk-robust-form", "printed", "(6.6) less the Itô sum"),
        "$Y$ from Example 1": ("zk-robust-form", "context", "the same with the Y of Example 1"),
    }
    rate_panel(axes[0], results, curves, "The two exponents", "time steps", "difference")
    curves = {
        "a jump in $Y$": ("zk-robust-path", "printed", "change under a jump in Y"),
        r"a change in $\alpha$": ("zk-robust-noise", "printed", "change with α"),
    }
    rate_panel(
        axes[1], results, curves, "Continuity", "size of the change", "change in the estimate"
    )
    curves = {
        "noise, on one grid": (
            "zk-convergence",
            "context",
            "noise of the estimate, as R alone grows",
        ),
        "error, as the grid grows": (
            "zk-convergence",
            "context",
            "distance, as R and the grid grow",
        ),
    }
    rate_panel(axes[2], results, curves, "Convergence", "reversed paths a cell", "root mean square")
    return figure
