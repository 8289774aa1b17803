"""The paths of the three problems. In a record, the rung of the ladder is the second axis."""

import copy
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.kalman.recursion import Filtered, run_filter
from hiddenstate.core.kalman.system import LinearSystem
from hiddenstate.replication.engine.experiment import AtTwoSteps
from hiddenstate.replication.papers.small_noise.models import (
    constant_model,
    grid,
    shrinking_times,
    varying_model,
)
from hiddenstate.replication.papers.small_noise.settings import Joint as JointDesign
from hiddenstate.replication.papers.small_noise.settings import RandomStart as RandomDesign
from hiddenstate.replication.papers.small_noise.settings import Schedule, Settings
from hiddenstate.replication.toolkit import Record, Step, Study
from hiddenstate.small_noise import SmallNoise
from hiddenstate.small_noise.coefficients import as_theta
from hiddenstate.small_noise.model import index_of, step_law
from hiddenstate.small_noise.model import sample as on_grid
from hiddenstate.small_noise.system import Start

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
        times = self.times(epsilon, halved=True)
        draws = np.array([rng.standard_normal(2 * len(times) - 1) for rng in streams])
        return draw_paths(self.model(epsilon), times, start[:, None], self.theta, draws)

    def at_the_step(self) -> Self:
        coarse = copy.copy(self)
        coarse.halved = False
        return coarse

    def coarsen(self, paths: Paths) -> Paths:
        kept = [
            np.isin(self.times(epsilon, True), self.times(epsilon, False))
            for epsilon in self.epsilons
        ]
        return paths._replace(x=[x[:, own] for x, own in zip(paths.x, kept, strict=True)])

    def samples(self, paths: Paths) -> list[Sample]:
        return [
            Sample(self.model(epsilon), x, self.times(epsilon, self.halved), paths.start)
            for epsilon, x in zip(self.epsilons, paths.x, strict=True)
        ]

    def places(self, times: Array) -> list[int]:
        """Where the times of measurement stand among these."""
        return [index_of(times, t) for t in self.schedule.times]

    def measured(self, sample: Sample, process: Array) -> Array:
        """At the times of measurement, of a process that runs along axis 1 to the last time."""
        return process[:, self.places(sample.times[-process.shape[1] :])]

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
    """At two parameter points. Only the first is measured at half the step too."""

    def __init__(self, settings: Settings, is_second: bool = False) -> None:
        own, self.is_second = settings.random_start, is_second
        self.design = own.at(own.second_point) if is_second else own
        self.label = ", second point" if is_second else ""  # for the names of its checks
        name = "sn-random-start-second" if is_second else "sn-random-start"
        super().__init__(name, settings, own, own.theta)

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings), cls(settings, is_second=True)]

    def sides(self) -> list[Self]:
        return [self] if self.is_second else super().sides()

    def times(self, epsilon: float, halved: bool) -> Array:
        return super().times(epsilon, halved and not self.is_second)

    def model(self, epsilon: float) -> SmallNoise:
        return constant_model(self.design, epsilon)

    def draw_start(self, rng: np.random.Generator) -> float:
        return self.design.start_sd * rng.standard_normal()

    def known_start(self, start: Array) -> dict[str, Value]:
        return {"start": 0.0, "start_var": self.design.start_sd**2}

    def extra_times(self, epsilon: float) -> list[float]:
        tau = self.design.learning
        slopes_at = [tau / 2, 3 * tau / 4, *shrinking_times(self.settings, epsilon)]
        return [t + shift for t in slopes_at for shift in (0, epsilon ** (2 / 3))]


Run = TypeVar("Run", bound=Ladder)


def is_at_the_step(run: Ladder) -> bool:
    """For a variant of an estimator, which is not measured again at half the step."""
    return not run.halved


def each_at_the_step(study: Study[Settings], step: Step[Run, Record]) -> list[tuple[Run, Record]]:
    """The records of such a variant, whichever step the study is at."""
    runs = [run.at_the_step() for run in study.runs(step.kind)]
    return [(run, study.of(step, run)) for run in runs]


def unknowns_of(design: JointDesign | RandomDesign) -> dict[str, Any]:
    """The keywords by which the library is told what is unknown."""
    if isinstance(design, JointDesign):
        return {"start": design.start_interval, "theta": design.theta_interval}
    return {"start_sd": design.start_sd, "theta": design.theta_interval}


def arguments_of(design: JointDesign | RandomDesign, **changed: Any) -> dict[str, Any]:
    """Those of the library's one-step processes."""
    return unknowns_of(design) | {"learning": design.learning, "restart": design.restart} | changed


def draw_paths(
    model: SmallNoise, times: Array, start: Array, theta: ArrayLike, normals: Array
) -> Array:
    """X as `SmallNoise.simulate` draws it, for a whole batch of normal draws at once."""
    point, states = as_theta(theta), start.shape[-1]
    law = on_grid(model, times, point).law()
    increments, _ = law.at(Start(start, np.zeros((states, states))), point.reshape(1, -1)).draw(
        normals
    )
    x = np.cumulative_sum(increments, axis=-2, include_initial=True)
    return x if x.shape[-1] > 1 else x[..., 0]
