"""Theorem 1, Remark 7 and (39): the one-step processes are normal and efficient."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import EstimatorProcess
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.drawing.panels import ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.papers.hidden_ar import oracles
from hiddenstate.replication.papers.hidden_ar.comparing import (
    Followed,
    beyond_simulation,
    methods_compared,
)
from hiddenstate.replication.papers.hidden_ar.estimators.variants import (
    Variant,
    information_of,
    process_of,
    start_controls,
    start_of,
    variants_on,
)
from hiddenstate.replication.papers.hidden_ar.paths import (
    CASES,
    MODELS,
    Direct,
    Long,
    OnModel,
    Periodograms,
    Series,
    Spectral,
    symbols_of,
)
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.hidden_ar.spectrum import drawn_statistics, spectral_model
from hiddenstate.replication.papers.stationary.measuring import (
    at_steps,
    directions,
    pick,
    scores_between,
)
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Estimate,
    Evidence,
    Judge,
    Results,
    Study,
    claim,
    estimates,
    figure,
    means,
    score_controls,
    shared,
    stack,
)

# The score in the gain is a multiple of the score in state_sd, and adds no control.
_CONTROLLING = ["state_sd", "persistence", "noise_var"]


class Errors(NamedTuple):
    """The axes are the replicate, the rung, the v of t = vT, and the unknown or the control."""

    by_variant: Mapping[Variant, Array]
    controls: Mapping[Variant, Array]


class Simulated(NamedTuple):
    errors: Errors
    true_score: Array  # in b, from τ to T


@shared(Direct)
def processes(run: Direct, chunk: Chunk[Series]) -> list[dict[Variant, EstimatorProcess]]:
    """Eqs. (37) and (39) on each rung: at each t = vT, and through the filter's window."""
    by_rung = []
    for total, times in zip(run.ladder, run.times(), strict=True):
        x, at = chunk.paths.x[:, :total], np.union1d(times, run.window(total)[0])
        by_rung.append({variant: process_of(run, variant, x, at) for variant in variants_on(run)})
    return by_rung


@estimates(Direct)
def simulated(run: Direct, chunk: Chunk[Series]) -> Simulated:
    true = differentiate(law, run.truth, _CONTROLLING)
    score, information = scores_between(chunk.paths.x, true, run.learning()[:, None], run.times())
    squares = score_controls(score, information)
    errors = {}
    controls = {}
    for variant in variants_on(run):
        truth = pick(run.truth, CASES[variant.case])
        rungs = [
            at_steps(rung[variant], times)
            for rung, times in zip(chunk.of(processes), run.times(), strict=True)
        ]
        errors[variant] = stack([process.estimates for process in rungs]) - truth
        start_error = stack([process.preliminary[:, None] for process in rungs]) - truth
        controls[variant] = np.concatenate([squares, start_controls(start_error, score)], axis=-1)
    return Simulated(Errors(errors, controls), score[:, :, -1, 0])


@estimates(Spectral)
def drawn(run: Spectral, chunk: Chunk[Periodograms]) -> Errors:
    """The same steps on a periodogram."""
    statistics = drawn_statistics(run.symbols, run.grid, chunk.paths.learning)[:, :, None]
    errors = {}
    for variant in variants_on(run):
        problem = run.problem(variant.case)
        start = start_of(run, variant, statistics)
        scoring = spectral_model(run.symbols, problem, run.grid).scoring(start)
        point = Symbols.of(problem.parameters(start))
        information = information_of(variant, point, scoring.information)
        errors[variant] = scoring._replace(information=information).error(chunk.paths.later)
    pair = spectral_model(run.symbols, run.problem("(f, a)"), run.grid)
    return Errors(errors, dict.fromkeys(errors, pair.controls(chunk.paths.later, run.elapsed())))


def errors_of(study: Study[Settings], run: OnModel[Any]) -> Errors:
    return study.of(drawn, run) if isinstance(run, Spectral) else study.of(simulated, run).errors


def _scaled(study: Study[Settings], run: OnModel[Any], variant: Variant) -> Array:
    return errors_of(study, run).by_variant[variant] * np.sqrt(run.elapsed())[..., None]


def _ladders(
    study: Study[Settings], judge: Judge, variant: Variant, name: str, place: int, run: OnModel[Any]
) -> list[Check]:
    """For one combination of the unknowns, at one v."""
    along = directions(variant.case)[name]
    right = oracles.whittle(run.symbols, symbols_of(variant.case))
    variance = along @ np.linalg.solve(information_of(variant, run.symbols, right), along)
    errors = _scaled(study, run, variant)[:, :, place] @ along
    controls = errors_of(study, run).controls[variant][:, :, place]
    label = f"{name}, v = {run.settings.fractions[place]:g}, {run.label}"
    return judge.normal_limit(label, run.ladder, errors, variance, controls)


def _efficient(
    study: Study[Settings], judge: Judge, case: str, form: str = "corrected"
) -> Followed:
    variant, last = Variant(case, form), len(study.settings.fractions) - 1

    def whole_risk(run: OnModel[Any]) -> list[Estimate]:
        return means((_scaled(study, run, variant)[:, :, -1] ** 2).sum(axis=-1))

    agreed = (
        methods_compared(study, judge, f"risk of {case}", whole_risk) if variant.is_slow else []
    )
    checks, beside = [], []
    for run, place, name in product(study.runs(Long), range(last, -1, -1), directions(case)):
        ladders = partial(_ladders, study, judge, variant, name, place)
        if run.is_reference and agreed:
            followed = beyond_simulation(study, judge, ladders, agreed)
            checks += followed.checks
            beside += followed.at_long_rungs if place == last else []
        else:
            checks += ladders(run)
    return Followed(checks, beside)


