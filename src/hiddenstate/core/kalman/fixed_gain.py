"""Many filters whose gains no longer change, run side by side in the processor's vectors."""

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.compiling.kernels import entry, inner
from hiddenstate.core.lanes import LANES, load, store

# The observations of this many steps are copied into the lanes at once.
_TILE = 64


def run_fixed_gains(
    maps: Array, start: Array, x: Array, rows: Indices, first: int, stops: Indices
) -> tuple[Array, Array]:
    """Run (z, r) = maps[i] · (z, x[rows[i], t]) from z = start[i] at the row `first`.

    Returns z and the sum of r rᵀ at each stop, as (systems, stops, …).
    """
    (count, size), (series, length, outputs) = start.shape, x.shape
    results = maps.shape[1] - size
    # The kernel tests no index.
    is_rising = (np.diff(np.r_[0, first, stops, length]) >= 0).all()
    if not is_rising or maps.shape[::2] != (count, size + outputs) or len(rows) != count:
        raise ValueError("the maps, the series and the stops do not fit one another")
    x, rows = np.require(x, float, ["C", "W"]), np.arange(series)[rows]
    stops = np.array(stops, np.int64)
    tile = np.empty((_TILE * outputs, LANES))
    reports = np.empty((count, len(stops), size + results**2))
    for low in range(0, count, LANES):
        # Spare lanes repeat the last system.
        lanes = np.minimum(np.arange(low, low + LANES), count - 1)
        by_lane = maps[lanes].reshape(LANES, -1).T.copy()
        state = np.zeros((size + results**2, LANES))
        state[:size] = start[lanes].T
        moved = np.empty((size + results, LANES))
        _run(by_lane, size, state, moved, tile, x, rows[lanes], first, stops, reports[low:][:LANES])
    lower = reports[..., size:].reshape(count, len(stops), results, results)
    return reports[..., :size], lower + np.tril(lower, -1).mT


@entry
def _run(
    maps: Array,
    size: int,
    state: Array,
    moved: Array,
    tile: Array,
    x: Array,
    rows: Indices,
    first: int,
    stops: Indices,
    reports: Array,
) -> None:
    """`state` holds z and then the sums. The first four arrays have a column for each lane."""
    outputs = x.shape[2]
    for place in range(len(stops)):
        while first < stops[place]:
            steps = min(_TILE, stops[place] - first)
            for lane in range(LANES):
                for j in range(outputs):
                    series = x[rows[lane], first : first + steps, j]
                    for t in range(steps):
                        tile[np.uint64(t * outputs + j), lane] = series[t]
            _advance(maps, size, state, moved, tile, steps, outputs)
            first += steps
        for lane in range(len(reports)):
            for i in range(len(state)):
                reports[lane, place, i] = state[i, lane]


@inner
def _advance(
    maps: Array, size: int, state: Array, moved: Array, tile: Array, steps: int, outputs: int
) -> None:
    results = len(moved) - size
    for t in range(steps):
        for i in range(len(moved)):
            row = i * (size + outputs)
            total = load(maps, row + size) * load(tile, t * outputs)
            for j in range(1, outputs):
                total = total + load(maps, row + size + j) * load(tile, t * outputs + j)
            for j in range(size):
                total = total + load(maps, row + j) * load(state, j)
            store(moved, i, total)
        for i in range(size):
            store(state, i, load(moved, i))
        for i in range(results):
            for j in range(i + 1):
                product = load(moved, size + i) * load(moved, size + j)
                store(state, size + i * results + j, load(state, size + i * results + j) + product)
