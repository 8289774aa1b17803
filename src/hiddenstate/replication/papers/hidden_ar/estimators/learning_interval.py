"""§4: a learning interval of T^δ points serves for any δ in (1/2, 1)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.hidden_ar.law import law
from hiddenstate.hidden_ar.moments import moment_statistics
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.products import figure, table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means, score_controls
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.hidden_ar import oracles
from hiddenstate.replication.papers.hidden_ar.paths import CASES, Long, Series
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import scores_between


class Ends(NamedTuple):
    """The axes are the replicate, the rung and δ."""

    error: Array  # of the one-step estimate of b at t = T
    statistic: Array  # S₁ on the learning interval
    score: Array  # at the truth, after the learning interval
    information: Array


@estimates(Long, when=lambda run: run.is_reference)
def ends(run: Long, chunk: Chunk[Series]) -> Ends:
    x, deltas = chunk.paths.x, run.settings.delta_map
    learning = np.transpose([run.learning(delta) for delta in deltas])
    errors, statistics = np.empty((2, len(x), *learning.shape))
    for rung, total in enumerate(run.ladder):
        prefix = np.ascontiguousarray(x[:, :total])
        for index, delta in enumerate(deltas):
            end = hidden_ar.one_step_process(prefix, run.problem("b"), delta=delta, at=[total])
            errors[:, rung, index] = end.estimates[:, 0, 0] - run.model.state_sd
            statistics[:, rung, index] = moment_statistics(x[:, : learning[rung, index]])[:, 0]
    system = differentiate(law, run.truth, CASES["b"])
    return Ends(errors, statistics, *scores_between(x, system, learning, np.c_[run.ladder]))


def start_controls(p: Symbols, statistic: Array, learning: Array, score: Array) -> Array:
    """Controls for what a poor start costs. Its S₁ has known moments, and the score comes later."""
    limits, variances = oracles.statistic_moments(p)
    u = (statistic - limits[0]) * np.sqrt(learning / variances[0])
    powers = [u**k - oracles.statistic_power_mean(p, learning, k) for k in (4, 5, 6)]
    return np.stack([*powers, u**2 * score, u**3 * score], axis=-1)


def _risks(run: Long, found: Ends, index: int) -> tuple[Array, Array, Array]:
    """Squared errors over their bound, their controls, and their mean by second-order theory."""
    learning = run.learning(run.settings.delta_map[index])
    elapsed = run.ladder - learning
    squares = found.error[..., index] ** 2 * elapsed * oracles.whittle(run.symbols, "b")[0, 0]
    controls = score_controls(found.score[:, :, index], found.information[:, :, index])
    return squares, controls, 1 + oracles.learning_cost(run.symbols) * elapsed / learning**2


@claim(
    "ar-learning-interval",
    source="§4",
    says="Any δ in (1/2, 1) serves; the excess risk is that of second-order theory, which "
    "vanishes.",
    evidence="efficiency_map",
)
def any_delta(study: Study[Settings], judge: Judge) -> Evidence:
    (run, found), checks = study.one(ends), []
    for index, delta in enumerate(run.settings.delta_map):
        if delta > 1 / 2:
            squares, controls, theory = _risks(run, found, index)
            statistic, score = found.statistic[..., index], found.score[:, :, index, 0]
            start = start_controls(run.symbols, statistic, run.learning(delta), score)
            rungs = means(squares, np.dstack([controls, start]))
            checks.append(judge.limit(f"δ = {delta:g}", run.ladder, rungs, theory))
    return Evidence(checks)


@table("efficiency_map", "Risk of the one-step estimate of b over δ and T.")
def map_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    (run, found), rows = study.one(ends), []
    for index, delta in enumerate(run.settings.delta_map):
        squares, controls, theory = _risks(run, found, index)
        shares = 1 - run.learning(delta) / run.ladder
        rungs = zip(run.ladder, shares, means(squares, controls), theory, strict=True)
        for total, share, risk, predicted in rungs:
            rows.append((delta, total, risk.value / share, risk.stderr / share, predicted / share))
    return pd.DataFrame(rows, columns=["delta", "T", "ratio", "stderr", "second_order"])


@figure("efficiency_map", "Risk of the one-step estimate of b over δ and T.")
def efficiency_map(results: Results) -> Figure:
    figure, axes = panels(1, 2, height=2.5, sharey=True)
    table = results.table("efficiency_map")
    norm = LogNorm(1, 10)
    titles = {"ratio": r"Measured $T\,I_b$ × MSE", "second_order": "Second-order theory"}
    for panel, (column, title) in zip(axes, titles.items(), strict=True):
        grid = table.pivot(index="delta", columns="T", values=column)
        panel.imshow(grid, norm=norm, cmap="Blues", origin="lower", aspect="auto")
        for (row, place), value in np.ndenumerate(grid.to_numpy()):
            colour = "white" if value > 4 else "black"
            panel.text(place, row, f"{value:.2f}", ha="center", va="center", color=colour)
        panel.set_xticks(range(grid.shape[1]), [f"{total:,}" for total in grid.columns])
        panel.set_yticks(range(len(grid)), [f"{delta:g}" for delta in grid.index])
        panel.set(title=title, xlabel="$T$")
    axes[0].set_ylabel(r"$\delta$")
    return figure
