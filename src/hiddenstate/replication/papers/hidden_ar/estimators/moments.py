"""§2: the three statistics, and the moment estimators that are built on them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.hidden_ar.moments import moment_statistics, solve_moments
from hiddenstate.replication.drawing.panels import rate_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.products import figure
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.hidden_ar import oracles, printed
from hiddenstate.replication.papers.hidden_ar.comparing import formula_points
from hiddenstate.replication.papers.hidden_ar.paths import Long, Series, Short
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import pick, problem_for

_NAME = {"a": "persistence", "b": "state_sd", "f": "gain", "σ²": "noise_var"}
_Printed: TypeAlias = Callable[[Array, Symbols], Array]


class Statistics(NamedTuple):
    values: Array  # S₁, S₂, S₃ on the last axis


def _on_each_rung(x: Array, ladder: Sequence[int]) -> Statistics:
    return stack([Statistics(moment_statistics(x[:, :total])) for total in ladder])


@estimates(Short)
def on_short_paths(run: Short, chunk: Chunk[Series]) -> Statistics:
    return _on_each_rung(chunk.paths.x, run.ladder)


@estimates(Long)
def on_long_paths(run: Long, chunk: Chunk[Series]) -> Statistics:
    return _on_each_rung(chunk.paths.x, run.ladder)


@claim(
    "ar-moments",
    source="Lemma 1, Remark 2",
    says="S₁, S₂, S₃ tend to Φ₁, Φ₂, Φ₃ at rate 1/√T, normally.",
    evidence="ladders",
)
def limits(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, found in study.each(on_short_paths):
        errors = found.values - printed.moment_limits(run.symbols)
        for index, variance in enumerate(oracles.statistic_moments(run.symbols)[1]):
            scaled = errors[..., index] * np.sqrt(run.ladder)
            checks += judge.normal_limit(f"S{index + 1}, {run.label}", run.ladder, scaled, variance)
    compare = judge.at_points(formula_points(study.settings))
    values = compare("Φ1, Φ2, Φ3", printed.moment_limits, lambda p: oracles.statistic_moments(p)[0])
    return Evidence([*checks, values])


def _risks(
    study: Study[Settings],
    judge: Judge,
    unknown: str,
    formula: _Printed | None = None,
    statistic: int = 1,
) -> list[Check]:
    """The mean squared error in each model, by a printed formula or else by the library."""
    checks, names = [], [_NAME[symbol] for symbol in unknown.split(", ")]
    label = unknown + (f" from S{statistic}" if statistic > 1 else "")
    for run, found in study.each(on_long_paths):
        problem = problem_for(run.truth, names, run.settings.intervals)
        flat = found.values.reshape(-1, 3)
        if formula:
            estimated = problem.clip(formula(flat, run.symbols))
        else:
            estimated = solve_moments(flat, problem, statistic)
        squares = ((estimated - pick(run.truth, names)) ** 2).sum(axis=-1)
        rungs = means(squares.reshape(found.values.shape[:2]))
        checks.append(judge.rate(f"{label}, {run.label}", run.ladder, rungs, -1, or_steeper=True))
    return checks


@claim(
    "ar-mme-single",
    source="§2.1-2.4, Remark 3",
    says="The moment estimators of f, b, a and σ² have risk O(1/T).",
    evidence="ladders",
)
def single(study: Study[Settings], judge: Judge) -> Evidence:
    checks = [check for symbol in _NAME for check in _risks(study, judge, symbol)]
    for statistic in (2, 3):
        checks += _risks(study, judge, "f", statistic=statistic)
    return Evidence(checks)


@claim(
    "ar-mme-pair",
    source="(20), (21)",
    says="The moment estimator of (a, f) has risk O(1/T).",
    as_printed="a = (S₁ + S₂ − σ²)/(S₁ − 2σ²) and f² = (S₁(1 + a) − 2σ²)/(2b²).",
    correction="a = (S₁ + 2S₂)/(S₁ − 2σ²) and f² = (S₁ − 2σ²)(1 + a)/(2b²).",
    evidence="ladders",
)
def pair(study: Study[Settings], judge: Judge) -> Evidence:
    risks = partial(_risks, study, judge, "f, a")
    return Evidence(risks(printed.pair_estimate), risks())


@claim(
    "ar-mme-triple",
    source="§2.6, Remark 4",
    says="The moment estimators of (a, f, σ²) and of the other pairs have risk O(1/T).",
    as_printed="f = S₃(1 + a)/(b²a(a − 1)).",
    correction="The expression given for f is f². It needs a ≠ 0.",
    evidence="ladders",
)
def triple(study: Study[Settings], judge: Judge) -> Evidence:
    risks = partial(_risks, study, judge)
    other_pairs = risks("a, b") + risks("f, σ²") + risks("b, σ²")
    return Evidence(
        risks("a, f, σ²", printed.triple_estimate) + other_pairs,
        risks("a, f, σ²", partial(printed.triple_estimate, root=True)) + other_pairs,
    )


@claim(
    "ar-mme-filter-start",
    source="(48)",
    says="Eq. (48) is the consistent estimator (19).",
    as_printed="b² = (S₁ + σ²)(1 + a)/(2f²).",
    correction="Read −2σ² for +σ².",
    evidence="ladders",
)
def filter_start(study: Study[Settings], judge: Judge) -> Evidence:
    risks = partial(_risks, study, judge, "b")
    return Evidence(risks(printed.filter_start_estimate), risks())


@figure("moment_risks", "Risk of three moment estimators, as printed and corrected.")
def plot(results: Results) -> Figure:
    figure, axes = panels(1, 3)
    rows = [
        ("ar-mme-pair", "f, a", "$(f, a)$ by (20), (21)"),
        ("ar-mme-triple", "a, f, σ²", r"$(a, f, \sigma^2)$ by §2.6"),
        ("ar-mme-filter-start", "b", "$b$ by (48)"),
    ]
    for panel, (id, unknown, title) in zip(axes, rows, strict=True):
        curves = {form: (id, form, f"{unknown}, contrast") for form in ("corrected", "printed")}
        rate_panel(panel, results, curves, title, "length of the series", "mean squared error")
    return figure
