"""The first-order recursion of a vector, and the limit of its variance."""

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array

_MOST_DOUBLINGS = 64
# The terms that are left are smaller by the square of this.
_NEGLIGIBLE = 1e-12


def matrix_recursion(decay: Array, drive: Array, start: Array) -> Array:
    """z[0] = start and z[k+1] = decay[k] z[k] + drive[k]. One matrix may serve every step."""
    steps, size = drive.shape
    if decay.shape not in ((1, size, size), (steps, size, size)):
        raise ValueError(f"matrices of shape {decay.shape} cannot drive {steps} steps of {size}")
    out = np.empty((steps + 1, size))
    out[0], out[1:] = start, drive
    _recur(np.require(decay, float, ["C", "W"]), out)
    return out


@njit(cache=True, nogil=True)
def _recur(decay: Array, out: Array) -> None:
    stride = 0 if len(decay) == 1 else 1
    for k in range(len(out) - 1):
        for i in range(out.shape[1]):
            total = out[k + 1, i]
            for j in range(out.shape[1]):
                total += decay[k * stride, i, j] * out[k, j]
            out[k + 1, i] = total


def limit_variance(decay: Array, added: Array) -> Array:
    """Σ Aᵏ W Aᵏᵀ over k ≥ 0, for stacks of matrices. It holds a NaN if A is not stable."""
    shape = np.broadcast_shapes(decay.shape, added.shape)
    powers, totals = (
        np.array(np.broadcast_to(matrices, shape), float, order="C").reshape(-1, *shape[-2:])
        for matrices in (decay, added)
    )
    _double(powers, totals, np.empty(shape[-2:]), np.empty(shape[-2:]))
    return totals.reshape(shape)


@njit(cache=True, nogil=True)
def _double(powers: Array, totals: Array, carried: Array, square: Array) -> None:
    """Each round doubles the number of terms in the sum, and squares the power (Smith, 1968)."""
    size = len(square)
    for system in range(len(powers)):
        power, total, is_done = powers[system], totals[system], False
        for _ in range(_MOST_DOUBLINGS):
            for i in range(size):
                for j in range(size):
                    product = squared = 0.0
                    for k in range(size):
                        product += power[i, k] * total[k, j]
                        squared += power[i, k] * power[k, j]
                    carried[i, j], square[i, j] = product, squared
            for i in range(size):
                for j in range(size):
                    for k in range(size):
                        total[i, j] += carried[i, k] * power[j, k]
            is_done = True
            for i in range(size):
                for j in range(size):
                    power[i, j] = square[i, j]
                    is_done &= abs(square[i, j]) < _NEGLIGIBLE
            if is_done:
                break
        if not is_done:
            total[0, 0] = np.nan
