"""The global maximum of the likelihood: scan a grid, then climb from its peaks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.scalar.filters import Record, height_at
from hiddenstate.fitting.family import ModelFamily
from hiddenstate.fitting.likelihood.climb import climb, climb_all
from hiddenstate.fitting.likelihood.parts import is_long, part_of
from hiddenstate.fitting.scan import scan_ratios, scan_variances, white_noise

# Where the grid is this level, it cannot show the peaks, so every memory gets a climb.
_LEVEL = 1.0
# No climb has made up this much log-likelihood on the best point of the grid, plus a share of n.
_OUT_OF_REACH, _SHARE_OF_REACH = 6.0, 0.01
# Both allowances grow by this where the scale is not at its best, so that the heights are rough.
_ROUGH = 4.0
_TWIN = 0.2
# In log-likelihood: what a part must gain over white noise, and may lose at the whole's peak.
_CLEAR, _AGREES = 20.0, 8.0
# A part leaves the memory open if it loses less than _OPEN across _BROAD steps of the grid.
_OPEN, _BROAD = 8.0, 4
REACH = np.array([0.9, 1.0, 1.0, 1.0])


class Maxima(NamedTuple):
    """A row for each series."""

    point: Array  # memory, state_var, noise_var, the mean if it is estimated, and any coefficients
    height: Array  # the log-likelihood, less a constant


def bounds(family: ModelFamily, steps: Array) -> tuple[Array, Array]:
    _, lowest, highest = family.memory_range(steps)
    return np.array([lowest, 0, 0, -np.inf]), np.array([highest, np.inf, np.inf, np.inf])


def global_maximum(series: Array, steps: Array, family: ModelFamily, pinned: Array) -> Maxima:
    """The four coordinates for each row of `series`, with those in its row of `pinned` held."""
    records = [family.record(x, steps, mean) for x, mean in zip(series, pinned[:, 3], strict=True)]
    maxima = search(records, family, pinned[:, :3])
    if records[0].with_mean:
        return maxima
    return maxima._replace(point=np.column_stack([maxima.point, pinned[:, 3]]))


def search(records: Sequence[Record], family: ModelFamily, pinned: Array) -> Maxima:
    """The records share their times. `pinned` has three coordinates for each, NaN where free."""
    if is_long(records[0]):
        best = []
        for record, held in zip(records, pinned, strict=True):
            peak = _by_a_part(record, family, held)
            best += _scan_and_climb([record], family, held[None]) if peak is None else [peak]
    else:
        best = _scan_and_climb(records, family, pinned)
    peaks = np.array(best)
    return Maxima(peaks[:, 1:], peaks[:, 0])


def _scan_and_climb(records: Sequence[Record], family: ModelFamily, pinned: Array) -> list[Array]:
    free = np.isnan(pinned[0])
    limits = family.memory_range(records[0].steps)[1:]
    starts, rows = _peaks(*_scan(records, family, pinned))
    return list(climb_all(records, starts, rows, free, *limits))


def _scan(
    records: Sequence[Record], family: ModelFamily, pinned: Array
) -> tuple[Array, Array, Indices, float]:
    """The points, their heights, how many values each series has, and how rough the heights are."""
    free = np.isnan(pinned[0])
    memory = family.memory_range(records[0].steps)[0] if free[0] else pinned[0, :1]
    counts = np.array([len(r.x) - np.count_nonzero(np.isnan(r.x)) for r in records])
    if free[1] and (free[2] or pinned[0, 2] == 0) and not records[0].known_var.any():
        return *scan_ratios(records, family, memory, counts, free[2]), counts, 1.0
    return *scan_variances(records, family, memory, pinned), counts, _ROUGH


def _by_a_part(record: Record, family: ModelFamily, pinned: Array) -> Array | None:
    """Search stretches from all over a long record, and climb on the whole from their peaks.

    None if the part shows little signal, leaves the memory open, or disagrees with the result.
    """
    free, limits = np.isnan(pinned), family.memory_range(record.steps)[1:]
    part = part_of(record)
    if np.count_nonzero(np.abs(np.diff(part.x)) > 0) < len(part.x) / 4:
        return None
    scanned = _scan([part], family, pinned[None])
    profile = scanned[1][0].max(axis=-1)
    if np.ptp(np.flatnonzero(profile >= profile.max() - _OPEN)) >= _BROAD:
        return None
    starts = _peaks(*scanned)[0]
    peaks = np.array([climb(part, start[None], free, *limits) for start in starts])
    best = peaks[:, 0].max()
    if best < white_noise(part, family)[0] + _CLEAR:
        return None
    whole = climb(record, _restarts(peaks, starts), free, *limits)
    return whole if height_at(part, whole[1:4]) > best - _AGREES else None


def _restarts(peaks: Array, starts: Array) -> Array:
    """One for each distinct peak, the highest first. No climb can leave a variance of zero."""
    order = np.argsort(-peaks[:, 0])
    order = order[np.diff(peaks[order, 0], prepend=np.inf) < -1e-4]
    return np.where(peaks[order, 1:4] == 0, starts[order], peaks[order, 1:4])


def _peaks(points: Array, heights: Array, counts: Indices, slack: float) -> tuple[Array, Indices]:
    """The starting points, and the series that each is for."""
    profile = heights.max(axis=-1)
    fall = (profile.max(axis=-1, keepdims=True) - profile) / slack
    peaked = fall <= _OUT_OF_REACH + _SHARE_OF_REACH * counts[:, None]
    peaked[:, 1:] &= profile[:, 1:] > profile[:, :-1]
    peaked[:, :-1] &= profile[:, :-1] >= profile[:, 1:]
    rows, columns = np.nonzero(peaked | (fall <= _LEVEL))
    along = heights[rows, columns]
    best, half = along.argmax(axis=-1), along.shape[1] // 2
    # Where a strong signal is nearly as likely as a faint one, either may hide a peak.
    twin = (best < half / 2) & (along[:, half:].max(axis=-1) > along.max(axis=-1) - _TWIN * slack)
    if twin.any():
        rows, columns = np.r_[rows, rows[twin]], np.r_[columns, columns[twin]]
        best = np.r_[best, half + along[twin, half:].argmax(axis=-1)]
        order = np.argsort(rows, kind="stable")
        rows, columns, best = rows[order], columns[order], best[order]
    return points[rows, columns, best], rows
