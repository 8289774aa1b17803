"""Theorem 1, Proposition 2, §5 and §6.1: the one-step processes are normal and efficient."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from hiddenstate import ergodic_ou
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import EstimatorProcess
from hiddenstate.replication.drawing.panels import ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.engine.experiment import Chunk, estimates, shared
from hiddenstate.replication.engine.products import figure
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.ergodic_ou import oracles
from hiddenstate.replication.papers.ergodic_ou.controls import true_scores
from hiddenstate.replication.papers.ergodic_ou.estimators.preliminary import risk_falls
from hiddenstate.replication.papers.ergodic_ou.paths import (
    CASES,
    Increments,
    Long,
    formula_points,
    model_at,
)
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import directions, pick, tail_of


class Variant(NamedTuple):
    case: str
    divisor: str = "t"


class Processes(NamedTuple):
    by_rung: list[dict[Variant, EstimatorProcess]]


class Errors(NamedTuple):
    """The axes are the replicate, the rung, the τ of t = τT, and the unknown."""

    by_variant: Mapping[Variant, Array]


@shared(Long)
def processes(run: Long, chunk: Chunk[Increments]) -> Processes:
    return Processes([_on_rung(run, run.prefix(chunk.paths, total), total) for total in run.ladder])


def _on_rung(run: Long, x: Array, total: int) -> dict[Variant, EstimatorProcess]:
    """Both divisors come from one pass: they only scale the correction."""
    found = {}
    for case, names in CASES.items():
        delta = run.settings.pair_delta if len(names) == 2 else run.settings.delta
        at = np.union1d(run.times(total), run.window(total)[0]) if case == "f" else run.times(total)
        at = at[-1:] if len(names) == 2 else at
        process = ergodic_ou.one_step_process(x, run.step, run.problem(case), delta=delta, at=at)
        start, share = process.preliminary[:, None], 1 - run.learning(total, delta) / at
        whole = start + (process.estimates - start) * share[:, None]
        found[Variant(case, "t − τ")] = process
        found[Variant(case, "t")] = process._replace(estimates=whole)
    return found


@estimates(Long, kept=False)
def driving(run: Long, chunk: Chunk[Increments]) -> list[EstimatorProcess]:
    """The end of the process for f, on which the adaptive filter runs."""
    rungs = zip(run.ladder, chunk.of(processes).by_rung, strict=True)
    return [tail_of(found[Variant("f")], run.window(total)[0][0]) for total, found in rungs]


@estimates(Long)
def errors(run: Long, chunk: Chunk[Increments]) -> Errors:
    rungs = []
    for total, found in zip(run.ladder, chunk.of(processes).by_rung, strict=True):
        by_variant = {}
        for variant, process in found.items():
            estimated = process.estimates[:, np.searchsorted(process.steps, run.times(total))]
            by_variant[variant] = estimated - pick(run.truth, CASES[variant.case])
        rungs.append(Errors(by_variant))
    return stack(rungs)


def _efficient(study: Study[Settings], judge: Judge, case: str, divisor: str) -> list[Check]:
    """The errors are scaled by the estimator's own divisor."""
    (run, found), checks = study.one(errors), []
    learning = np.array([run.learning(total) for total in run.ladder])
    for index, fraction in reversed(list(enumerate(run.settings.fractions))):
        steps = np.array([run.times(total)[index] for total in run.ladder])
        span = (steps - learning * (divisor != "t")) * run.step
        scaled = found.by_variant[Variant(case, divisor)][:, :, index, 0] * np.sqrt(span)
        label = f"{case} at {fraction:g}T, over {divisor}"
        controls = study.of(true_scores, run).controls(index)
        checks += judge.normal_limit(label, run.ladder, scaled, run.bound(case)[0, 0], controls)
    return checks


@claim(
    "ou-one-step-f",
    source="Theorem 1",
    says="The one-step process (3.4) for f is normal and efficient at each τT.",
    evidence="ladders",
)
def for_f(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge, "f")
    return Evidence(efficient("t"), context=efficient("t − τ"))


@claim(
    "ou-one-step-b",
    source="Proposition 2",
    says="So is the one-step process (4.3) for b.",
    evidence="ladders",
)
def for_b(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge, "b")
    return Evidence(efficient("t − τ"), context=efficient("t"))


@claim(
    "ou-one-step-a",
    source="§5",
    says="So is the one-step process for a, from a consistent start.",
    evidence="ladders",
)
def for_a(study: Study[Settings], judge: Judge) -> Evidence:
    efficient = partial(_efficient, study, judge, "a")
    return Evidence(efficient("t"), context=efficient("t − τ"))


@claim(
    "ou-pair",
    source="§6.1",
    says="The construction extends to (f, b) and (f, a).",
    evidence="ladders",
)
def for_a_pair(study: Study[Settings], judge: Judge) -> Evidence:
    (run, found), checks = study.one(errors), []
    controls = study.of(true_scores, run).controls(-1)
    for case in ("(f, b)", "(f, a)"):
        scaled = found.by_variant[Variant(case)][:, :, -1] * np.sqrt(run.ladder)[:, None]
        for name, along in directions(case).items():
            label, variance = f"{name} in {case}", along @ run.bound(case) @ along
            checks += judge.normal_limit(label, run.ladder, scaled @ along, variance, controls)
    checks += [risk_falls(study, judge, case) for case in ("(f, b)", "(f, a)")]
    return Evidence(checks + [_matrix(study, judge, name) for name in ("state_sd", "gain")])


def _matrix(study: Study[Settings], judge: Judge, name: str) -> Check:
    """The information matrix, which §6.1 leaves to the reader."""
    return judge.at_points(formula_points(study.settings))(
        f"I(f, {oracles.SYMBOL[name]})",
        lambda p: model_at(p).fisher_information(["rate", name]),
        lambda p: oracles.whittle(p, ["f", oracles.SYMBOL[name]]),
    )


@figure("variance_ladders", "Risk of the estimators and of the adaptive filter over their limits.")
def variance_ladders(results: Results) -> Figure:
    figure, axes = panels(2, 2)
    curves = {
        "$f$, over $t$ (3.4)": ("ou-one-step-f", "printed", "f at 1T, over t"),
        r"$f$, over $t - T^\delta$": ("ou-one-step-f", "context", "f at 1T, over t − τ"),
        r"$b$, over $t - T^\delta$ (4.3)": ("ou-one-step-b", "printed", "b at 1T, over t − τ"),
        "$a$, over $t$": ("ou-one-step-a", "printed", "a at 1T, over t"),
        "MLE of $f$": ("ou-mle-equivalence", "printed", "MLE"),
    }
    ratio_panel(axes[0], results, curves, "One parameter")
    curves = {
        f"{name} in {case}": ("ou-pair", "printed", f"{name} in {case}")
        for case in ("(f, b)", "(f, a)")
        for name in (case[1], case[4])
    }
    ratio_panel(axes[1], results, curves, "Two parameters")
    curves = {
        "one step": ("ou-two-step", "context", "one step"),
        "two steps, as printed": ("ou-two-step", "printed", "two steps, printed"),
        r"two steps, new $\dot m$": ("ou-two-step", "context", "two steps"),
        "three steps (median)": ("ou-three-step", "printed", "median error over the efficient one"),
    }
    ratio_panel(axes[2], results, curves, "Short learning intervals")
    curves = {"$f$ unknown": ("ou-adaptive-filter", "printed", "t × mean squared error")}
    ratio_panel(axes[3], results, curves, r"Risk of the adaptive filter over $\sigma^2/(a^2 t)$")
    return figure
