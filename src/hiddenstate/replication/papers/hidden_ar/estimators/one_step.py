"""Theorem 1, Remark 7 and (39): the one-step processes are normal and efficient."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.one_step import EstimatorProcess, learning_length, stationary_one_step
from hiddenstate.core.kalman.steady import steady_moments
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.hidden_ar.law import law
from hiddenstate.hidden_ar.moments import moment_statistics
from hiddenstate.replication.drawing.panels import ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.products import figure
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import score_controls
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.hidden_ar import oracles, printed
from hiddenstate.replication.papers.hidden_ar.paths import CASES, Long, Series, symbols_of
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import directions, pick, scores_between

# The score in the gain is a multiple of the score in state_sd.
_SCORED = ["state_sd", "persistence", "noise_var"]


class Variant(NamedTuple):
    case: str
    form: str = "corrected"


class Processes(NamedTuple):
    by_rung: list[dict[Variant, EstimatorProcess]]


class Errors(NamedTuple):
    """The axes are the replicate, the rung, the v of t = vT, and the unknown."""

    by_variant: Mapping[Variant, Array]
    preliminary: Mapping[Variant, Array]


class Scores(NamedTuple):
    """At the truth, over the same stretches, for the control variates."""

    score: Array
    information: Array

    def controls(self, index: int) -> Array:
        return score_controls(self.score[:, :, index], self.information[:, :, index])


def _times(run: Long) -> Indices:
    return np.outer(run.ladder, run.settings.fractions).astype(int)


@estimates(Long, kept=False)
def processes(run: Long, chunk: Chunk[Series]) -> Processes:
    prefixes = (np.ascontiguousarray(chunk.paths.x[:, :total]) for total in run.ladder)
    return Processes(
        [_on_rung(run, x, times) for x, times in zip(prefixes, _times(run), strict=True)]
    )


def _on_rung(run: Long, x: Array, times: Indices) -> dict[Variant, EstimatorProcess]:
    total, delta = x.shape[1], run.settings.delta
    at = np.union1d(times, run.window(total)[0])
    found = {
        Variant(case): hidden_ar.one_step_process(x, run.problem(case), delta=delta, at=at)
        for case in CASES
    }
    found[Variant("a", "printed")] = _by_printed_information(run, found[Variant("a")], "a")
    learning, pair = learning_length(total, delta), run.problem("(f, a)")
    start = pair.clip(printed.pair_estimate(moment_statistics(x[:, :learning]), run.symbols))
    system = differentiate(law, pair.parameters(start), pair.names)
    process = stationary_one_step(x, system, start, learning, at)
    found[Variant("(f, a)", "printed")] = _by_printed_information(run, process, "(f, a)")
    return found


def _by_printed_information(run: Long, process: EstimatorProcess, case: str) -> EstimatorProcess:
    """The same score, divided by the information as printed."""
    start = run.problem(case).parameters(process.preliminary)
    right = steady_moments(differentiate(law, start, CASES[case])).information
    formula = printed.information_a if case == "a" else printed.information_pair
    wrong = np.reshape(formula(Symbols.of(start)), right.shape)
    origin = process.preliminary[:, None]
    step = (process.estimates - origin) @ right @ np.linalg.inv(wrong)
    return process._replace(estimates=origin + step)


@estimates(Long)
def errors(run: Long, chunk: Chunk[Series]) -> Errors:
    rungs = []
    for found, times in zip(chunk.of(processes).by_rung, _times(run), strict=True):
        by_variant = {}
        for variant, process in found.items():
            estimated = process.estimates[:, np.searchsorted(process.steps, times)]
            by_variant[variant] = estimated - pick(run.truth, CASES[variant.case])
        rungs.append(Errors(by_variant, {key: each.preliminary for key, each in found.items()}))
    return stack(rungs)


@estimates(Long)
def true_scores(run: Long, chunk: Chunk[Series]) -> Scores:
    system = differentiate(law, run.truth, _SCORED)
    return Scores(*scores_between(chunk.paths.x, system, run.learning()[:, None], _times(run)))


def _bound(p: Symbols, variant: Variant) -> Array:
    if variant.form == "corrected":
        return np.linalg.inv(oracles.whittle(p, symbols_of(variant.case)))
    formula = printed.information_a if variant.case == "a" else printed.information_pair
    return np.linalg.inv(np.atleast_2d(formula(p)))


def _efficient(
    study: Study[Settings], judge: Judge, case: str, form: str = "corrected"
) -> list[Check]:
    checks, variant = [], Variant(case, form)
    for run, found in study.each(errors):
        bound, elapsed = _bound(run.symbols, variant), _times(run) - run.learning()[:, None]
        scaled = found.by_variant[variant] * np.sqrt(elapsed)[..., None]
        for index, fraction in reversed(list(enumerate(run.settings.fractions))):
            controls = study.of(true_scores, run).controls(index)
            for name, along in directions(case).items():
                label = f"{name}, v = {fraction:g}, {run.label}"
                own, variance = scaled[:, :, index] @ along, along @ bound @ along
                checks += judge.normal_limit(label, run.ladder, own, variance, controls)
    return checks


def _without_bias(study: Study[Settings], judge: Judge, case: str) -> list[Check]:
    """Why a ladder is far from its limit: the error less the bias that the start leaves."""
    (run, found), variant = study.each(errors)[0], Variant(case)
    starts = found.preliminary[variant]
    bias = np.array([oracles.newton_bias(start, run.symbols, symbols_of(case)) for start in starts])
    rest = (found.by_variant[variant][:, :, -1] - bias)[..., -1]
    return judge.normal_limit(
        "a less its bias, reference",
        run.ladder,
        rest * np.sqrt(run.ladder - run.learning()),
        _bound(run.symbols, variant)[-1, -1],
        study.of(true_scores, run).controls(-1),
    )


@claim(
    "ar-one-step-b",
    source="Theorem 1",
    says="The one-step process for b is normal and efficient at t = vT.",
    evidence="ladders",
)
def for_b(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_efficient(study, judge, "b"))


@claim(
    "ar-one-step-others",
    source="Remark 7",
    says="So are the one-step processes for f, a and σ².",
    as_printed="The step for a divides by (34).",
    correction="For a, use the corrected (34).",
    evidence="ladders",
)
def for_the_others(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge)
    scale_and_noise = efficient("f") + efficient("σ²")
    return Evidence(
        efficient("a", "printed") + scale_and_noise,
        efficient("a") + scale_and_noise,
        _without_bias(study, judge, "a"),
    )


@claim(
    "ar-one-step-pair",
    source="(39)",
    says="So is the one-step process for (f, a).",
    as_printed="The step starts from (20) and (21), and uses (34) and (36).",
    correction="Use the corrected (20), (21), (34) and (36).",
    evidence="ladders",
)
def for_the_pair(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge, "(f, a)")
    return Evidence(efficient("printed"), efficient(), _without_bias(study, judge, "(f, a)"))


@figure("variance_ladders", "Risk of the estimators over the Cramér-Rao bound.")
def variance_ladders(results: Results) -> Figure:
    figure, axes = panels(2, 2)
    checks = results.table("checks")
    times = checks.query("claim == 'ar-one-step-b'").quantity.str.extract(
        r"^b, (v = \S+), reference$"
    )
    curves = {v: ("ar-one-step-b", "printed", f"b, {v}, reference") for v in times[0].dropna()}
    ratio_panel(axes[0], results, curves, "One-step process for $b$")
    curves = {
        name: ("ar-one-step-others", "corrected", f"{name}, v = 1, reference")
        for name in ("f", "a", "σ²")
    }
    curves["a, as printed"] = ("ar-one-step-others", "printed", "a, v = 1, reference")
    ratio_panel(axes[1], results, curves, "The other parameters, one at a time")
    curves = {
        f"{name}, {form}": ("ar-one-step-pair", form, f"{name}, v = 1, reference")
        for form in ("corrected", "printed")
        for name in ("f", "a")
    }
    ratio_panel(axes[2], results, curves, "$(f, a)$ together")
    curves = {
        f"{name}, {model}": ("ar-mle-bayes", "printed", f"{name}, {model}")
        for model in ("reference", "contrast")
        for name in ("MLE", "Bayes")
    }
    ratio_panel(axes[3], results, curves, "MLE and Bayes estimator of $b$")
    return figure
