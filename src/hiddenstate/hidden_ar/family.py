"""The hidden AR model as the general estimators see it."""

from collections import defaultdict
from typing import Any

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.kalman.signal_model import seen_at_once
from hiddenstate.core.kalman.system import Law
from hiddenstate.core.problem import Problem
from hiddenstate.fitting.family import ModelFamily
from hiddenstate.hidden_ar.moments import estimate_by_moments

_POSITIVE_GRID = np.array([0.02, 0.12, 0.35, 0.6, 0.8, 0.92, 0.98, 0.998, 0.999999])
_GRID = np.r_[-_POSITIVE_GRID[::-1], _POSITIVE_GRID]
_LIMIT = 1 - 1e-9
# The paper needs a bounded Θ. This one is wide for a standardised series.
_INTERVALS = {
    "persistence": (-0.995, 0.995),
    "state_sd": (0.02, 4),
    "noise_var": (4e-4, 16),
    "mean": (-9, 9),
}


def family_of(model_type: Any) -> ModelFamily:
    return ModelFamily(
        model_type, "persistence", _law, _memory_range, on_lattice=True, preliminary=_by_moments
    )


def _law(steps: Value, memory: Value, state_var: Value, noise_var: Value, mean: Value) -> Law:
    """Eqs. (1)-(2) with Y one step later, which leaves the law of X as it is."""
    variance = state_var / ((1 - memory) * (1 + memory))
    if (steps == 1).all():
        return seen_at_once(memory, state_var, variance, noise_var, mean)
    return seen_at_once(
        memory**steps, variance * (1 - memory ** (2 * steps)), variance, noise_var, mean
    )


def _memory_range(steps: Array) -> tuple[Array, float, float]:
    return _GRID, -_LIMIT, _LIMIT


def _by_moments(series: Array, pinned: Array) -> Array:
    """Series that hold the same values fixed are solved together."""
    points = pinned ** [1, 0.5, 1, 1]
    alike = defaultdict(list)
    for row, point in enumerate(points):
        alike[point.tobytes()].append(row)
    for rows in alike.values():
        held = dict(zip(_INTERVALS, points[rows[0]], strict=True))
        known = {name: value for name, value in held.items() if not np.isnan(value)}
        unknown = {name: ends for name, ends in _INTERVALS.items() if name not in known}
        free = np.flatnonzero(np.isnan(points[rows[0]]))
        problem = Problem({**known, "gain": 1.0}, unknown)
        points[np.ix_(np.array(rows), free)] = estimate_by_moments(series[rows], problem)
    return points ** [1, 2, 1, 1]
