"""Proposition 2 and Remark 1: the estimator (31), from the ratio of two slopes."""

import math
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
    covers=["Proposition 2", "(31)", "Normality of y₀ times the error"],
    formula=r"(theta.alt^* - theta.alt_0) / epsilon^(2 slash 3) ==> (sigma (xi_2 e^(-theta.alt_0 "
    r"t_2) - xi_1 e^(-theta.alt_0 t_1))) / (f (t_2 - t_1) y_0)",
    why="The limit has no moments, so two quantiles of the error's size are measured, before and "
    "after multiplying by the initial value.",
    evidence="ladders",
)
def fixed_times(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    design, times = run.design, run.design.learning * np.array([1 / 2, 3 / 4])
    sd = (
        design.noise_sd * math.hypot(*np.exp(-design.theta * times)) / (design.gain * np.ptp(times))
    )
    alone = cauchy(judge, design, "error", found.fixed_times, sd)
    return Evidence(
        alone + normal(judge, design, "y0 × error", found.start * found.fixed_times, sd)
    )


@claim(
    "sn-random-mme-shrinking",
    source="(32)",
    says="With shrinking times, ln(1/ε) ε^(−2/3) times the error has a limit.",
    covers=["Remark 1", "(32)"],
    formula=r"ln(1 / epsilon) (theta.alt^* - theta.alt_0) / epsilon^(2 slash 3) ==> (sigma (xi_2 "
    r"- xi_1)) / (f (p_2 - p_1) y_0)",
    correction="Divide by the logarithm.",
    corrected_formula=r"1 / (ln(1 slash epsilon)) (theta.alt^* - theta.alt_0) / epsilon^(2 slash "
    r"3) ==> (sigma (xi_2 - xi_1)) / (f (p_2 - p_1) y_0)",
    why="""The estimator is the difference of two log slopes of $X$, divided by the time
    $t_2 - t_1$ between them. Each log slope has an error of order $epsilon^(2 slash 3)$, with
    standard normal factors $xi_1$ and $xi_2$. The remark takes
    $t_i = p_i slash ln(1 slash epsilon)$, so the divisor shrinks and the error grows by the
    logarithm. A shorter learning interval costs accuracy, where the printed scaling would gain
    some.""",
    evidence="ladders",
)
def shrinking(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    design, logarithm = run.design, -np.log(run.epsilons)
    sd = math.sqrt(2) * design.noise_sd / (design.gain * float(np.ptp(design.shrinking)))
    return Evidence(
        cauchy(judge, design, "error", found.shrinking_times * logarithm, sd),
        cauchy(judge, design, "error", found.shrinking_times / logarithm, sd),
    )
