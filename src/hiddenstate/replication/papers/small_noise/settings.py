"""The `small_noise` section of the config."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hiddenstate.replication.engine.settings import (
    Count,
    Falling,
    Interval,
    PaperSettings,
    Positive,
    Replicates,
    Rising,
    Section,
    check_inside,
)


class Wave(Section):
    """level × (1 + amplitude × sin(frequency × t))."""

    level: Positive
    amplitude: Annotated[float, Field(gt=-1, lt=1)]
    frequency: float


class Schedule(Section):
    replicates: Replicates
    epsilons: Falling
    times: Rising[Positive]
    """The times at which errors are measured. The last is the length T of the record."""


class Learning(Schedule):
    learning: Positive
    """The time τ at which the learning interval ends."""
    restart: Positive
    """The later time τ* from which the adaptive filter runs."""
    theta: float
    theta_interval: Interval

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.learning < self.restart < self.times[0] or len(self.times) < 2:
            raise ValueError("need learning < restart < times, and two times or more")
        check_inside("the true", {"theta": self.theta}, {"theta": self.theta_interval})
        return self


class InitialValue(Schedule):
    radius: Positive
    """The radius ν of the neighbourhood over which the lower bound takes the worst risk."""


class Joint(Learning):
    start: Positive
    start_interval: Interval


class Scales(Section):
    gain: Positive = 1.6
    noise_sd: Positive = 0.7
    state_sd: Positive = 0.5
    start_sd: Positive = 2.0


class RandomStart(Learning):
    gain: Positive
    noise_sd: Positive
    state_sd: Positive
    start_sd: Positive
    shrinking: Interval
    """The constants p₁ and p₂ of eq. (32)."""
    second_point: Scales = Scales()
    """A second set of values of f, σ, b and d, at which a wrong power of one of them would show."""

    def at(self, scales: Scales) -> Self:
        return self.model_copy(update=scales.model_dump())


class Oscillator(Section):
    """A hidden pair that turns at the rate θ, of which the first is observed."""

    epsilons: Falling = Field(default=[1e-2, 1e-3, 1e-4, 1e-5])
    learning: Positive = 0.9
    restart: Positive = 2.4
    end: Positive = 3.5
    start: list[float] = Field(default=[0.6, 0.8], min_length=2, max_length=2)
    theta: Positive = 1.3
    theta_interval: Interval = Field(default=[0.5, 2.5])
    gain: Positive = 1.2
    noise_sd: Positive = 0.9
    state_sd: Positive = 0.7

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.learning < self.restart < self.end:
            raise ValueError("need learning < restart < end")
        check_inside("the true", {"theta": self.theta}, {"theta": self.theta_interval})
        return self


class Settings(PaperSettings):
    steps_per_unit: Count
    """Samples of X in a unit of time. Most of §2 is measured at twice as many too."""
    gain: Wave
    noise_sd: Wave
    state_sd: Wave
    drift: Wave
    """A wave in time. The drift a(θ, t) of §2.1 is sinh θ times this wave."""
    initial_value: InitialValue
    """The experiment of §2.1.1, where only the initial value is unknown. It takes the true start
    and θ from `joint`."""
    joint: Joint
    """The experiment of §2.1.2 and §2.1.3, where the initial value and θ are both unknown."""
    random_start: RandomStart
    """The experiment of §2.2, where the initial value is random and θ is unknown."""
    oscillator: Oscillator = Oscillator()
    """The experiment on the multidimensional case of §3. It has as many replicates as `joint`."""
