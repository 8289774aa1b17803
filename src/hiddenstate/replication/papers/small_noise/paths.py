"""The paths of the three problems. In a record, the rung of the ladder is the second axis."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.simulation import simulate_system
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.replication.engine.experiment import AtTwoSteps
from hiddenstate.replication.papers.small_noise.models import (
    constant_model,
    grid,
    shrinking_times,
    varying_model,
)
from hiddenstate.replication.papers.small_noise.settings import Schedule, Settings
from hiddenstate.small_noise import SmallNoise
from hiddenstate.small_noise.model import index_of, step_law


class Paths(NamedTuple):
    start: Array
    x: list[Array]  # X at each ε


class Sample(NamedTuple):
    """The paths at one ε."""

    model: SmallNoise
    x: Array
    times: Array
    start: Array


class Ladder(AtTwoSteps[Paths]):
    """A replicate has one initial value, and an independent path from it at each ε."""

    def __init__(self, name: str, settings: Settings, schedule: Schedule, theta: float) -> None:
        super().__init__(name, schedule.replicates, 250)
        self.settings, self.schedule, self.theta = settings, schedule, theta
        self.epsilons = schedule.epsilons

    @abstractmethod
    def model(self, epsilon: float) -> SmallNoise: ...

    @abstractmethod
    def draw_start(self, rng: np.random.Generator) -> float: ...

    def extra_times(self, epsilon: float) -> list[float]:
        """Those that an estimator reads, beside the even steps."""
        return []

    def known_start(self, start: Array) -> Mapping[str, Value]:
        """What the true filter knows of the initial value."""
        return {"start": start}

    def times(self, epsilon: float, halved: bool) -> Array:
        return grid(self.settings, self.schedule, halved, self.extra_times(epsilon))

    def simulate(self, streams: Sequence[np.random.Generator]) -> Paths:
        start = np.array([self.draw_start(rng) for rng in streams])
        return Paths(start, [self._draw(epsilon, start, streams) for epsilon in self.epsilons])

    def _draw(self, epsilon: float, start: Array, streams: Sequence[np.random.Generator]) -> Array:
        times = self.times(epsilon, halved=True)
        law = step_law(self.model(epsilon), times)
        system = differentiate(law, {"start": 0.0, "theta": self.theta})
        noise = np.array([simulate_system(system, len(times) - 1, rng)[0] for rng in streams])
        signal = start[:, None] * law.mean_increments(np.array([self.theta]))
        return np.cumulative_sum(signal + noise, axis=1, include_initial=True)

    def coarsen(self, paths: Paths) -> Paths:
        kept = [np.isin(self.times(each, True), self.times(each, False)) for each in self.epsilons]
        return paths._replace(x=[x[:, own] for x, own in zip(paths.x, kept, strict=True)])

    def samples(self, paths: Paths) -> list[Sample]:
        return [
            Sample(self.model(epsilon), x, self.times(epsilon, self.halved), paths.start)
            for epsilon, x in zip(self.epsilons, paths.x, strict=True)
        ]

    def places(self, times: Array) -> list[int]:
        """Where the times of measurement stand among these."""
        return [index_of(times, t) for t in self.schedule.times]

    def true_filter(self, sample: Sample) -> Array:
        """m at the times of measurement, from the true parameters."""
        known = {"theta": self.theta, **self.known_start(sample.start)}
        system = differentiate(step_law(sample.model, sample.times), known)
        return run_filter(np.diff(sample.x), system, self.places(sample.times)).mean

    def filter_errors(self, paths: Paths, filters: Sequence[Array]) -> list[Array]:
        """Each filter (replicates × rungs × times) less the true one, over ε."""
        true = np.stack([self.true_filter(sample) for sample in self.samples(paths)], axis=1)
        return [(each - true) / np.array(self.epsilons)[:, None] for each in filters]


class InitialValue(Ladder):
    """The start is drawn from the uniform prior of the lower bound. The MLE's law ignores it."""

    def __init__(self, settings: Settings) -> None:
        super().__init__("sn-initial-value", settings, settings.initial_value, settings.joint.theta)
        self.ends = settings.joint.start + settings.initial_value.radius * np.array([-1, 1])

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings)]

    def model(self, epsilon: float) -> SmallNoise:
        return varying_model(self.settings, epsilon)

    def draw_start(self, rng: np.random.Generator) -> float:
        return rng.uniform(self.ends[0], self.ends[1])


class Joint(Ladder):
    def __init__(self, settings: Settings) -> None:
        super().__init__("sn-joint", settings, settings.joint, settings.joint.theta)
        self.design = settings.joint
        self.truth = np.array([self.design.start, self.design.theta])

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings)]

    def model(self, epsilon: float) -> SmallNoise:
        return varying_model(self.settings, epsilon)

    def draw_start(self, rng: np.random.Generator) -> float:
        return self.design.start

    def extra_times(self, epsilon: float) -> list[float]:
        return [epsilon ** (2 / 3)]


class RandomStart(Ladder):
    def __init__(self, settings: Settings) -> None:
        self.design = settings.random_start
        super().__init__("sn-random-start", settings, self.design, self.design.theta)

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings)]

    def model(self, epsilon: float) -> SmallNoise:
        return constant_model(self.settings, epsilon)

    def draw_start(self, rng: np.random.Generator) -> float:
        return self.design.start_sd * rng.standard_normal()

    def known_start(self, start: Array) -> Mapping[str, Value]:
        return {"start": 0.0, "start_var": self.design.start_sd**2}

    def extra_times(self, epsilon: float) -> list[float]:
        tau = self.design.learning
        slopes_at = [tau / 2, 3 * tau / 4, *shrinking_times(self.settings, epsilon)]
        return [t + shift for t in slopes_at for shift in (0, epsilon ** (2 / 3))]


def ends_of(interval: Sequence[float]) -> tuple[float, float]:
    return interval[0], interval[1]
