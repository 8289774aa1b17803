"""How long a record the one-step estimate needs, over the rate, the noise and δ.

Each estimate is the paper's: (3.4) for f divides the score by T, and (4.3) for b by T − T^δ.
"""

from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.ergodic_ou.moments import solve_moments
from hiddenstate.replication.papers.ergodic_ou import oracles
from hiddenstate.replication.papers.ergodic_ou.multi_step.spectral import bins_for
from hiddenstate.replication.papers.ergodic_ou.paths import CASES, Long, OnGrid
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.atlas import (
    Axis,
    RiskCurve,
    atlas_figure,
    atlas_table,
    axis_values,
    moment_start_law,
    risk_curve,
)
from hiddenstate.replication.papers.stationary.measuring import (
    library_information,
    pick,
    problem_for,
)
from hiddenstate.replication.papers.stationary.spectral import SpectralModel
from hiddenstate.replication.toolkit import Judge, Results, Study, figure, table


def curve_at(run: OnGrid[Any], symbol: str, **changed: float) -> RiskCurve:
    """For the experiment's model and step, with some of its parameters changed."""
    truth = run.truth | changed
    p = Symbols.of(truth)
    problem = problem_for(truth, CASES[symbol], run.settings.intervals)
    unit_grid = bins_for(truth["rate"], 1.0)
    unit_density = oracles.sampled_density(p, 1.0, unit_grid.frequency)
    solve = partial(solve_moments, problem=problem)
    start_law = moment_start_law(unit_grid, unit_density, oracles.moment_limits(p), solve)

    def density(frequency: Array, unknown: Array) -> Array:
        return oracles.sampled_density(p._replace(**{symbol: unknown}), run.step, frequency)

    grid = bins_for(run.settings.intervals.rate[0], run.step)
    information = partial(library_information, run.law, problem)
    model = SpectralModel(grid, density, pick(truth, CASES[symbol]), information)
    return risk_curve(model, start_law, run.count, whole_time=symbol == "f")


@table("atlas", "The length from which the one-step risk is within twice, and 10% of, the bound.")
def sizes_needed(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    (run,) = study.runs(Long)
    grid = study.settings.atlas
    model = study.settings.model
    rates = axis_values(grid.rates, model.rate, study.settings.intervals.rate)
    noise_vars = sorted({*grid.noise_vars, model.noise_var})
    cells: list[tuple[Mapping[str, str | float], RiskCurve]] = []
    for symbol, rate, noise_var in product("fb", rates, noise_vars):
        point = {"rate": rate, "noise_var": noise_var}
        cells.append(({"unknown": symbol, **point}, curve_at(run, symbol, **point)))
    return atlas_table(cells, grid.deltas, run.ladder[-1])


@figure("atlas", "The length of record that the one-step estimates of f and b need.")
def plot(results: Results) -> Figure:
    model = results.settings()["settings"]["model"]
    across = Axis("rate", "rate $f$")
    up = Axis("noise_var", "noise variance")
    return atlas_figure(results.table("atlas"), across, up, held=model["noise_var"])
