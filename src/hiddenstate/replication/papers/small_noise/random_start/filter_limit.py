"""Eq. (35) and §2.2.1: the limits of the filter and of its derivative."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.products import table
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import medians
from hiddenstate.replication.papers.small_noise import corrected, oracles, printed
from hiddenstate.replication.papers.small_noise.comparing import resolved
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.models import designs
from hiddenstate.replication.papers.small_noise.paths import Paths, RandomStart, Sample
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.model import index_of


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
    other = run_filter(increments, system(run.interval[1]), stops[:1])
    slopes = true.mean_gradient[..., 0] / sample.start[:, None]
    return OverStart(true.mean[:, 0] / sample.start, other.mean[:, 0] / sample.start, slopes)


def _tends_to(judge: Judge, run: RandomStart, name: str, values: Array, limit: float) -> Check:
    return judge.limit(
        name, run.epsilons, [resolved(rung, decimals=6) for rung in medians(values)], limit
    )


def _known(limits: RandomStartLimits) -> oracles.Known:
    return oracles.information_filter(limits.design, limits.trial, limits.design.times)


def _points(settings: Settings, wrong: bool) -> list[RandomStartLimits]:
    """Three models, each filtered at the true ϑ or at both ends of Θ."""
    return [
        RandomStartLimits(design, trial)
        for design in designs(settings)
        for trial in (design.theta_interval if wrong else [design.theta])
    ]


@claim(
    "sn-random-filter-limit",
    source="(35)",
    says="At any trial value ϑ, the filter's main term at a small time τ is y₀ exp(ϑ₀τ) + O(ε²).",
    covers=["(35)", "Limit h of the filter"],
    formula=r"I(tau, epsilon) = y_0 e^(theta.alt_0 tau) + O(epsilon^2)",
    correction="Keep the term that the last step drops, here and in h. It is of order (ϑ − ϑ₀)τ "
    "for every ε.",
    corrected_formula=r"y_0 e^(theta.alt_0 tau) + y_0 (theta.alt - theta.alt_0) integral_0^tau "
    r"Phi^* (s, tau) e^(theta.alt_0 s) dif s + o(1)",
    why="""The filter is run at a trial value $theta.alt$ on data from $theta.alt_0$ and the start
    $y_0$. The paper integrates by parts, correctly, and obtains three terms. The second is indeed
    $O(epsilon^2)$. The third is $y_0 (theta.alt - theta.alt_0)$ times the integral shown, in which
    the filter's transition tends to $Phi^* (s, tau) = sinh r s slash sinh r tau$, with
    $r^2 = theta.alt^2 + b^2 f^2 slash sigma^2$. That integral is about $tau slash 2$, whatever
    $epsilon$. So (35) is exact at the true value, and a fair approximation for small $tau$, but
    the term dropped is all that the filter knows of $theta.alt$ at time $tau$.""",
    evidence="ladders",
)
def main_term(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(over_start)
    tau, other = run.design.learning, RandomStartLimits(run.design, run.interval[1])
    at_truth = _tends_to(judge, run, "m(τ)/y0 at the true ϑ", found.at_truth, other.state(tau))
    at_another = partial(_tends_to, judge, run, "m(τ)/y0 at another ϑ", found.at_another)
    compare = judge.at_points(_points(study.settings, wrong=True))

    def later(first: Callable[[RandomStartLimits, float], float]) -> Check:
        return compare(
            "h",
            lambda limits: _later_filter(limits, first(limits, tau)),
            lambda limits: _known(limits).mean,
        )

    return Evidence(
        [at_another(other.state(tau)), at_truth, later(RandomStartLimits.state)],
        [at_another(other.filter(tau)), at_truth, later(RandomStartLimits.filter)],
    )


def _later_filter(limits: RandomStartLimits, first: float) -> list[float]:
    """h at each time of measurement, from its value at τ."""
    tau = limits.design.learning

    def at(t: float) -> float:
        gathered = corrected.integral(
            lambda s: limits.transition(s, t) * limits.pull(s) * limits.state(s), tau, t
        )
        return first * limits.transition(tau, t) + gathered

    return [at(t) for t in limits.design.times]


@claim(
    "sn-random-information",
    source="before Remark 2",
    says="The filter's derivative tends to y₀H, and the empirical information to y₀² times G = "
    "f²σ⁻²∫H².",
    covers=["Limit H of ṁ", "Limit G of the information"],
    formula=r"integral_tau^t Phi^* (s, t) [t - s + dot(K)_s - integral_s^t dot(K)] e^(theta.alt_0 "
    r"s) dif s",
    as_printed="The limit H of ṁ/y₀, where K = f²γ*/σ².",
    correction="Two terms of H lack the factor K, and the integral starts at 0.",
    corrected_formula=r"integral_0^t Phi^* (s, t) [K_s (t - s - integral_s^t dot(K)) + dot(K)_s] "
    r"e^(theta.alt_0 s) dif s",
    why="""Without noise the filter is
    $m_t = y_0 integral_0^t Phi^* (s, t) K_s e^(theta.alt_0 s) dif s$.
    Here $K = f^2 gamma^* slash sigma^2$ is the rate at which it follows the data, and
    $Phi^* (s, t) = exp integral_s^t (theta.alt - K)$. A dot marks the derivative in $theta.alt$.
    That of $Phi^*$ is $Phi^* (t - s - integral_s^t dot(K))$, and by the product rule it is still
    multiplied by $K_s$: this factor is missing. At the true value the corrected formula reduces to
    $H_t = integral_0^t Phi^* (s, t) e^(theta.alt_0 s) dif s$. The printed display can be read in
    four ways, by its lower limit and its inner variable, and none gives this limit.""",
)
def first_form(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(over_start)
    points = [*_points(study.settings, wrong=True), *_points(study.settings, wrong=False)]
    known, end = [_known(limits).slope for limits in points], run.design.times[-1]

    def formula(name: str, H: Callable[[RandomStartLimits, float], float]) -> Check:
        return judge.formula(
            name, [[H(limits, t) for t in run.design.times] for limits in points], known
        )

    measured = partial(_tends_to, judge, run, "ṁ(T)/y0", found.derivative[..., -1])
    true = RandomStartLimits(run.design)
    as_printed, *others = (
        formula(f"H{name}", partial(printed.derivative_limit, reading=reading))
        for name, reading in printed.READINGS.items()
    )
    information = true.precision * corrected.integral(
        lambda t: oracles.information_filter(run.design, run.theta, t).slope ** 2,
        run.design.learning,
        end,
    )
    printed_information, *other_information = (
        judge.formula(f"G{name}", printed.information(run.design, reading), information)
        for name, reading in printed.READINGS.items()
    )
    return Evidence(
        [
            printed_information,
            as_printed,
            measured(printed.derivative_limit(true, end, printed.Reading())),
        ],
        [
            judge.formula("G", true.information(run.design.learning, end), information),
            formula("H", RandomStartLimits.derivative),
            measured(true.derivative(end)),
        ],
        [*other_information, *others],
    )


@claim(
    "sn-random-derivative-limit",
    source="after (37)",
    says="At the true ϑ the filter's derivative tends to y₀Ḡ, whose first term holds τ exp(ϑ₀τ) "
    "for its value at τ.",
    covers=["Limit Ḡ of ṁ", "Integrals from 0"],
    formula=r"macron(G)_t = tau e^(theta.alt_0 tau) Phi^* (0, tau) + integral_tau^t Phi^* (s, t) "
    r"e^(theta.alt_0 s) dif s",
    correction="Integrate from 0, as the next paragraph suggests for small τ. This is exact for "
    "every τ.",
    corrected_formula=r"macron(G)_t = integral_0^t Phi^* (s, t) e^(theta.alt_0 s) dif s",
    why="""At the true value the limit $dot(y)$ of the filter's derivative solves
    $dot(y)' = A dot(y) + y_0 e^(theta.alt_0 t)$ from time 0, where $A$ is the filter's decay and
    $Phi^* (s, t) = sinh r s slash sinh r t$ its transition. So the first term should be
    $dot(y)_tau Phi^* (tau, t)$. The display has $Phi^* (0, tau)$, which is zero. It also puts
    $y_0 tau e^(theta.alt_0 tau)$ for $dot(y)_tau$, which is the derivative of the state and not of
    the filter: for small $tau$ the filter's is half of it. Both slips vanish as $tau -> 0$, the
    case to which the paper then turns.""",
    evidence="derivative",
)
def second_form(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(over_start)
    tau, true = run.design.learning, RandomStartLimits(run.design)
    at_learning = partial(_tends_to, judge, run, "ṁ(τ)/y0", found.derivative[..., 0])
    compare = judge.at_points(_points(study.settings, wrong=False))

    def formula(name: str, G: Callable[[RandomStartLimits, Array], Array]) -> Check:
        return compare(
            name,
            lambda limits: G(limits, np.array(run.design.times)),
            lambda limits: _known(limits).slope,
        )

    return Evidence(
        [at_learning(tau * true.state(tau)), formula("Ḡ", _printed_second_form)],
        [at_learning(true.memory(tau)), formula("Ḡ", RandomStartLimits.memory)],
        [formula("Ḡ, with Φ*(τ, t)", partial(_printed_second_form, carried=True))],
    )


def _printed_second_form(limits: RandomStartLimits, t: Array, carried: bool = False) -> Array:
    """With `carried`, Φ*(τ, t) is read for Φ*(0, τ)."""
    tau = limits.design.learning
    transition = limits.transition(tau, t) if carried else limits.transition(0, tau)
    since_learning = limits.memory(t) - limits.memory(tau) * limits.transition(tau, t)
    return tau * limits.state(tau) * transition + since_learning


@table(
    "derivative",
    "The limit of ṁ/y₀ with a random start: as printed twice, corrected, and measured.",
)
def curves(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    run, found = study.one(over_start)
    true, measured_at = RandomStartLimits(run.design), [run.design.learning, *run.design.times]
    times = np.linspace(measured_at[0], measured_at[-1], 21)
    forms = {
        "corrected": (times, true.memory(times)),
        "H as printed": (
            times,
            [printed.derivative_limit(true, t, printed.Reading()) for t in times],
        ),
        "Ḡ as printed": (times, _printed_second_form(true, times)),
        "measured": (measured_at, np.median(found.derivative[:, -1], axis=0)),
    }
    parts = [
        pd.DataFrame({"form": form, "t": t, "value": values}) for form, (t, values) in forms.items()
    ]
    return pd.concat(parts, ignore_index=True).round(8)
