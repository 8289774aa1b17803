"""The inner loop of `stored`: eq. (6.7) for one θ, in single precision."""

import math

import numpy as np
from numba import njit, uint64

from hiddenstate.core.arrays import Array, Indices

# A cell with this share of the largest density at its θ is skipped.
_NEGLIGIBLE = 1e-5
_HALF, _ONE = np.float32(0.5), np.float32(1)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def follow(
    density: Array,
    store: Array,
    reach: Indices,
    still: Array,
    increments: Array,
    paths: int,
    linear: bool,
    seed: int,
    history: Array,
    growth: Array,
) -> None:
    """Through some windows. The density is kept with its largest value at 1.

    `still` is the weight of a path that stays in its cell, and the store holds each path's
    departure from that: its end, its cost, and its signals.
    """
    cells, count = len(store), uint64(paths)
    # Whole vectors, with zero weight past the last path, spare the loops a slow remainder.
    padded = uint64(-(-paths // 16) * 16)
    exponents, earlier = np.zeros(padded, np.float32), np.zeros(padded, np.float32)
    updated, fetched = np.empty(cells), np.zeros(cells, np.float32)
    state, places = uint64(seed), uint64(store.shape[2] - paths + 1)
    for n in range(len(increments)):
        low, high, top = 1, cells, 1e-300
        while low < high and density[low] == 0:
            low += 1
        while high > low and density[high] == 0:
            high -= 1
        for cell in range(uint64(cells)):
            updated[cell] = 0.0
            if reach[cell, 1] < low or reach[cell, 0] > high:
                continue
            if not fetched[cell]:
                # One sweep brings the cell's store into the cache faster than random visits would.
                fetched[cell] = _ONE + np.abs(store[cell].reshape(-1)[::16]).max()
            # Knuth's generator, whose high bits are ample for choosing a place.
            state = state * uint64(6364136223846793005) + uint64(1442695040888963407)
            first = ((state >> uint64(32)) * places) >> uint64(32)
            for r in range(count):
                end = store[cell, 0, first + r]
                exponents[r] = store[cell, 1, first + r]
                if linear:
                    below = np.int32(end)
                    value = density[np.uint32(below)]
                    earlier[r] = value + (end - np.float32(below)) * (
                        density[np.uint32(below + 1)] - value
                    )
                else:
                    earlier[r] = density[np.uint32(np.int32(end + _HALF))]
            for k in range(uint64(increments.shape[1] - 1)):
                increment = np.float32(increments[n, k])
                for r in range(count):
                    exponents[r] += store[cell, uint64(2) + k, first + r] * increment
            total = np.float32(0)
            for r in range(padded):
                total += earlier[r] * _exp(exponents[r])
            updated[cell] = total * still[n, cell]
            if total > 0 and not 1e-15 < total < 1e10:
                # Where the series is no longer exact.
                exact = 0.0
                for r in range(count):
                    exact += earlier[r] * math.exp(min(np.float64(exponents[r]), 600.0))
                updated[cell] = exact * still[n, cell]
            top = max(top, updated[cell])
        growth[n] = math.log(top)
        for cell in range(uint64(cells)):
            share = updated[cell] * (1 / top)
            history[n, cell] = density[cell + uint64(1)] = share if share > _NEGLIGIBLE else 0.0


@njit(inline="always", fastmath=True)
def _exp(x: np.float32) -> np.float32:
    """A series and six squarings, which vectorise where the library's exp does not."""
    z = x if x > np.float32(-50) else np.float32(-50)
    z = (z if z < np.float32(50) else np.float32(50)) * np.float32(1 / 64)
    value = np.float32(1 / 6) + z * (
        np.float32(1 / 24) + z * (np.float32(1 / 120) + z * np.float32(1 / 720))
    )
    value = _ONE + z * (_ONE + z * (_HALF + z * value))
    for _ in range(6):
        value *= value
    return value
