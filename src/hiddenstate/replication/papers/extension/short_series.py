"""Short series, and how a fit's intervals and forecast bands do on each."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import ndtr, ndtri

from hiddenstate.core.arrays import Array
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.fitting.fit import Fit
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.replication.papers.extension.settings import CoverageCase, Settings
from hiddenstate.replication.toolkit import Chunk, Experiment, estimates

HORIZONS = {"forecast 1": 1, "forecast 10": 10}
# An infinite error would spoil every average. This one is plainly beyond all others.
HUGE = 1e100
_DOUBTS = re.compile("half-lives|white noise|stationary")
# A band is judged against an exact law, and varies little, so it needs fewer replicates.
_FEWER, _FEWEST = 3, 10


class Samples(NamedTuple):
    times: Array
    x: Array


class ShortSeries(Experiment[Samples]):
    """Series of variance 1. An OU process is seen at Poisson times, one a unit on average."""

    prefix = "ex-coverage"

    def __init__(self, case: CoverageCase, level: float, replicates: int) -> None:
        name = f"{self.prefix}-{case.model}-{case.length}-{case.persistence}-{case.share}"
        super().__init__(name, replicates, 200)
        self.case, self.level = case, level
        self.model: HiddenAR | HiddenOU
        if case.model == "ar":
            state_var = case.share * (1 - case.persistence**2)
            self.model = HiddenAR(case.persistence, math.sqrt(state_var), 1 - case.share)
        else:
            rate = -math.log(case.persistence)
            self.model = HiddenOU(rate, math.sqrt(2 * rate * case.share), 1 - case.share)
        self.truth = {name: value for name, value in vars(self.model).items() if name != "gain"}

    def simulate(self, streams: Sequence[np.random.Generator]) -> Samples:
        model, length = self.model, self.case.length
        if isinstance(model, HiddenAR):
            x = [model.simulate(length, rng).observations for rng in streams]
            return Samples(np.tile(np.arange(length), (len(streams), 1)), np.array(x))
        times = [np.cumsum(rng.exponential(size=length)) for rng in streams]
        x = [model.simulate(t, rng).observations for t, rng in zip(times, streams, strict=True)]
        return Samples(np.array(times), np.array(x))


class ForParameters(ShortSeries):
    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        coverage = settings.coverage
        replicates = coverage.replicates or settings.online.other_replicates
        return [cls(case, coverage.level, replicates * case.effort) for case in coverage.cases]


class ForForecasts(ShortSeries):
    prefix = "ex-bands"

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        coverage = settings.coverage
        replicates = (coverage.replicates or settings.online.other_replicates) // _FEWER
        return [cls(case, coverage.level, max(replicates, _FEWEST)) for case in coverage.cases]


class Judged(NamedTuple):
    """One interval on each series."""

    held: Array  # whether it holds the truth, or the chance that it does
    width: Array
    score: Array  # Gneiting and Raftery (2007), eq. (43): the width, and 2/α times any miss


class Outcomes(NamedTuple):
    """By parameter or forecast. Wald's interval is the estimate ± z standard errors."""

    ours: Mapping[str, Judged]
    wald: Mapping[str, Judged]
    warned: Array  # that the record is short, looks like white noise, or does not look stationary


@estimates(ForParameters)
def intervals(run: ForParameters, chunk: Chunk[Samples]) -> Outcomes:
    fits = _fits(run, chunk.paths)
    tables = np.array([fit.parameters(run.level).to_numpy() for fit in fits])
    estimated = [name in run.truth for name in vars(run.model)]
    return _outcomes(run, chunk.paths, fits, list(run.truth), tables[:, estimated])


@estimates(ForForecasts)
def bands(run: ForForecasts, chunk: Chunk[Samples]) -> Outcomes:
    fits = _fits(run, chunk.paths)
    ahead = np.array(list(HORIZONS.values()))
    tables = []
    for fit, times in zip(fits, chunk.paths.times, strict=True):
        if isinstance(run.model, HiddenAR):
            tables.append(fit.forecast(int(ahead[-1]), run.level).to_numpy()[ahead - 1])
        else:
            tables.append(fit.forecast(level=run.level, at=times[-1] + ahead).to_numpy())
    return _outcomes(run, chunk.paths, fits, list(HORIZONS), np.array(tables))


def _fits(run: ShortSeries, paths: Samples) -> list[Fit[Any]]:
    if isinstance(run.model, HiddenAR):
        return HiddenAR.fit_many(paths.x)
    return [HiddenOU.fit(x, times=times) for times, x in zip(*paths, strict=True)]


def _outcomes(
    run: ShortSeries, paths: Samples, fits: list[Fit[Any]], names: list[str], tables: Array
) -> Outcomes:
    """`tables` hold the estimate, its error and the two ends, by series and by name."""
    laws = np.array([_true_laws(run.case, times, x) for times, x in zip(*paths, strict=True)])
    normal = dict(zip(["mean", *HORIZONS], laws.transpose(1, 2, 0), strict=True))

    def judged(name: str, low: Array, high: Array) -> Judged:
        if name in normal:
            centre, sd = normal[name]
            return against_a_normal(low, high, centre, sd, run.level)
        return against_a_value(low, high, run.truth[name], run.level)

    ours, wald = {}, {}
    for name, (estimate, error, low, high) in zip(names, tables.transpose(1, 2, 0), strict=True):
        reach = np.minimum(ndtri((1 + run.level) / 2) * error, HUGE)
        ours[name] = judged(name, low, high)
        wald[name] = judged(name, estimate - reach, estimate + reach)
    warned = [bool(_DOUBTS.search(" ".join(fit.warnings))) for fit in fits]
    return Outcomes(ours, wald, np.array(warned, dtype=float))


def _true_laws(case: CoverageCase, times: Array, x: Array) -> Array:
    """The centre and the standard deviation of what each interval aims at, by a dense Gaussian.

    A future value is normal given the series. So, in effect, is the mean: its interval moves with
    the best linear estimate, which is independent of all else in the series. Averaging over these
    laws exactly leaves coverage and score the same in expectation, with far less noise.
    """
    later = times[-1] + np.array(list(HORIZONS.values()))
    lags = np.abs(np.subtract.outer(np.r_[times, later], times))
    signal = case.share * np.exp(math.log(case.persistence) * lags)
    covariance = signal[: len(x)] + (1 - case.share) * np.eye(len(x))
    targets = np.vstack([np.ones(len(x)), signal[len(x) :]])
    weights = cho_solve(cho_factor(covariance), targets.T).T
    centres, explained = weights @ x, np.vecdot(weights, targets)
    of_mean = [centres[0] / explained[0], explained[0] ** -0.5]
    return np.vstack([of_mean, np.column_stack([centres[1:], np.sqrt(1 - explained[1:])])])


def against_a_value(low: Array, high: Array, truth: float, level: float) -> Judged:
    miss = np.maximum(low - truth, 0) + np.maximum(truth - high, 0)
    return Judged((miss == 0).astype(float), high - low, high - low + 2 * miss / (1 - level))


def against_a_normal(low: Array, high: Array, centre: Array, sd: Array, level: float) -> Judged:
    """In expectation over a normal truth. The score is in its standard deviations."""
    below, above = (centre - low) / sd, (high - centre) / sd
    miss = sum(np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z) for z in (below, above))
    return Judged(ndtr(above) - ndtr(-below), high - low, below + above + 2 * miss / (1 - level))
