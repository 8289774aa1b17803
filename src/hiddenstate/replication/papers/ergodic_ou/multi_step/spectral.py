"""The processes of §6.2 on a binned periodogram, at sizes that no path can reach.

The filter H = (1 − φz)/(1 − ρz) whitens the increments, and leaves the variance v. With ṁ at θ̄ and
the innovations at θ, the score is the sum over the bins of w·(periodogram ÷ S(θ) − 1), where
w = Re[−Ḣ(θ̄)/H(θ)] + v̇/(2v). At θ = θ̄ this is Whittle's score. A step divides it by the library's
information.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from scipy.interpolate import CubicSpline

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.core.kalman.steady import steady_filter
from hiddenstate.core.problem import Problem
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.ergodic_ou.law import law_over
from hiddenstate.ergodic_ou.moments import solve_moments
from hiddenstate.replication.papers.ergodic_ou import oracles
from hiddenstate.replication.papers.ergodic_ou.multi_step.direct import Errors, all_schemes
from hiddenstate.replication.papers.ergodic_ou.paths import LEAST_FOR_A_TAIL, Many
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import library_information, problem_for
from hiddenstate.replication.papers.stationary.periodogram import (
    Bins,
    bins,
    fluctuations,
    form_errors,
)
from hiddenstate.replication.toolkit import Chunk, Experiment, estimates

_QUADRATURE_ERROR = 1e-10
_LEAST_BINS = 12
_NODES = 801
# Periodograms for each path, where the two methods are compared. A replicate draws several.
_DRAWS_A_PATH, _DRAWS_A_REPLICATE = 4, 10


def bins_for(rate: float, step: float) -> Bins:
    """Crowded half way to the pole of the spectrum, and as many as that pole needs."""
    pole = math.tanh(math.atanh(math.exp(-rate * step)) / 2)
    count = math.ceil(math.log(_QUADRATURE_ERROR) / (2 * math.log(pole)))
    return bins(max(count, _LEAST_BINS), pole)


class Whitening:
    """The score in f on the bins. The model's coefficients are tabulated once over Θ."""

    def __init__(self, problem: Problem, truth: float, step: float) -> None:
        self.grid = bins_for(truth, step)
        self._lag = np.exp(-1j * self.grid.frequency)
        rates = np.geomspace(*problem.unknown["rate"], _NODES)
        law = law_over(step)(**problem.parameters(rates[:, None]))
        steady = steady_filter(law)
        shapes = np.column_stack([law.transition, steady.decay, np.log(steady.innovation_var)])
        self._shape = CubicSpline(rates, shapes)
        self._true = self._filter(np.array(truth))[1]
        information = library_information(law_over(step), problem, rates[:, None])
        self.information = CubicSpline(rates, information[:, 0, 0])

    def change(self, rate: Array) -> "Change":
        _, decay, _ = _columns(self._shape(rate))
        d_transition, d_decay, d_log_variance = _columns(self._shape(rate, 1))
        whitening = 1 / self._filter(rate)[0]
        response = (d_transition - d_decay * whitening) * self._lag / (1 - decay * self._lag)
        return Change(response, d_log_variance)

    def score(self, change: "Change", rate: Array, drawn: Array) -> Array:
        """For each observation, with the innovations at `rate`."""
        colouring, spectrum = self._filter(rate)
        ratio = self._true / spectrum
        return (change.weights(colouring) * (ratio - 1 + ratio * drawn)) @ self.grid.share

    def _filter(self, rate: Array) -> tuple[Array, Array]:
        """1/H, and the spectrum."""
        transition, decay, log_variance = _columns(self._shape(rate))
        colouring = (1 - decay * self._lag) / (1 - transition * self._lag)
        return colouring, np.exp(log_variance) * (colouring.real**2 + colouring.imag**2)


def _columns(values: Array) -> Array:
    return np.moveaxis(values, -1, 0)[..., None]


class Change(NamedTuple):
    """−Ḣ and v̇/v, which stand for ṁ."""

    response: Array
    log_variance: Array

    def weights(self, colouring: Array) -> Array:
        return (self.response * colouring).real + self.log_variance / 2


