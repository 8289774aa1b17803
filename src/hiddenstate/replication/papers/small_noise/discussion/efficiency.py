"""§3: a fixed learning interval costs efficiency, and an efficient filter is free of y₀.

The rival is the same scoring step with the score summed from time 0, and not from τ.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.replication.engine.experiment import Chunk, estimates, filters
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import mean, means
from hiddenstate.replication.papers.small_noise import corrected
from hiddenstate.replication.papers.small_noise.comparing import gaussian, halves_of_start, normal
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.joint import one_step as joint_one_step
from hiddenstate.replication.papers.small_noise.joint.preliminary import terms as joint_terms
from hiddenstate.replication.papers.small_noise.paths import Joint, Paths, RandomStart
from hiddenstate.replication.papers.small_noise.random_start import one_step as random_one_step
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.one_step import Terms, one_step
from hiddenstate.small_noise.theory import limit_moments

# With a random start the errors have no mean, so sizes are cut at this many standard deviations.
_CAP = 3.0


class WholeRecord(NamedTuple):
    estimates: Array  # at T, by parameter


def _from_time_zero(rungs: Sequence[Terms]) -> WholeRecord:
    ends = (one_step(terms, 0, terms.surprise.shape[-1]).estimates[:, -1] for terms in rungs)
    return stack([WholeRecord(end) for end in ends])


@estimates(Joint)
def joint(run: Joint, chunk: Chunk[Paths]) -> WholeRecord:
    return _from_time_zero(chunk.of(joint_terms))


@estimates(RandomStart)
def random_start(run: RandomStart, chunk: Chunk[Paths]) -> WholeRecord:
    return _from_time_zero(chunk.of(random_one_step.terms))


@claim(
    "sn-fixed-learning",
    source="§3",
    says="The one-step process with a fixed learning interval is not asymptotically efficient.",
    covers=["§3, a fixed τ is not efficient"],
    why="""The same scoring step, summed from time 0 and not from $tau$, is run on the same paths.
    It attains the bound of the whole record, and so beats the paper's process.""",
    evidence="ladders",
)
def fixed_learning(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence([*_joint_loss(study, judge), *_random_loss(study, judge)])


def _joint_loss(study: Study[Settings], judge: Judge) -> list[Check]:
    run, whole = study.one(joint)
    rival = (whole.estimates - run.truth) / np.array(run.epsilons)[:, None]
    paper = study.of(joint_one_step.errors, run).with_derivative[:, :, -1]
    end = np.array(run.design.times[-1:])
    bound = limit_moments(corrected.joint_system(study.settings), end, 0, run.design.restart)
    least, own = bound.covariance[-1], corrected.joint_limits(study.settings).covariance[-1]
    checks = []
    for index, name in enumerate(("θ1", "θ2")):
        pairs = zip(means(paper[..., index] ** 2), means(rival[..., index] ** 2), strict=True)
        losses = [risk.over(better) for risk, better in pairs]
        predicted = own[index, index] / least[index, index]
        checks.append(
            judge.limit(f"{name}: risk from τ ÷ risk from 0", run.epsilons, losses, predicted)
        )
        checks += gaussian(
            judge, run.epsilons, f"{name} from 0", rival[..., index], least[index, index]
        )
    return checks


def _random_loss(study: Study[Settings], judge: Judge) -> list[Check]:
    run, whole = study.one(random_start)
    paper = study.of(random_one_step.errors, run)
    rival = paper.start * (whole.estimates[..., 0] - run.theta) / run.epsilons
    sd = RandomStartLimits(run.design).information(0, run.design.times[-1]) ** -0.5
    own, better = (
        mean(np.minimum(np.abs(errors[:, -1]), _CAP * sd))
        for errors in (paper.start * paper.scaled[..., -1], rival)
    )
    loss = judge.at_least("random start: error from τ ÷ error from 0", own.over(better), 1)
    return [loss, *normal(judge, run.design, "random start: y0 × error from 0", rival, sd)]


class Efficient(NamedTuple):
    error: Array  # of m(ϑ, T) at the estimate from the whole record, over ε
    start: Array


@filters(RandomStart)
def efficient(run: RandomStart, chunk: Chunk[Paths]) -> Efficient:
    found, rungs = run.problem.clip(chunk.of(random_start).estimates), []
    for rung, sample in enumerate(run.samples(chunk.paths)):
        system = run.system(sample, found[:, rung])
        error = (
            run_filter(np.diff(sample.x), system).mean[:, 0] - run.true_filter(sample).mean[:, -1]
        )
        rungs.append(Efficient(error / sample.model.epsilon, sample.start))
    return stack(rungs)


@claim(
    "sn-efficient-filter",
    source="§3",
    says="Conjecture: with a random start, y₀ cancels from the efficient filter's error, which is "
    "asymptotically normal.",
    covers=["§3, the efficient filter is free of y₀"],
    why="""The filter is run again at the estimate from the whole record. Its error is normal, with
    the same spread for large and for small $|y_0|$. The paper gives no variance. Ours is the
    squared limit of the filter's derivative over the information, both from time 0. That no filter
    does better is a lower bound, which the paper leaves open and so do we.""",
    evidence="ladders",
)
def free_of_the_start(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(efficient)
    limits, end = RandomStartLimits(run.design), run.design.times[-1]
    sd = limits.memory(end) / math.sqrt(limits.information(0, end))
    return Evidence(halves_of_start(judge, run.design, found.error, found.start[:, 0], sd))
