"""The online estimator's way in: an exact fit of the first observations. And its final value."""

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import ModelFamily
from hiddenstate.fitting.global_search import global_maximum
from hiddenstate.fitting.online import scoring
from hiddenstate.fitting.online.grid import Grid, spacing_of
from hiddenstate.fitting.online.tracker import GROWTH, WATCHED, Tracker


def grid_for(family: ModelFamily, steps: Array, pinned: Array) -> Grid:
    return Grid(family.kind, *spacing_of(steps), pinned[0])


def begin(series: Array, steps: Array, family: ModelFamily, pinned: Array) -> Tracker:
    point = global_maximum(series, steps, family, pinned).point
    return Tracker.after(
        plain(series), plain(steps), point, grid_for(family, steps, pinned), pinned
    )


def final_estimates(
    series: Array, steps: Array, family: ModelFamily, pinned: Array, warm_up: int
) -> Array:
    """Each row's estimate at its end, when its first `warm_up` columns are fitted whole."""
    if warm_up >= series.shape[1]:
        return global_maximum(series, steps, family, pinned).point
    # Rows share a bank's gains only if they have the same gaps, and it thins none of them.
    if len(series) > 1 and (GROWTH * series.shape[1] > WATCHED or np.isnan(series).any()):
        rows = zip(series[:, None], pinned[:, None], strict=True)
        return np.vstack([final_estimates(x, steps, family, held, warm_up) for x, held in rows])
    early, late = (steps, steps) if len(steps) == 1 else (steps[:warm_up], steps[warm_up:])
    tracker = begin(series[:, :warm_up], early, family, pinned)
    tracker.take(plain(series[:, warm_up:]), plain(late))
    return tracker.outlook()[:, : scoring.ERRORS]


def plain(values: Array) -> Array:
    """The one layout that the kernels are compiled for."""
    return np.require(values, float, ["C", "W"])