class Drawn(NamedTuple):
    """The axes are the replicate, the rung, the stretch (T^δ, τT] and the bin."""

    statistic: Array  # S before the stretch, less its limit
    later: Array  # the periodogram's fluctuations over it


class Periodograms(Experiment[Drawn]):
    def __init__(self, name: str, settings: Settings, replicates: int, ladder: list[float]) -> None:
        super().__init__(name, replicates, 500)
        self.ladder = ladder
        self.settings, self.truth = settings, vars(HiddenOU(**settings.model.model_dump()))
        self.symbols = Symbols.of(self.truth)
        self.problem = problem_for(self.truth, ["rate"], settings.intervals)
        self.count = settings.multi_step.steps_per_unit
        self.schemes = all_schemes(settings)
        self.stretches = sorted(
            {(scheme.delta, scheme.fraction) for scheme in self.schemes.values()}
        )

    def ends(self) -> tuple[Array, Array]:
        """T^δ and τT, for each rung and stretch."""
        first = [[learning_length(n, delta) for delta, _ in self.stretches] for n in self.ladder]
        return np.array(first, float), np.outer(self.ladder, [share for _, share in self.stretches])

    def simulate(self, streams: Sequence[np.random.Generator]) -> Drawn:
        p = self.symbols
        first, last = self.ends()
        # The learning interval can be very short. At this length S has its exact variance.
        exact_variance = np.vectorize(lambda length: oracles.statistic_covariance(p, length)[0, 0])
        learning = first * exact_variance(math.inf) / exact_variance(first)
        grid = bins_for(p.f, 1 / self.count)
        lengths = [learning, (last - first) * self.count]
        drawn = np.array([fluctuations(rng, grid, np.array(lengths)) for rng in streams])
        density = oracles.sampled_density(p, 1.0, grid.frequency)
        statistic = form_errors(grid, density[None], drawn[:, 0])[..., 0]
        return Drawn(statistic, drawn[:, 1].astype(np.float32))


class Twin(Periodograms):
    """At the two longest sizes of `Many`, where the methods must agree."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        (many,) = Many.plan(settings)
        # The paths hold more series of the shorter size, so it is drawn twice as often.
        shorter, longer = map(float, many.ladder[-2:])
        ladder = [shorter, shorter, longer] * _DRAWS_A_REPLICATE
        replicates = many.replicates * _DRAWS_A_PATH // _DRAWS_A_REPLICATE
        return [cls("ou-twin", settings, replicates, ladder)]


class Beyond(Periodograms):
    """At the longest sizes of `MultiStep`, and beyond."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        own = settings.spectral
        # A ladder has four sizes or more, however few lie beyond.
        shared = settings.multi_step.ladder[-max(2, 4 - len(own.ladder)) :]
        replicates = max(own.multiple * settings.multi_step.replicates, LEAST_FOR_A_TAIL)
        return [
            cls("ou-spectral", settings, replicates, sorted({*map(float, shared), *own.ladder}))
        ]


@estimates(Periodograms)
def on_periodograms(run: Periodograms, chunk: Chunk[Drawn]) -> Errors:
    statistic, later = chunk.paths
    first, last = run.ends()
    truth = run.truth["rate"]
    model = Whitening(run.problem, truth, 1 / run.count)
    statistics = oracles.moment_limits(run.symbols) + np.multiply.outer(statistic, [1, 0])
    starts = solve_moments(statistics, run.problem)[..., 0]
    errors = {}
    frozen = [model.change(starts[..., place]) for place in range(len(run.stretches))]

    @cache
    def after(corrections: int, place: int, is_frozen: bool) -> Array:
        """Schemes share their first correction, in which ṁ is at the start either way."""
        if corrections == 0:
            return starts[..., place]
        before = after(corrections - 1, place, is_frozen or corrections <= 2)
        rate = np.clip(before, *run.problem.unknown["rate"])
        change = frozen[place] if is_frozen else model.change(rate)
        share = 1 - first[:, place] / last[:, place]
        return rate + share * model.score(change, rate, later[:, :, place]) / model.information(
            rate
        )

    for name, scheme in run.schemes.items():
        place = run.stretches.index((scheme.delta, scheme.fraction))
        error = after(scheme.corrections, place, scheme.frozen) - truth
        errors[name] = error * np.sqrt(last[:, place])
    return Errors(errors)
