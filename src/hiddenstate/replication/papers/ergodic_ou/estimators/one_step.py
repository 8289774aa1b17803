"""Theorem 1, Proposition 2 and §5: the one-step processes are normal and efficient."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.steady import steady_moments
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.ergodic_ou.moments import moment_statistics, solve_moments
from hiddenstate.replication.drawing.panels import ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.products import figure
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact, means
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.ergodic_ou import printed
from hiddenstate.replication.papers.ergodic_ou.controls import Stretch, true_scores
from hiddenstate.replication.papers.ergodic_ou.estimators.atlas import curve_at
from hiddenstate.replication.papers.ergodic_ou.paths import CASES, Increments, Long
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import pick
from hiddenstate.replication.papers.stationary.passes import steady_pass
from hiddenstate.replication.papers.stationary.spectral import agreement

_NAMES = ["rate", "state_sd", "gain"]
_WHY = """At several $t = tau T$, the mean squared error is compared with the Cramér-Rao bound, and
the shape of the errors with the normal law's. Together they ask more than the limit in law."""


class Variant(NamedTuple):
    case: str
    delta: float
    printed_start: bool = False  # the preliminary estimator of §5 as printed


def _variants(settings: Settings) -> list[Variant]:
    single = [Variant(case, settings.delta) for case in "fba"]
    pairs = [Variant(case, settings.pair_delta) for case in ("(f, b)", "(f, a)")]
    others = [Variant("a", settings.delta, True), Variant("f", settings.remainder_delta)]
    return [*single, *pairs, *others]


class Correction(NamedTuple):
    """The axes are the replicate, the rung, the time and the unknown.

    The times are each t = τT, and then the start of the adaptive filter's window.
    """

    start: Array
    direction: Array  # the score since T^δ, over the information in one sample


@estimates(Long)
def corrections(run: Long, chunk: Chunk[Increments]) -> dict[Variant, Correction]:
    x, variants = chunk.paths.x, _variants(run.settings)
    starts = [_start(run, x, variant) for variant in variants]
    rungs = [
        _on_rung(run, x, total, variants, [start[:, rung] for start in starts])
        for rung, total in enumerate(run.ladder)
    ]
    return stack(rungs)


def _start(run: Long, x: Array, variant: Variant) -> Array:
    ends = [run.learning(total, variant.delta) for total in run.ladder]
    statistics = stack([moment_statistics(x[:, :end], run.step) for end in ends])
    problem = run.problem(variant.case)
    if variant.printed_start:
        return problem.clip(printed.gain_estimate(statistics, run.symbols))
    return solve_moments(statistics, problem)


def _on_rung(
    run: Long, x: Array, total: int, variants: list[Variant], starts: list[Array]
) -> dict[Variant, Correction]:
    """Every variant is one filter of the same pass."""
    points = {name: np.full((len(x), len(variants)), value) for name, value in run.truth.items()}
    for lane, (variant, start) in enumerate(zip(variants, starts, strict=True)):
        for name, values in zip(CASES[variant.case], start.T, strict=True):
            points[name][:, lane] = values
    first = np.array([[run.learning(total, variant.delta)] for variant in variants])
    last = [*(run.until(total, each) for each in run.settings.fractions), run.window(total)[0][0]]
    score = (
        steady_pass(x, run.law, points, np.append(first, last)).between(first, last).score(_NAMES)
    )
    information = steady_moments(differentiate(run.law, points, _NAMES)).information
    found = {}
    for lane, (variant, start) in enumerate(zip(variants, starts, strict=True)):
        own = [_NAMES.index(name) for name in CASES[variant.case]]
        inverse = np.linalg.inv(information[:, lane][:, own][..., own])
        found[variant] = Correction(start[:, None], score[:, lane][..., own] @ inverse)
    return found


def scaled_errors(
    study: Study[Settings], variant: Variant, fraction: float = 1.0, divisor: str = "t"
) -> Array:
    """θ* − θ at t = τT, times the root of the estimator's own divisor, t or t − T^δ."""
    run, found = study.one(corrections)
    start, direction = found[variant]
    steps = np.array([[run.until(total, fraction)] for total in run.ladder])
    if divisor != "t":
        steps -= [[run.learning(total, variant.delta)] for total in run.ladder]
    estimated = start[:, :, 0] + direction[:, :, run.settings.fractions.index(fraction)] / steps
    return (estimated - pick(run.truth, CASES[variant.case])) * np.sqrt(steps * run.step)


