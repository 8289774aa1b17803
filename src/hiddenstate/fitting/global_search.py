"""The global maximum of the likelihood: scan a grid, then climb from its peaks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.fitting.family import Family, typical_step
from hiddenstate.fitting.likelihood.climb import climb
from hiddenstate.fitting.likelihood.filters import Record, factorise

_SIGNAL_TO_NOISE = np.array([0.003, 0.03, 0.2, 1.0, 6.0, 100.0])
# Close pairs of times can show a noise that is far smaller still.
_WITH_CLOSE_PAIRS = np.r_[_SIGNAL_TO_NOISE, 3e3, 1e5]
# Beside error bars, the noise is tried at these multiples of their typical variance.
_BESIDE_ERRORS = np.array([0.05, 3.0, 300.0])
# Where the grid is this level, it cannot show the peaks, so every memory gets a climb.
_LEVEL = 1.0
# No climb has made up this much log-likelihood on the best point of the grid, plus a share of n.
_OUT_OF_REACH, _SHARE_OF_REACH = 6.0, 0.01
REACH = np.array([0.9, 1.0, 1.0, 1.0])


class Maxima(NamedTuple):
    """A row for each series."""

    point: Array  # memory, state_var, noise_var, the mean if it is estimated, and any coefficients
    height: Array  # the log-likelihood, less a constant


def bounds(family: Family, steps: Array) -> tuple[Array, Array]:
    _, lowest, highest = family.memory_range(steps)
    return np.array([lowest, 0, 0, -np.inf]), np.array([highest, np.inf, np.inf, np.inf])


def global_maximum(series: Array, steps: Array, family: Family, pinned: Array) -> Maxima:
    """The four coordinates for each row of `series`, with those in its row of `pinned` held."""
    records = [family.record(x, steps, mean) for x, mean in zip(series, pinned[:, 3], strict=True)]
    found = search(records, family, pinned[:, :3])
    if records[0].with_mean:
        return found
    return found._replace(point=np.column_stack([found.point, pinned[:, 3]]))


def search(records: Sequence[Record], family: Family, pinned: Array) -> Maxima:
    """The records share their times. `pinned` has three coordinates for each, NaN where free."""
    memory, lowest, highest = family.memory_range(records[0].steps)
    free = np.isnan(pinned[0])
    counts = np.array([len(r.x) - np.count_nonzero(np.isnan(r.x)) for r in records])
    points, heights = _scan(records, family, memory if free[0] else pinned[0, :1], pinned, counts)
    starts, rows = _peaks(points, heights, counts)
    ends = np.searchsorted(rows, np.arange(len(records) + 1)).tolist()
    found = np.array(
        [
            climb(record, starts[first:last], free, lowest, highest)
            for record, first, last in zip(records, ends, ends[1:], strict=False)
        ]
    )
    return Maxima(found[:, 1:], found[:, 0])


def _peaks(points: Array, heights: Array, counts: Indices) -> tuple[Array, Indices]:
    """The starting points, and the series that each is for."""
    profile = heights.max(axis=-1)
    fall = profile.max(axis=-1, keepdims=True) - profile
    peaked = fall <= _OUT_OF_REACH + _SHARE_OF_REACH * counts[:, None]
    peaked[:, 1:] &= profile[:, 1:] > profile[:, :-1]
    peaked[:, :-1] &= profile[:, :-1] >= profile[:, 1:]
    rows, columns = np.nonzero(peaked | (fall <= _LEVEL))
    return points[rows, columns, heights[rows, columns].argmax(axis=-1)], rows


def _scan(
    records: Sequence[Record], family: Family, memory: Array, pinned: Array, counts: Indices
) -> tuple[Array, Array]:
    """The likelihood by series, memory and split of the variance, with the scale at its best."""
    known = typical_known_var(records[0])
    grid = _grid(family, records[0].steps, memory, known)
    log_determinant, squares = _sums(records, [grid] * len(records))
    scale = squares / counts[:, None, None]
    points = np.empty((*scale.shape, 3))
    points[..., 0], points[..., 1:] = grid[..., 0], grid[..., 1:] * scale[..., None]
    if not known and np.isnan(pinned[0, 1:]).all():
        return points, -(log_determinant + counts[:, None, None] * np.log(scale)) / 2
    # Error bars and pinned variances cannot be scaled, so the points are put right and tried again.
    points[..., 2] = np.maximum(points[..., 2] + (scale - 1) * known, points[..., 2] / 10)
    points = np.where(np.isnan(pinned[:, None, None]), points, pinned[:, None, None])
    heights = -np.add(*_sums(records, points)) / 2
    return points, np.where(np.isfinite(heights), heights, -1e300)


def _grid(family: Family, steps: Array, memory: Array, known: float) -> Array:
    step = typical_step(steps)
    close_pairs = len(steps) > 1 and steps.min() < step / 10
    ratios = _WITH_CLOSE_PAIRS if close_pairs or known else _SIGNAL_TO_NOISE
    per_state_var, per_noise_var = family.variances(step, memory[:, None, None])
    noise = known * _BESIDE_ERRORS[:, None] if known else 1.0
    grid = np.empty((len(memory), np.size(noise), len(ratios), 3))
    grid[..., 0], grid[..., 2] = memory[:, None, None], noise / per_noise_var
    grid[..., 1] = ratios * (noise + known) / per_state_var
    return grid.reshape(len(memory), -1, 3)


def _sums(records: Sequence[Record], grids: Sequence[Array] | Array) -> tuple[Array, Array]:
    log_determinant, roots = np.empty((2, len(records), grids[0].size // 3))
    for row, (record, grid) in enumerate(zip(records, grids, strict=True)):
        log_determinant[row], factor = factorise(record, grid.reshape(-1, 3))
        roots[row] = factor[:, -1, -1]
    shape = len(records), *grids[0].shape[:2]
    return log_determinant.reshape(shape), (roots * roots).reshape(shape)


def typical_known_var(record: Record) -> float:
    """The median of the squared error bars that are not zero, or 0."""
    if not record.known_var.any():
        return 0.0
    return float(np.median(record.known_var[record.known_var > 0]))
