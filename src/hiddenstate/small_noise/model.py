"""The small-noise model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_number, as_observations, as_positive, as_times
from hiddenstate.core.functions import Coefficient
from hiddenstate.core.kalman.recursion import Filtered, filter_path
from hiddenstate.core.kalman.simulation import Path, simulate_system
from hiddenstate.core.kalman.system import LinearSystem
from hiddenstate.small_noise.law import StepLaw


@dataclass(frozen=True)
class SmallNoise:
    """dX = f(t) Y dt + ε σ(t) dW and dY = a(θ, t) Y dt + ε b(t) dV, eqs. (16)-(17).

    `drift` is a(θ, t). `gain`, `noise_sd` and `state_sd` are f(t), σ(t) and b(t). Each is a number
    or a Python function; one that takes NumPy arrays is faster.
    """

    epsilon: float
    drift: Coefficient
    gain: Coefficient = 1.0
    noise_sd: Coefficient = 1.0
    state_sd: Coefficient = 1.0

    def __post_init__(self) -> None:
        as_positive("epsilon", self.epsilon)
        for name, value in vars(self).items():
            if not callable(value):
                as_number(name, value)

    def simulate(
        self,
        times: ArrayLike,
        rng: np.random.Generator | int | None = None,
        *,
        start: float = 0.0,
        theta: float = 0.0,
        start_sd: float = 0.0,
    ) -> Path:
        """X and Y at `times`, where Y(0) is normal with mean `start`."""
        grid = as_grid(times)
        system = _system(self, grid, start, theta, start_sd)
        x, y = simulate_system(system, len(grid) - 1, np.random.default_rng(rng))
        return Path(np.r_[0.0, np.cumsum(x)], y)

    def filter(
        self,
        x: ArrayLike,
        times: ArrayLike,
        *,
        start: float = 0.0,
        theta: float = 0.0,
        start_sd: float = 0.0,
    ) -> Filtered:
        """m and γ at `times` for known parameters: eqs. (18)-(19), or (33)-(34) with `start_sd`."""
        increments, grid = as_record(x, times)
        return filter_path(increments, _system(self, grid, start, theta, start_sd))


def step_law(model: SmallNoise, times: Array) -> StepLaw:
    return StepLaw(times, **vars(model))


def as_grid(times: ArrayLike, count: int | None = None) -> Array:
    grid = as_times(times, count)
    if len(grid) < 2 or grid[0] != 0:
        raise ValueError("the times must start at 0, and there must be at least 2")
    return grid


def as_record(x: ArrayLike, times: ArrayLike) -> tuple[Array, Array]:
    """The increments of X, and the times."""
    x = as_observations(x)
    if np.isnan(x).any():
        raise ValueError("X has a gap: leave that time out, since the times may be uneven")
    return np.diff(x), as_grid(times, x.shape[-1])


def index_of(times: Array, t: float) -> int:
    """The place of the nearest time."""
    return int(np.abs(times - t).argmin())


def _system(
    model: SmallNoise, times: Array, start: float, theta: float, start_sd: float
) -> LinearSystem:
    start, start_var = as_number("start", start), as_number("start_sd", start_sd) ** 2
    return step_law(model, times).system(as_number("theta", theta), start, start_var)
