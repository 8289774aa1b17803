"""The filter and its derivatives at one point, carried along a stream.

The law is compiled too, since building it in NumPy would take longer than a whole update may. A
point is (memory, state_var, noise_var, mean), and `free` lists the coordinates to differentiate in.
"""

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.scalar.gradients import filter_series
from hiddenstate.core.kalman.scalar.laws import COMPLEX_STEP, CUMULATIVE, signal_law, state_var_for

_BLOCK = 4096
# Without any noise, two readings at one time would have no density. The series is standardised.
_LEAST_REPEAT_NOISE = 1e-12


def stationary_start(kind: int, points: Array, free: Indices) -> Array:
    """The filter and its derivatives before any observation, as in `LinearSystem.start`."""
    variance = 1 / state_var_for(kind, points[:, 0] + 1j * COMPLEX_STEP)
    start = np.zeros((len(points), 5, 2))
    start[:, 0, 1] = points[:, 1] * variance.real
    start[:, 1, 1] = points[:, 1] * variance.imag / COMPLEX_STEP
    start[:, 2, 1] = variance.real
    return start.take([0, *(free + 1)], axis=1)


@njit(cache=True, error_model="numpy")
def coefficients(kind: int, steps: Array, point: Array, free: Indices) -> Array:
    """The law and its derivatives at each step, as in `LinearSystem.coefficients`."""
    out = np.zeros((len(steps), 1 + len(free), 6))
    for t in range(len(steps)):
        law = signal_law(kind, steps[t], complex(point[0], COMPLEX_STEP))
        unit = steps[t] if kind == CUMULATIVE else 1.0
        for field in range(5):
            factor = point[1] if field >= 2 else 1.0
            out[t, 0, field] = factor * law[field].real
            for j in range(len(free)):
                if free[j] == 0:
                    out[t, j + 1, field] = factor * law[field].imag / COMPLEX_STEP
                elif free[j] == 1 and field >= 2:
                    out[t, j + 1, field] = law[field].real
        out[t, 0, 4] += unit * (point[2] if steps[t] else max(point[2], _LEAST_REPEAT_NOISE))
        out[t, 0, 5] = unit * point[3]
        for j in range(len(free)):
            if free[j] >= 2:
                out[t, j + 1, free[j] + 2] = unit
    return out


@njit(cache=True, nogil=True)
def follow(
    kind: int,
    x: Array,
    steps: Array,
    first: int,
    last: int,
    free: Indices,
    points: Array,
    filters: Array,
    score: Array,
    information: Array,
) -> None:
    """Carry the filters over these columns of x, and add to the score and the information."""
    size, even = len(free), len(steps) == 1
    out = np.empty((1, 5 + size * (3 + size)))
    stops = np.empty(1, np.int64)
    block = max(last - first, 1) if even else _BLOCK
    for row in range(len(x)):
        for start in range(first, last, block):
            stop = min(start + block, last)
            law = coefficients(kind, steps if even else steps[start:stop], points[row], free)
            stops[0] = stop - start
            filter_series(x[row, start:stop], law, filters[row], stops, out)
            filters[row, 0, 0], filters[row, 0, 1] = out[0, 0], out[0, 1]
            for j in range(size):
                filters[row, j + 1, 0], filters[row, j + 1, 1] = out[0, 5 + j], out[0, 5 + size + j]
                score[row, j] += out[0, 5 + 2 * size + j]
                for i in range(size):
                    information[row, j, i] += out[0, 5 + (3 + j) * size + i]