def _efficient(
    study: Study[Settings], judge: Judge, case: str, divisor: str, printed_start: bool = False
) -> list[Check]:
    """The risk at each time, and the shape at the end and over all times together."""
    (run, true), delta = study.one(true_scores), study.settings.delta
    variant, bound = Variant(case, delta, printed_start), run.bound(case)[0, 0]
    errors = {
        fraction: scaled_errors(study, variant, fraction, divisor)[..., 0]
        for fraction in reversed(run.settings.fractions)
    }
    checks = []
    for fraction, own in errors.items():
        label, controls = (
            f"{case} at {fraction:g}T, over {divisor}",
            true[Stretch(delta, fraction)].controls(),
        )
        risk, shape = judge.normal_limit(label, run.ladder, own, bound, controls)
        checks += [risk, shape] if fraction == 1 else [risk]
    pooled = np.array(list(errors.values()))
    sizes, squares = means(np.abs(pooled).mean(axis=0)), means((pooled**2).mean(axis=0))
    shapes = [size.over(square.power(0.5)) for size, square in zip(sizes, squares, strict=True)]
    label = f"{case} at all times, over {divisor}: shape"
    shape = judge.limit(label, run.ladder, shapes, math.sqrt(2 / math.pi))
    return [*checks, replace(shape, only_if=checks[0].quantity)]


def _against_the_atlas(
    study: Study[Settings], judge: Judge, case: str, divisor: str
) -> list[Check]:
    """The atlas is computed, and not simulated. Here it meets the simulated risks."""
    (run, true), delta = study.one(true_scores), study.settings.delta
    errors = scaled_errors(study, Variant(case, delta), divisor=divisor)[..., 0]
    sizes = np.array(run.ladder, float)
    share = 1 if divisor == "t" else 1 - sizes ** (delta - 1)
    computed = curve_at(run, case).ratio(sizes, delta) * share
    risks = means(errors**2 / run.bound(case)[0, 0], true[Stretch(delta)].controls())
    return agreement(judge, f"{case} in the atlas", run.ladder, risks, list(map(exact, computed)))


@claim(
    "ou-one-step-f",
    source="Theorem 1",
    says="The one-step process (3.4) for the rate f is normal and efficient at each time τT.",
    covers=["Theorem 1", "(3.4)"],
    formula="sqrt(tau T) (f^star_(tau T) - f) => cal(N)(0, I(f)^(-1))",
    why=_WHY,
    evidence="ladders",
)
def for_f(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge, "f")
    return Evidence(
        efficient("t"), context=efficient("t − τ") + _against_the_atlas(study, judge, "f", "t")
    )


@claim(
    "ou-one-step-b",
    source="Proposition 2",
    says="The one-step process (4.3) for the volatility b is normal and efficient at each time τT.",
    covers=["Proposition 2", "(4.3)"],
    formula="sqrt(tau T) (b^star_(tau T) - b) => cal(N)(0, I(b)^(-1))",
    why=_WHY,
    evidence="ladders",
)
def for_b(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge, "b")
    return Evidence(
        efficient("t − τ"), context=efficient("t") + _against_the_atlas(study, judge, "b", "t − τ")
    )


@claim(
    "ou-one-step-a",
    source="§5",
    says="The one-step process for the gain a is normal and efficient at each time τT.",
    covers=["§5, one-step process"],
    formula="sqrt(tau T) (a^star_(tau T) - a) => cal(N)(0, I(a)^(-1))",
    as_printed="The step starts from the printed preliminary estimator, which does not tend to a.",
    correction="Start from the corrected preliminary estimator. The step itself is right.",
    corrected_formula="overline(a) = ((f^3 (SS_K - sigma^2))/(b^2 (e^(-f) - 1 + f)))^(1 slash 2)",
    why="""One scoring step leaves an error of the order of the square of its start's. The
    preliminary estimator $overline(a)$ of §5 lacks a square root and has $e^f$ for $e^(-f)$, so its
    error does not vanish. The one-step process then tends to a wrong value, and $T$ times its mean
    squared error grows in proportion to $T$. With that one formula corrected, the statement holds
    as it stands.""",
    evidence="ladders",
)
def for_a(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge, "a")
    return Evidence(efficient("t", printed_start=True), efficient("t"), efficient("t − τ"))


@figure("variance_ladders", "Risk of the estimators and of the adaptive filter over their limits.")
def variance_ladders(results: Results) -> Figure:
    figure, axes = panels(2, 2)
    curves = {
        "$f$, by (3.4)": ("ou-one-step-f", "printed", "f at 1T, over t"),
        "$b$, by (4.3)": ("ou-one-step-b", "printed", "b at 1T, over t − τ"),
        "$a$, start corrected": ("ou-one-step-a", "corrected", "a at 1T, over t"),
        "MLE of $f$": ("ou-mle-equivalence", "printed", "MLE"),
    }
    ratio_panel(axes[0], results, curves, "One parameter")
    curves = {f"${name}$": ("ou-pair", "printed", f"{name} in (f, b)") for name in "fb"}
    ratio_panel(axes[1], results, curves, "Rate and volatility together")
    starts = results.table("checks").query("claim == 'ou-any-start'").quantity
    curves = {each.removeprefix("f from "): ("ou-any-start", "printed", each) for each in starts}
    ratio_panel(axes[2], results, curves, "The rate, from other initial variances")
    curves = {
        f"${name}$ unknown": ("ou-adaptive-risk", "printed", f"t × mean squared error, {name}")
        for name in "fb"
    }
    ratio_panel(axes[3], results, curves, r"Risk of the adaptive filter over $\sigma^2/(a^2 t)$")
    return figure
