"""The models and the time grids of the experiments."""

from collections.abc import Callable, Iterable

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.small_noise.settings import Learning, Schedule, Settings, Wave
from hiddenstate.small_noise import SmallNoise


def wave(shape: Wave) -> Callable[[Value], Value]:
    return lambda t: shape.level * (1 + shape.amplitude * np.sin(shape.frequency * t))


def varying_model(settings: Settings, epsilon: float = 1.0) -> SmallNoise:
    """§2.1, with every coefficient varying in time and a drift that is not linear in θ."""
    pace = wave(settings.drift)
    functions = map(wave, (settings.gain, settings.noise_sd, settings.state_sd))
    return SmallNoise(epsilon, lambda theta, t: np.sinh(theta) * pace(t), *functions)


def constant_model(settings: Settings, epsilon: float = 1.0) -> SmallNoise:
    """Eqs. (29)-(30)."""
    p = settings.random_start
    return SmallNoise(epsilon, lambda theta, t: theta, p.gain, p.noise_sd, p.state_sd)


def grid(
    settings: Settings, schedule: Schedule, halved: bool, extra: Iterable[float] = ()
) -> Array:
    """Even steps, with the times that the estimators read added exactly."""
    count = round(settings.steps_per_unit * schedule.times[-1]) * (1 + halved)
    named = [*schedule.times, *extra]
    if isinstance(schedule, Learning):
        named += [schedule.learning, schedule.restart]
    return np.unique(np.round(np.r_[np.linspace(0, schedule.times[-1], count + 1), named], 12))


def shrinking_times(settings: Settings, epsilon: float) -> Array:
    """The times of Remark 1."""
    return np.array(settings.random_start.shrinking) / np.log(1 / epsilon)
