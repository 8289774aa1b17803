"""Eq. (35) and Remark 2: the filter at τ, the local likelihood and the MLE."""

import math
from typing import NamedTuple

import numpy as np

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import medians, quantile
from hiddenstate.replication.papers.small_noise.comparing import cauchy, normal
from hiddenstate.replication.papers.small_noise.paths import Paths, RandomStart, Sample, ends_of
from hiddenstate.replication.papers.small_noise.random_start.one_step import fit, predicted_law
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.papers.small_noise.theory import RandomStartTheory
from hiddenstate.small_noise.model import index_of, step_law

_SHIFT = 1.0  # the u of Remark 2


class Local(NamedTuple):
    filter: Array  # m(τ)/y₀, at the true ϑ and at another
    derivative: Array  # ṁ(τ)/y₀
    score: Array  # Δ
    log_ratio: Array
    mle: Array  # its error over ε
    start: Array


@estimates(RandomStart)
def local(run: RandomStart, chunk: Chunk[Paths]) -> Local:
    guesses = chunk.of(fit).last
    return stack(
        [
            _local(run, sample, guesses[:, rung])
            for rung, sample in enumerate(run.samples(chunk.paths))
        ]
    )


def _local(run: RandomStart, sample: Sample, guess: Array) -> Local:
    (model, x, times, start), design = sample, run.design
    mle = small_noise.maximum_likelihood(
        model,
        x,
        times,
        start_sd=design.start_sd,
        theta=ends_of(design.theta_interval),
        after=design.learning,
        guess=guess,
    )
    trials = np.array([run.theta, run.theta + _SHIFT * model.epsilon, design.theta_interval[1]])
    system = differentiate(
        step_law(model, times), {"theta": trials, **run.known_start(start)}, ["theta"]
    )
    passed = run_filter(
        np.diff(x)[:, None], system, [index_of(times, design.learning), len(times) - 1]
    )
    loglikelihood = np.diff(passed.loglikelihood)[..., 0]
    return Local(
        passed.mean[:, ::2, 0] / start[:, None],
        passed.mean_gradient[:, 0, 0, 0] / start,
        model.epsilon * np.diff(passed.score[:, 0, :, 0])[:, 0] / start,
        loglikelihood[:, 1] - loglikelihood[:, 0],
        (mle - run.theta) / model.epsilon,
        start,
    )


@claim(
    "sn-random-filter-limit",
    source="(35), §2.2.1",
    says="m(ϑ, τ)/y₀ tends to exp(ϑ₀τ), and ṁ(τ)/y₀ to τ exp(ϑ₀τ).",
    correction="ṁ(τ)/y₀ tends to G = ∫ exp(ϑ₀s) sinh(rs)/sinh(rτ) ds over (0, τ), and (35) keeps "
    "the term (ϑ − ϑ₀)G.",
    evidence="ladders",
)
def filter_limit(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(local)
    known, tau = RandomStartTheory(run.design), run.design.learning
    state = math.exp(run.theta * tau)

    def checks(slope: float, at_other: float) -> list[Check]:
        rows = {
            "ṁ(τ)/y0": (found.derivative, slope),
            "m(τ)/y0 at the true ϑ": (found.filter[..., 0], state),
            "m(τ)/y0 at another ϑ": (found.filter[..., 1], at_other),
        }
        return [
            judge.limit(name, run.epsilons, medians(values), limit)
            for name, (values, limit) in rows.items()
        ]

    return Evidence(
        checks(tau * state, state),
        checks(known.memory(tau, run.theta), known.filter_limit(tau, run.design.theta_interval[1])),
    )


@claim(
    "sn-random-mle",
    source="Remark 2",
    says="The model is locally mixed normal, with the information of the limit of ṁ, and the MLE "
    "has a Cauchy limit.",
    evidence="ladders",
)
def mixed_normality(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(local)
    information, shift = (
        1 / predicted_law(study.settings).covariance[-1, 0, 0],
        _SHIFT * found.start,
    )
    remainder = found.log_ratio - shift * found.score + shift**2 * information / 2
    small = quantile(np.abs(remainder[:, -1]), 0.5)
    return Evidence(
        [
            *cauchy(judge, run.design, "MLE", found.mle, information**-0.5),
            *normal(judge, run.design, "Δ", found.score, information**0.5),
            judge.near("median size of the remainder", small, 0),
        ]
    )
