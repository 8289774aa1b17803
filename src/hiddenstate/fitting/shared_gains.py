"""The scan's sums for many series without gaps, whose filters all have the same gains."""

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.innovations import innovations
from hiddenstate.core.kalman.system import LinearSystem

_LANES = 128


def shared_sums(series: Array, system: LinearSystem) -> tuple[Array, Array, Array, Array]:
    """The squares, the log-determinant, and the score and information of the mean.

    `system` is a list of constant systems at mean 0, differentiated in the mean. One run of the
    Kalman filter gives the gains, and applying them to series side by side vectorises.
    """
    passed = innovations(np.zeros(series.shape[1]), system)
    transition, loading, _, covariance = np.moveaxis(system.coefficients[:, :, 0, :4], -1, 0)
    precision, slope = 1 / passed.variance, passed.prediction_gradient[..., 0]
    gain = (transition * loading * passed.filtered.variance[:, :-1] + covariance) * precision
    terms = np.stack(
        np.broadcast_arrays(transition, loading, gain, precision, slope * precision), axis=-1
    )
    parts = [
        _apply(np.ascontiguousarray(series[first : first + _LANES].T), terms)
        for first in range(0, len(series), _LANES)
    ]
    squares, score = np.concatenate(parts, axis=-1).transpose(1, 2, 0)
    return squares, np.log(passed.variance).sum(axis=1), score, (slope**2 * precision).sum(axis=1)


@njit(cache=True, nogil=True, fastmath={"contract"})
def _apply(x: Array, terms: Array) -> Array:
    out = np.zeros((len(terms), 2, x.shape[1]))
    for point in range(len(terms)):
        mean, squares, score = np.zeros(x.shape[1]), out[point, 0], out[point, 1]
        for k in range(len(x)):
            transition, loading, gain = terms[point, k, 0], terms[point, k, 1], terms[point, k, 2]
            precision, pull = terms[point, k, 3], terms[point, k, 4]
            for lane in range(x.shape[1]):
                innovation = x[k, lane] - loading * mean[lane]
                squares[lane] += innovation * innovation * precision
                score[lane] += innovation * pull
                mean[lane] = transition * mean[lane] + gain * innovation
    return out
