"""The limits that the measurements are held against, where the paper's are right or mended."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre
from scipy.special import exprel

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.small_noise.models import remembered, varying_model
from hiddenstate.replication.papers.small_noise.settings import RandomStart as RandomDesign
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise import start_bound
from hiddenstate.small_noise.theory import Limit, LimitLaw, StartBound, limit_moments, noiseless

_POINTS, _WEIGHTS = legendre.leggauss(48)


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
    design = settings.joint
    times = np.array(design.times)
    return limit_moments(joint_system(settings), times, design.learning, design.restart)


class RandomStartLimits:
    """§2.2 as ε → 0, for the filter that takes `trial` for ϑ. By default that is the true ϑ₀."""

    def __init__(self, design: RandomDesign, trial: float | None = None) -> None:
        self.design, self.trial = design, design.theta if trial is None else trial
        self.precision = (design.gain / design.noise_sd) ** 2
        self.root = math.sqrt(self.trial**2 + self.precision * design.state_sd**2)  # r(ϑ)

    def state(self, t: Value) -> Value:
        """y/y₀."""
        return np.exp(self.design.theta * t)

    def pull(self, t: Value) -> Value:
        """K = f²γ*/σ²."""
        return self.trial + self.root / np.tanh(self.root * t)

    def pull_slope(self, t: Value) -> Value:
        """The derivative of K in ϑ."""
        angle = self.root * t
        return 1 + self.trial / self.root * (1 / np.tanh(angle) - angle / np.sinh(angle) ** 2)

    def pull_slope_between(self, s: Value, t: Value) -> Value:
        """Its integral from s to t."""
        ends = t / np.tanh(self.root * t) - s / np.tanh(self.root * s)
        return t - s + self.trial / self.root * ends

    def transition(self, s: Value, t: Value) -> Value:
        """Φ*(s, t)."""
        return np.sinh(self.root * s) / np.sinh(self.root * t)

    def memory(self, t: Value) -> Value:
        """∫₀ᵗ Φ*(s, t) exp(ϑ₀s) ds. At the true ϑ it is the limit of ṁ/y₀."""
        faster, slower = (exprel((self.design.theta + r) * t) for r in (self.root, -self.root))
        return t * (faster - slower) / (2 * np.sinh(self.root * t))

    def filter(self, t: float) -> float:
        """The limit of m/y₀: (35), with the term that it drops."""
        return self.state(t) + (self.trial - self.design.theta) * self.memory(t)

    def derivative(self, t: float) -> float:
        """The limit of ṁ/y₀: the paper's H with its missing factor, and from time 0."""

        def integrand(s: Array) -> Array:
            bracket = self.pull(s) * (t - s - self.pull_slope_between(s, t)) + self.pull_slope(s)
            return self.transition(s, t) * bracket * self.state(s)

        return integral(integrand, 0, t)

    def information(self, first: float, last: float) -> float:
        """J, which Remark 2 calls G."""
        return self.precision * integral(lambda t: self.memory(t) ** 2, first, last)

    def filter_variances(self, driver: Callable[[float], float]) -> Array:
        """Of (38) from the restart on, with `driver` as the factor of ζ in its integral."""

        def at(t: float) -> Limit:
            decay, variance = self.trial - self.pull(t), self.pull(t) / self.precision
            slope = np.array([self.memory(t)])
            return Limit(decay, self.precision, variance, 1.0, driver(t), slope)

        design = self.design
        return limit_moments(at, np.array(design.times), design.learning, design.restart).filter
