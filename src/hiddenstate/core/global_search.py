"""The global maximum of the likelihood of a signal seen through noise.

The search runs over memory, state_var, noise_var and mean, with gain 1. In these coordinates a
variance can land exactly on zero.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices, Value
from hiddenstate.core.kalman import run_filter
from hiddenstate.core.scoring import Maximum, maximise
from hiddenstate.core.system import LawOf, differentiate

COORDINATES = ("memory", "state_var", "noise_var", "mean")
_SIGNAL_TO_NOISE = np.array([0.003, 0.03, 0.2, 1.0, 6.0, 100.0])
_CLIMBS = 3


class Family(NamedTuple):
    """A model class as the search sees it."""

    model_type: Any
    memory: str  # the model's name for its memory parameter
    law_of: LawOf  # a function of COORDINATES
    memory_grid: Array
    memory_limits: tuple[float, float]


def global_maximum(series: Array, family: Family, fixed: Mapping[str, float]) -> Maximum:
    """For each row of `series`: scan a grid, then climb from its highest separate peaks."""
    starts, rows = _starting_points(series, family, fixed)
    free = [index for index, name in enumerate(COORDINATES) if name not in fixed]
    names = [COORDINATES[index] for index in free]

    def objective(points: Array, climbs: Indices) -> tuple[Array, Array, Array]:
        parameters = {**fixed, **dict(zip(names, points.T, strict=True))}
        run = run_filter(series, differentiate(family.law_of, parameters, names), rows=rows[climbs])
        return run.loglikelihood[:, 0], run.score[:, 0], run.information[:, 0]

    low = np.array([family.memory_limits[0], 0.0, 0.0, -np.inf])
    high = np.array([family.memory_limits[1], np.inf, np.inf, np.inf])
    reach = np.array([0.9, 1.0, 1.0, 1.0])
    found = maximise(objective, starts[:, free], low[free], high[free], reach[free])
    starts[:, free] = found.point
    order = np.lexsort((-found.loglikelihood, rows))
    best = order[np.searchsorted(rows[order], np.arange(len(series)))]
    return Maximum(starts[best], found.loglikelihood[best], found.converged[best])


def _starting_points(
    series: Array, family: Family, fixed: Mapping[str, float]
) -> tuple[Array, Indices]:
    memory = np.array([fixed["memory"]]) if "memory" in fixed else family.memory_grid
    points, heights = _scan(series, family.law_of, memory[:, None], fixed)
    best_ratio = heights.argmax(axis=-1)
    profile = heights.max(axis=-1)
    padded = np.pad(profile, ((0, 0), (1, 1)), constant_values=-np.inf)
    peaks = np.where((profile > padded[:, :-2]) & (profile >= padded[:, 2:]), profile, -np.inf)
    ranked = np.argsort(-peaks, axis=-1, kind="stable")[:, :_CLIMBS]
    rows, rank = np.nonzero(np.isfinite(np.take_along_axis(peaks, ranked, axis=-1)))
    columns = ranked[rows, rank]
    return points[rows, columns, best_ratio[rows, columns]], rows


def _scan(
    series: Array, law_of: LawOf, memory: Array, fixed: Mapping[str, float]
) -> tuple[Array, Array]:
    """The likelihood over memory × signal-to-noise, with mean and scale at their best values."""
    state_var = _SIGNAL_TO_NOISE / _observed_variance(law_of, memory, 1.0, 0.0)
    noise_var = 1 / _observed_variance(law_of, memory, 0.0, 1.0)
    grid = {"memory": memory, "state_var": state_var, "noise_var": noise_var}
    system = differentiate(law_of, {**grid, "mean": fixed.get("mean", 0.0)}, ["mean"])
    run = run_filter(series[:, None, None], system)
    score, count = run.score[..., 0, 0], run.observed[..., 0]
    shift = 0.0 if "mean" in fixed else score / run.information[..., 0, 0, 0]
    scale = (run.squares[..., 0] - shift * score) / count
    candidates = {
        "memory": memory,
        "state_var": state_var * scale,
        "noise_var": noise_var * scale,
        "mean": shift,
        **fixed,
    }
    if fixed.keys() & {"state_var", "noise_var"}:
        run = run_filter(series[:, None, None], differentiate(law_of, candidates))
        heights = run.loglikelihood[..., 0]
    else:
        heights = -(run.log_determinant[..., 0] + count * np.log(scale)) / 2
    columns = [np.broadcast_to(candidates[name], heights.shape) for name in COORDINATES]
    return np.stack(columns, axis=-1), heights


def _observed_variance(law_of: LawOf, memory: Array, state_var: float, noise_var: float) -> Value:
    law = law_of(memory=memory[..., None], state_var=state_var, noise_var=noise_var, mean=0.0)
    return np.mean(law.loading**2 * law.start_var + law.noise_var, axis=-1)
