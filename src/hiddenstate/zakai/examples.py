"""The paper's three examples, §7, each with its initial law, exact paths and a suitable grid.

`Pendulum` is not in the paper. It has two states and two parameters.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value, as_number, as_positive, as_series, as_times
from hiddenstate.core.grid.diffusion import Diffusion, as_path
from hiddenstate.core.grid.posterior import posterior
from hiddenstate.core.grid.readings import Observed, as_readings
from hiddenstate.core.grid.results import Posterior
from hiddenstate.core.kalman.simulation import Path
from hiddenstate.core.problem import as_interval
from hiddenstate.zakai import level_nodes
from hiddenstate.zakai.drift_posterior import drift_posterior
from hiddenstate.zakai.pendulum import Pendulum
from hiddenstate.zakai.reversal import Reversal

__all__ = ["Drift", "GeometricBrownian", "Pendulum", "Sine"]

_INITIAL_SD = 0.5


@dataclass(frozen=True, kw_only=True)
class Example(ABC):
    """Seen through dY = gain·X dt + noise·dV."""

    gain: float = 1.0
    noise: float = 1.0

    def __post_init__(self) -> None:
        as_positive("noise", self.noise)
        if as_number("gain", self.gain) == 0:
            raise ValueError("gain cannot be 0: the observations would not see the state")

    @property
    def model(self) -> Diffusion:
        return Diffusion(
            self._drift, self._diffusion, lambda x: self.gain * x, self._initial, self.noise, True
        )

    @property
    def reversal(self) -> Reversal:
        """The reversed process as the paper simulates it."""
        return Reversal(self._reversed_step, self._potential)

    def simulate(
        self, times: ArrayLike, theta: float, rng: np.random.Generator | int | None = None
    ) -> Path:
        """The cumulative Y, summed as in eq. (1.4), and X."""
        times, rng = as_times(times), np.random.default_rng(rng)
        steps = np.diff(times)
        wiener, noise = np.sqrt(steps) * rng.standard_normal((2, len(steps)))
        x = self._solution(
            times - times[0], np.r_[0, np.cumsum(wiener)], as_number("theta", theta), rng
        )
        return Path(np.r_[0, np.cumsum(self.gain * x[1:] * steps + self.noise * noise)], x)

    @abstractmethod
    def posterior(
        self,
        y: ArrayLike,
        times: ArrayLike,
        *,
        theta: tuple[float, float],
        cells: int = 60,
        observed: Observed = "cumulative",
    ) -> Posterior:
        """The exact posterior under a uniform prior, on a grid of states chosen for this series.

        `y` is the cumulative Y or, with `observed="level"`, readings of gain·X + noise·N(0, 1).
        """

    @abstractmethod
    def _drift(self, t: Value, x: Value, theta: Value) -> Value: ...

    @abstractmethod
    def _diffusion(self, t: Value, x: Value, theta: Value) -> Value: ...

    @abstractmethod
    def _initial(self, x: Value, theta: Value) -> Value: ...

    @abstractmethod
    def _solution(
        self, t: Array, wiener: Array, theta: float, rng: np.random.Generator
    ) -> Array: ...

    @abstractmethod
    def _reversed_step(self, t: float, x: Array, theta: Array, ds: float, dB: Array) -> Array: ...

    @abstractmethod
    def _potential(self, t: float, x: Array, theta: Array) -> Value: ...


@dataclass(frozen=True, kw_only=True)
class Drift(Example):
    """Example 1: dX = θ dt + dW, from N(0, 1/4)."""

    def posterior(
        self,
        y: ArrayLike,
        times: ArrayLike,
        *,
        theta: tuple[float, float],
        cells: int = 60,
        observed: Observed = "cumulative",
    ) -> Posterior:
        """The exact posterior. Given θ the model is linear, so no grid of states is needed."""
        readings = as_readings(y, times, observed)
        return drift_posterior(readings, self.gain, self.noise, _INITIAL_SD, theta, cells)

    def _drift(self, t: Value, x: Value, theta: Value) -> Value:
        return theta

    def _diffusion(self, t: Value, x: Value, theta: Value) -> Value:
        return 1.0

    def _initial(self, x: Value, theta: Value) -> Value:
        return np.exp(-((x / _INITIAL_SD) ** 2) / 2)

    def _solution(self, t: Array, wiener: Array, theta: float, rng: np.random.Generator) -> Array:
        return _INITIAL_SD * rng.standard_normal() + theta * t + wiener

    def _reversed_step(self, t: float, x: Array, theta: Array, ds: float, dB: Array) -> Array:
        """Eq. (7.3)."""
        return x - theta * ds + dB

    def _potential(self, t: float, x: Array, theta: Array) -> Value:
        return 0.0


@dataclass(frozen=True, kw_only=True)
class GeometricBrownian(Example):
    """Example 2: dX = νX dt + θX dW, from N(1, 1/4) kept above 0.

    `growth` is ν (Case B). Left out, ν is θ²/2 (Case A).
    """

    growth: float | None = None

    def posterior(
        self,
        y: ArrayLike,
        times: ArrayLike,
        *,
        theta: tuple[float, float],
        cells: int = 60,
        observed: Observed = "cumulative",
    ) -> Posterior:
        """The exact posterior. The filter follows log X, which is a Brownian motion with drift."""
        in_logs = Diffusion(
            drift=lambda t, z, theta: self._growth(theta) - theta**2 / 2,
            diffusion=lambda t, z, theta: theta,
            observe=lambda z: self.gain * np.exp(z),
            initial=lambda z, theta: np.exp(z) * self._initial(np.exp(z), theta),
            noise=self.noise,
            autonomous=True,
        )
        on_nodes = partial(
            posterior,
            in_logs,
            as_series(y),
            times,
            theta=_volatility(theta),
            cells=cells,
            ends="reflecting",
            report=np.exp,
            observed=observed,
        )
        if observed != "level":
            return on_nodes(nodes=self._log_nodes(*as_path(y, times)))
        readings = as_readings(y, times, observed)

        def nodes_for(volatility: float) -> Array:
            drift = self._growth(volatility) - volatility**2 / 2
            return level_nodes.log_nodes(readings, self.gain, self.noise, volatility, drift)

        return level_nodes.at_its_own_scale(on_nodes, nodes_for, theta)

    def _log_nodes(self, y: Array, times: Array) -> Array:
        """Far apart where X is lost in noise, and even in √X above, like the filter's spread."""
        unit, steps = self.noise / abs(self.gain), np.diff(times)
        top = max((np.diff(y) / (self.gain * steps) + 5 * unit / np.sqrt(steps)).max() * 1.5, 5)
        # Above the highest average over a span that the noise allows, nodes only hold a tail.
        span = min(max(round(unit / np.median(steps)), 1), len(steps))
        highest = max(
            ((y[span:] - y[:-span]) / (self.gain * (times[span:] - times[:-span]))).max(), 1
        )
        logs = np.linspace(math.log(min(unit, 1)) - 40, math.log(top), 20_000)
        closeness = np.sqrt(np.minimum(np.exp(logs), highest) / min(unit, 1)) / 0.35
        even = np.cumsum(1 / 1.5 + closeness) * (logs[1] - logs[0])
        count = min(int(np.ptp(even)), level_nodes.MAX_NODES)
        return np.interp(np.linspace(even[0], even[-1], count), even, logs)

    def _growth(self, theta: Value) -> Value:
        return theta**2 / 2 if self.growth is None else self.growth

    def _drift(self, t: Value, x: Value, theta: Value) -> Value:
        return self._growth(theta) * x

    def _diffusion(self, t: Value, x: Value, theta: Value) -> Value:
        return theta * x

    def _initial(self, x: Value, theta: Value) -> Value:
        return np.exp(-(((x - 1) / _INITIAL_SD) ** 2) / 2) * (x > 0)

    def _solution(self, t: Array, wiener: Array, theta: float, rng: np.random.Generator) -> Array:
        while (start := rng.normal(1, _INITIAL_SD)) <= 0:
            pass
        return start * np.exp((self._growth(theta) - theta**2 / 2) * t + theta * wiener)

    def _reversed_step(self, t: float, x: Array, theta: Array, ds: float, dB: Array) -> Array:
        """The exact solution of (7.6)."""
        return x * np.exp((1.5 * theta**2 - self._growth(theta)) * ds + theta * dB)

    def _potential(self, t: float, x: Array, theta: Array) -> Value:
        return theta**2 - self._growth(theta)


