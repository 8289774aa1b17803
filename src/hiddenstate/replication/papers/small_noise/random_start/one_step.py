"""§2.2.1: the one-step process, which is normal given the initial value."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates, shared
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.small_noise.comparing import by_time, normal
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.paths import Paths, RandomStart
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.adaptive import score_drift
from hiddenstate.small_noise.one_step import Terms, one_step


@shared(RandomStart)
def terms(run: RandomStart, chunk: Chunk[Paths]) -> list[Terms]:
    """The preliminary estimate at each ε, and the score there."""
    return [
        score_drift(sample.record(run.design), run.problem) for sample in run.samples(chunk.paths)
    ]


class Process(NamedTuple):
    """At every step from τ on. The estimate at τ is the preliminary one."""

    estimates: Array
    last_standard_error: Array


@estimates(RandomStart, kept=False)
def process(run: RandomStart, chunk: Chunk[Paths]) -> list[Process]:
    rungs = []
    for sample, found in zip(run.samples(chunk.paths), chunk.of(terms), strict=True):
        learning, _ = sample.learning_places(run.design)
        later = one_step(found, learning, learning + 1)
        from_learning = np.concatenate([found.preliminary[:, None], later.estimates], axis=1)
        rungs.append(Process(from_learning, later.standard_errors[:, -1, 0]))
    return rungs


class Errors(NamedTuple):
    scaled: Array  # over ε, at each time of measurement
    standardised: Array  # at T, by the empirical information
    start: Array


@estimates(RandomStart)
def errors(run: RandomStart, chunk: Chunk[Paths]) -> Errors:
    rungs = []
    for sample, found in zip(run.samples(chunk.paths), chunk.of(process), strict=True):
        learning, _ = sample.learning_places(run.design)
        error = found.estimates[:, run.places(sample.times[learning:]), 0] - run.theta
        standardised = error[:, -1] / found.last_standard_error
        rungs.append(Errors(error / sample.model.epsilon, standardised, sample.start))
    return stack(rungs)


@claim(
    "sn-random-one-step",
    source="§2.2.1",
    says="y₀(ϑ* − ϑ)/ε tends to N(0, 1/J), where y₀²J is the limit of the empirical information.",
    covers=["Normality of the one-step process", "One-step process for a random start"],
    formula=r"(y_0 (theta.alt_t^* - theta.alt_0)) / epsilon ==> cal(N)(0, J_tau^t "
    r"(theta.alt_0)^(-1))",
    why="""The paper defines $J$ as a limit, so the verdict does not rest on its formulas for
    $dot(m)$: the error is also standardised by each path's own information. The filter's values at
    $tau$ come from (33) and (34), which the paper offers beside (27).""",
    evidence="ladders",
)
def normality(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    design, checks = run.design, []
    for index, time in by_time(design.times):
        information = RandomStartLimits(design).information(design.learning, design.times[index])
        own = found.start * found.scaled[..., index]
        checks += normal(judge, design, f"y0 × error at {time}", own, information**-0.5)
    standardised = normal(judge, design, "standardised error", found.standardised, 1.0)
    covered = means((np.abs(found.standardised) < judge.z).astype(float))
    coverage = judge.tends_to("coverage", run.epsilons, covered, judge.rules.confidence)
    return Evidence([*checks, *standardised], context=[coverage])
