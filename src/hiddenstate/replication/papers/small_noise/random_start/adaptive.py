"""Proposition 3: the adaptive filter."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import medians
from hiddenstate.replication.papers.small_noise.comparing import normal
from hiddenstate.replication.papers.small_noise.paths import Paths, RandomStart, Sample, ends_of
from hiddenstate.replication.papers.small_noise.random_start.one_step import (
    estimate,
    fit,
    predicted_law,
)
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.adaptive import Record, plug_in, random_start_problem
from hiddenstate.small_noise.model import index_of


class Errors(NamedTuple):
    restarted: Array
    as_printed: Array


@filters(RandomStart)
def errors(run: RandomStart, chunk: Chunk[Paths]) -> Errors:
    as_printed = stack([_started_at_learning(run, sample) for sample in run.samples(chunk.paths)])
    return Errors(*run.filter_errors(chunk.paths, [chunk.of(fit).filter, as_printed]))


def _started_at_learning(run: RandomStart, sample: Sample) -> Array:
    """§2.2.2 as printed: the filter leaves τ from the preliminary estimate."""
    design, first = run.design, index_of(sample.times, run.design.learning)
    found = estimate(run, sample, sample.times[first + 1])
    process = np.concatenate([found.preliminary[:, None], found.estimates], axis=1)
    record = Record(sample.model, np.diff(sample.x), sample.times, first, first)
    problem = random_start_problem(design.start_sd, ends_of(design.theta_interval))
    return plug_in(record, problem, process)[:, run.places(sample.times[first:])]


@claim(
    "sn-random-adaptive",
    source="Proposition 3",
    says="The adaptive filter's error is of order ε, with a limit free of y₀.",
    as_printed="The filter starts at τ, from the preliminary estimate.",
    correction="Start the filter at some τ* > τ from the one-step estimate, as Theorem 1 does.",
    evidence="ladders",
)
def order(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)

    def rate(scaled: Array) -> Check:
        return judge.rate(
            "median error",
            run.epsilons,
            medians(scaled[..., -1] * run.epsilons),
            1,
            or_steeper=True,
        )

    last, sd = found.restarted[..., -1], predicted_law(study.settings).filter[-1] ** 0.5
    size = np.abs(study.of(fit, run).start[:, 0])
    large = size > np.median(size)
    halves = normal(judge, run.design, "error, large y0", last[large], sd) + normal(
        judge, run.design, "error, small y0", last[~large], sd
    )
    return Evidence([rate(found.as_printed)], [rate(found.restarted), *halves])
