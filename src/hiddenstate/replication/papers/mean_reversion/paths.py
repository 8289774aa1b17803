"""The experiments, each on every setting of the example of §IV."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, Self, TypeVar

import numpy as np

from hiddenstate import mean_reversion
from hiddenstate.core.arrays import Array, Indices
from hiddenstate.mean_reversion.invariant import Invariant
from hiddenstate.replication.engine.experiment import AtTwoSteps
from hiddenstate.replication.engine.settings import Sampled
from hiddenstate.replication.papers.mean_reversion.settings import Settings


class Observed(NamedTuple):
    y: Array  # cumulative
    x: Array  # hidden


class Noise(NamedTuple):
    increments: Array  # of a Wiener process, over the sampling steps
    fine: Array  # standard normals, for a short stretch in very small steps


Paths = TypeVar("Paths")
_invariant_law = lru_cache(maxsize=256)(mean_reversion.MeanReversion.invariant)
_covariance = lru_cache(maxsize=256)(mean_reversion.MeanReversion._neighbour_covariance)


class Remembering(mean_reversion.MeanReversion):
    """Every replicate asks for the same laws and moments, and the example's functions are pure."""

    def invariant(self, theta: float) -> Invariant:
        return _invariant_law(self, theta)

    def _neighbour_covariance(self, theta: float, span: float) -> float:
        return _covariance(self, theta, span)


class OnExample(AtTwoSteps[Paths]):
    def __init__(
        self, name: str, settings: Settings, index: int, sizes: Sampled, chunk: int
    ) -> None:
        super().__init__(f"mr-{name}-{index}", sizes.replicates, chunk)
        self.settings, self.sizes, self.ladder = settings, sizes, sizes.ladder
        self.p, self.setting = settings.examples[index], index + 1
        self.model = Remembering(**vars(mean_reversion.example(self.p.alpha, self.p.epsilon)))
        self.interval = settings.interval[0] * self.p.theta, settings.interval[1] * self.p.theta
        self.fine_step = 1 / (2 * sizes.steps_per_unit)
        self.fine_steps = 2 * sizes.steps_per_unit * self.ladder[-1]

    @property
    def step(self) -> float:
        return self.fine_step if self.halved else 2 * self.fine_step

    @property
    def stops(self) -> Indices:
        """The number of steps at each rung."""
        return np.array(self.ladder) * self.sizes.steps_per_unit * (1 + self.halved)


class OnData(OnExample[Observed]):
    def simulate(self, streams: Sequence[np.random.Generator]) -> Observed:
        paths = [
            self.model.simulate(self.fine_steps, self.fine_step, self.p.theta, rng)
            for rng in streams
        ]
        return Observed(*map(np.array, zip(*paths, strict=True)))

    def coarsen(self, paths: Observed) -> Observed:
        """The same X and V, with Y summed over the longer steps."""
        y, x = paths
        change = np.cumsum(x[:, 2::2] - x[:, 1::2], axis=1) * self.fine_step
        return Observed(y[:, ::2] + np.pad(change, ((0, 0), (1, 0))), x[:, ::2])

    def time_average(self, values: Array) -> Array:
        """At each rung, without the starting value."""
        starts = np.r_[0, self.stops[:-1]]
        return np.add.reduceat(values[:, 1:], starts, axis=1).cumsum(axis=1) / self.stops


class Filtered(OnData):
    """Data for the paper's filter, from the model (1) or from (4), which lacks μ."""

    def __init__(self, settings: Settings, index: int, equation: int) -> None:
        super().__init__(f"filtered-({equation})", settings, index, settings.filtered, 16)
        self.equation, self.label = equation, f"data from ({equation}), setting {self.setting}"
        self.model = self.model if equation == 1 else replace(self.model, mu=0.0)

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        indices = range(len(settings.examples))
        return [cls(settings, index, equation) for index in indices for equation in (1, 4)]

    def paper_filter(
        self, paths: Observed, theta: float, factor: float, steady: bool = True
    ) -> Array:
        """With K(θ) = factor × θ. It starts at X₀, as (13) has it, although X₀ is hidden."""
        run = mean_reversion.fixed_gain_filter(
            self.model,
            paths.y,
            self.step,
            theta,
            lipschitz=factor * theta,
            start=paths.x[:, 0],
            steady=steady,
        )
        return run.mean


class Drawn(OnExample[Noise]):
    """The reading most favourable to the paper: X̂ itself follows (16), with a Wiener process."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        indices = range(len(settings.examples))
        return [cls("drawn", settings, index, settings.drawn, 50) for index in indices]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Noise:
        normals = np.array([rng.standard_normal(self.fine_steps) for rng in streams])
        fine = np.array([rng.standard_normal(4000) for rng in streams])
        return Noise(normals * self.fine_step**0.5, fine)

    def coarsen(self, paths: Noise) -> Noise:
        return paths._replace(increments=paths.increments[:, ::2] + paths.increments[:, 1::2])


class Repair(OnData):
    """Many longer records from (1), for the consistent estimators."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        indices = range(len(settings.examples))
        return [cls("repair", settings, index, settings.repair, 64) for index in indices]
