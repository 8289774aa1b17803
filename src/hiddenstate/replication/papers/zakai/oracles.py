"""Second routes to the paper's quantities, which share no code with the library's."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.linalg import expm
from scipy.special import softmax

from hiddenstate.core.arrays import Array

_STEPS_A_BLOCK = 16
_HOPELESS = 30.0


class SinePosteriors(NamedTuple):
    probabilities: Array  # series × θ
    state_means: Array  # series × steps


def sine_posteriors(
    ys: Array, step: float, gain: float, thetas: Array, absorbing: bool
) -> SinePosteriors:
    """Example 3 for many series at once. arcsin X is a Brownian motion between two walls."""
    angles = np.linspace(-math.pi / 2, math.pi / 2, max(int(13 * math.sqrt(gain)), 24))
    states, start = np.sin(angles), np.cos(angles).clip(0)
    moves = expm(thetas[:, None, None] ** 2 * step * _walk(angles, absorbing))
    # A floor keeps every probability clear of the slow subnormal numbers.
    moves = np.maximum(moves, 1e-12).astype(np.float32)
    mass = np.tile(start[:, None], (len(thetas), 1, len(ys))).astype(np.float32)
    readers = np.array([np.ones_like(states), states], np.float32)
    scales = np.zeros((len(thetas), len(ys)))
    alive = np.arange(len(thetas))
    means = []
    signal = (gain * states[:, None]).astype(np.float32)
    increments = np.diff(ys).T.astype(np.float32)
    for first in range(0, len(increments), _STEPS_A_BLOCK):
        misses = increments[first : first + _STEPS_A_BLOCK, None] - signal * step
        sums = np.empty((len(misses), len(alive), 2, len(ys)), np.float32)
        for weights, out in zip(np.exp(0.5 - misses**2 / (2 * step)), sums, strict=True):
            mass = moves @ mass
            mass *= weights
            np.matmul(readers, mass, out=out)
        total, moment = np.einsum("kjcs,js->cks", sums, softmax(scales, axis=0).astype(np.float32))
        means.append(moment / total)
        mass /= sums[-1, :, :1]
        scales += np.log(sums[-1, :, 0])
        scales = np.maximum(scales - scales.max(axis=0), -2 * _HOPELESS)
        if not (kept := scales.max(axis=1) > -_HOPELESS).all():
            alive, scales, moves, mass = alive[kept], scales[kept], moves[kept], mass[kept]
    probabilities = np.zeros((len(ys), len(thetas)))
    probabilities[:, alive] = softmax(scales, axis=0).T
    return SinePosteriors(probabilities, np.concatenate(means).T)


def _walk(angles: Array, absorbing: bool) -> Array:
    """The generator of a standard Brownian motion on the nodes, acting on columns of mass."""
    size = len(angles)
    jumps = np.eye(size, k=1) + np.eye(size, k=-1)
    jumps[1, 0] = jumps[-2, -1] = 0 if absorbing else 2
    if absorbing:
        jumps[[0, -1]] = 0
    return (jumps - 2 * np.eye(size)) / (2 * (angles[1] - angles[0]) ** 2)


DRIFT, GBM, SINE = range(3)


@njit(cache=True, fastmath=True)
def algorithm_as_printed(
    example: int,
    increments: Array,
    step: float,
    gain: float,
    growths: Array,
    states: Array,
    thetas: Array,
    initial: Array,
    paths: int,
    window: int,
    rng: np.random.Generator,
) -> float:
    """Algorithm 6.3 with new paths from every cell in every window, and the estimate (6.8).

    The density is that of the nearest cell, and 0 past the outermost centres or where (7.9) ends.
    `growths` is the ν of Example 2 at each θ.
    """
    density = initial.copy()
    width = states[1] - states[0]
    root = math.sqrt(step)
    for first in range(0, len(increments), window):
        last, earlier = min(first + window, len(increments)), density.copy()
        for j, theta in enumerate(thetas):
            potential = (0.0, theta**2 - growths[j], -(theta**2) / 2)[example]
            for i, start in enumerate(states):
                total = 0.0
                for _ in range(paths):
                    x, exponent = start, 0.0
                    for n in range(last - 1, first - 1, -1):
                        if example == SINE and abs(x) >= 1:
                            x = 2 * states[-1]
                            break
                        exponent += potential * step + gain * x * (
                            increments[n] - gain * x * step / 2
                        )
                        dB = root * rng.standard_normal()
                        if example == DRIFT:
                            x += dB - theta * step
                        elif example == GBM:
                            x *= math.exp((1.5 * theta**2 - growths[j]) * step + theta * dB)
                        else:
                            x += theta * math.sqrt(1 - x**2) * dB - theta**2 * x * (
                                step + dB**2 / 2
                            )
                    if states[0] <= x <= states[-1]:
                        value = earlier[j, int((x - states[0]) / width + 0.5)]
                        if value > 1e-200:
                            total += value * math.exp(exponent)
                density[j, i] = total
        density /= density.sum()
    return (density.sum(axis=1) * thetas).sum()
