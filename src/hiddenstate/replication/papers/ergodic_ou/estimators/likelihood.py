"""The end of §3: the one-step estimator is as accurate as the MLE, and costs less."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.kalman import likelihood
from hiddenstate.core.kalman.system import Law
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact, means
from hiddenstate.replication.papers.ergodic_ou.controls import true_scores
from hiddenstate.replication.papers.ergodic_ou.estimators.one_step import Variant, driving, errors
from hiddenstate.replication.papers.ergodic_ou.paths import Increments, Long
from hiddenstate.replication.papers.ergodic_ou.settings import Settings


class Maximum(NamedTuple):
    error: Array
    passes: Array


@estimates(Long)
def maximum(run: Long, chunk: Chunk[Increments]) -> Maximum:
    rungs = zip(run.ladder, chunk.of(driving), strict=True)
    return stack(
        [_climb(run, run.prefix(chunk.paths, total), each.preliminary) for total, each in rungs]
    )


def _climb(run: Long, x: Array, start: Array) -> Maximum:
    """Given the same start as the one-step process, and charged for each pass of the filter."""
    passes = []

    def counted(**parameters: Value) -> Law:
        passes.append(0 if np.iscomplexobj(parameters["rate"]) else parameters["rate"].size)
        return run.law(**parameters)

    mle = likelihood.maximum_likelihood(x, counted, run.problem("f"), start)
    return Maximum(mle[:, 0] - run.truth["rate"], np.full(len(x), sum(passes) / len(x)))


@claim(
    "ou-mle-equivalence",
    source="§3",
    says="The one-step estimator is as accurate as the MLE, at less cost.",
    evidence="ladders",
)
def equivalent(study: Study[Settings], judge: Judge) -> Evidence:
    run, mle = study.one(maximum)
    one_step = study.of(errors, run).by_variant[Variant("f")][:, :, -1, 0]
    controls = study.of(true_scores, run).controls(-2)
    risks = [means(error**2 * run.ladder, controls) for error in (one_step, mle.error)]
    ratios = [left.over(right) for left, right in zip(*risks, strict=True)]
    # To the nearest whole pass: rounding decides when a climb takes its last, idle step.
    passes = round(mle.passes[:, -1].mean())
    scaled = mle.error * np.sqrt(run.ladder)
    return Evidence(
        [
            judge.limit("risk of one step over the MLE's", run.ladder, ratios, 1),
            *judge.normal_limit("MLE", run.ladder, scaled, run.bound("f")[0, 0], controls),
            judge.at_least("passes of the filter for the MLE", exact(passes), 2),
        ]
    )
