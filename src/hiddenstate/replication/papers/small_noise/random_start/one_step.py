"""§2.2.1: the one-step process."""

from typing import NamedTuple

import numpy as np

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.small_noise.comparing import normal
from hiddenstate.replication.papers.small_noise.paths import Paths, RandomStart, Sample, ends_of
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.papers.small_noise.theory import RandomStartTheory
from hiddenstate.small_noise.theory import LimitLaw, limit_moments


class Fit(NamedTuple):
    error: Array  # over ε
    last: Array
    filter: Array
    start: Array


@estimates(RandomStart)
def fit(run: RandomStart, chunk: Chunk[Paths]) -> Fit:
    return stack([_fit(run, sample) for sample in run.samples(chunk.paths)])


def _fit(run: RandomStart, sample: Sample) -> Fit:
    found = estimate(run, sample, run.design.restart)
    at = run.places(found.times)
    error = (found.estimates[:, at, 0] - run.theta) / sample.model.epsilon
    return Fit(error, found.estimates[:, -1], found.filter[:, at], sample.start)


def estimate(
    run: RandomStart, sample: Sample, restart: float
) -> small_noise.adaptive.AdaptiveEstimate:
    design = run.design
    return small_noise.estimate_drift(
        sample.model,
        sample.x,
        sample.times,
        start_sd=design.start_sd,
        theta=ends_of(design.theta_interval),
        learning=design.learning,
        restart=restart,
    )


def predicted_law(settings: Settings) -> LimitLaw:
    design = settings.random_start
    return limit_moments(
        RandomStartTheory(design).limit(), np.array(design.times), design.learning, design.restart
    )


@claim(
    "sn-random-one-step",
    source="§2.2.1",
    says="y₀(ϑ* − ϑ)/ε tends to N(0, 1/J), where y₀²J is the limit of the empirical information.",
    evidence="ladders",
)
def normality(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(fit)
    sds, checks = predicted_law(study.settings).covariance[:, 0, 0] ** 0.5, []
    for index, t in reversed(list(enumerate(run.design.times))):
        checks += normal(
            judge,
            run.design,
            f"y0 × error at t = {t:g}",
            found.start * found.error[..., index],
            sds[index],
        )
    return Evidence(checks)
