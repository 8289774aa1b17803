"""Proposition 2 and Remark 1: the estimator (31), from the ratio of two slopes."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.small_noise.comparing import cauchy, normal
from hiddenstate.replication.papers.small_noise.models import shrinking_times
from hiddenstate.replication.papers.small_noise.paths import Paths, RandomStart, Sample
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.papers.small_noise.theory import RandomStartTheory
from hiddenstate.small_noise.preliminary import drift_by_slopes


class Errors(NamedTuple):
    """Over ε^(2/3)."""

    fixed_times: Array
    shrinking_times: Array
    start: Array


@estimates(RandomStart)
def errors(run: RandomStart, chunk: Chunk[Paths]) -> Errors:
    return stack([_errors(run, sample) for sample in run.samples(chunk.paths)])


def _errors(run: RandomStart, sample: Sample) -> Errors:
    model, x, times, start = sample
    tau, rate = run.design.learning, model.epsilon ** (2 / 3)
    fixed = drift_by_slopes(model, x, times, tau / 2, 3 * tau / 4)
    shrinking = drift_by_slopes(model, x, times, *shrinking_times(run.settings, model.epsilon))
    return Errors((fixed - run.theta) / rate, (shrinking - run.theta) / rate, start)


@claim(
    "sn-random-mme",
    source="Proposition 2",
    says="The moment estimator has a Cauchy limit, which is normal once multiplied by y₀.",
    evidence="ladders",
)
def fixed_times(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    sd = RandomStartTheory(run.design).moment_sd()
    return Evidence(
        cauchy(judge, run.design, "error", found.fixed_times, sd)
        + normal(judge, run.design, "y0 × error", found.start * found.fixed_times, sd)
    )


@claim(
    "sn-random-mme-shrinking",
    source="(32)",
    says="With shrinking times, ln(1/ε) ε^(−2/3) times the error has a limit.",
    correction="Divide by the logarithm.",
    evidence="ladders",
)
def shrinking(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    sd, logarithm = RandomStartTheory(run.design).shrinking_sd(), -np.log(run.epsilons)
    return Evidence(
        cauchy(judge, run.design, "error", found.shrinking_times * logarithm, sd),
        cauchy(judge, run.design, "error", found.shrinking_times / logarithm, sd),
    )
