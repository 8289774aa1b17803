"""Remark 2: the likelihood is locally mixed normal, and the MLE has a Cauchy limit."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.replication.papers.small_noise import printed
from hiddenstate.replication.papers.small_noise.comparing import (
    at_both_points,
    cauchy,
    normal,
    resolved,
)
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.models import remembered
from hiddenstate.replication.papers.small_noise.paths import Paths, RandomStart, Sample, unknowns_of
from hiddenstate.replication.papers.small_noise.random_start.one_step import fits
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Judge,
    Study,
    claim,
    estimates,
    means,
    stack,
)
from hiddenstate.small_noise.model import index_of

_SHIFT = 1.0  # the remark's u
# At the smallest ε, rounding reaches the fourth or fifth decimal of a log-likelihood.
_DECIMALS = 3


class Local(NamedTuple):
    """From the path after τ."""

    score: Array  # Δ
    log_ratio: Array  # ln Z(u)
    mle: Array  # its error over ε
    start: Array


@estimates(RandomStart)
def local(run: RandomStart, chunk: Chunk[Paths]) -> Local:
    rungs = zip(run.samples(chunk.paths), chunk.of(fits), strict=True)
    return stack([_local(run, sample, fit.estimates[:, -1]) for sample, fit in rungs])


def _local(run: RandomStart, sample: Sample, guess: Array) -> Local:
    model, x, times, start = sample
    design = run.design
    given = unknowns_of(design)
    mle = small_noise.maximum_likelihood(
        model, x, times, **given, after=design.learning, guess=guess
    )
    system = partial(run.system, sample)
    increments = np.diff(x)
    stops = [index_of(times, design.learning), len(times) - 1]
    true = run_filter(increments, system(run.theta, names=["theta"]), stops)
    shifted = run_filter(increments, system(run.theta + _SHIFT * model.epsilon), stops)
    score = model.epsilon * np.diff(true.score[..., 0])[:, 0] / start
    log_ratio = np.diff(shifted.loglikelihood - true.loglikelihood)[:, 0]
    return Local(score, log_ratio, (mle - run.theta) / model.epsilon, start)


@claim(
    "sn-random-mle",
    title="Remark 2: mixed normality and the MLE",
    source="Remark 2",
    says="With a random initial value y₀ the model is locally mixed normal, and the MLE has a "
    "Cauchy limit, where y₀²G is the limit of the empirical information.",
    covers=["Remark 2", "§3, mixed normality"],
    formula=r"(hat(theta.alt) - theta.alt_0) / epsilon ==> Delta / (y_0 G), quad Delta tilde "
    r"cal(N)(0, G)",
    why="""The log-likelihood ratio at $theta.alt_0 + epsilon u$ is close to
    $u y_0 Delta - u^2 y_0^2 G slash 2$, where $y_0$ is the initial value and $Delta$ is normal
    with variance $G$. The paper introduces $y_0^2 G$ as the limit of the empirical information,
    and so we take it, as we take $J$ for the one-step process. Its display of the function $H$
    behind $G$ lacks a factor, which is counted once, under sn-random-information. With a $G$
    computed from that display, the remainder would not vanish.""",
    evidence="ladders",
)
def mixed_normality(study: Study[Settings], judge: Judge) -> Evidence:
    records = study.each(local)
    weight = judge.claimed("G of the expansion", 1.0)

    def remainder(run: RandomStart, terms: Local, name: str, information: float) -> Check:
        shift = _SHIFT * terms.start
        expansion = shift * terms.score - weight * information * shift**2 / 2
        sizes = means(np.abs(terms.log_ratio - expansion))
        return judge.tends_to(name, run.epsilons, [resolved(size, _DECIMALS) for size in sizes], 0)

    def checks(run: RandomStart, terms: Local) -> list[Check]:
        design = run.design
        information = RandomStartLimits(design).information(design.learning, design.times[-1])
        return [
            *normal(judge, design, "Δ", terms.score, information**0.5),
            *cauchy(judge, design, "MLE", terms.mle, information**-0.5),
            remainder(run, terms, "mean size of the remainder", information),
        ]

    context = [
        remainder(*records[0], f"remainder with H{name}", information)
        for name, information in _printed_information(study.settings).items()
    ]
    return Evidence(at_both_points(records, checks), context=context)


@remembered
def _printed_information(settings: Settings) -> dict[str, float]:
    """By the reading of H."""
    design = settings.random_start
    return {
        name: printed.information(design, reading) for name, reading in printed.READINGS.items()
    }
