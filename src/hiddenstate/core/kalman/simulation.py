"""Exact draws from a linear system, and the first-order recursion that others reuse."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.kalman.system import LinearSystem


class Path(NamedTuple):
    """`states[0]` is the hidden state at the start, and `states[k]` the state after k steps."""

    observations: Array
    states: Array


def simulate_system(system: LinearSystem, steps: int, rng: np.random.Generator) -> Path:
    """One path. With the same stream, a shorter path is a prefix of a longer one."""
    law = np.ascontiguousarray(system.coefficients[:, 0, :])
    if len(law) not in (1, steps):
        raise ValueError(f"the system has {len(law)} steps, not {steps}")
    path = Path(np.empty(steps), np.empty(steps + 1))
    start_mean, start_var = system.start[0]
    path.states[0] = start_mean + math.sqrt(start_var) * rng.standard_normal()
    _advance(law, rng, *path)
    return path


@njit(cache=True, nogil=True)
def _advance(law: Array, rng: np.random.Generator, x: Array, y: Array) -> None:
    state = y[0]
    run = len(x) // len(law)
    for t in range(len(law)):
        transition, loading, offset = law[t, 0], law[t, 1], law[t, 5]
        noise_sd = math.sqrt(law[t, 4])
        shared = law[t, 3] / noise_sd if noise_sd > 0 else 0.0
        own = math.sqrt(max(law[t, 2] - shared * shared, 0.0))
        for k in range(t * run, (t + 1) * run):
            noise = rng.standard_normal()
            x[k] = offset + loading * state + noise_sd * noise
            state = transition * state + (shared * noise + own * rng.standard_normal())
            y[k + 1] = state


def linear_recursion(decay: Value, drive: Array, start: Value) -> Array:
    """z[0] = start and z[k+1] = decay[k]·z[k] + drive[k], along the last axis."""
    decay, drive = np.broadcast_arrays(decay, drive)
    *batch, steps = drive.shape
    out = np.empty((*batch, steps + 1))
    out[..., 0] = start
    rows = math.prod(batch)
    _recur(
        np.array(decay, dtype=float, order="C").reshape(rows, steps),
        np.array(drive, dtype=float, order="C").reshape(rows, steps),
        out.reshape(rows, steps + 1),
    )
    return out


@njit(cache=True, nogil=True)
def _recur(decay: Array, drive: Array, out: Array) -> None:
    for row in range(len(out)):
        for k in range(drive.shape[1]):
            out[row, k + 1] = decay[row, k] * out[row, k] + drive[row, k]
