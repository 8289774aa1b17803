"""Ours: how often the intervals of a fit hold the truth on short series, and how wide they are."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.replication.engine.experiment import Chunk, Experiment, estimates
from hiddenstate.replication.engine.products import table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import mean, quantile
from hiddenstate.replication.papers.extension.settings import CoverageCase, Settings


class Samples(NamedTuple):
    times: Array
    x: Array


class ShortSeries(Experiment[Samples]):
    """Series of variance 1. An OU process is seen at Poisson times, one a unit on average."""

    def __init__(self, case: CoverageCase, level: float, replicates: int) -> None:
        name = f"ex-coverage-{case.model}-{case.length}-{case.persistence}-{case.share}"
        super().__init__(name, replicates * case.effort, 200)
        self.case, self.level = case, level
        self.model: HiddenAR | HiddenOU
        if case.model == "ar":
            state_var = case.share * (1 - case.persistence**2)
            self.model = HiddenAR(case.persistence, math.sqrt(state_var), 1 - case.share)
        else:
            rate = -math.log(case.persistence)
            self.model = HiddenOU(rate, math.sqrt(2 * rate * case.share), 1 - case.share)
        self.truth = {name: value for name, value in vars(self.model).items() if name != "gain"}

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        coverage = settings.coverage
        replicates = coverage.replicates or settings.online.other_replicates
        return [cls(case, coverage.level, replicates) for case in coverage.cases]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Samples:
        model, length = self.model, self.case.length
        if isinstance(model, HiddenAR):
            x = [model.simulate(length, rng).observations for rng in streams]
            return Samples(np.tile(np.arange(length), (len(streams), 1)), np.array(x))
        times = [np.cumsum(rng.exponential(size=length)) for rng in streams]
        x = [model.simulate(t, rng).observations for t, rng in zip(times, streams, strict=True)]
        return Samples(np.array(times), np.array(x))


class Intervals(NamedTuple):
    """The columns of `Fit.parameters`, for each replicate and parameter."""

    estimate: Array
    standard_error: Array
    low: Array
    high: Array


@estimates(ShortSeries)
def intervals(run: ShortSeries, chunk: Chunk[Samples]) -> Intervals:
    if isinstance(run.model, HiddenAR):
        fits = HiddenAR.fit_many(chunk.paths.x)
    else:
        fits = [HiddenOU.fit(x, times=times) for times, x in zip(*chunk.paths, strict=True)]
    tables = np.array([fit.parameters(run.level).to_numpy() for fit in fits])
    estimated = [name in run.truth for name in vars(run.model)]
    return Intervals(*tables[:, estimated].transpose(2, 0, 1))


def _holds(run: ShortSeries, found: Intervals) -> Array:
    truth = np.array(list(run.truth.values()))
    return ((found.low <= truth) & (truth <= found.high)).astype(float)


@claim(
    "ex-coverage",
    source="ours",
    says="On short series, the interval of every parameter of a fit holds the truth at least as "
    "often as the stated floor.",
    why="AR and OU series are fitted with every parameter unknown, at faint and strong signals and "
    "at short and long memories.",
    evidence="coverage",
)
def covers(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, found in study.each(intervals):
        case = run.case
        label = f"{case.model}, T = {case.length}, a = {case.persistence}, share {case.share}"
        for name, held in zip(run.truth, _holds(run, found).T, strict=True):
            floor = study.settings.coverage.floor
            checks.append(judge.at_least(f"{label}: {name}", mean(held), floor))
    return Evidence(checks)


@table("coverage", "Coverage and median width of a fit's intervals, and of estimate ± z·error.")
def coverage_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for run, found in study.each(intervals):
        case, held = run.case, _holds(run, found)
        reach = NormalDist().inv_cdf((1 + run.level) / 2) * found.standard_error
        wald = _holds(run, found._replace(low=found.estimate - reach, high=found.estimate + reach))
        for k, (name, truth) in enumerate(run.truth.items()):
            row: dict[str, object] = {"model": case.model, "T": case.length}
            row |= {"persistence": case.persistence, "share": case.share}
            row |= {"parameter": name, "truth": truth}
            # An infinite error would spoil the interpolation, and is far from the median anyway.
            figures = {
                "coverage": mean(held[:, k]),
                "width": quantile(found.high[:, k] - found.low[:, k], 0.5),
                "wald_coverage": mean(wald[:, k]),
                "wald_width": quantile(np.minimum(2 * reach[:, k], 1e100), 0.5),
            }
            for column, figure in figures.items():
                row |= {column: figure.value, f"{column}_stderr": figure.stderr}
            rows.append(row)
    return pd.DataFrame(rows)
