"""Algorithm 6.3 on ℝᵈ × Θ, with several channels, and for levels."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value, as_number, as_observations, as_series
from hiddenstate.core.grid.diagnostics import state_edge_warnings, theta_edge_warnings
from hiddenstate.core.grid.diffusion import Diffusion, is_nested
from hiddenstate.core.grid.readings import as_channel_readings, as_channels
from hiddenstate.core.grid.vector.cells import coarse_cell_warnings
from hiddenstate.core.grid.vector.joint import marginal_of
from hiddenstate.core.grid.vector.model import VectorModel, lattice, pairs
from hiddenstate.core.grid.vector.sizes import refuse_if_too_large
from hiddenstate.core.progress import progress
from hiddenstate.zakai.algorithm import Grid, Lookup, Snapshot, normalised
from hiddenstate.zakai.reversal import Reversal
from hiddenstate.zakai.vector_reversal import VectorReversal

_PATHS_A_BATCH = 30_000
# A reversed path takes steps of at most this share of the time in which the drift bends it.
_BEND_A_STEP = 0.3
_MAX_PIECES = 200


class Step(NamedTuple):
    """From `start` to `end`, where each channel saw h(X)·span plus noise. NaN is a gap."""

    start: float
    end: float
    given: Array
    spans: Array


class VectorRun:
    """The state of a `ZakaiFilter`. The density has a row for each cell of θ."""

    def __init__(
        self,
        model: Diffusion,
        grid: Grid,
        paths: int,
        window: float,
        lookup: Lookup,
        reversal: Reversal | None,
        observed: str,
        rng: np.random.Generator,
    ) -> None:
        self._model = VectorModel(model, not is_nested(grid.state), not is_nested(grid.theta))
        self._grid, self._paths, self._window, self._lookup = grid, paths, window, lookup
        self._observed, self._rng = observed, rng
        self._shape = np.atleast_1d(grid.state_cells)
        _check_memory(self._shape.tolist(), np.atleast_1d(grid.theta_cells).tolist(), paths)
        self._theta_axes = [grid.thetas] if self._model.scalar_theta else grid.thetas
        self._x = lattice([grid.states] if self._model.scalar_state else grid.states)
        self._thetas = lattice(self._theta_axes)
        self._low, high = np.atleast_2d(grid.state).T
        self._reversal = VectorReversal(self._model, (high - self._low) / self._shape, reversal)
        self._noise = self._model.noise(len(self._model.observe(self._x)))
        density = self._model.initial(self._x, self._thetas)
        with np.errstate(divide="ignore"):
            self._log_density = normalised(np.log(density / density.sum(axis=1, keepdims=True)))
        self._steps: list[Step] = []
        self._time: float | None = None
        self._last = np.full((2, len(self._noise)), np.nan)  # each channel's latest time and Y
        self._rate, self._edge_mass = 0.0, np.zeros(len(self._x))

    def update(self, time: float, y: Value) -> None:
        time, y = as_number("time", time), as_observations(np.atleast_1d(y))
        if y.shape != self._noise.shape:
            raise ValueError(f"observe gives {len(self._noise)} channel(s), but y has {y.size}")
        level, start = self._observed == "level", time if self._time is None else self._time
        if time < start or (time == self._time and not level):
            raise ValueError(f"the time {time:g} does not come after {start:g}")
        if self._time is None:
            if not level and np.isnan(y).all():
                return
            few = (each[:, :: each.shape[1] // 40 + 1] for each in (self._x, self._thetas))
            self._rate = self._reversal.rate(time, *pairs(*few))
        given, spans = (y, np.ones_like(y)) if level else (y - self._last[1], time - self._last[0])
        # Nothing is stored until all has worked, so that an error leaves the filter as it was.
        steps, log_density, edge_mass = self._steps, self._log_density, self._edge_mass
        for step in self._pieces(Step(start, time, given, spans)):
            steps = [*steps, step]
            if step.end - steps[0].start > self._window:
                steps, log_density = [], self._advanced(log_density, steps, self._rng)
                edge_mass = np.maximum(edge_mass, self._mass_at_ends(np.exp(log_density)))
        self._steps, self._log_density, self._edge_mass = steps, log_density, edge_mass
        self._time = time
        self._last = np.where(np.isnan(y), self._last, [np.full_like(y, time), y])

    def extend(self, times: ArrayLike, y: ArrayLike) -> None:
        as_channel_readings(y, times, self._observed, len(self._noise))  # refuses bad input whole
        times = as_series(times)
        rows = zip(times, as_channels(y, len(times), len(self._noise)).T, strict=True)
        for time, values in progress(rows, "filtering", len(times)):
            self.update(time, values)

    def posterior(self, rng: np.random.Generator) -> Snapshot:
        now = self._log_density
        joint = np.exp(self._advanced(now, self._steps, rng) if self._steps else now)
        theta_mean, state_mean = self._thetas @ joint.sum(axis=1), self._x @ joint.sum(axis=0)
        of_theta = joint.sum(axis=1).reshape([len(axis) for axis in self._theta_axes])
        return Snapshot(
            float(theta_mean[0]) if self._model.scalar_theta else theta_mean,
            float(state_mean[0]) if self._model.scalar_state else state_mean,
            of_theta,
            joint.reshape(*of_theta.shape, *self._shape),
            self._warnings(of_theta, np.maximum(self._edge_mass, self._mass_at_ends(joint))),
        )

    def _pieces(self, step: Step) -> list[Step]:
        """A long step is cut by gaps, so that the paths can follow the drift."""
        needed = self._rate / _BEND_A_STEP
        if not self._model.model.autonomous:
            needed = max(needed, 0.5 / self._window)
        count = min(max(math.ceil((step.end - step.start) * needed), 1), _MAX_PIECES)
        times, gap = np.linspace(step.start, step.end, count + 1), step.given * np.nan
        gaps = [Step(times[k], times[k + 1], gap, step.spans) for k in range(count - 1)]
        return [*gaps, step._replace(start=times[-2])]

    def _advanced(self, log_density: Array, steps: list[Step], rng: np.random.Generator) -> Array:
        """Steps 2.1 and 2.3.2, for a few cells of θ at a time."""
        size = max(_PATHS_A_BATCH // (self._x.shape[1] * self._paths), 1)
        batches = (slice(first, first + size) for first in range(0, len(log_density), size))
        parts = [self._average(log_density[at], self._thetas[:, at], steps, rng) for at in batches]
        return normalised(np.concatenate(parts))

    def _average(
        self, log_density: Array, thetas: Array, steps: list[Step], rng: np.random.Generator
    ) -> Array:
        """Eqs. (6.6) and (6.7). Completing the square in h changes the exponent by a constant."""
        x, theta = pairs(self._x, thetas)
        exponent: Array = np.zeros(x.shape[1])
        for step in reversed(steps):
            if (seen := ~np.isnan(step.given)).any():
                given, spans = step.given[seen, None], step.spans[seen, None]
                misses = (given - self._model.observe(x)[seen] * spans) / self._noise[seen, None]
                exponent -= (misses**2 / spans).sum(axis=0) / 2
            ds = step.end - step.start
            exponent += self._reversal.potential(step.end, x, theta) * ds
            if step is steps[-1]:
                # Up to here the paths from one cell were alike.
                x, theta, exponent = (np.repeat(a, self._paths, -1) for a in (x, theta, exponent))
            x = self._reversal.step(step.end, x, theta, ds, rng)
        scale = np.maximum(log_density.max(axis=1, keepdims=True), -1e300)
        earlier = self._looked_up(np.exp(log_density - scale), x).reshape(*log_density.shape, -1)
        exponent = np.where(earlier > 0, exponent.reshape(earlier.shape), -1e300)
        largest = exponent.max(axis=-1)
        with np.errstate(divide="ignore"):
            average = np.log((earlier * np.exp(exponent - largest[..., None])).mean(axis=-1))
        return scale + largest + average

    def _looked_up(self, density: Array, x: Array) -> Array:
        """The density at the ends of the paths, which is 0 beyond the grid."""
        padded = np.pad(density.reshape(-1, *self._shape), [(0, 0)] + [(1, 2)] * len(x))
        strides = np.array(padded.strides[1:]) // padded.itemsize
        starts = np.repeat(np.arange(len(padded)) * padded[0].size, x.shape[1] // len(padded))
        position = (x - self._low[:, None]) / self._reversal.widths[:, None] + 0.5
        position = position.clip(0, self._shape[:, None] + 1)
        if self._lookup == "nearest":
            return padded.take(starts + strides @ (position + 0.5).astype(int))
        below = position.astype(int)
        shares, starts = (1 - (position - below), position - below), starts + strides @ below
        total = np.zeros(x.shape[1])
        for corner in product((0, 1), repeat=len(x)):
            weight = math.prod(shares[side][axis] for axis, side in enumerate(corner))
            total += weight * padded.take(starts + strides @ corner)
        return total

    def _mass_at_ends(self, joint: Array) -> Array:
        of_state = joint.sum(axis=0).reshape(self._shape)
        return np.array([of_state.take([0, -1], axis).sum() for axis in range(of_state.ndim)])

    def _warnings(self, of_theta: Array, edge_mass: Array) -> tuple[str, ...]:
        names = self._model.theta_names(of_theta.ndim)
        warnings = coarse_cell_warnings(of_theta, names)
        for i, (low, high) in enumerate(np.atleast_2d(self._grid.theta)):
            marginal = marginal_of(of_theta, i)
            warnings += theta_edge_warnings(self._theta_axes[i], marginal, low, high, names[i])
        for mass, name in zip(edge_mass, self._model.state_names(len(edge_mass)), strict=True):
            warnings += state_edge_warnings(mass, name)
        return warnings


def _check_memory(states: list[int], cells: list[int], paths: int) -> None:
    """Five copies of the density, and the working arrays of one cell's paths."""
    arrays = 5 * math.prod(cells) + (10 + 12 * len(states) + 3 * len(cells)) * paths
    refuse_if_too_large(states, cells, 8 * math.prod(states) * arrays)
