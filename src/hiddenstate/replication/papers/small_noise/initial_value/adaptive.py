"""Eqs. (14)-(15): the filter that takes the MLE for the initial value."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.small_noise import corrected
from hiddenstate.replication.papers.small_noise.comparing import at_each_time
from hiddenstate.replication.papers.small_noise.initial_value.mle import fit
from hiddenstate.replication.papers.small_noise.models import coefficients
from hiddenstate.replication.papers.small_noise.paths import InitialValue, Paths
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.theory import solve


class Errors(NamedTuple):
    filter: Array  # (m* − m)/ε


@filters(InitialValue)
def errors(run: InitialValue, chunk: Chunk[Paths]) -> Errors:
    true = stack([run.true_filter(sample).mean for sample in run.samples(chunk.paths)])
    return Errors((chunk.of(fit).filter - true) / np.array(run.epsilons)[:, None])


@claim(
    "sn-filter-risk",
    source="(14), (15)",
    says="The adaptive filter's risk is ε²Φ²/I.",
    covers=["(15)", "(14)", "Risk of the filter"],
    formula=r"epsilon^(-2) EE [m_t^* - m(theta.alt, t)]^2 = Phi(0, t)^2 / I^t",
    why="The distance from the filter that knows the initial value is measured at three times.",
    evidence="ladders",
)
def risk(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    variances = corrected.start_limits(study.settings).filter
    return Evidence(at_each_time(judge, run.schedule, "filter", found.filter, variances))


@claim(
    "sn-filter-error-form",
    source="after (15)",
    says="The filter's error is a stochastic integral of fγ*/σ.",
    covers=["Error of the filter"],
    formula=r"Phi(0, t) / I^t integral_0^t (f(s) gamma_* (s)) / (sigma(s)) dif macron(W)_s",
    correction="The integrand is f(s)Φ(0, s)/σ(s).",
    corrected_formula=r"Phi(0, t) / I^t integral_0^t (f(s) Phi(0, s)) / (sigma(s)) dif macron(W)_s",
    why="""The filter is linear in its start, and keeps the share $Phi(0, t)$ of an error in it. So
    the adaptive filter's error is $Phi(0, t)$ times that of the MLE. The display after (11) gives
    the MLE's error as the integral of $f Phi(0, s) slash sigma$ against the innovation
    $macron(W)$, over the information $I^t$. Here the filter's variance $gamma_*$ has taken the
    place of $Phi(0, s)$. The risk that the paper states further on is not affected.""",
    evidence="ladders",
)
def error_form(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    against = partial(at_each_time, judge, run.schedule, "filter", found.filter)
    right = corrected.start_limits(study.settings)
    as_printed = right.filter * right.start * _printed_integral(study.settings)
    return Evidence(against(as_printed), against(right.filter))


def _printed_integral(settings: Settings) -> Array:
    """The variance of ∫ fγ*/σ dW̄."""
    at_time, times = coefficients(settings, settings.joint.theta), settings.initial_value.times

    def flow(t: float, values: Array) -> list[float]:
        at, gamma = at_time(t), values[0]
        return [at.riccati(gamma), (at.f * gamma / at.sigma) ** 2]

    return solve(flow, 0, times[-1], [0, 0])(times)[1]
