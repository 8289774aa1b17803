"""The scan's sums for a long series without gaps, on which most filters soon settle."""

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import FilterRun, run_filter
from hiddenstate.core.kalman.system import LinearSystem

_HEAD = 3000
_SETTLED = 1e-14
_LANES = 128


def settled_sums(x: Array, system: LinearSystem) -> Array:
    """The sums of `shared_sums`, as four rows, for one series.

    The Kalman filter runs on the head. Where its gain has settled by then, the rest of the series
    passes through those filters side by side, which vectorises.
    """
    head = run_filter(x[:_HEAD], system, [_HEAD - 1, _HEAD])
    before, variance = head.variance.T
    transition, loading, state_var, covariance, noise_var, _ = system.coefficients[:, 0, 0].T
    spread = loading**2 * variance + noise_var
    gain = (transition * loading * variance + covariance) / spread
    unit, slope = system.coefficients[:, 0, 1, 5], head.mean_gradient[:, 1, 0]
    terms, rest = np.array([transition, loading, gain, unit, head.mean[:, 1], slope]), x[_HEAD:]
    squares, score, information = _apply(rest, terms) / spread
    sums = _last_sums(head) + np.array([squares, len(rest) * np.log(spread), score, information])
    moving = np.abs(variance - before) > _SETTLED * (variance + state_var)
    if moving.any():
        slow = LinearSystem(system.coefficients[moving], system.start[moving])
        sums[:, moving] = _last_sums(run_filter(x, slow))
    return sums


def _last_sums(run: FilterRun) -> Array:
    parts = run.squares, run.log_determinant, run.score[..., 0], run.information[..., 0, 0]
    return np.array(parts)[..., -1]


@njit(cache=True, nogil=True, fastmath={"contract"})
def _apply(x: Array, terms: Array) -> Array:
    out = np.empty((3, terms.shape[1]))
    for first in range(0, terms.shape[1], _LANES):
        width = min(_LANES, terms.shape[1] - first)
        # One array of constant shape shows the compiler that its rows do not overlap.
        work = np.zeros((9, _LANES))
        work[:6, :width] = terms[:, first : first + width]
        for value in x:
            for lane in range(width):
                transition, loading, gain = work[0, lane], work[1, lane], work[2, lane]
                unit, mean, slope = work[3, lane], work[4, lane], work[5, lane]
                innovation, d_prediction = value - loading * mean, unit + loading * slope
                work[4, lane] = transition * mean + gain * innovation
                work[5, lane] = transition * slope - gain * d_prediction
                work[6, lane] += innovation * innovation
                work[7, lane] += innovation * d_prediction
                work[8, lane] += d_prediction * d_prediction
        out[:, first : first + width] = work[6:, :width]
    return out
