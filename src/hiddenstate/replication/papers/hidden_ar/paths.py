"""The paths that the results share. Records have the replicate first and the rung second."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.core.problem import Problem
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.replication.engine.experiment import Experiment, Paths
from hiddenstate.replication.engine.settings import Sizes
from hiddenstate.replication.papers.hidden_ar import oracles
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import closing_window, problem_for

# What is unknown, by the name that the checks give it.
CASES = {
    "b": ["state_sd"],
    "f": ["gain"],
    "a": ["persistence"],
    "σ²": ["noise_var"],
    "(f, a)": ["gain", "persistence"],
}
_VALUES_A_CHUNK = 10_000_000


def symbols_of(case: str) -> list[str]:
    return [oracles.SYMBOL[name] for name in CASES[case]]


class Series(NamedTuple):
    x: Array


class Drawn(NamedTuple):
    x: Array
    b: Array


class WithState(NamedTuple):
    x: Array
    y: Array


class OnModel(Experiment[Paths]):
    """Paths of the reference model or of the contrast model, for a ladder of lengths."""

    def __init__(self, name: str, settings: Settings, label: str, sizes: Sizes) -> None:
        chunk = min(_VALUES_A_CHUNK // sizes.ladder[-1], 250)
        super().__init__(f"ar-{name}-{label}", sizes.replicates, chunk)
        self.settings, self.label, self.ladder = settings, label, sizes.ladder
        self.model = HiddenAR(**getattr(settings.models, label).model_dump())
        self.truth = vars(self.model)
        self.symbols = Symbols.of(self.truth)

    @property
    def is_reference(self) -> bool:
        return self.label == "reference"

    def problem(self, case: str) -> Problem:
        return problem_for(self.truth, CASES[case], self.settings.intervals)

    def learning(self, delta: float | None = None) -> Indices:
        """τ at each rung."""
        delta = delta or self.settings.delta
        return np.array([learning_length(total, delta) for total in self.ladder])

    def window(self, total: int) -> tuple[Indices, int]:
        learning = learning_length(total, self.settings.delta)
        return closing_window(learning, total, self.settings.window, self.symbols.a)

    def observe(self, models: Sequence[HiddenAR], streams: Sequence[np.random.Generator]) -> Array:
        x = np.empty((len(streams), self.ladder[-1]), np.float32)
        for row, model, rng in zip(x, models, streams, strict=True):
            row[:] = model.simulate(len(row), rng).observations
        return x


class Long(OnModel[Series]):
    """For the moment estimators, the one-step processes and the adaptive filters."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("long", settings, label, settings.long) for label, _ in settings.models]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Series:
        return Series(self.observe([self.model] * len(streams), streams))


class Short(OnModel[Series]):
    """Many shorter paths, for what has no control variate or costs many passes."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("short", settings, label, settings.short) for label, _ in settings.models]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Series:
        return Series(self.observe([self.model] * len(streams), streams))


class Neighbourhood(OnModel[Drawn]):
    """Theorem 4: b is drawn from the uniform prior, for which the Bayes filter is the best."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("neighbourhood", settings, "reference", settings.neighbourhood)]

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
        one = settings.long.model_copy(update={"replicates": 1})
        return [cls("sample", settings, "reference", one)]

    def simulate(self, streams: Sequence[np.random.Generator]) -> WithState:
        x, y = self.model.simulate(self.ladder[1], streams[0])
        return WithState(x[None], y[None])
