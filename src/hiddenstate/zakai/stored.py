"""Algorithm 6.3 with the reversed paths computed ahead, as the paper's comments allow.

It serves many data sets of an autonomous model at even times. Each cell keeps a store of paths,
and takes R of them at a new random place for every window and data set. `ZakaiFilter` is the plain
version that this one is tested against.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from hiddenstate.core.arrays import Array
from hiddenstate.core.grid.diffusion import Diffusion
from hiddenstate.core.grid.posterior import cell_centres
from hiddenstate.zakai.algorithm import (
    Grid,
    Lookup,
    Snapshot,
    advance,
    initial_log_density,
    normalised,
    reverse,
    snapshot,
)
from hiddenstate.zakai.reversal import Reversal
from hiddenstate.zakai.stored_kernel import follow

_STORED_VALUES = 2048  # for each cell: paths × steps of a window
_FEWEST_STORED = 512
_WINDOWS_A_BLOCK = 128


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
        self.model, self.reversal, self.grid, self.step, self.window = (
            model,
            reversal,
            grid,
            step,
            window,
        )
        self.paths, self.lookup, self.hopeless = paths, lookup, hopeless
        normals = _balanced_normals(
            window, max(_STORED_VALUES // window, _FEWEST_STORED, 4 * paths), rng
        )
        # The store is a ring, so that every path is used equally often.
        normals = np.hstack([normals, normals[:, : paths - 1]])
        self.store = np.empty(
            (grid.theta_cells, grid.state_cells, window + 1, normals.shape[1]), np.float32
        )
        times = step * np.arange(window + 1)
        for j in range(grid.theta_cells):
            part = slice(j, j + 1)
            end, cost, signals = reverse(model, reversal, grid, times, normals, part)
            # Single precision holds each path's difference from one that stays where it starts.
            self.signal = np.array(signals[-1][:, 0])
            still = self.signal[:, None] ** 2 * (window * step / (2 * model.noise**2))
            fields = [end, cost + still, *(h - self.signal[:, None] for h in signals[:-1])]
            for index, field in enumerate(fields):
                self.store[part, :, index] = field
        ends = self.store[:, :, 0]
        self.reach = np.stack([np.floor(ends.min(axis=-1)), np.ceil(ends.max(axis=-1))], -1).astype(
            np.int64
        )

    def run(self, y: Array, rng: np.random.Generator) -> Run:
        increments, grid = np.diff(y) / self.model.noise**2, self.grid
        windows, rest = divmod(len(increments), self.window)
        log_density = initial_log_density(self.model, grid)
        scales = log_density.max(axis=1)
        density = np.pad(np.exp(log_density - scales[:, None]), ((0, 0), (1, 2))).astype(np.float32)
        whole = increments[: windows * self.window].reshape(windows, self.window)
        blocks = [
            self._block(density, scales, whole[first : first + _WINDOWS_A_BLOCK], rng)
            for first in range(0, windows, _WINDOWS_A_BLOCK)
        ]
        of_theta, of_state = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
        with np.errstate(divide="ignore"):
            log_density = normalised(scales[:, None] + np.log(density[:, 1:-2]))
        if rest:
            normals = rng.standard_normal((rest, *log_density.shape, self.paths))
            last = reverse(
                self.model, self.reversal, grid, self.step * np.arange(rest + 1), normals
            )
            log_density = advance(log_density, last, increments[-rest:], self.lookup)
        edge_mass = of_state[:, [0, -1]].sum(axis=1).max(initial=0)
        return Run(snapshot(grid, log_density, edge_mass), of_theta, of_state @ grid.states)

    def _block(
        self, density: Array, scales: Array, increments: Array, rng: np.random.Generator
    ) -> tuple[Array, Array]:
        """One θ at a time, so that its store stays in the cache. Returns both marginals."""
        rows, seeds = np.flatnonzero(scales > -np.inf), rng.integers(2**63, size=len(scales))
        history = np.empty((len(rows), len(increments), len(self.signal)), np.float32)
        growth = np.empty(history.shape[:2])
        half_span = self.window * self.step / (2 * self.model.noise**2)
        still = self.signal * (increments.sum(axis=1, keepdims=True) - self.signal * half_span)
        still = np.exp(np.maximum(still - still.max(axis=1, keepdims=True), -600))
        for place, j in enumerate(rows):
            follow(
                density[j],
                self.store[j],
                self.reach[j],
                still,
                increments,
                self.paths,
                self.lookup == "linear",
                seeds[j],
                history[place],
                growth[place],
            )
        running = scales[rows, None] + np.cumsum(growth, axis=1)
        weights = np.exp(running - running.max(axis=0))
        scales[rows] = running[:, -1] - running[:, -1].max()
        scales[scales < -self.hopeless] = -np.inf
        of_theta = np.zeros((len(increments), len(scales)))
        of_theta[:, rows] = (weights * history.sum(axis=-1)).T
        of_state = (weights.T[:, None].astype(np.float32) @ history.swapaxes(0, 1))[:, 0]
        total = np.maximum(of_theta.sum(axis=1, keepdims=True), 1e-300)
        return of_theta / total, of_state / total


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
