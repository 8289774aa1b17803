"""How long a record the one-step estimate needs, over the rate, the noise and δ.

Each estimate is the paper's: (3.4) for f divides the score by T, and (4.3) for b by T − T^δ.
"""

import json
from collections.abc import Mapping
from itertools import product
from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.interpolate import PchipInterpolator

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.engine.products import figure, table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.ergodic_ou import oracles
from hiddenstate.replication.papers.ergodic_ou.estimators.preliminary import Starts
from hiddenstate.replication.papers.ergodic_ou.multi_step.spectral import bins_for
from hiddenstate.replication.papers.ergodic_ou.paths import CASES, Long, OnGrid
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.atlas import (
    Axis,
    RiskCurve,
    StartLaw,
    atlas_figure,
    atlas_table,
    risk_curve,
)
from hiddenstate.replication.papers.stationary.measuring import pick, problem_for
from hiddenstate.replication.papers.stationary.periodogram import form_law
from hiddenstate.replication.papers.stationary.spectral import SpectralModel

_LEARNING = np.r_[np.logspace(1, 7, 31), np.logspace(8, 24, 17)]


class OverWholeTime:
    """The risk of (3.4), which is (4.3) mixed with its start in the proportion T^δ/T."""

    def __init__(self, model: SpectralModel, start_law: StartLaw, per_unit: float) -> None:
        information, terms = model.scoring(model.truth).information.item(), []
        for length in _LEARNING:
            starts, probabilities = start_law(length)
            offset = starts[:, None] - model.truth
            bias, variance = model.step_moments(starts[:, None])
            squares = per_unit * np.hstack([bias, offset, bias + offset]) ** 2
            terms.append(information * probabilities @ np.hstack([squares, variance]))
        self._logs = PchipInterpolator(np.log(_LEARNING), np.log(np.maximum(terms, 1e-300)))

    def ratio(self, total: Value, delta: Value) -> Array:
        """T × the mean squared error, over its bound."""
        learning = np.asarray(total, dtype=float) ** delta
        bias, offset, both, variance = np.moveaxis(np.exp(self._logs(np.log(learning))), -1, 0)
        kept = learning / total
        moved, cross = 1 - kept, both - bias - offset
        return (
            total * (moved**2 * bias + moved * kept * cross + kept**2 * offset) + moved * variance
        )


def curve_at(run: OnGrid[Any], symbol: str, **changed: float) -> RiskCurve:
    """For the experiment's model and step, with some of its parameters changed."""
    truth = run.truth | changed
    p, problem = Symbols.of(truth), problem_for(truth, CASES[symbol], run.settings.intervals)
    preliminary, unit_grid = Starts(problem), bins_for(truth["rate"], 1.0)
    unit_density = oracles.sampled_density(p, 1.0, unit_grid.frequency)

    def start_law(length: float) -> tuple[Array, Array]:
        errors, probabilities = form_law(unit_grid, unit_density, length)
        return preliminary(oracles.moment_limits(p)[0] + errors), probabilities

    def density(frequency: Array, unknown: Array) -> Array:
        return oracles.sampled_density(p._replace(**{symbol: unknown}), run.step, frequency)

    slowest = run.settings.intervals.rate[0]
    model = SpectralModel(bins_for(slowest, run.step), density, pick(truth, CASES[symbol]))
    if symbol == "b":
        return risk_curve(model, start_law, run.count)
    return cast(RiskCurve, OverWholeTime(model, start_law, run.count))  # only `ratio` is read


@table("atlas", "The length from which the one-step risk is within twice, and 10% of, the bound.")
def sizes_needed(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    (run,), grid, model = study.runs(Long), study.settings.atlas, study.settings.model
    low, high = study.settings.intervals.rate
    rates = sorted(rate for rate in {*grid.rates, model.rate} if low < rate < high)
    noise_vars = sorted({*grid.noise_vars, model.noise_var})
    cells: list[tuple[Mapping[str, str | float], RiskCurve]] = []
    for symbol, rate, noise_var in product("fb", rates, noise_vars):
        point = {"rate": rate, "noise_var": noise_var}
        cells.append(({"unknown": symbol, **point}, curve_at(run, symbol, **point)))
    return atlas_table(cells, grid.deltas, run.ladder[-1])


@figure("atlas", "The length of record that the one-step estimates of f and b need.")
def plot(results: Results) -> Figure:
    model = json.loads((results.folder / "settings.json").read_text())["settings"]["model"]
    across, up = Axis("rate", "rate $f$"), Axis("noise_var", "noise variance")
    return atlas_figure(results.table("atlas"), across, up, held=model["noise_var"])
