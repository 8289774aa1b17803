"""Theorem 1, Proposition 2 and §5: the one-step processes are normal and efficient."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from hiddenstate import ergodic_ou
from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.one_step import EstimatorProcess, stationary_one_step
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.ergodic_ou.moments import moment_statistics
from hiddenstate.replication.drawing.panels import ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.papers.ergodic_ou import formulas, printed
from hiddenstate.replication.papers.ergodic_ou.controls import Stretch, true_scores
from hiddenstate.replication.papers.ergodic_ou.estimators.atlas import curve_at
from hiddenstate.replication.papers.ergodic_ou.paths import (
    CASES,
    Contrast,
    Increments,
    Long,
    OneStep,
)
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.ladders import shape_ratios
from hiddenstate.replication.papers.stationary.measuring import at_steps, pick
from hiddenstate.replication.papers.stationary.spectral import agreement
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Judge,
    Results,
    Study,
    claim,
    estimates,
    exact,
    figure,
    means,
    shared,
    stack,
)

_WHY = """In two models and at several $t = tau T$, the mean squared error is compared with the
Cramér-Rao bound, and the shape of the errors with the normal law's. Together they ask more than the
limit in law."""


class Variant(NamedTuple):
    case: str
    delta: float
    printed_start: bool = False  # the preliminary estimator of §5 as printed

    @property
    def whole_time(self) -> bool:
        """The paper divides by t, but in (4.3) by t − T^δ."""
        return self.case != "b"


def _variants(run: OneStep) -> list[Variant]:
    settings = run.settings
    single = [Variant(case, settings.delta) for case in "fba"]
    single.append(Variant("a", settings.delta, printed_start=True))
    pairs = [Variant(case, settings.pair_delta) for case in ("(f, b)", "(f, a)")]
    for_the_remainder = [Variant("f", delta) for delta in run.remainder_deltas]
    return [*single, *(pairs if isinstance(run, Long) else []), *for_the_remainder]


class Estimated(NamedTuple):
    """The axes are the replicate, the rung, the τ of t = τT, and the unknown."""

    start: Array
    at_times: Array


def _times(run: OneStep, variant: Variant, total: int) -> Indices:
    """Each t = τT. A longer learning interval may cover the early ones, so it has T alone."""
    fractions = run.settings.fractions if variant.delta == run.settings.delta else [1.0]
    return np.array([run.until(total, fraction) for fraction in fractions])


@shared(OneStep)
def processes(run: OneStep, chunk: Chunk[Increments]) -> list[dict[Variant, EstimatorProcess]]:
    """On each rung. Those that drive a filter are reported through its window too."""
    driving = [Variant(case, run.settings.delta) for case in "fb"]

    def on_rung(variant: Variant, total: int) -> EstimatorProcess:
        at = _times(run, variant, total)
        if variant in driving:
            at = np.union1d(at, run.window(total)[0])
        return _process(run, variant, chunk.paths.x[:, : run.until(total)], at)

    return [{key: on_rung(key, total) for key in _variants(run)} for total in run.ladder]


def _process(run: OneStep, variant: Variant, x: Array, at: Indices) -> EstimatorProcess:
    """The library's process, or its step from the start that §5 prints."""
    problem, whole_time = run.problem(variant.case), variant.whole_time
    if not variant.printed_start:
        return ergodic_ou.one_step_process(
            x, run.step, problem, delta=variant.delta, at=at, whole_time=whole_time
        )
    learning = run.learning(x.shape[1] // run.count, variant.delta)
    statistics = moment_statistics(x[:, :learning], run.step)
    start = problem.clip(printed.gain_estimate(statistics, run.symbols))
    system = differentiate(run.law, problem.parameters(start), problem.names)
    return stationary_one_step(x, system, start, learning, at, whole_time=whole_time)


@estimates(OneStep)
def estimated(run: OneStep, chunk: Chunk[Increments]) -> dict[Variant, Estimated]:
    by_rung = []
    for total, own in zip(run.ladder, chunk.of(processes), strict=True):
        by_variant = {}
        for variant, process in own.items():
            kept = at_steps(process, _times(run, variant, total))
            by_variant[variant] = Estimated(kept.preliminary[:, None], kept.estimates)
        by_rung.append(by_variant)
    return stack(by_rung)


def scaled_errors(
    study: Study[Settings],
    run: OneStep,
    variant: Variant,
    fraction: float = 1.0,
    divisor: str = "t",
) -> Array:
    """θ* − θ at t = τT, for a step that divides by t or by t − T^δ, times the root of that."""
    start, at_times = study.of(estimated, run)[variant]
    whole = np.array([[run.until(total, fraction)] for total in run.ladder])
    later = whole - [[run.learning(total, variant.delta)] for total in run.ladder]
    used = whole if variant.whole_time else later
    wanted = whole if divisor == "t" else later
    from_the_end = run.settings.fractions.index(fraction) - len(run.settings.fractions)
    step = (at_times - start)[:, :, from_the_end] * used / wanted
    errors = start[:, :, 0] + step - pick(run.truth, CASES[variant.case])
    return errors * np.sqrt(wanted * run.step)


def _efficient(
    study: Study[Settings], judge: Judge, case: str, divisor: str, printed_start: bool = False
) -> list[Check]:
    runs = [*study.runs(Long), *study.runs(Contrast)]
    return [
        check
        for run in runs
        for check in _in_one_model(study, judge, run, case, divisor, printed_start)
    ]


def _in_one_model(
    study: Study[Settings], judge: Judge, run: OneStep, case: str, divisor: str, printed_start: bool
) -> list[Check]:
    """The risk at each time, and the shape at the end and over all times together."""
    true, delta = study.of(true_scores, run), study.settings.delta
    variant = Variant(case, delta, printed_start)
    bound = run.bound(case)[0, 0]
    errors = {
        fraction: scaled_errors(study, run, variant, fraction, divisor)[..., 0]
        for fraction in reversed(run.settings.fractions)
    }
    checks = []
    for fraction, own in errors.items():
        label = f"{case} at {fraction:g}T, over {divisor}{run.suffix}"
        controls = true[Stretch(delta, fraction)].controls()
        risk, shape = judge.normal_limit(label, run.ladder, own, bound, controls)
        checks += [risk, shape] if fraction == 1 else [risk]
    pooled = np.array(list(errors.values()))
    shapes = shape_ratios(np.abs(pooled).mean(axis=0), (pooled**2).mean(axis=0))
    label = f"{case} at all times, over {divisor}{run.suffix}: shape"
    shape = judge.limit(label, run.ladder, shapes, math.sqrt(2 / math.pi))
    return [*checks, replace(shape, only_if=checks[0].quantity)]


def _against_the_atlas(
    study: Study[Settings], judge: Judge, case: str, divisor: str
) -> list[Check]:
    """The atlas is computed, and not simulated. Here it meets the simulated risks."""
    (run,) = study.runs(Long)
    delta = study.settings.delta
    true = study.of(true_scores, run)
    errors = scaled_errors(study, run, Variant(case, delta), divisor=divisor)[..., 0]
    sizes = np.array(run.ladder, float)
    share = 1 if divisor == "t" else 1 - sizes ** (delta - 1)
    computed = curve_at(run, case).ratio(sizes, delta) * share
    risks = means(errors**2 / run.bound(case)[0, 0], true[Stretch(delta)].controls())
    return agreement(judge, f"{case} in the atlas", run.ladder, risks, list(map(exact, computed)))


@claim(
    "ou-one-step-f",
    title="Theorem 1: one step for the rate",
    main=True,
    source="Theorem 1",
    says="At each time τT, the one-step process (3.4) for the rate f is asymptotically normal "
    "and efficient.",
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
    title="Proposition 2: one step for the volatility",
    main=True,
    source="Proposition 2",
    says="At each time τT, the one-step process (4.3) for the volatility b is asymptotically "
    "normal and efficient.",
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
    title="§5: one step for the gain",
    weight="formula",
    follows_from=["ou-preliminary-a"],
    source="§5",
    says="At each time τT, the one-step process for the gain a is asymptotically normal and "
    "efficient.",
    covers=["§5, one-step process"],
    formula="sqrt(tau T) (a^star_(tau T) - a) => cal(N)(0, I(a)^(-1))",
    as_printed="The step starts from the printed preliminary estimator, which does not tend to a.",
    correction="Start from the corrected preliminary estimator. The step itself is right.",
    corrected_formula=formulas.GAIN_ESTIMATE_CORRECTED,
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
    curves = {start.removeprefix("f from "): ("ou-any-start", "printed", start) for start in starts}
    ratio_panel(axes[2], results, curves, "The rate, from other initial variances")
    curves = {
        f"${name}$ unknown": ("ou-adaptive-risk", "printed", f"t × mean squared error, {name}")
        for name in "fb"
    }
    ratio_panel(axes[3], results, curves, "Risk of the adaptive filter over its limit")
    return figure
