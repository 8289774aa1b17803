"""Theorem 1: the adaptive filter, and its start (27)."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.small_noise import theory
from hiddenstate.replication.papers.small_noise.comparing import at_each_time
from hiddenstate.replication.papers.small_noise.joint.one_step import fit, predicted_law
from hiddenstate.replication.papers.small_noise.paths import Joint, Paths
from hiddenstate.replication.papers.small_noise.settings import Settings


class Errors(NamedTuple):
    filter: Array


@filters(Joint)
def errors(run: Joint, chunk: Chunk[Paths]) -> Errors:
    return Errors(*run.filter_errors(chunk.paths, [chunk.of(fit).filter]))


@claim(
    "sn-initial-value",
    source="(27)",
    says="The filter's start can be written without a stochastic integral, with kernel A′ + B′.",
    correction="The kernel is B′ − AB.",
)
def start(study: Study[Settings], judge: Judge) -> Evidence:
    design = study.settings.joint
    starts = [
        theory.start_of_filter(study.settings, theta)
        for theta in (*design.theta_interval, design.theta)
    ]
    as_printed, corrected, oracle = (
        np.array([each[form] for each in starts]) for form in ("printed", "corrected", "oracle")
    )
    return Evidence(
        [judge.formula("m(τ*)", as_printed, oracle)], [judge.formula("m(τ*)", corrected, oracle)]
    )


@claim(
    "sn-adaptive-filter",
    source="Theorem 1, (28)",
    says="The adaptive filter's error over ε tends to the process (28).",
    correction="Drop the last term of (28), which is of order ε after scaling.",
    evidence="ladders",
)
def limit(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    variances = predicted_law(study.settings).filter
    against = partial(at_each_time, judge, run.design, "filter", found.filter)
    return Evidence(against(variances + theory.stray_variance(study.settings)), against(variances))
