"""Eq. (35): the limit of the filter, at the true ϑ and at another."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.replication.papers.small_noise import corrected, oracles
from hiddenstate.replication.papers.small_noise.comparing import at_both_points, resolved
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.models import designs
from hiddenstate.replication.papers.small_noise.notation import (
    BY_ROOT,
    MEMORY,
    RANDOM,
    chain_rule,
    kept,
)
from hiddenstate.replication.papers.small_noise.paths import Paths, RandomStart, Sample
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Formula,
    Judge,
    Study,
    claim,
    filters,
    medians,
    stack,
)
from hiddenstate.small_noise.model import index_of

_PRINTED = RANDOM.formula("I(t, epsilon) = y_0 {} + O(epsilon^2)", "exp(theta_0 * t)")
LIMIT = RANDOM.formula("I(t, epsilon) -> y_0 [{}]", "exp(theta_0 * t) + (theta - theta_0) * M")
_MEMORY_RATE = "(theta - K) * M + exp(theta_0 * t)"


class OverStart(NamedTuple):
    """Each over y₀."""

    at_truth: Array  # m(τ)
    at_another: Array  # m(τ) at the upper end of Θ
    derivative: Array  # ṁ at τ and at each time of measurement


@filters(RandomStart)
def over_start(run: RandomStart, chunk: Chunk[Paths]) -> OverStart:
    return stack([_over_start(run, sample) for sample in run.samples(chunk.paths)])


def _over_start(run: RandomStart, sample: Sample) -> OverStart:
    system, increments = partial(run.system, sample), np.diff(sample.x)
    stops = [index_of(sample.times, run.design.learning), *run.places(sample.times)]
    true = run_filter(increments, system(run.theta, names=["theta"]), stops)
    other = run_filter(increments, system(run.design.theta_interval[1]), stops[:1])
    slopes = true.mean_gradient[..., 0] / sample.start[:, None]
    return OverStart(true.mean[:, 0] / sample.start, other.mean[:, 0] / sample.start, slopes)


def measured_limit(judge: Judge, run: RandomStart, name: str, values: Array, limit: float) -> Check:
    """A second witness, from the library's filter on simulated paths."""
    rungs = [resolved(rung, decimals=6) for rung in medians(values)]
    return judge.witness(judge.limit(name, run.epsilons, rungs, limit))


def known_at(limits: RandomStartLimits) -> oracles.Known:
    return oracles.information_filter(limits.design, limits.trial, limits.design.times)


def trial_points(settings: Settings, wrong: bool) -> list[RandomStartLimits]:
    """Three models, each filtered at the true ϑ or at both ends of Θ."""
    return [
        RandomStartLimits(design, trial)
        for design in designs(settings)
        for trial in (design.theta_interval if wrong else [design.theta])
    ]


@claim(
    "sn-random-filter-limit",
    title="(35): the filter at a small time",
    weight="slip",
    source="(35)",
    says="At any trial value ϑ, the filter's main term at a small time t is y₀ exp(ϑ₀t) + O(ε²).",
    covers=["(35)", "Limit h of the filter"],
    formula=_PRINTED,
    correction="Keep the term that the last step drops, here and in h. It does not vanish with ε.",
    corrected_formula=[LIMIT, MEMORY],
    why="""The filter is run at a trial value $theta.alt$ on data from $theta.alt_0$ and the start
    $y_0$. The paper integrates by parts, correctly, and obtains three terms. The second is indeed
    $O(epsilon^2)$. The third tends to $y_0 (theta.alt - theta.alt_0) M_t$, in which the filter's
    transition is $Phi^* (s, t) = sinh r s slash sinh r t$, with
    $r^2 = theta.alt^2 + b^2 f^2 slash sigma^2$. For small $t$, $M_t$ is about $t slash 2$. So (35)
    is exact at the true value, and a fair approximation at a small time. The paper later takes its
    integrals from 0, which restores the term.""",
    evidence="ladders",
)
def main_term(study: Study[Settings], judge: Judge) -> Evidence:
    points = trial_points(study.settings, wrong=True)
    given = kept("K", "M")
    known = [known_at(limits).mean for limits in points]

    def measured(form: Formula, run: RandomStart, ratios: OverStart) -> list[Check]:
        cases = (
            ("another ϑ", ratios.at_another, run.design.theta_interval[1]),
            ("the true ϑ", ratios.at_truth, run.theta),
        )
        checks = []
        for name, values, trial in cases:
            limit = RandomStartLimits(run.design, trial).value(form, t=run.design.learning)
            checks.append(measured_limit(judge, run, f"m(τ)/y0 at {name}", values, limit))
        return checks

    def checks(form: Formula) -> list[Check]:
        # Without noise the filter solves this equation, and only one solution is bounded at 0.
        slope = chain_rule(RANDOM, form.text, given, t="1", M=_MEMORY_RATE)
        equation = RANDOM.let(h=form).formula("", "(theta - K) * h + K * exp(theta_0 * t)")
        later = [_later_filter(limits, form) for limits in points]
        return [
            *at_both_points(study.each(over_start), partial(measured, form)),
            *judge.proved(judge.formula("h", later, known), slope, equation, given),
        ]

    return Evidence(checks(_PRINTED), [*checks(LIMIT), *closed_forms(judge)])


def closed_forms(judge: Judge) -> list[Check]:
    """Φ* is the transition of the decay ϑ − K, and M is its integral against exp(ϑ₀s)."""
    of_transition, of_memory = (RANDOM.formula("", f"diff({name}, t)") for name in ("Phi", "M"))
    return [
        judge.proof("closed form of Φ*", of_transition, "(theta - K) * Phi", BY_ROOT),
        judge.proof("closed form of M", of_memory, _MEMORY_RATE, BY_ROOT),
    ]


def _later_filter(limits: RandomStartLimits, form: Formula) -> list[float]:
    """h at each time of measurement, from this form's value at τ."""
    tau = limits.design.learning
    first = limits.value(form, t=tau)

    def at(t: float) -> float:
        gathered = corrected.integral(
            lambda s: limits.transition(s, t) * limits.pull(s) * limits.state(s), tau, t
        )
        return first * limits.transition(tau, t) + gathered

    return [at(t) for t in limits.design.times]
