"""Proposition 1, §4 and §5: the moment statistics, and the preliminary estimators from them."""

from typing import NamedTuple

from hiddenstate.core.arrays import Array
from hiddenstate.ergodic_ou.moments import moment_statistics, solve_moments
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.ergodic_ou import oracles, printed
from hiddenstate.replication.papers.ergodic_ou.paths import CASES, Increments, Long, formula_points
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import pick


class Moments(NamedTuple):
    statistics: Array  # S and R on the last axis


@estimates(Long)
def moments(run: Long, chunk: Chunk[Increments]) -> Moments:
    prefixes = (run.prefix(chunk.paths, total) for total in run.ladder)
    return stack([Moments(moment_statistics(x, run.step)) for x in prefixes])


def risk_falls(
    study: Study[Settings], judge: Judge, case: str, estimated: Array | None = None
) -> Check:
    run, found = study.one(moments)
    if estimated is None:
        estimated = solve_moments(found.statistics, run.problem(case))
    squares = ((estimated - pick(run.truth, CASES[case])) ** 2).sum(axis=-1)
    return judge.rate(f"preliminary {case}", run.ladder, means(squares), -1, or_steeper=True)


@claim("ou-moments", source="§2, §6.1", says="S and R tend to Φ and Ξ.", evidence="ladders")
def limits(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(moments)
    squares = (found.statistics - printed.moment_limits(run.symbols)) ** 2
    rates = [
        judge.rate(f"mean squared error of {name}", run.ladder, means(squares[..., i]), -1, True)
        for i, name in enumerate("SR")
    ]
    compare = judge.at_points(formula_points(study.settings))
    return Evidence([*rates, compare("Φ and Ξ", printed.moment_limits, oracles.moment_limits)])


@claim(
    "ou-preliminary-f",
    source="Proposition 1",
    says="The preliminary estimator of f has risk O(1/K).",
    evidence="ladders",
)
def of_f(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence([risk_falls(study, judge, "f")])


@claim("ou-preliminary-b", source="§4", says="So has that of b.", evidence="ladders")
def of_b(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence([risk_falls(study, judge, "b")])


@claim(
    "ou-preliminary-a",
    source="§5",
    says="The preliminary estimator of a has risk O(1/K).",
    as_printed="a = f³(S − σ²)/(b²(exp(f) − 1 + f)).",
    correction="Take the square root, and read exp(−f) for exp(f).",
    evidence="ladders",
)
def of_a(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(moments)
    as_printed = run.problem("a").clip(printed.gain_estimate(found.statistics, run.symbols))
    return Evidence([risk_falls(study, judge, "a", as_printed)], [risk_falls(study, judge, "a")])
