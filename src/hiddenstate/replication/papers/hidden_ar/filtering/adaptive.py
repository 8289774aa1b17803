"""Theorem 3, Remarks 9 and 10: the error of the adaptive filter."""

import math
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.drawing.panels import qq_panel, ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.products import figure
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge, with_quantiles
from hiddenstate.replication.judging.monte_carlo import mean, means
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.hidden_ar import oracles, printed
from hiddenstate.replication.papers.hidden_ar.estimators.one_step import (
    Variant,
    processes,
    true_scores,
)
from hiddenstate.replication.papers.hidden_ar.paths import Long, Series, symbols_of
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import tail_of


class Errors(NamedTuple):
    """Of √(t − τ)(m* − m), averaged over the closing window. All but the first are for b."""

    square: Mapping[Variant, Array]
    size: Array
    fourth_power: Array
    last: Array  # not averaged


@filters(Long)
def errors(run: Long, chunk: Chunk[Series]) -> Errors:
    x, rungs = chunk.paths.x, []
    found = zip(run.ladder, run.learning(), chunk.of(processes).by_rung, strict=True)
    for total, learning, by_variant in found:
        window, kept = run.window(total)
        true = run_filter(x, differentiate(law, run.truth), window).mean
        scaled = {}
        for variant, process in by_variant.items():
            problem, tail = run.problem(variant.case), tail_of(process, window[0])
            adaptive = hidden_ar.adaptive_filter(x[:, : total + 1], problem, tail)
            scaled[variant] = ((adaptive - true) * np.sqrt(window - learning))[:, -kept:]
        squares = {variant: (values**2).mean(axis=1) for variant, values in scaled.items()}
        for_b = scaled[Variant("b")]
        size, fourth_power = np.abs(for_b).mean(axis=1), (for_b**4).mean(axis=1)
        rungs.append(Errors(squares, size, fourth_power, for_b[:, -1]))
    return stack(rungs)


def _risks(study: Study[Settings], judge: Judge, case: str, form: str = "corrected") -> list[Check]:
    checks = []
    for run, found in study.each(errors):
        p = run.symbols
        bound = (
            printed.adaptive_risk(p) if case == "b" else oracles.filter_risk(p, symbols_of(case))
        )
        rungs = means(found.square[Variant(case, form)], study.of(true_scores, run).controls(-1))
        checks.append(judge.limit(f"{case}, {run.label}", run.ladder, rungs, bound))
    return checks


@claim(
    "ar-adaptive-risk",
    source="Theorem 3",
    says="Started from (19), the adaptive filter has t·E(m* − m)² tending to S*².",
    evidence="ladders",
)
def risk(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_risks(study, judge, "b"))


@claim(
    "ar-adaptive-others",
    source="Remark 9",
    says="The adaptive filter is efficient for f, a, σ² and (f, a) too.",
    as_printed="The filter runs on those one-step processes.",
    correction="For a and (f, a), use the corrected (20), (21), (34) and (36).",
    evidence="ladders",
)
def other_unknowns(study: Study[Settings], judge: Judge) -> Evidence:
    risks = partial(_risks, study, judge)
    scale_and_noise = risks("f") + risks("σ²")
    return Evidence(
        risks("(f, a)", "printed") + risks("a", "printed") + scale_and_noise,
        risks("(f, a)") + risks("a") + scale_and_noise,
    )


@claim(
    "ar-adaptive-normality",
    source="Remark 10",
    says="√t(m* − m) is normal in the limit.",
    evidence="quantiles",
)
def normality(study: Study[Settings], judge: Judge) -> Evidence:
    """E|e| ÷ √(E e²) is √(2/π) for a normal law, and 2/π for a product of two."""
    normal, product = [], []
    for run, found in study.each(errors):
        squares = means(found.square[Variant("b")])
        pairs = zip(means(found.size), squares, strict=True)
        shapes = [size.over(square.power(0.5)) for size, square in pairs]
        check = judge.limit(f"shape, {run.label}", run.ladder, shapes, math.sqrt(2 / math.pi))
        standard = found.last[:, -1] / math.sqrt(printed.adaptive_risk(run.symbols))
        normal.append(with_quantiles(check, standard))
        label = f"shape of a product, {run.label}"
        product.append(judge.limit(label, run.ladder, shapes, 2 / math.pi))
        kurtosis = mean(found.fourth_power[:, -1]).over(squares[-1].power(2))
        product.append(judge.at_least(f"kurtosis, {run.label}", kurtosis, 3))
    return Evidence(normal, context=product)


@figure("qq", "Standardised errors against the normal law.")
def qq(results: Results) -> Figure:
    figure, axes = panels(1, 3)
    models = ("reference", "contrast")
    rows = [
        ("ar-one-step-b", "b, v = 1", "One-step estimate of $b$"),
        ("ar-mle-bayes", "MLE", "MLE of $b$"),
        ("ar-adaptive-normality", "shape", "Error of the adaptive filter"),
    ]
    for panel, (id, quantity, title) in zip(axes, rows, strict=True):
        qq_panel(panel, results, {m: (id, "printed", f"{quantity}, {m}") for m in models}, title)
    return figure


@figure("filter_risk", "Risk of the adaptive filter over its bound.")
def filter_risk(results: Results) -> Figure:
    figure, axes = panels(1, 2, height=2.5)
    curves = {"b": ("ar-adaptive-risk", "printed", "b, reference")}
    for case in ("f", "a", "σ²", "(f, a)"):
        curves[case] = ("ar-adaptive-others", "corrected", f"{case}, reference")
    ratio_panel(axes[0], results, curves, "Risk of the adaptive filter, by unknown")
    curves = {
        name: ("ar-lower-bound", "printed", name) for name in ("Bayes filter", "adaptive filter")
    }
    ratio_panel(axes[1], results, curves, "Mean risk over a neighbourhood")
    return figure
