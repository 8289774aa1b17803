"""The limits that the measurements are held against, where the paper's are right or mended."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import legendre

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.small_noise.models import remembered, varying_model
from hiddenstate.replication.papers.small_noise.notation import MEMORY, RANDOM, TRANSITION
from hiddenstate.replication.papers.small_noise.settings import Joint as JointDesign
from hiddenstate.replication.papers.small_noise.settings import RandomStart as RandomDesign
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.toolkit import Formula
from hiddenstate.small_noise import limit_law, start_bound
from hiddenstate.small_noise.theory import Limit, LimitLaw, StartBound, limit_moments, noiseless

_POINTS, _WEIGHTS = legendre.leggauss(48)
_PULL, _PULL_SLOPE, _BETWEEN = (RANDOM.formula("", name) for name in ("K", "dK", "dK_between"))


def integral(function: Callable[[Array], Array], first: float, last: float) -> float:
    """Of a smooth function, by Gauss's rule, which never asks for its value at an end."""
    half = (last - first) / 2
    return float(half * _WEIGHTS @ function(first + half * (_POINTS + 1)))


@remembered
def start_limits(settings: Settings) -> StartBound:
    """1/Iᵗ and Φ(0, t)²/Iᵗ."""
    times, theta = settings.initial_value.times, settings.joint.theta
    return start_bound(varying_model(settings), times, theta=theta)


@remembered
def joint_system(settings: Settings) -> Callable[[float], Limit]:
    """The system of §2.1.2 without noise, as a function of time."""
    design = settings.joint
    return noiseless(varying_model(settings), design.start, design.theta, design.times[-1])


@remembered
def joint_limits(settings: Settings) -> LimitLaw:
    """The variances of (21), and of (28) as corrected."""
    return limit_of(settings, settings.joint, settings.joint.times)


def limit_of(settings: Settings, design: JointDesign, times: Sequence[float]) -> LimitLaw:
    given = design.model_dump(include={"start", "theta", "learning", "restart"})
    return limit_law(varying_model(settings), times, **given)


class RandomStartLimits:
    """§2.2 as ε → 0, for the filter that takes `trial` for ϑ. By default that is the true ϑ₀."""

    def __init__(self, design: RandomDesign, trial: float | None = None) -> None:
        self.design, self.trial = design, design.theta if trial is None else trial
        self.precision = (design.gain / design.noise_sd) ** 2
        scales = {"f": design.gain, "sigma": design.noise_sd, "b": design.state_sd}
        self._symbols = scales | {
            "d": design.start_sd,
            "theta": self.trial,
            "theta_0": design.theta,
        }

    def value(self, formula: Formula, **more: Value) -> Value:
        return formula(**self._symbols, tau=self.design.learning, **more)

    def state(self, t: Value) -> Value:
        """y/y₀."""
        return np.exp(self.design.theta * t)

    def pull(self, t: Value) -> Value:
        """K = f²γ*/σ²."""
        return self.value(_PULL, t=t)

    def pull_slope(self, t: Value) -> Value:
        """The derivative of K in ϑ."""
        return self.value(_PULL_SLOPE, t=t)

    def pull_slope_between(self, s: Value, t: Value) -> Value:
        """Its integral from s to t."""
        return self.value(_BETWEEN, s=s, t=t)

    def transition(self, s: Value, t: Value) -> Value:
        """Φ*(s, t)."""
        return self.value(TRANSITION, s=s, t=t)

    def memory(self, t: Value) -> Value:
        """M(t). At the true ϑ it is the limit of ṁ/y₀."""
        return self.value(MEMORY, t=t)

    def information(self, first: float, last: float) -> float:
        """J, which Remark 2 calls G."""
        return self.precision * integral(lambda t: self.memory(t) ** 2, first, last)

    def filter_variances(self, driver: Callable[[float], float]) -> Array:
        """Of (38) from the restart on, with `driver` as the factor of ζ in its integral."""

        def at(t: float) -> Limit:
            pull, slope = self.pull(t), self.memory(t)
            entries = self.trial - pull, pull / self.precision, slope, driver(t)
            return Limit(*np.reshape([*entries, self.precision * slope**2], (-1, 1, 1)))

        design = self.design
        law = limit_moments(at, np.array(design.times), design.learning, design.restart)
        return law.filter[:, 0, 0]
