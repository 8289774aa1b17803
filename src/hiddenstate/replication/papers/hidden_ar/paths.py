"""The paths that the results share. Records have the replicate first and the rung second."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array, Indices, Value
from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.core.kalman.steady_paths import steady_paths
from hiddenstate.core.problem import Problem
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.engine.experiment import Paths
from hiddenstate.replication.papers.hidden_ar import oracles
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import (
    WithState,
    closing_window,
    problem_for,
)
from hiddenstate.replication.papers.stationary.periodogram import Bins, bins, fluctuations
from hiddenstate.replication.toolkit import Experiment

# What is unknown, by the name that the checks give it.
CASES = {
    "b": ["state_sd"],
    "f": ["gain"],
    "a": ["persistence"],
    "σ²": ["noise_var"],
    "(f, a)": ["gain", "persistence"],
}
MODELS = ("reference", "contrast")
_VALUES_A_CHUNK = 20_000_000
_MOST_IN_A_CHUNK = 350
_SHORT_WINDOW = 50


def symbols_of(case: str) -> list[str]:
    return [oracles.SYMBOL[name] for name in CASES[case]]


class Series(NamedTuple):
    x: Array


class Drawn(NamedTuple):
    x: Array
    b: Array


class Periodograms(NamedTuple):
    """Fluctuations of independent stretches. The axes are the replicate, rung, stretch and bin."""

    learning: Array  # a single stretch, with no axis for it
    later: Array  # from τ to each t = vT
    learning_by_delta: Array  # for each δ of the map
    later_by_delta: Array


class OnModel(Experiment[Paths]):
    """The reference model or the contrast model, on a ladder of lengths."""

    def __init__(
        self, name: str, settings: Settings, label: str, replicates: int, ladder: Sequence[Value]
    ) -> None:
        super().__init__(f"ar-{name}-{label}", replicates, self.chunk_for(ladder[-1]))
        self.settings, self.label, self.ladder = settings, label, list(ladder)
        self.window_length, self.fractions = settings.window, settings.fractions
        self.model = HiddenAR(**getattr(settings.models, label).model_dump())
        self.truth = vars(self.model)
        self.symbols = Symbols.of(self.truth)

    def chunk_for(self, length: Value) -> int:
        return min(_VALUES_A_CHUNK // length, _MOST_IN_A_CHUNK)

    @property
    def is_reference(self) -> bool:
        return self.label == "reference"

    def problem(self, case: str) -> Problem:
        return problem_for(self.truth, CASES[case], self.settings.intervals)

    def learning(self, delta: float | None = None) -> Value:
        """τ at each rung."""
        lengths = [learning_length(total, delta or self.settings.delta) for total in self.ladder]
        return np.array(lengths, type(self.ladder[0]))

    def times(self) -> Value:
        """t = [vT] at each rung, for each v."""
        return np.floor(np.outer(self.ladder, self.fractions)).astype(type(self.ladder[0]))

    def elapsed(self) -> Value:
        """t − τ at each rung, for each v."""
        return self.times() - self.learning()[:, None]

    def window(self, total: int) -> tuple[Indices, int]:
        learning = learning_length(total, self.settings.delta)
        return closing_window(learning, total, self.window_length, self.symbols.a)

    def observe(self, models: Sequence[HiddenAR], streams: Sequence[np.random.Generator]) -> Array:
        """By (1) and (2) as they stand."""
        x = np.empty((len(streams), self.ladder[-1]), np.float32)
        for row, model, rng in zip(x, models, streams, strict=True):
            row[:] = model.simulate(len(row), rng).observations
        return x


class Direct(OnModel[Series]):
    """For the one-step processes and their filters. X is drawn from its innovations."""

    def simulate(self, streams: Sequence[np.random.Generator]) -> Series:
        return Series(steady_paths(law(**self.truth), self.ladder[-1], streams))


class Long(Direct):
    """The ladder that decides, as far as simulation reaches."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        long = settings.long
        return [cls("long", settings, label, long.replicates, long.ladder) for label in MODELS]


def _shared_sizes(settings: Settings) -> list[int]:
    shared = settings.spectral.shared
    return [size * math.ceil(settings.long.ladder[0] / shared[0]) for size in shared]


class Bridge(Direct):
    """Many paths at the sizes where the spectral method has to agree with them."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        replicates = settings.spectral.multiple * settings.short.replicates
        run = cls("bridge", settings, "reference", replicates, _shared_sizes(settings))
        # The two methods are compared at T alone.
        run.window_length, run.fractions = min(settings.window, _SHORT_WINDOW), [1.0]
        return [run]


class Spectral(OnModel[Periodograms]):
    """Binned periodograms in place of paths."""

    def chunk_for(self, length: Value) -> int:
        return _MOST_IN_A_CHUNK

    @property
    def grid(self) -> Bins:
        # Crowded less than the true peak asks for, since a poor start has its peak elsewhere.
        return bins(self.settings.spectral.bins, 0.6 * self.symbols.a)

    def simulate(self, streams: Sequence[np.random.Generator]) -> Periodograms:
        by_delta = np.transpose([self.learning(delta) for delta in self.settings.delta_map])
        parts = [np.c_[self.learning()], self.elapsed(), by_delta, np.c_[self.ladder] - by_delta]
        lengths, grid = np.hstack(parts), self.grid
        drawn = np.array([fluctuations(rng, grid, lengths) for rng in streams], np.float32)
        ends = np.cumsum([part.shape[1] for part in parts[:-1]])
        learning, *others = np.split(drawn, ends, axis=2)
        return Periodograms(learning[:, :, 0], *others)


class Twin(Spectral):
    """At the sizes of `Bridge`. A replicate draws each size several times."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        ladder = [float(size) for size in _shared_sizes(settings)] * 2 * settings.spectral.multiple
        run = cls("twin", settings, "reference", settings.short.replicates, ladder)
        run.fractions = [1.0]
        return [run]


class Beyond(Spectral):
    """At the last two sizes of `Long`, and beyond."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        # A ladder has four sizes or more, however few lie beyond.
        shared = max(2, 4 - len(settings.spectral.ladder))
        sizes = *settings.long.ladder[-shared:], *settings.spectral.ladder
        ladder = [float(size) for size in sizes]
        return [cls("spectral", settings, "reference", settings.short.replicates, ladder)]


class Short(OnModel[Series]):
    """Many shorter paths, for what has no control variate or costs many passes."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        short = settings.short
        return [cls("short", settings, label, short.replicates, short.ladder) for label in MODELS]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Series:
        return Series(self.observe([self.model] * len(streams), streams))


class Neighbourhood(OnModel[Drawn]):
    """Theorem 4: b is drawn from the uniform prior, for which the Bayes filter is the best."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        sizes = settings.neighbourhood
        return [cls("neighbourhood", settings, "reference", sizes.replicates, sizes.ladder)]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Drawn:
        radius = self.settings.radius
        b = np.array([self.model.state_sd + rng.uniform(-radius, radius) for rng in streams])
        models = [replace(self.model, state_sd=value) for value in b]
        return Drawn(self.observe(models, streams), b)

    def near(self) -> Problem:
        b, radius = self.model.state_sd, self.settings.radius
        return Problem(self.problem("b").known, {"state_sd": (b - radius, b + radius)})


class Sample(OnModel[WithState]):
    """One path in full, for the figure and for the recurrent form."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("sample", settings, "reference", 1, settings.long.ladder)]

    def simulate(self, streams: Sequence[np.random.Generator]) -> WithState:
        x, y = self.model.simulate(self.ladder[1], streams[0])
        return WithState(x[None], y[None])
