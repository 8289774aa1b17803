"""The likelihood on a grid, by series, by memory and by the variances of signal and noise."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.scalar.bank import MOST_NODES, Bank
from hiddenstate.core.kalman.scalar.filters import Record, factorise, stacked
from hiddenstate.core.kalman.scalar.laws import AUTOREGRESSION
from hiddenstate.fitting.family import ModelFamily, typical_step
from hiddenstate.fitting.likelihood.climb import climb

_SIGNAL_TO_NOISE = [0.003, 0.03, 0.2, 1.0, 6.0, 100.0]
# A long record can show a fainter signal, and close pairs of times a fainter noise.
_FAINT_SIGNAL, _FAINT_NOISE, _LONG = [1e-4], [3e3, 1e5], 5000
# As shares of the variance that the series would have as white noise.
_SIGNALS = np.array([0.001, 0.01, 0.05, 0.2, 0.6, 1.5, 10.0])
_NOISES = np.array([1.0, 0.4, 0.05, 0.001])
_FEWEST_TO_SHARE = 4


def scan_ratios(
    records: Sequence[Record], family: ModelFamily, memory: Array, counts: Indices, noisy: bool
) -> tuple[Array, Array]:
    """The points and their heights, where the best scale for each ratio has a closed form."""
    steps, step = records[0].steps, typical_step(records[0].steps)
    close_pairs = len(steps) > 1 and bool(steps.min() < step / 10)
    long = family.cumulative or len(records[0].x) >= _LONG
    ratios = _FAINT_SIGNAL * long + _SIGNAL_TO_NOISE + _FAINT_NOISE * close_pairs
    grid = _grid(
        family, step, memory, np.array(ratios if noisy else [1.0]), np.full(1, float(noisy))
    )
    if _can_share_gains(records, grid, counts):
        log_determinant, squares = _shared_sums(records, grid)
    else:
        log_determinant, squares = _sums(records, [grid] * len(records))
    scale = squares / counts[:, None, None]
    # The two ways differ in their last digits, and a fit must not depend on which was taken.
    fraction, exponent = np.frexp(scale)
    rounded = np.ldexp(fraction.astype(np.float32).astype(float), exponent)
    points = np.empty((*scale.shape, 3))
    points[..., 0], points[..., 1:] = grid[..., 0], grid[..., 1:] * rounded[..., None]
    return points, _finite(-(log_determinant + counts[:, None, None] * np.log(scale)) / 2)


def scan_variances(
    records: Sequence[Record], family: ModelFamily, memory: Array, pinned: Array
) -> tuple[Array, Array]:
    """The same with error bars or a pinned variance, which cannot be scaled."""
    step, grids = typical_step(records[0].steps), []
    for record, held in zip(records, pinned, strict=True):
        known = typical_known_var(record)
        white = white_noise(record, family)[3] * family.variances(step, memory[-1])[1]
        signals = (white + known) * (_SIGNALS if np.isnan(held[1]) else np.ones(1))
        noises = max(white, known / 30) * (_NOISES if np.isnan(held[2]) else np.ones(1))
        grids.append(np.where(np.isnan(held), _grid(family, step, memory, signals, noises), held))
    return np.array(grids), _finite(-np.add(*_sums(records, grids)) / 2)


def typical_known_var(record: Record) -> float:
    """The median of the squared error bars that are not zero, or 0."""
    if not record.known_var.any():
        return 0.0
    return float(np.median(record.known_var[record.known_var > 0]))


def white_noise(record: Record, family: ModelFamily) -> Array:
    """The best fit with no signal, as `climb` gives it."""
    per_noise_var = family.variances(typical_step(record.steps), 0.5)[1]
    start = np.array([[0.5, 0.0, np.nanmean(record.x**2) / per_noise_var]])
    if not family.cumulative:
        # Without a signal the times do not matter, and even steps are quicker.
        record = record._replace(kind=AUTOREGRESSION, steps=np.ones(1))
    return climb(record, start, np.array([False, False, True]), 0.5, 0.5)


def _finite(heights: Array) -> Array:
    """Without noise, readings at one time have no density."""
    return np.where(np.isfinite(heights), heights, -1e300)


def _grid(family: ModelFamily, step: float, memory: Array, signals: Array, noises: Array) -> Array:
    """The points at which signal and noise add these variances to a typical observation."""
    per_state_var, per_noise_var = family.variances(step, memory[:, None, None])
    grid = np.empty((len(memory), len(signals), len(noises), 3))
    grid[..., 0], grid[..., 1] = memory[:, None, None], signals[:, None] / per_state_var
    grid[..., 2] = noises / per_noise_var
    return grid.reshape(len(memory), -1, 3)


def _can_share_gains(records: Sequence[Record], grid: Array, counts: Indices) -> bool:
    """A filter's gains depend on the times and the gaps, but not on the values."""
    is_plain = bool((counts == len(records[0].x)).all()) and not records[0].regressors.size
    return len(records) >= _FEWEST_TO_SHARE and is_plain and grid.size // 3 <= MOST_NODES


class _Nodes(NamedTuple):
    kind: int
    shape: tuple[int, int]
    memory: Array
    variances: Array


def _shared_sums(records: Sequence[Record], grid: Array) -> tuple[Array, Array]:
    """`_sums` for one grid, with the gains found once for all the records."""
    first, shape = records[0], (len(grid), grid.shape[1])
    nodes = _Nodes(first.kind, shape, grid[:, 0, 0].copy(), grid.reshape(-1, 3).T[1:].copy())
    bank = Bank.empty(nodes, len(records))
    bank.take(nodes, stacked(records), first.steps, 0, len(first.x))
    with np.errstate(divide="ignore", invalid="ignore"):
        bank.close()
        squares, cross, information, log_determinant = bank.sums(nodes)
        least = squares - cross * cross / information if first.with_mean else squares
    return log_determinant.reshape(shape), np.maximum(least, 1e-300).reshape(-1, *shape)


def _sums(records: Sequence[Record], grids: Sequence[Array]) -> tuple[Array, Array]:
    """The log-determinant and the least sum of squares."""
    log_determinant, roots = np.empty((2, len(records), grids[0].size // 3))
    for row, (record, grid) in enumerate(zip(records, grids, strict=True)):
        log_determinant[row], factor = factorise(record, grid.reshape(-1, 3))
        roots[row] = factor[:, -1, -1]
    shape = len(records), *grids[0].shape[:2]
    return log_determinant.reshape(shape), (roots * roots).reshape(shape)
