"""Algorithm 6.3 with the reversed paths computed ahead, as the paper's comments allow.

It serves many data sets of a scalar, autonomous model at even times. Each cell keeps a store of
paths, and takes R of them at a new random place for every window and data set. `ZakaiFilter` is
the plain version that this one is tested against.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from hiddenstate.core.arrays import Array, Indices, aligned_zeros
from hiddenstate.core.elementary import exponentiate
from hiddenstate.core.grid.diffusion import Diffusion
from hiddenstate.core.grid.results import cell_centres
from hiddenstate.zakai.cells import Grid, Snapshot
from hiddenstate.zakai.recursion import Lookup, Recursion, ReversedPaths, Step, normalised
from hiddenstate.zakai.reversal import Reversal
from hiddenstate.zakai.stored_kernel import CELL, WIDEST, Block, Room, Store, follow
from hiddenstate.zakai.stored_vectors import LANES, SHORT

_STORED_VALUES = 2048  # for each cell: paths × steps of a window
_FEWEST_STORED = 512
_WINDOWS_A_BLOCK = 128
_LOST = -1e30  # the cost of a path that leaves the grid


class Run(NamedTuple):
    final: Snapshot
    theta_probabilities: Array  # after each whole window
    state_means: Array


class StoredPaths:
    """A θ is dropped once its logarithm falls `hopeless` behind the best."""

    def __init__(
        self,
        model: Diffusion,
        reversal: Reversal,
        grid: Grid,
        step: float,
        window: int,
        paths: int,
        lookup: Lookup,
        hopeless: float,
        rng: np.random.Generator,
    ) -> None:
        self.recursion, self.grid = Recursion(model, grid, paths, lookup, reversal), grid
        self.step, self.window, self.paths = step, window, paths
        self.lookup, self.hopeless = lookup, hopeless
        count = max(_STORED_VALUES // window, _FEWEST_STORED, 4 * paths)
        normals = _balanced_normals(window, count, rng)
        count = normals.shape[1]
        # The store is a ring, so that every path is used equally often.
        self._places, vectors = count, math.ceil((count + paths + LANES) / LANES)
        normals = normals[:, np.arange(vectors * LANES) % count]
        self.initial, self.noise_var = self.recursion.initial(), model.noise**2
        (self.signal,) = self.recursion.model.observe(self.recursion.x)
        self.half_span = window * step / (2 * self.noise_var)
        fields = 2 + max(self.moving_signals, SHORT) + (lookup == "linear")
        room = aligned_zeros(
            (grid.theta_cells, grid.state_cells * vectors, fields, LANES), np.float32
        )
        self.stores = [
            self._stored(self.reversed_paths(normals, slice(j, j + 1)), own)
            for j, own in enumerate(room)
        ]

    @property
    def moving_signals(self) -> int:
        """The last increment of a window meets h at the cell itself, the same for every path."""
        return self.window - 1

    def steps(self, increments: Array) -> list[Step]:
        span = np.array([self.step])
        return [
            Step(k * self.step, (k + 1) * self.step, given, span)
            for k, given in enumerate(increments[:, None])
        ]

    def reversed_paths(self, normals: Array, part: slice = slice(None)) -> ReversedPaths:
        """The first axis of `normals` is the step, the latest first."""
        draws, steps = iter(normals), self.steps(np.zeros(len(normals)))
        return self.recursion.reverse(steps, lambda _: np.array(next(draws), ndmin=4), part)

    def _stored(self, paths: ReversedPaths, room: Array) -> Store:
        """Single precision holds each path's difference from one that stays where it starts."""
        signal, squares = self.signal[:, None], np.zeros(paths.end.shape[1:])
        for k, (along,) in enumerate(paths.signals[: self.moving_signals]):
            room[:, 2 + k] = ((along - signal) / math.log(2)).reshape(-1, LANES)
            squares += along**2
        squares -= self.moving_signals * signal**2
        costs = (paths.potential - squares * (self.step / (2 * self.noise_var))) / math.log(2)
        ends, linear = paths.end[0, 0].astype(np.float32), self.lookup == "linear"
        read = ends if linear else np.floor(ends + np.float32(0.5))
        inside = (read > 0) & (read < len(ends) + 1)
        cells = self._cells(ends, read, inside)
        origins = cells["origin"][:, None].astype(np.float32)
        from_origin = (inside * (read - origins)).reshape(-1, LANES)
        room.view(np.int32)[:, 0] = from_origin
        room[:, 1] = np.where(inside, costs, _LOST).reshape(-1, LANES)
        if linear:
            room[:, -1] = from_origin - np.floor(from_origin)
        return Store(room, cells, self.paths, self._places, linear, self.half_span)

    def _cells(self, ends: Array, read: Array, inside: Array) -> Any:
        cells, places = np.empty(len(ends), CELL), np.arange(1, len(ends) + 1)
        cells["state"], cells["signal"] = self.grid.states, self.signal
        cells["first"], cells["last"] = np.floor(ends.min(axis=1)), np.ceil(ends.max(axis=1))
        cells["origin"] = np.floor(np.where(inside, read, len(ends) + 1).min(axis=1))
        cells["width"] = np.ceil(np.where(inside, read, 0).max(axis=1)) + 1 - cells["origin"]
        furthest = np.maximum.accumulate(cells["last"])
        nearest = np.minimum.accumulate(cells["first"][::-1])[::-1]
        cells["first_reader"] = np.searchsorted(furthest, places)
        cells["last_reader"] = np.searchsorted(nearest, places, "right") - 1
        return cells

    def patience(self, y: Array) -> float:
        """How far behind a θ may fall on this data set."""
        return self.hopeless

    def run(self, y: Array, rng: np.random.Generator) -> Run:
        return self.run_all([y], [rng])[0]

    def run_all(self, ys: Iterable[Array], rngs: Iterable[np.random.Generator]) -> list[Run]:
        """Data sets of one length, each with its own draws: the same results as one by one.

        They go through a block of windows together, one θ at a time, so its store stays cached.
        """
        runs = _Runs(self, list(ys), list(rngs))
        room = Room.of(self.grid.state_cells, self.paths)
        for first in range(0, runs.windows, _WINDOWS_A_BLOCK):
            part = slice(first, first + _WINDOWS_A_BLOCK)
            block = runs.start_block(part)
            order = runs.by_position()
            for j, is_alive in enumerate(-np.inf < runs.scales[order].T):
                if is_alive.any():
                    follow(runs.densities, order[is_alive], j, block, self.stores[j], room)
            for row, history in enumerate(block.history):
                runs.end_block(row, part, history)
        return [runs.finish(row) for row in range(len(runs.scales))]


