"""The paths of the three problems. In a record, the rung of the ladder is the second axis."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.kalman.recursion import Filtered, run_filter
from hiddenstate.core.kalman.simulation import linear_recursion
from hiddenstate.core.kalman.system import LinearSystem
from hiddenstate.core.problem import Problem
from hiddenstate.replication.engine.experiment import AtTwoSteps
from hiddenstate.replication.papers.small_noise.models import (
    constant_model,
    grid,
    shrinking_times,
    varying_model,
)
from hiddenstate.replication.papers.small_noise.settings import Learning, Schedule, Settings
from hiddenstate.small_noise import SmallNoise
from hiddenstate.small_noise.adaptive import Record, random_start_problem
from hiddenstate.small_noise.model import index_of, step_law

EPSILON = r"size of the noise, $\varepsilon$"  # the label of a ladder's axis


class Paths(NamedTuple):
    start: Array
    x: list[Array]  # X at each ε


class Sample(NamedTuple):
    """The paths at one ε."""

    model: SmallNoise
    x: Array
    times: Array
    start: Array

    def learning_places(self, design: Learning) -> tuple[int, int]:
        """Of τ and τ* among the times."""
        return index_of(self.times, design.learning), index_of(self.times, design.restart)

    def record(self, design: Learning) -> Record:
        return Record(self.model, np.diff(self.x), self.times, *self.learning_places(design))


class Ladder(AtTwoSteps[Paths]):
    """A replicate has one initial value, and an independent path from it at each ε."""

    def __init__(self, name: str, settings: Settings, schedule: Schedule, theta: float) -> None:
        super().__init__(name, schedule.replicates, 400)
        self.settings, self.schedule, self.theta = settings, schedule, theta
        self.epsilons = schedule.epsilons

    @abstractmethod
    def model(self, epsilon: float) -> SmallNoise: ...

    @abstractmethod
    def draw_start(self, rng: np.random.Generator) -> float: ...

    def extra_times(self, epsilon: float) -> list[float]:
        """Those that an estimator reads, beside the even steps."""
        return []

    def known_start(self, start: Array) -> dict[str, Value]:
        """What the true filter knows of the initial value."""
        return {"start": start}

    def times(self, epsilon: float, halved: bool) -> Array:
        return grid(self.settings, self.schedule, halved, self.extra_times(epsilon))

    def simulate(self, streams: Sequence[np.random.Generator]) -> Paths:
        start = np.array([self.draw_start(rng) for rng in streams])
        return Paths(start, [self._draw(epsilon, start, streams) for epsilon in self.epsilons])

    def _draw(self, epsilon: float, start: Array, streams: Sequence[np.random.Generator]) -> Array:
        """From the exact law of each step, for all the replicates at once."""
        law = step_law(self.model(epsilon), self.times(epsilon, halved=True)).system(self.theta)
        transition, loading, state_var, covariance, noise_var, _ = law.coefficients[:, 0].T
        # As in the library's simulation, a path's first draw is that of its start: here, unused.
        draws = np.array([rng.standard_normal(1 + 2 * len(loading)) for rng in streams])
        noise, own = draws[:, 1::2], draws[:, 2::2]
        shared = covariance / np.sqrt(noise_var)
        shocks = shared * noise + np.sqrt(state_var - shared**2) * own
        states = linear_recursion(transition, shocks, start)
        increments = loading * states[:, :-1] + np.sqrt(noise_var) * noise
        return np.cumulative_sum(increments, axis=1, include_initial=True)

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

    def system(self, sample: Sample, theta: Value, names: Sequence[str] = ()) -> LinearSystem:
        """That of the true filter, but at this θ."""
        law = step_law(sample.model, sample.times)
        return law.system(theta, names=names, **self.known_start(sample.start))

    def true_filter(self, sample: Sample) -> Filtered:
        """m and γ at the times of measurement, from the true parameters."""
        system = self.system(sample, self.theta)
        run = run_filter(np.diff(sample.x), system, self.places(sample.times))
        return Filtered(run.mean, run.variance)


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
        intervals = {"start": self.design.start_interval, "theta": self.design.theta_interval}
        self.problem = Problem({}, {name: ends_of(ends) for name, ends in intervals.items()})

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
        self.interval = ends_of(self.design.theta_interval)
        self.problem = random_start_problem(self.design.start_sd, self.interval)

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings)]

    def model(self, epsilon: float) -> SmallNoise:
        return constant_model(self.settings, epsilon)

    def draw_start(self, rng: np.random.Generator) -> float:
        return self.design.start_sd * rng.standard_normal()

    def known_start(self, start: Array) -> dict[str, Value]:
        return {"start": 0.0, "start_var": self.design.start_sd**2}

    def extra_times(self, epsilon: float) -> list[float]:
        tau = self.design.learning
        slopes_at = [tau / 2, 3 * tau / 4, *shrinking_times(self.settings, epsilon)]
        return [t + shift for t in slopes_at for shift in (0, epsilon ** (2 / 3))]


def ends_of(interval: Sequence[float]) -> tuple[float, float]:
    return interval[0], interval[1]
