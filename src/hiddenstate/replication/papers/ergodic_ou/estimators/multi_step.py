"""§6.2: shorter learning intervals, with more corrections."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate import ergodic_ou
from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative
from hiddenstate.core.kalman.one_step import EstimatorProcess
from hiddenstate.core.kalman.steady import steady_filter, steady_moments
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means, medians, score_controls
from hiddenstate.replication.papers.ergodic_ou import printed
from hiddenstate.replication.papers.ergodic_ou.controls import Stretches, stretches, with_start
from hiddenstate.replication.papers.ergodic_ou.paths import Increments, MultiStep
from hiddenstate.replication.papers.ergodic_ou.settings import Settings


class Errors(NamedTuple):
    one: Array
    two_printed: Array
    two: Array
    three: Array


@estimates(MultiStep)
def errors(run: MultiStep, chunk: Chunk[Increments]) -> Errors:
    return stack([_on_rung(run, run.prefix(chunk.paths, total), total) for total in run.ladder])


@estimates(MultiStep)
def true_scores(run: MultiStep, chunk: Chunk[Increments]) -> Stretches:
    plan = [(run.settings.two_step_delta, 1.0), (run.settings.three_step_delta, 1.0)]
    return stretches(run, chunk.paths.x, "f", plan)


def _on_rung(run: MultiStep, x: Array, total: int) -> Errors:
    process = partial(ergodic_ou.multi_step_process, x, run.step, run.problem("f"))
    short, shorter = run.settings.two_step_delta, run.settings.three_step_delta
    one = process(corrections=1, delta=short)
    found = (
        one.estimates[:, 0, 0],
        _printed_two_step(run, x, one, run.learning(total, short)),
        process(corrections=2, delta=short).estimates[:, 0, 0],
        process(corrections=3, delta=shorter).estimates[:, 0, 0],
    )
    return Errors._make(values - run.truth["rate"] for values in found)


def _printed_two_step(run: MultiStep, x: Array, one: EstimatorProcess, learning: int) -> Array:
    """§6.2 to the letter: both corrections divide by t, and ṁ stays at θ̄."""

    def predictor(rate: Array) -> Array:
        law = run.law(**{**run.truth, "rate": rate})
        steady = steady_filter(law)
        terms = [steady.decay, law.loading * steady.gain, np.log(steady.innovation_var)]
        return np.stack(terms, -1)

    start, steps = one.preliminary[:, 0], x.shape[1]
    moved = start + (one.estimates[:, 0, 0] - start) * (1 - learning / steps)
    second = run.problem("f").clip(moved)
    slopes = derivative(predictor, start, scale=run.truth["rate"])
    rows = zip(x, predictor(start), slopes, predictor(second), strict=True)
    score = np.array([printed.mixed_score(row, learning, *terms) for row, *terms in rows])
    system = differentiate(run.law, {**run.truth, "rate": second}, ["rate"])
    return second + score / (steps * steady_moments(system).information[:, 0, 0])


def _risk(study: Study[Settings], judge: Judge, name: str, error: Array) -> list[Check]:
    run, true = study.one(true_scores)
    score, information, start = (field[:, :, 0] for field in true)
    controls = np.dstack([score_controls(score, information), with_start(score, start[..., :1], 3)])
    scaled = error * np.sqrt(run.ladder)
    return judge.normal_limit(name, run.ladder, scaled, run.bound("f")[0, 0], controls)


def _median(study: Study[Settings], judge: Judge, error: Array, stretch: int) -> Check:
    """The claim is convergence in law. A few poor starts can decide any moment."""
    run, true = study.one(true_scores)
    efficient = true.score[:, :, stretch, 0] * run.bound("f")[0, 0] / run.ladder
    pairs = zip(medians(error), medians(efficient), strict=True)
    ratios = [ours.over(best) for ours, best in pairs]
    return judge.limit("median error over the efficient one", run.ladder, ratios, 1)


@claim(
    "ou-two-step",
    source="§6.2",
    says="The two-step process is efficient with δ in (1/3, 1/2].",
    evidence="ladders",
)
def two_steps(study: Study[Settings], judge: Judge) -> Evidence:
    (run, found), risk = study.one(errors), partial(_risk, study, judge)
    least = run.bound("f")[0, 0] * (1 + judge.rules.limit_margin)
    inefficient = judge.at_least("one step", means(found.one**2 * run.ladder)[-1], least)
    return Evidence(
        risk("two steps, printed", found.two_printed),
        context=[
            _median(study, judge, found.two_printed, 0),
            replace(inefficient, ladder=risk("one step", found.one)[0].ladder),
            *risk("two steps", found.two),
        ],
    )


@claim(
    "ou-three-step",
    source="§6.2",
    says="A three-step process is efficient with δ in (1/4, 1/3].",
    evidence="ladders",
)
def three_steps(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence([_median(study, judge, study.one(errors)[1].three, 1)])
