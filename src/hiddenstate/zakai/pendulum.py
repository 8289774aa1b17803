"""A noisy pendulum: an example with two states and two parameters."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Value, as_number, as_positive, as_times
from hiddenstate.core.grid.diffusion import Diffusion
from hiddenstate.core.kalman.simulation import Path

_SHAKE = (0.3, 1.0)
_GAIN = 2.0
_LONGEST_STEP = 0.02


@dataclass(frozen=True, kw_only=True)
class Pendulum:
    """dX₀ = X₁ dt + 0.3 dW₀ and dX₁ = −(θ₀ sin X₀ + θ₁X₁) dt + dW₁, from N(0, I/2).

    θ₀ is the stiffness and θ₁ the friction. The angle X₀ is seen as dY = 2X₀ dt + noise·dV.
    """

    noise: float = 1.0

    def __post_init__(self) -> None:
        as_positive("noise", self.noise)

    @property
    def model(self) -> Diffusion:
        return Diffusion(
            drift=_drift,
            diffusion=_SHAKE,
            observe=lambda x: _GAIN * x[0],
            initial=lambda x, theta: np.exp(-(x[0] ** 2) - x[1] ** 2),
            noise=self.noise,
            autonomous=True,
        )

    def simulate(
        self,
        times: ArrayLike,
        theta: tuple[float, float],
        rng: np.random.Generator | int | None = None,
    ) -> Path:
        """The cumulative Y, summed as in eq. (1.4), and X with a row for each component."""
        if np.shape(theta) != (2,):
            raise ValueError(f"theta is the stiffness and the friction, not {theta!r}")
        parameters = [as_number("theta", value) for value in theta]
        steps, rng = np.diff(as_times(times)), np.random.default_rng(rng)
        path = [rng.normal(0, math.sqrt(0.5), 2)]
        for step in steps:
            x, pieces = path[-1], math.ceil(step / _LONGEST_STEP)
            h = step / pieces
            for shake in rng.normal(0, math.sqrt(h), (pieces, 2)) * _SHAKE:
                # Heun's method.
                slope = np.array(_drift(0, x, parameters))
                x = x + shake + (slope + _drift(0, x + shake + slope * h, parameters)) * h / 2
            path.append(x)
        x = np.transpose(path)
        errors = rng.normal(0, self.noise * np.sqrt(steps))
        return Path(np.r_[0, np.cumsum(_GAIN * x[0, 1:] * steps + errors)], x)


def _drift(t: float, x: Value, theta: Value) -> list[Value]:
    return [x[1], -theta[0] * np.sin(x[0]) - theta[1] * x[1]]