@claim(
    "ar-one-step-b",
    title="Theorem 1: the one-step process for b",
    main=True,
    source="Theorem 1",
    says="At each time t = vT, the one-step process for b is asymptotically normal, and its mean "
    "squared error reaches the Cramér-Rao bound.",
    covers=["Theorem 1", "(37)"],
    formula="t EE(b^star_t - b)^2 -> 1 slash I_b",
    why="""We measure the mean square and the shape of the error in two models, at several $v$. The
    error is scaled by $sqrt(t - tau)$, which has the same limit as $sqrt(t)$ and does not charge
    the estimator for the $tau$ points on which it learned.""",
    evidence="ladders",
)
def for_b(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_efficient(study, judge, "b").checks)


@claim(
    "ar-one-step-others",
    title="Remark 7: one step for f, a or σ²",
    source="Remark 7",
    says="One-step processes built on the same lines for f, for a and for σ² are asymptotically "
    "normal and efficient too.",
    covers=["Remark 7"],
    formula='theta.alt^star_t = macron(theta.alt) + "score" / ((t - tau) I)',
    why="""The remark says that these processes follow the same lines, and cites no formula. So each
    step divides by the true information, and we count the misprint in (34) once, under its own
    claim. The checks beside this one show the step for $a$ with that misprint. A divisor $J$ other
    than $I_a$ leaves the share $1 - I_a slash J$ of the start's error, which is of order
    $tau^(-1 slash 2)$, so the scaled risk grows without bound. For the reference model's positive
    $a$ the limit sets in only on very long series, and the last rungs are spectral.""",
    evidence="ladders",
)
def for_the_others(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge)
    persistence = efficient("a")
    by_34 = _with_34(efficient("a", "printed").checks)
    return Evidence(
        persistence.checks + efficient("f").checks + efficient("σ²").checks,
        context=by_34 + persistence.at_long_rungs,
    )


def _with_34(checks: list[Check]) -> list[Check]:
    """The risks with the misprint, under names of their own."""

    def renamed(check: Check) -> Check:
        return replace(
            check,
            quantity=f"{check.quantity}, by (34)",
            agreement=tuple(map(renamed, check.agreement)),
            unextended=check.unextended and renamed(check.unextended),
        )

    return [renamed(check) for check in checks if not check.only_if]


@claim(
    "ar-one-step-pair",
    title="(39): one step for (f, a)",
    weight="formula",
    follows_from=["ar-mme-pair", "ar-fisher-a", "ar-fisher-matrix"],
    source="(39)",
    says="The one-step process (39) for the pair (f, a) is asymptotically normal and efficient.",
    covers=["(39)"],
    formula='theta.alt^star_t = macron(theta.alt)^"(20), (21)" + (bold(I)^"(34), '
    '(36)")^(-1) "score" / (t - tau)',
    as_printed="The step starts from (20) and (21), and uses (34) and (36).",
    correction="Use the corrected (20), (21), (34) and (36).",
    corrected_formula='theta.alt^star_t = macron(theta.alt) + bold(I)^(-1) "score" / (t - tau)',
    why="""One scoring step turns a start with error $e$ into an estimate with a bias of order
    $e^2$, provided that it divides by the true information matrix $bold(I)$. The printed start (20)
    tends to $(1 + a) slash 2$ and not to $a$, so $e$ does not vanish and neither does the bias. The
    printed matrix also has the misprints of (34) and (36). With those four formulas corrected the
    process is efficient for $f$, for $a$ and for their sum, which fixes the covariance. For a
    positive $a$ that takes very long series, which we reach by the spectral method.""",
    evidence="ladders",
)
def for_the_pair(study: Study[Settings], judge: Judge) -> Evidence:
    mended = _efficient(study, judge, "(f, a)")
    as_printed = _efficient(study, judge, "(f, a)", "printed")
    return Evidence(as_printed.checks, mended.checks, mended.at_long_rungs)


@figure(
    "variance_ladders",
    "Risk over the Cramér-Rao bound: b, f and σ² reach it early, and a positive a very late.",
)
def plot(results: Results) -> Figure:
    figure, axes = panels(2, 2)
    others, pair = "ar-one-step-others", "ar-one-step-pair"
    scales = {
        "$b$": ("ar-one-step-b", "printed", "b, v = 1, reference"),
        "$f$": (others, "printed", "f, v = 1, reference"),
        r"$\sigma^2$": (others, "printed", "σ², v = 1, reference"),
    }
    classical = {
        f"{name}, {model}": ("ar-mle-bayes", "printed", f"{name}, {model}")
        for model, name in product(MODELS, ("MLE", "Bayes"))
    }
    persistence = {model: (others, "printed", f"a, v = 1, {model}") for model in MODELS} | {
        f"{model}, by (34)": (others, "context", f"a, v = 1, {model}, by (34)") for model in MODELS
    }
    both = {
        f"{form}, {model}": (pair, form, f"a, v = 1, {model}")
        for form, model in product(("corrected", "printed"), MODELS)
    }
    titles = {
        "One step for a scale or for the noise": scales,
        "MLE and Bayes estimator of $b$": classical,
        "One step for $a$": persistence,
        "One step for $(f, a)$: the risk of $a$": both,
    }
    for panel, (title, curves) in zip(axes, titles.items(), strict=True):
        ratio_panel(panel, results, curves, title, "length of the series")
        panel.set_ylabel("risk ÷ its bound")
    return figure
