"""Theorem 1 "uniformly on compacts", and the length that the one-step process needs."""

from dataclasses import replace
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate.core.problem import Problem
from hiddenstate.hidden_ar.moments import solve_moments
from hiddenstate.replication.papers.hidden_ar import oracles
from hiddenstate.replication.papers.hidden_ar.estimators.one_step import errors_of
from hiddenstate.replication.papers.hidden_ar.estimators.variants import Variant
from hiddenstate.replication.papers.hidden_ar.paths import CASES, Long
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.hidden_ar.spectrum import spectral_model, statistic_weights
from hiddenstate.replication.papers.stationary.atlas import (
    Axis,
    RiskCurve,
    atlas_figure,
    atlas_table,
    axis_values,
    moment_start_law,
    risk_curve,
)
from hiddenstate.replication.papers.stationary.periodogram import bins
from hiddenstate.replication.toolkit import (
    Check,
    Evidence,
    Judge,
    Results,
    Study,
    claim,
    exact,
    figure,
    means,
    table,
)

_UNKNOWNS = ("b", "a")
# Equal bins. Over so many, the score's slope is the information to rounding, at any a of the atlas.
_GRID = bins(128)


@cache
def _curve(p: Symbols, unknown: str, interval: tuple[float, float]) -> RiskCurve:
    """The estimators of §2.2 and §2.3 use S₁ alone, so the start has a law in one dimension."""
    (name,) = CASES[unknown]
    limits = oracles.statistic_moments(p)[0]
    known = {key: getattr(p, symbol) for key, symbol in oracles.SYMBOL.items() if key != name}
    problem = Problem({**known, "mean": 0.0}, {name: interval})
    weighted = statistic_weights(p, _GRID)[0]
    start_law = moment_start_law(_GRID, weighted, limits, partial(solve_moments, problem=problem))
    return risk_curve(spectral_model(p, problem, _GRID), start_law)


def curve_at(settings: Settings, p: Symbols, unknown: str) -> RiskCurve:
    return _curve(p, unknown, tuple(getattr(settings.intervals, CASES[unknown][0])))


def _region(settings: Settings) -> list[Symbols]:
    """The reference model is always among its points."""
    centre, atlas, intervals = settings.models.reference, settings.atlas, settings.intervals
    persistences = axis_values(atlas.persistence, centre.persistence, intervals.persistence)
    noise_vars = axis_values(atlas.noise_var, centre.noise_var, intervals.noise_var)
    cells = product(persistences, noise_vars)
    return [Symbols(a, centre.state_sd, centre.gain, s) for a, s in cells]


def _worst_case(study: Study[Settings], judge: Judge, unknown: str) -> list[Check]:
    """The curves against direct paths at their two longest rungs, and then the worst cell."""
    settings, checks = study.settings, []
    for run in study.runs(Long):
        errors = errors_of(study, run)
        curve = curve_at(settings, run.symbols, unknown)
        squares = errors.by_variant[Variant(unknown)][:, :, -1, 0] ** 2 * run.ladder
        controls = errors.controls[Variant(unknown)][:, :, -1]
        risks = means(squares * oracles.whittle(run.symbols, unknown), controls)
        for total, risk in list(zip(run.ladder, risks, strict=True))[-2:]:
            label = f"{unknown}, {run.label}: direct against the atlas at {total:g}"
            checks.append(judge.ratio(label, risk, float(curve.ratio(total, settings.delta))))
    sizes = sorted({*settings.long.ladder, *settings.spectral.ladder})
    ratios = [
        curve_at(settings, p, unknown).ratio(sizes, settings.delta) for p in _region(settings)
    ]
    largest = [exact(ratio) for ratio in np.max(ratios, axis=0)]
    worst = judge.limit(f"{unknown}, worst of the atlas", sizes, largest, 1)
    marked = tuple(rung._replace(method="spectral") for rung in worst.ladder)
    return [replace(worst, ladder=marked), *checks]


@claim(
    "ar-one-step-uniform",
    title="Theorem 1: uniformity",
    source="Theorem 1",
    says="The mean squared error of the one-step process for b reaches its bound uniformly on "
    "compact sets.",
    covers=["Theorem 1, uniformity"],
    formula="sup_(KK) abs(t I_b EE(b^star_t - b)^2 - 1) -> 0",
    why="""We compute the risk at every point of the atlas and follow the worst. The computation is
    spectral, so it must also match direct simulation in both models at the two longest rungs.""",
    evidence="atlas",
)
def uniformity(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_worst_case(study, judge, "b"), context=_worst_case(study, judge, "a")[:1])


@table("atlas", "The length from which the one-step risk is within twice, and 10% of, its bound.")
def sizes_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    settings = study.settings
    cells = [
        ({"unknown": unknown, "persistence": p.a, "noise_var": p.s}, curve_at(settings, p, unknown))
        for unknown, p in product(_UNKNOWNS, _region(settings))
    ]
    return atlas_table(cells, settings.atlas.deltas, settings.long.ladder[-1])


@figure("atlas", "How long a series the one-step process needs, over the parameters and δ.")
def plot(results: Results) -> Figure:
    held = results.settings()["settings"]["models"]["reference"]["noise_var"]
    across = Axis("persistence", "persistence $a$")
    up = Axis("noise_var", "noise variance")
    return atlas_figure(results.table("atlas"), across, up, held)
