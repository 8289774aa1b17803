"""The global maximum of the likelihood: scan a grid, then climb from its peaks."""

from collections.abc import Iterable

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.scoring import Maximum, maximise
from hiddenstate.fitting.family import Family, free_coordinates
from hiddenstate.fitting.settled_gains import settled_sums
from hiddenstate.fitting.shared_gains import shared_sums

_SIGNAL_TO_NOISE = np.array([0.003, 0.03, 0.2, 1.0, 6.0, 100.0])
# Where the grid is this level, it cannot show the peaks, so every memory gets a climb.
_LEVEL = 1.0
_MANY, _LONG = 40, 20_000
# No climb has made up this much log-likelihood on the best point of the grid, plus a share of n.
_OUT_OF_REACH, _SHARE_OF_REACH = 6.0, 0.01
REACH = np.array([0.9, 1.0, 1.0, 1.0])


def bounds(family: Family, steps: Array) -> tuple[Array, Array]:
    _, lowest, highest = family.memory_range(steps)
    return np.array([lowest, 0, 0, -np.inf]), np.array([highest, np.inf, np.inf, np.inf])


def global_maximum(series: Array, steps: Array, family: Family, pinned: Array) -> Maximum:
    """For each row of `series`, with the coordinates in its row of `pinned` held."""
    starts, rows = _starting_points(series, steps, family, pinned)
    free = free_coordinates(pinned)

    def objective(values: Array, climbs: Indices) -> tuple[Array, Array, Array]:
        points = starts[climbs]
        points[:, free] = values
        run = family.run(series, steps, points, free, rows[climbs])
        return run.loglikelihood[:, 0], run.score[:, 0], run.information[:, 0]

    low, high = bounds(family, steps)
    found = maximise(objective, starts[:, free], low[free], high[free], REACH[free])
    starts[:, free] = found.point
    order = np.lexsort((-found.loglikelihood, rows))
    best = order[np.searchsorted(rows[order], np.arange(len(series)))]
    return Maximum(starts[best], found.loglikelihood[best], found.converged[best])


def _starting_points(
    series: Array, steps: Array, family: Family, pinned: Array
) -> tuple[Array, Indices]:
    memory = family.memory_range(steps)[0] if np.isnan(pinned[0, 0]) else pinned[0, :1]
    points, heights = _scan(series, steps, family, memory, pinned)
    best_ratio, profile = heights.argmax(axis=-1), heights.max(axis=-1)
    padded = np.pad(profile, ((0, 0), (1, 1)), constant_values=-np.inf)
    least = profile.max(axis=-1, keepdims=True) - _OUT_OF_REACH - _SHARE_OF_REACH * series.shape[1]
    peaked = (profile > padded[:, :-2]) & (profile >= padded[:, 2:]) & (profile >= least)
    rows, columns = np.nonzero(peaked | (profile >= profile.max(axis=-1, keepdims=True) - _LEVEL))
    return points[rows, columns, best_ratio[rows, columns]], rows


def _scan(
    series: Array, steps: Array, family: Family, memory: Array, pinned: Array
) -> tuple[Array, Array]:
    """The likelihood over memory × signal-to-noise, with mean and scale at their best values."""

    def observed_variance(state_var: float, noise_var: float) -> Array:
        law = family.law(np.median(steps), memory[:, None], state_var, noise_var, 0.0)
        return law.loading**2 * law.start_var + law.noise_var

    columns = (
        memory[:, None],
        _SIGNAL_TO_NOISE / observed_variance(1, 0),
        1 / observed_variance(0, 1),
        0.0,
    )
    grid = np.stack(np.broadcast_arrays(*columns), axis=-1)
    squares, log_determinant, score, information = (
        part.reshape(-1, *grid.shape[:2])
        for part in _sums(series, steps, family, grid.reshape(-1, 4))
    )
    count = (~np.isnan(series)).sum(axis=1)[:, None, None]
    held = pinned[:, None, None]
    shift = np.where(np.isnan(held[..., 3]), score / information, held[..., 3])
    scale = np.maximum(squares - shift * (2 * score - shift * information), 1e-300) / count
    points = np.stack(
        np.broadcast_arrays(grid[..., 0], grid[..., 1] * scale, grid[..., 2] * scale, shift), -1
    )
    if np.isnan(pinned[0, 1:3]).all():
        return points, -(log_determinant + count * np.log(scale)) / 2
    points = np.where(np.isnan(held), points, held)
    return points, family.run(series[:, None, None], steps, points).loglikelihood[..., 0]


def _sums(series: Array, steps: Array, family: Family, grid: Array) -> Iterable[Array]:
    """The squares, the log-determinant, and the mean's score and information, at each point."""
    if len(steps) == 1 and not np.isnan(series).any():
        if len(series) >= _MANY:
            return shared_sums(series, family.system(steps, grid, [3]))
        if series.shape[1] >= _LONG:
            system = family.system(steps, grid, [3])
            return np.stack([settled_sums(x, system) for x in series], axis=1)
    run = family.run(series[:, None], steps, grid, [3])
    parts = run.squares, run.log_determinant, run.score[..., 0], run.information[..., 0, 0]
    return [part[..., 0] for part in parts]
