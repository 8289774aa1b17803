"""The optimal filter of a `Diffusion` on a product grid, for many values of θ at once."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.grid.filter import node_widths
from hiddenstate.core.grid.kernel import LEAST_EXPONENT, MAX_SUBSTEPS, TOO_FAST
from hiddenstate.core.grid.readings import Readings, least_variance
from hiddenstate.core.grid.vector.kernel import REACH, Mesh, advance_cells, moves_needed
from hiddenstate.core.grid.vector.model import UNUSED, VectorModel, lattice, pairs

# The user's functions see about this many points in a call, which keeps them in the cache.
_POINTS_A_CALL = 65_536
# Moves × nodes × cells. One step of this size would take minutes.
_MAX_WORK_A_STEP = 1e11
_FIRST_DERIVATIVE = np.array([-1, 9, -45, 0, 45, -9, 1]) / 60


class CellSteps(NamedTuple):
    """The first axis is the cell of θ and the last is the step. Moments come in twos."""

    loglikelihood: Array
    negative_share: Array
    forecast: Array  # of h(X) less its centre, before the reading: 2 × channels between
    state: Array  # of what is reported, less its centre
    edge_mass: Array  # axes between


class VectorFilter:
    """`thetas` has a column for each cell. The ends of an axis reflect unless they absorb."""

    def __init__(
        self,
        model: VectorModel,
        nodes: Sequence[Array],
        thetas: Array,
        absorbing: Sequence[bool],
        report: Callable[[Array], Array] | None = None,
    ) -> None:
        self.model, self.thetas, self.x = model, thetas, lattice(nodes)
        shape = [len(axis) for axis in nodes]
        self.signals = model.observe(self.x)
        self.least_variance = np.array(
            [least_variance(signal.reshape(shape)).ravel() for signal in self.signals]
        )
        reported = self.x if report is None else model.of_state("report", report, self.x)
        # Moments about a centre keep their digits when the state lies far from 0.
        self.signal_centre, self.state_centre = _centre(self.signals), _centre(reported)
        self._mesh = _mesh(
            shape, absorbing, self.signals - self.signal_centre, reported - self.state_centre
        )
        self._derivatives = _derivatives(self._mesh)
        # The slope and curvature of each coordinate, as a function of the node's number.
        self._gaps = lattice([np.gradient(axis) for axis in nodes])
        self._bends = lattice([np.pad(np.diff(axis, 2), 1) for axis in nodes])
        volumes = reduce(np.multiply.outer, map(node_widths, nodes)).ravel()
        self._mass = model.initial(self.x, thetas) * volumes
        self._mass /= self._mass.sum(axis=1, keepdims=True)
        self._mass *= self._mesh.inner[list(absorbing)].prod(axis=0)
        self._fixed: list[tuple[Array, Array, Array]] = []
        self.is_autonomous = True
        try:
            self._regroup()
        except Exception:
            if model.model.autonomous:
                raise
            # The functions do use t. Any other fault will show again at the first step.
            self.is_autonomous = False

    def keep(self, cells: Indices) -> None:
        """Go on with these cells only."""
        self._mass, self.thetas = self._mass[cells], self.thetas[:, cells]
        self._regroup()

    def _regroup(self) -> None:
        count = self.thetas.shape[1]
        size = max(min(_POINTS_A_CALL // self.x.shape[1], count // (2 * _threads())), 1)
        self._groups = [slice(first, first + size) for first in range(0, count, size)]
        if self.is_autonomous:
            t = 0.0 if self.model.model.autonomous else UNUSED
            self._fixed = [self._coefficients(t, group) for group in self._groups]

    def advance(self, readings: Readings) -> CellSteps:
        """Coefficients that depend on time are held at the middle of each step."""
        steps, channels = np.diff(readings.times), len(self.signals)
        likelihoods, constants = self._likelihoods(readings)
        width = 2 * (1 + channels + len(self._mesh.values))
        most_moves = np.clip(_MAX_WORK_A_STEP / self._mass.size, 1000, MAX_SUBSTEPS)
        whole = (
            [slice(0, len(steps))] if self._fixed else [slice(k, k + 1) for k in range(len(steps))]
        )
        outs = [np.empty((len(self._mass), len(steps[part]), width)) for part in whole]
        with ThreadPoolExecutor(_threads()) as pool:
            for part, out in zip(whole, outs, strict=True):
                middle, running = readings.times[part.start] + steps[part.start] / 2, []
                for index, group in enumerate(self._groups):
                    moves = self._fixed[index] if self._fixed else self._coefficients(middle, group)
                    if moves[2].max() * steps[part].max() > most_moves:
                        raise ValueError(TOO_FAST)
                    mixing = self._derivatives if moves[2][:, -1].any() else None
                    move = partial(advance_cells, self._mass[group], *moves, mixing, self._mesh)
                    running.append(pool.submit(move, steps[part], likelihoods[part], out[group]))
                for task in running:
                    task.result()
        found = np.concatenate(outs, axis=1).reshape(len(self._mass), len(steps), -1, 2)
        found, axes = found.transpose(0, 3, 2, 1), len(self.x)
        return CellSteps(
            np.log(found[:, 0, 0]) + constants,
            found[:, 1, 0],
            found[:, :, 1 : 1 + channels],
            found[:, :, 1 + channels : -axes],
            found[:, 0, -axes:],
        )

    def _likelihoods(self, readings: Readings) -> tuple[Array, Array]:
        """For each step and node, scaled to a peak of 1, and the logarithm of each scale."""
        exponent = np.zeros((readings.given.shape[1], self.x.shape[1]))
        for channel, noise in enumerate(self.model.noise(len(self.signals))):
            seen = ~np.isnan(readings.given[channel])
            spans, values = (
                readings.spans[channel, seen, None],
                readings.values[channel, seen, None],
            )
            variance = noise**2 / spans
            if self.least_variance[channel].max() > variance.min(initial=np.inf):
                variance = np.maximum(variance, self.least_variance[channel])
            squares = (values - self.signals[channel]) ** 2 / variance
            exponent[seen] -= (squares + np.log(2 * math.pi * variance * spans**2)) / 2
        peaks = exponent.max(axis=1)
        return np.exp(np.maximum(exponent - peaks[:, None], LEAST_EXPONENT)), peaks

    def _coefficients(self, t: float, group: slice) -> tuple[Array, Array, Array]:
        """The drift and covariance of the node's number, by Itô's formula, and their speeds."""
        (axes, size), gaps = self.x.shape, self._gaps
        points = pairs(self.x, self.thetas[:, group])
        drift = self.model.drift(t, *points).reshape(axes, -1, size).swapaxes(0, 1)
        covariance = self.model.covariance(t, *points)
        covariance = covariance.reshape(axes, axes, -1, min(covariance.shape[2], size))
        covariance = np.ascontiguousarray(np.moveaxis(covariance, 2, 0) / (gaps[:, None] * gaps))
        variance = covariance[:, range(axes), range(axes)]
        drift = np.ascontiguousarray((drift - variance * self._bends / 2) / gaps)
        speeds = np.empty((len(drift), axes + 1))
        speeds[:, :axes] = moves_needed(np.abs(drift).max(axis=2), variance.max(axis=2))
        mixed = covariance[:, ~np.eye(axes, dtype=bool)]
        speeds[:, axes] = 2 * np.abs(mixed).max(axis=(1, 2), initial=0)
        return drift, covariance, speeds


def _centre(values: Array) -> Array:
    return np.take_along_axis(values, np.abs(values).argmin(axis=1)[:, None], axis=1)


def _mesh(shape: list[int], absorbing: Sequence[bool], signals: Array, reported: Array) -> Mesh:
    strides = np.array([math.prod(shape[axis + 1 :]) for axis in range(len(shape))])
    margin, numbers = REACH * strides[0], np.indices(shape).reshape(len(shape), -1)
    inner = ((numbers > 0) & (numbers < np.array(shape)[:, None] - 1)).astype(float)
    folds = np.concatenate(
        [_folds(axis, numbers[axis], margin, absorbs) for axis, absorbs in enumerate(absorbing)]
    )
    return Mesh(strides, inner, folds, signals, np.vstack([reported, 1 - inner]))


def _derivatives(mesh: Mesh) -> Array:
    (axes, size), margin = mesh.inner.shape, REACH * mesh.strides[0]
    weights = np.zeros((axes, 2 * REACH + 1, size + 2 * margin))
    weights[..., margin:-margin] = _FIRST_DERIVATIVE[:, None]
    axis, node, leaving, joined, sign = mesh.folds.T
    weights[axis, joined, node] += sign * weights[axis, leaving, node]
    weights[axis, leaving, node] = 0.0
    return weights


def _folds(axis: int, numbers: Indices, margin: int, absorbs: bool) -> Indices:
    """The method of images: what passes an end comes back mirrored, or is taken off."""
    last, targets = numbers.max(), numbers + np.arange(-REACH, REACH + 1)[:, None]
    mirrored = last - np.abs(last - np.abs(targets))
    on_end = (targets == 0) | (targets == last)
    leaving, node = np.nonzero((mirrored != targets) | (on_end & absorbs))
    joined = mirrored[leaving, node] - numbers[node] + REACH
    sign = np.where(on_end[leaving, node], 0, -1 if absorbs else 1)
    return np.column_stack([np.full_like(node, axis), node + margin, leaving, joined, sign])


def _threads() -> int:
    """The cores that this process may use, unless OMP_NUM_THREADS asks for fewer."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(min(cores or 1, int(asked)), 1) if asked.isdigit() else cores or 1
