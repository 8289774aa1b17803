"""A diffusion of any dimension on a product grid, moved along one axis at a time."""

import math
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.grid.kernels.stencil_loops import REACH, Mesh, advance_cells, moves_needed
from hiddenstate.core.grid.kernels.weights import LEAST_EXPONENT, MAX_SUBSTEPS, TOO_FAST
from hiddenstate.core.grid.model import Model, lattice
from hiddenstate.core.threads import thread_count

# The user's functions see about this many points in a call, which keeps them in the cache.
_POINTS_A_CALL = 65_536
# Moves × nodes × cells. One step of this size would take minutes.
_MAX_WORK_A_STEP = 1e11
_FIRST_DERIVATIVE = np.array([-1, 9, -45, 0, 45, -9, 1]) / 60


class Stencil:
    """For one series. Groups of the values of θ are shared among the cores."""

    weights_a_call = sys.maxsize  # each call builds its stencils anew
    least_exponent = -1e300  # they are cut below their own peak instead

    def __init__(
        self,
        model: Model,
        axes: Sequence[Array],
        thetas: Array,
        absorbing: Sequence[bool],
        mass: Array,
        signals: Array,
        reported: Array,
    ) -> None:
        self._model, self._thetas, self._x = model, thetas, lattice(axes)
        self._mesh = _mesh([len(axis) for axis in axes], absorbing, signals, reported)
        self._derivatives = _derivatives(self._mesh)
        # The slope and curvature of each coordinate, as a function of the node's number.
        self._gaps = lattice([np.gradient(axis) for axis in axes])
        self._bends = lattice([np.pad(np.diff(axis, 2), 1) for axis in axes])
        self._mass = np.ascontiguousarray(mass)
        self._mass *= self._mesh.inner[list(absorbing)].prod(axis=0)
        self._held: list[tuple[Array, Array, Array]] = []
        self._cores = thread_count()
        self._pool = ThreadPoolExecutor(self._cores)

    def hold(self, t: float) -> None:
        """Use the coefficients of this time from now on."""
        self._held, self._time = [self._coefficients(t, group) for group in self._groups()], t

    def keep(self, cells: Indices) -> None:
        self._mass, self._thetas = self._mass[cells], self._thetas[:, cells]
        if self._held:
            self.hold(self._time)

    def move(self, steps: Array, exponents: Array, t: float | None, moments: bool) -> Array:
        """With the coefficients at t, or with those held. Moments cost little, so all are taken."""
        peaks = exponents.max(axis=1)
        likelihoods = np.exp(np.maximum(exponents[..., 0] - peaks, LEAST_EXPONENT))
        width = 2 * (1 + len(self._mesh.signals) + len(self._mesh.values))
        most_moves = np.clip(_MAX_WORK_A_STEP / self._mass.size, 1000, MAX_SUBSTEPS)
        out, running = np.empty((len(self._mass), len(steps), width)), []
        for index, group in enumerate(self._groups()):
            moves = self._held[index] if t is None else self._coefficients(t, group)
            if moves[2].max() * steps.max() > most_moves:
                raise ValueError(TOO_FAST)
            mixing = self._derivatives if moves[2][:, -1].any() else None
            move = partial(advance_cells, self._mass[group], *moves, mixing, self._mesh)
            running.append(self._pool.submit(move, steps, likelihoods, out[group]))
        for task in running:
            task.result()
        out[..., 0] = np.log(out[..., 0]) + peaks.T
        return out.swapaxes(1, 2)

    def _groups(self) -> list[slice]:
        count = self._thetas.shape[1]
        size = max(min(_POINTS_A_CALL // self._x.shape[1], count // (2 * self._cores)), 1)
        return [slice(first, first + size) for first in range(0, count, size)]

    def _coefficients(self, t: float, group: slice) -> tuple[Array, Array, Array]:
        """The drift and covariance of the node's number, by Itô's formula, and their speeds."""
        axes, gaps = len(self._x), self._gaps
        points = self._x[:, None], self._thetas[:, group, None]
        drift = self._model.drift(t, *points).swapaxes(0, 1)
        covariance = self._model.covariance(t, *points)
        covariance = np.ascontiguousarray(np.moveaxis(covariance, 2, 0) / (gaps[:, None] * gaps))
        variance = covariance[:, range(axes), range(axes)]
        drift = np.ascontiguousarray((drift - variance * self._bends / 2) / gaps)
        speeds = np.empty((len(drift), axes + 1))
        speeds[:, :axes] = moves_needed(np.abs(drift).max(axis=2), variance.max(axis=2))
        mixed = covariance[:, ~np.eye(axes, dtype=bool)]
        speeds[:, axes] = 2 * np.abs(mixed).max(axis=(1, 2), initial=0)
        return drift, covariance, speeds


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
    last = numbers.max()
    targets = numbers + np.arange(-REACH, REACH + 1)[:, None]
    mirrored = last - np.abs(last - np.abs(targets))
    on_end = (targets == 0) | (targets == last)
    leaving, node = np.nonzero((mirrored != targets) | (on_end & absorbs))
    joined = mirrored[leaving, node] - numbers[node] + REACH
    sign = np.where(on_end[leaving, node], 0, -1 if absorbs else 1)
    return np.column_stack([np.full_like(node, axis), node + margin, leaving, joined, sign])