class _Runs:
    """Data sets on their way, one a row. Each θ has a density whose top is 1, and a log scale."""

    def __init__(
        self, paths: StoredPaths, ys: list[Array], rngs: list[np.random.Generator]
    ) -> None:
        self._paths, self._rngs = paths, rngs
        rows, (thetas, cells) = len(ys), paths.initial.shape
        increments = np.diff(ys)
        self.windows = increments.shape[1] // paths.window
        whole, self._rest = np.split(increments, [self.windows * paths.window], axis=1)
        self._increments = whole.reshape(rows, self.windows, paths.window) / paths.noise_var
        self._hopeless = [paths.patience(y) for y, _ in zip(ys, rngs, strict=True)]
        tops = paths.initial.max(axis=1)
        self.scales = np.tile(tops, (rows, 1))
        self.densities = np.zeros((rows, thetas, cells + 2 + WIDEST), np.float32)
        self._inside = self.densities[..., 1 : cells + 1]
        self._inside[:] = np.exp(paths.initial - tops[:, None])
        self._of_theta = np.zeros((rows, self.windows, thetas))
        self._state_means = np.empty((rows, self.windows))
        self._edge_mass = np.zeros(rows)

    def by_position(self) -> Indices:
        """The rows, in an order in which neighbours read the same cells."""
        likeliest = self._inside[np.arange(len(self.scales)), self.scales.argmax(axis=1)]
        return np.argsort(likeliest.argmax(axis=1))

    def start_block(self, part: slice) -> Block:
        paths, increments = self._paths, self._increments[:, part]
        (rows, windows, steps), thetas = increments.shape, self.scales.shape[1]
        totals = increments.sum(axis=2)
        likeliest = np.clip(totals / (2 * paths.half_span), paths.signal.min(), paths.signal.max())
        with_tops = np.stack([totals, likeliest * (totals - likeliest * paths.half_span)], axis=-1)
        padded = np.zeros((rows, windows, max(steps, SHORT)), np.float32)
        padded[..., :steps] = increments
        seeds = np.array([rng.integers(2**63, size=thetas) for rng in self._rngs])
        return Block(padded, with_tops, seeds, np.empty((rows, thetas, 4, windows)))

    def end_block(self, row: int, part: slice, history: Array) -> None:
        scales = self.scales[row]
        alive = np.flatnonzero(scales > -np.inf)
        growth, mass, moment, at_edges = history[alive].swapaxes(0, 1)
        running = scales[alive, None] + np.cumsum(np.log(growth), axis=1)
        scales[alive] = running[:, -1] - running[:, -1].max()
        scales[scales < -self._hopeless[row]] = -np.inf
        weights = np.maximum(running - running.max(axis=0), -600)
        exponentiate(weights.reshape(-1))
        weights /= np.maximum((weights * mass).sum(axis=0), 1e-300)
        self._of_theta[row][part, alive] = (weights * mass).T
        self._state_means[row, part] = (weights * moment).sum(axis=0)
        self._edge_mass[row] = max(self._edge_mass[row], (weights * at_edges).sum(axis=0).max())

    def finish(self, row: int) -> Run:
        """The steps after the last whole window take fresh paths."""
        paths, scales, rest = self._paths, self.scales[row], self._rest[row]
        with np.errstate(divide="ignore"):
            log_density = normalised(scales[:, None] + np.log(self._inside[row]))
        if len(rest):
            alive = np.flatnonzero(scales > -np.inf)
            part = slice(alive[0], alive[-1] + 1)
            shape = len(rest), *log_density[part].shape, paths.paths
            last = paths.reversed_paths(self._rngs[row].standard_normal(shape), part)
            averaged = paths.recursion.average(log_density[part], last, paths.steps(rest))
            log_density[part] = normalised(averaged)
        final = paths.recursion.snapshot(log_density, self._edge_mass[row])
        return Run(final, self._of_theta[row], self._state_means[row])


def _balanced_normals(steps: int, count: int, rng: np.random.Generator) -> Array:
    """Increments whose sums are evenly spread quantiles, and whose first two moments are exact.

    A store is used thousands of times, so a chance drift in it would not average out.
    """
    half = count // 2
    draws = np.column_stack(
        [ndtri(cell_centres(0.5, 1, half)), rng.standard_normal((half, steps - 1))]
    )
    columns = np.linalg.qr(draws)[0] * math.sqrt(half)
    rotation = np.linalg.qr(np.column_stack([np.ones(steps), np.eye(steps)[:, 1:]]))[0]
    return rng.permutation(np.vstack([columns, -columns]) @ rotation.T).T
