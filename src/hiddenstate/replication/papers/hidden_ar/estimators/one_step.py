"""Theorem 1, Remark 7 and (39): the one-step processes are normal and efficient."""

from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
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
from hiddenstate.replication.judging.monte_carlo import Estimate, means, score_controls
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.hidden_ar import oracles
from hiddenstate.replication.papers.hidden_ar.comparing import (
    Followed,
    beyond_simulation,
    methods_compared,
)
from hiddenstate.replication.papers.hidden_ar.estimators.variants import (
    VARIANTS,
    Variant,
    in_lanes,
    information_of,
    library_information,
    start_controls,
    start_of,
)
from hiddenstate.replication.papers.hidden_ar.paths import (
    CASES,
    MODELS,
    Beyond,
    Direct,
    Long,
    OnModel,
    Periodograms,
    Series,
    symbols_of,
)
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.hidden_ar.spectrum import drawn_statistics, spectral_model
from hiddenstate.replication.papers.stationary.measuring import directions, pick
from hiddenstate.replication.papers.stationary.passes import steady_pass

_NAMES = ["gain", "state_sd", "persistence", "noise_var"]
# The score in the gain is a multiple of the score in state_sd, and adds no control.
_CONTROLLING = slice(1, None)


class Errors(NamedTuple):
    """The axes are the replicate, the rung, the v of t = vT, and the unknown or the control."""

    by_variant: Mapping[Variant, Array]
    controls: Mapping[Variant, Array]


class Underway(NamedTuple):
    """What lets the filter carry a process on through the closing window."""

    start: Array
    inverse_information: Array
    score: Array  # from τ to the window's first step


class Processes(NamedTuple):
    errors: Errors
    underway: Mapping[Variant, Underway]
    true_score: Array  # in b, from τ to T


@estimates(Direct)
def processes(run: Direct, chunk: Chunk[Series]) -> Processes:
    return stack([_on_rung(run, chunk.paths.x, rung) for rung in range(len(run.ladder))])


def _on_rung(run: Direct, x: Array, rung: int) -> Processes:
    """Eqs. (37) and (39). One pass scores every start, and the truth for the controls."""
    learning, elapsed = run.learning()[rung], run.elapsed()[rung]
    stops = np.r_[run.times()[rung], run.window(run.ladder[rung])[0][0]]
    statistics = moment_statistics(x[:, :learning])
    starts = {variant: start_of(run, variant, statistics) for variant in VARIANTS}
    points = [run.problem(variant.case).parameters(start) for variant, start in starts.items()]
    lanes = in_lanes([*points, run.truth], len(x))
    passed = steady_pass(x, law, lanes, np.r_[learning, stops]).between(learning, stops)
    scores = passed.score(_NAMES)
    true_score = scores[:, -1, :-1, _CONTROLLING]
    squares = score_controls(true_score, passed.information(_NAMES[_CONTROLLING])[:, -1, :-1])
    errors, controls, underway = {}, {}, {}
    for lane, (variant, start) in enumerate(starts.items()):
        names = CASES[variant.case]
        right = library_information(run, variant.case, start)
        inverse = np.linalg.inv(information_of(variant, Symbols.of(points[lane]), right))
        score = scores[:, lane][..., [_NAMES.index(name) for name in names]]
        step = score[:, :-1] @ inverse / elapsed[:, None]
        start_error = (start - pick(run.truth, names))[:, None]
        errors[variant] = start_error + step
        controls[variant] = np.dstack([squares, start_controls(start_error, true_score)])
        underway[variant] = Underway(start, inverse, score[:, -1])
    return Processes(Errors(errors, controls), underway, true_score[:, -1, 0])


@estimates(Beyond)
def drawn(run: Beyond, chunk: Chunk[Periodograms]) -> Errors:
    """The same steps on a periodogram, for the cases with a unknown."""
    statistics = drawn_statistics(run.symbols, run.grid, chunk.paths.learning)[:, :, None]
    errors = {}
    for variant in (variant for variant in VARIANTS if is_slow(variant.case)):
        start = start_of(run, variant, statistics)
        scoring = spectral_model(run.symbols, symbols_of(variant.case), run.grid).scoring(start)
        point = Symbols.of(run.problem(variant.case).parameters(start))
        information = information_of(variant, point, scoring.information)
        errors[variant] = scoring._replace(information=information).error(chunk.paths.later)
    pair = spectral_model(run.symbols, symbols_of("(f, a)"), run.grid)
    return Errors(errors, dict.fromkeys(errors, pair.controls(chunk.paths.later, run.elapsed())))


def is_slow(case: str) -> bool:
    """Differences of X say little about a positive a, so its start is poor."""
    return "persistence" in CASES[case]


def errors_of(study: Study[Settings], run: OnModel[Any]) -> Errors:
    return study.of(drawn, run) if isinstance(run, Beyond) else study.of(processes, run).errors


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
        return means((_scaled(study, run, variant)[:, :, last] ** 2).sum(axis=-1))

    agreed = methods_compared(study, judge, f"risk of {case}", whole_risk) if is_slow(case) else []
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
    source="Theorem 1",
    says="The one-step process for b is normal and efficient at t = vT.",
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
    source="Remark 7",
    says="The one-step processes for f, a and σ² are normal and efficient too.",
    covers=["Remark 7"],
    formula='a^star_t = macron(a) + "score" / ((t - tau) I_a^"(34)")',
    as_printed="The step for a divides by (34).",
    correction="For a, use the corrected (34).",
    corrected_formula='a^star_t = macron(a) + "score" / ((t - tau) I_a)',
    why="""The processes for $f$ and $sigma^2$ hold as they stand. The one for $a$ starts from a
    moment estimate $macron(a)$ on $tau$ points, and adds the later score divided by the
    information. The score for each point is about $-I_a (macron(a) - a)$, so a divisor $J$ other
    than the true information $I_a$ leaves the share $1 - I_a slash J$ of the start's error. That
    error is of order $tau^(-1 slash 2)$, which is larger than $t^(-1 slash 2)$, so with the
    misprinted (34) the scaled risk grows without bound. With the right information the remark
    holds, though for a positive $a$ only on very long series, which we reach by the spectral
    method.""",
    evidence="ladders",
)
def for_the_others(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge)
    scale_and_noise = efficient("f").checks + efficient("σ²").checks
    as_printed, mended = efficient("a", "printed"), efficient("a")
    return Evidence(
        as_printed.checks + scale_and_noise, mended.checks + scale_and_noise, mended.at_long_rungs
    )


@claim(
    "ar-one-step-pair",
    source="(39)",
    says="The one-step process for (f, a) is normal and efficient.",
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
        "$f$": (others, "corrected", "f, v = 1, reference"),
        r"$\sigma^2$": (others, "corrected", "σ², v = 1, reference"),
    }
    classical = {
        f"{name}, {model}": ("ar-mle-bayes", "printed", f"{name}, {model}")
        for model, name in product(MODELS, ("MLE", "Bayes"))
    }
    persistence, both = (
        {
            f"{form}, {model}": (id, form, f"a, v = 1, {model}")
            for form, model in product(("corrected", "printed"), MODELS)
        }
        for id in (others, pair)
    )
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
