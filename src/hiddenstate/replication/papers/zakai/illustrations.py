"""Figures 1-6, rebuilt from their captions on the first data set of each case."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.replication.drawing.style import BLUE, GREY, RED, panels
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.readings import family
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.tables.rows import SNAPSHOTS, at_snapshots
from hiddenstate.replication.toolkit import Chunk, Judge, Results, Study, estimates, figure, table
from hiddenstate.zakai import Grid

_POINTS = 256
# The rows and the cells of the state that the captions name.
_PATH_ROWS = {"drift": 2, "gbm": 3, "sine": 2}
_DENSITY_CELLS = {"drift_zero": 120, "gbm_a": 80, "sine_a": 50}


class Tracking(OnCase):
    """Figures 1, 3 and 5."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("paths", settings, name, 1) for name, _ in settings.cases]


class Curves(NamedTuple):
    t: Array
    state: Array
    state_estimate: Array
    theta_estimate: Array


@estimates(Tracking)
def curves(run: Tracking, chunk: Chunk[DataSets]) -> Curves:
    row = run.case.rows[min(_PATH_ROWS[family(run.case_name)], len(run.case.rows) - 1)]
    grid, count = run.grid(row), row.paths
    if run.case_name == "drift_half":
        count = max(other.paths for other in run.settings.cases.drift_zero.rows)
    (result,) = run.stored(chunk.paths, grid, count)
    kept = np.unique(np.linspace(0, len(result.state_means) - 1, _POINTS).astype(int))
    steps = (kept + 1) * (run.case.window + run.reading.extra_steps)
    thetas = result.theta_probabilities[kept] @ grid.thetas
    return Curves(
        run.times[None, steps],
        chunk.paths.x[:, steps],
        result.state_means[None, kept],
        thetas[None],
    )


class Densities(OnCase):
    """Figures 2, 4 and 6. The captions give the grids but not R, so it is the table's extremes."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("densities", settings, name, 1) for name in _DENSITY_CELLS]

    @property
    def fine_grid(self) -> Grid:
        cells = _DENSITY_CELLS[self.case_name], self.settings.figure_cells
        return replace(self.grid(self.case.rows[0]), state_cells=cells[0], theta_cells=cells[1])


class Snapshots(NamedTuple):
    by_paths: Mapping[int, Array]  # eq. (7.1): times × cells of θ


@estimates(Densities)
def snapshots(run: Densities, chunk: Chunk[DataSets]) -> Snapshots:
    counts, by_paths = [row.paths for row in run.case.rows], {}
    for count in (min(counts), max(counts)):
        (result,) = run.stored(chunk.paths, run.fine_grid, count)
        by_paths[count] = at_snapshots(result)[None]
    return Snapshots(by_paths)


@table("paths", "The curves of Figures 1, 3 and 5.")
def path_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    frames = []
    for run, measured in study.each(curves):
        columns = {name: values[0] for name, values in measured._asdict().items()}
        frames.append(pd.DataFrame({"case": run.case_name, "theta": run.case.theta, **columns}))
    return pd.concat(frames, ignore_index=True)


@table("densities", "The curves of Figures 2, 4 and 6.")
def density_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    frames = []
    for run, measured in study.each(snapshots):
        for count, history in measured.by_paths.items():
            for share, values in zip(SNAPSHOTS, history[0], strict=True):
                where = {"case": run.case_name, "paths": count, "t": share * run.case.horizon}
                curve = {"theta": run.fine_grid.thetas, "probability": values.round(6)}
                frames.append(pd.DataFrame({**where, "true_theta": run.case.theta, **curve}))
    return pd.concat(frames, ignore_index=True)


@figure("figure_1", "Example 1, estimates of the state and of θ.")
def figure_1(results: Results) -> Figure:
    return _sample_paths(("drift_zero", "drift_half"), results)


@figure("figure_2", "Example 1, the posterior of θ at four times.")
def figure_2(results: Results) -> Figure:
    return _densities("drift_zero", results)


@figure("figure_3", "Example 2, estimates of the state and of θ.")
def figure_3(results: Results) -> Figure:
    return _sample_paths(("gbm_a", "gbm_b"), results)


@figure("figure_4", "Example 2, the posterior of θ at four times.")
def figure_4(results: Results) -> Figure:
    return _densities("gbm_a", results)


@figure("figure_5", "Example 3, estimates of the state and of θ.")
def figure_5(results: Results) -> Figure:
    return _sample_paths(("sine_b", "sine_a"), results)


@figure("figure_6", "Example 3, the posterior of θ at four times.")
def figure_6(results: Results) -> Figure:
    return _densities("sine_a", results)


def _sample_paths(cases: tuple[str, str], results: Results) -> Figure:
    figure, axes = panels(2, 2, height=1.6, sharex=True)
    table = results.table("paths")
    for (left, right), case in zip(axes.reshape(2, 2), cases, strict=True):
        path = table[table.case == case]
        title = (
            rf"$\theta$ = {path.theta.iloc[0]:g}"
            if case.startswith("drift")
            else f"Case {case[-1].upper()}"
        )
        left.plot(path.t, path.state, color="#AAAAAA", lw=1.4, label="hidden state")
        left.plot(path.t, path.state_estimate, color=BLUE, lw=0.6, label="its estimate")
        left.set(title=f"{title}: the state")
        right.axhline(path.theta.iloc[0], color=GREY, lw=0.6, ls="--")
        right.plot(path.t, path.theta_estimate, color=RED)
        right.set(title=rf"{title}: the estimate of $\theta$")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower left", ncols=2)
    for panel in axes[2:]:
        panel.set_xlabel("time")
    return figure


def _densities(case: str, results: Results) -> Figure:
    figure, axes = panels(1, 4, height=1.9, sharex=True)
    table = results.table("densities").query(f"case == '{case}'")
    held = np.r_[table.theta[table.probability > 0.002], table.true_theta.iloc[0] + 0.02]
    for panel, (t, rows) in zip(axes, table.groupby("t"), strict=True):
        for colour, (count, curve) in zip((RED, BLUE), rows.groupby("paths"), strict=False):
            panel.plot(
                curve.theta,
                curve.probability,
                color=colour,
                lw=0.8,
                ls="-" if colour == BLUE else ":",
                label=f"{count} reversed paths a cell",
            )
        panel.axvline(rows.true_theta.iloc[0], color=GREY, lw=0.6, ls="--")
        panel.set(
            title=f"time {t:g}",
            xlabel=r"parameter $\theta$",
            xlim=(held.min() - 0.01, held.max() + 0.01),
        )
    axes[0].set_ylabel("probability of a cell")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower left", ncols=2)
    return figure