@dataclass(frozen=True, kw_only=True)
class Sine(Example):
    """Example 3: X = sin(arcsin X₀ + θW), which solves (7.8), from X₀ uniform on [−1, 1]."""

    def posterior(
        self,
        y: ArrayLike,
        times: ArrayLike,
        *,
        theta: tuple[float, float],
        cells: int = 60,
        absorbing: bool = False,
        observed: Observed = "cumulative",
    ) -> Posterior:
        """The exact posterior, or with `absorbing` that of a process which dies at ±1.

        The filter follows arcsin X, which is a Brownian motion between two walls.
        """
        angle = Diffusion(
            drift=0.0,
            diffusion=lambda t, z, theta: theta,
            observe=lambda z: self.gain * np.sin(z),
            initial=lambda z, theta: np.abs(np.cos(z)),
            noise=self.noise,
            autonomous=True,
        )
        on_nodes = partial(
            posterior,
            angle,
            as_series(y),
            times,
            theta=_volatility(theta),
            cells=cells,
            ends="absorbing" if absorbing else "reflecting",
            report=np.sin,
            observed=observed,
        )
        if observed != "level":
            count = int(np.clip(13 * math.sqrt(abs(self.gain) / self.noise), 24, 300))
            return on_nodes(nodes=np.linspace(-math.pi / 2, math.pi / 2, count))
        readings = as_readings(y, times, observed)
        unit = self.noise / abs(self.gain)
        nodes_for = partial(level_nodes.angle_nodes, readings, unit)
        return level_nodes.at_its_own_scale(on_nodes, nodes_for, theta)

    def _drift(self, t: Value, x: Value, theta: Value) -> Value:
        return -(theta**2) * x / 2

    def _diffusion(self, t: Value, x: Value, theta: Value) -> Value:
        return theta * np.sqrt(np.maximum(1 - x**2, 0))

    def _initial(self, x: Value, theta: Value) -> Value:
        return np.abs(x) <= 1

    def _solution(self, t: Array, wiener: Array, theta: float, rng: np.random.Generator) -> Array:
        return np.sin(math.asin(rng.uniform(-1, 1)) + theta * wiener)

    def _reversed_step(self, t: float, x: Array, theta: Array, ds: float, dB: Array) -> Array:
        """The paper's Milstein scheme for (7.9), with no noise where |ξ| > 1."""
        return x * (1 - theta**2 * (ds + dB**2 / 2)) + self._diffusion(t, x, theta) * dB

    def _potential(self, t: float, x: Array, theta: Array) -> Value:
        return -(theta**2) / 2


def _volatility(theta: tuple[float, float]) -> tuple[float, float]:
    if as_interval("theta", theta)[0] < 0:
        raise ValueError("theta is a volatility here, whose sign no data can tell: start it at 0")
    return theta
