"""The models at which the likelihood is kept: the signal's memory × the filter's steady gain.

The likelihood is far smoother in the gain than in the ratio of the two variances, so fewer nodes
serve. Any change to the nodes changes what a saved state means, and needs a new format.
"""

import math
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.kalman.scalar.laws import AUTOREGRESSION, CUMULATIVE

_MEMORY_SPACING, _GAIN_SPACING, _FOLDED_SPACING = 0.47, 0.7, 0.45
_LONGEST, _MOST_ALTERNATING = 11.0, -9.0  # logs of a number of steps
_FASTEST = 8.0  # rate × the shortest step
_LEAST_ODDS, _MOST_ODDS = 1e-4, 1e4  # gain ÷ (1 − gain)


class Axis(NamedTuple):
    """Nodes that spread out beyond ±`bend`. A position counts them from 0, with fractions."""

    first: float
    spacing: float
    bend: float
    size: int

    @classmethod
    def over(cls, low: float, high: float, spacing: float, bend: float) -> "Axis":
        first, last = (bend * math.asinh(end / bend) for end in (low, high))
        cells = math.ceil((last - first) / spacing)
        return cls(first, (last - first) / cells, bend, cells + 1)

    def value(self, position: Array) -> Array:
        return self.bend * np.sinh((self.first + self.spacing * position) / self.bend)

    def position(self, value: Array) -> Array:
        if self.size == 1:
            return np.zeros_like(value)
        return (self.bend * np.arcsinh(value / self.bend) - self.first) / self.spacing


_NO_AXIS = Axis(0.0, 1.0, 1.0, 1)


class Grid:
    """For steps like `typical`, down to `shortest`. What `pinned` holds takes no axis.

    The variances of a node are relative: a model is a node with both multiplied by one scale.
    """

    def __init__(self, kind: int, typical: float, shortest: float, pinned: Array) -> None:
        self.kind, self.typical, self.shortest = kind, typical, shortest
        self._memory, self._state_var, self._noise_var = pinned[:3].tolist()
        # On a lattice with a free scale nothing sharp happens as the noise vanishes, so the gain's
        # axis is log(gain / (2 − gain)), which ends there. Otherwise it is the log of the odds.
        self._fold = float(kind == AUTOREGRESSION and np.isnan(pinned[1:3]).all())
        self.memories, self.gains = self._memory_axis(), self._gain_axis()
        self.shape = self.memories.size, self.gains.size
        nodes = self.points(np.indices(self.shape, dtype=float).reshape(2, -1).T)
        self.memory = nodes[:: self.gains.size, 0].copy()
        self.variances = nodes[:, 1:].T.copy()

    def _memory_axis(self) -> Axis:
        if not math.isnan(self._memory):
            return _NO_AXIS
        if self.kind == AUTOREGRESSION:
            return Axis.over(_MOST_ALTERNATING, _LONGEST, _MEMORY_SPACING, 5.0)
        unevenness = math.log(self.typical / self.shortest)
        return Axis.over(
            -math.log(_FASTEST) - unevenness, _LONGEST, _MEMORY_SPACING, 5 + unevenness
        )

    def _gain_axis(self) -> Axis:
        held = self._state_var, self._noise_var
        if 0 in held or not np.isnan(held).any():
            return _NO_AXIS
        # Close pairs of times can measure a noise that is far below a typical step's signal.
        odds = np.array([_LEAST_ODDS, _MOST_ODDS * self.typical / self.shortest])
        low, high = -np.log(1 / odds + self._fold * (1 + 1 / odds))
        if self._fold:
            return Axis.over(low, high, _FOLDED_SPACING, 3.0)
        return Axis.over(low, high, _GAIN_SPACING, 5.0)

    def points(self, positions: Array) -> Array:
        """The memory and the two relative variances at each position."""
        points = np.empty((len(positions), 3))
        points[:, 0] = memory = self._memory_at(self.memories.value(positions[:, 0]))
        signal, forgotten = self._per_step(memory)
        odds = (1 + self._fold) / (np.exp(-self.gains.value(positions[:, 1])) - self._fold)
        ratio = odds * (forgotten + odds) / (1 + odds) / signal
        if self._state_var == 0:
            points[:, 1:] = 0, 1
        elif self._state_var > 0:
            both = self._noise_var >= 0
            points[:, 1], points[:, 2] = 1, self._noise_var / self._state_var if both else 1 / ratio
        elif self._noise_var == 0:
            points[:, 1], points[:, 2] = 1 / signal, 0
        else:
            noise = 1 if self._noise_var > 0 else 1 / (1 + odds)
            points[:, 1], points[:, 2] = noise * ratio, noise
        return points

    def positions(self, points: Array) -> Array:
        """Where these models lie, which may be outside the grid."""
        memory, noise_var, error = points[:, 0], points[:, 2], self._prediction_error(points)
        length = (
            2 * np.arctanh(memory)
            if self.kind == AUTOREGRESSION
            else -np.log(memory * self.typical)
        )
        with np.errstate(divide="ignore"):
            gain = np.log(error / (noise_var + self._fold * (noise_var + error)))
        return np.column_stack([self.memories.position(length), self.gains.position(gain)])

    def size(self, points: Array) -> Array:
        """Roughly the innovations' variance, which barely changes beyond the ends of the axes."""
        return self._prediction_error(points) + points[:, 2]

    def held_scale(self, pinned: Array) -> Array:
        """The scale that a fixed variance implies, or NaN where it is free."""
        if self._state_var > 0:
            return pinned[:, 1].copy()
        return pinned[:, 2].copy() if self._noise_var > 0 else np.full(len(pinned), np.nan)

    def _memory_at(self, length: Array) -> Array:
        if self.memories.size == 1:
            return np.full(len(length), self._memory)
        return (
            np.tanh(length / 2) if self.kind == AUTOREGRESSION else np.exp(-length) / self.typical
        )

    def _per_step(self, memory: Array) -> tuple[Value, Array]:
        """Roughly what state_var 1 adds in a typical step, and the share of variance forgotten."""
        if self.kind == AUTOREGRESSION:
            return 1.0, (1 - memory) * (1 + memory)
        span = self.typical / (1 + 2 * memory * self.typical)
        return span**2 if self.kind == CUMULATIVE else span, 2 * memory * span

    def _prediction_error(self, points: Array) -> Array:
        """The steady variance of the predicted signal: the root of the Riccati equation."""
        signal, forgotten = self._per_step(points[:, 0])
        fresh, noise_var = points[:, 1] * signal, points[:, 2]
        half = (fresh - forgotten * noise_var) / 2
        return half + np.hypot(half, np.sqrt(fresh * noise_var))


def spacing_of(steps: Array) -> tuple[float, float]:
    """The typical and the shortest of these steps, apart from repeated times and a rare few."""
    apart = steps[steps > 0]
    if not len(apart):
        return 1.0, 1.0
    typical = float(apart.mean())
    return typical, float(np.clip(np.quantile(apart, 0.02), 1e-6 * typical, typical))
