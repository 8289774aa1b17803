"""Eqs. (11)-(15): the MLE of the initial value, its filter, and the lower bound."""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates, filters
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import mean
from hiddenstate.replication.papers.small_noise import theory
from hiddenstate.replication.papers.small_noise.comparing import at_each_time
from hiddenstate.replication.papers.small_noise.models import varying_model
from hiddenstate.replication.papers.small_noise.paths import InitialValue, Paths, Sample
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise import start_bound


class Fit(NamedTuple):
    error: Array  # over ε
    explicit: Array
    recurrent: Array
    filter: Array
    bayes_filter: Array


@estimates(InitialValue)
def fit(run: InitialValue, chunk: Chunk[Paths]) -> Fit:
    return stack([_fit(run, sample) for sample in run.samples(chunk.paths)])


def _fit(run: InitialValue, sample: Sample) -> Fit:
    model, x, times, start = sample
    explicit = small_noise.estimate_start(model, x, times, theta=run.theta)
    recurrent = small_noise.estimate_start(model, x, times, theta=run.theta, recurrent=True)
    at = run.places(explicit.times)
    mle, spread, adaptive, sensitivity = (part[:, at] for part in explicit[1:])
    # The posterior is the MLE's normal law, cut to the prior's interval.
    low, high = ((end - mle) / spread for end in run.ends)
    shift = (np.exp(-(low**2) / 2) - np.exp(-(high**2) / 2)) / np.sqrt(2 * np.pi)
    shift *= spread / (ndtr(high) - ndtr(low))
    error = (mle - start[:, None]) / model.epsilon
    return Fit(error, mle, recurrent.estimates[:, at], adaptive, adaptive + shift * sensitivity)


class Errors(NamedTuple):
    adaptive: Array
    bayes: Array


@filters(InitialValue)
def errors(run: InitialValue, chunk: Chunk[Paths]) -> Errors:
    found = chunk.of(fit)
    return Errors(*run.filter_errors(chunk.paths, [found.filter, found.bayes_filter]))


def _bound(settings: Settings) -> small_noise.theory.StartBound:
    return start_bound(
        varying_model(settings), settings.initial_value.times, theta=settings.joint.theta
    )


@claim(
    "sn-mle-law",
    source="(11)",
    says="The MLE of the initial value is exactly N(ϑ, ε²/I).",
    evidence="ladders",
)
def law(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(fit)
    variances = _bound(study.settings).start
    # The law is claimed to be exact, so it must hold at the largest ε too.
    largest = mean(found.error[:, 0, -1] ** 2)
    at_largest = judge.ratio(f"MLE at ε = {run.epsilons[0]:g}", largest, variances[-1])
    return Evidence([*at_each_time(judge, run.schedule, "MLE", found.error, variances), at_largest])


@claim("sn-mle-recurrent", source="(12), (13)", says="The recurrent form equals (11).")
def recurrent_form(study: Study[Settings], judge: Judge) -> Evidence:
    _, found = study.one(fit)
    return Evidence([judge.formula("(12) against (11)", found.recurrent, found.explicit)])


@claim(
    "sn-filter-risk",
    source="(14), (15)",
    says="The adaptive filter's risk is ε²Φ²/I.",
    evidence="ladders",
)
def risk(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    return Evidence(
        at_each_time(judge, run.schedule, "filter", found.adaptive, _bound(study.settings).filter)
    )


@claim(
    "sn-filter-error-form",
    source="after (15)",
    says="The filter's error is a stochastic integral of fγ*/σ.",
    correction="The integrand is f(s)Φ(0, s)/σ(s).",
    evidence="ladders",
)
def error_form(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    against = partial(at_each_time, judge, run.schedule, "filter", found.adaptive)
    return Evidence(
        against(theory.printed_error_variance(study.settings)),
        against(_bound(study.settings).filter),
    )


@claim(
    "sn-lower-bound",
    source="§2.1.1",
    says="The Bayes filter has the same limit, so no filter does better.",
    evidence="ladders",
)
def lower_bound(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    return Evidence(
        at_each_time(
            judge, run.schedule, "Bayes filter", found.bayes, _bound(study.settings).filter
        )
    )
