"""Long stationary series, drawn from their innovations with one normal variable for each value."""

import math
from collections.abc import Sequence

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.compiling.kernels import entry
from hiddenstate.core.elementary import logarithm, on_circle
from hiddenstate.core.kalman.steady import steady_filter
from hiddenstate.core.kalman.system import Law

_BLOCK = 2**14  # stays in the processor's cache
_HALF_A_WORD = 32  # bits


def steady_paths(law: Law, length: int, streams: Sequence[np.random.Generator]) -> Array:
    """A row of observations from each stream, in single precision and without the hidden state.

    The steady filter's prediction p gives x = p + e and p' = φp + (φ − ρ)e, where the innovations
    e are independent. With the same stream, a shorter path is a prefix of a longer one.
    """
    steady, transition = steady_filter(law), float(law.transition)
    spread = math.sqrt(steady.innovation_var)
    response = transition - float(steady.decay)
    start_sd = abs(response) * spread / math.sqrt(1 - transition**2)
    x = np.empty((len(streams), length), np.float32)
    room = np.empty((2, _BLOCK // 2))
    for row, rng in zip(x, streams, strict=True):
        prediction = start_sd * rng.standard_normal()
        for first in range(0, length, _BLOCK):
            block = row[first : first + _BLOCK]
            words = rng.bit_generator.random_raw((len(block) + 1) // 2)
            _fill_normals(words, spread, *room)
            prediction = _advance(prediction, transition, response, *room, block)
    return x + np.float32(law.offset) if law.offset else x


@entry
def _fill_normals(words: Array, sd: float, firsts: Array, seconds: Array) -> None:
    """One of Box and Muller's pairs from each random word: several times faster than NumPy's."""
    for k in range(len(words)):
        low = np.uint32(words[k])
        high = np.uint32(words[k] >> np.uint64(_HALF_A_WORD))
        radius = sd * math.sqrt(-2 * logarithm((low + 0.5) / 2**_HALF_A_WORD))
        cosine, sine = on_circle((high + 0.5) / 2**_HALF_A_WORD)
        firsts[k], seconds[k] = radius * cosine, radius * sine


@entry
def _advance(
    prediction: float, transition: float, response: float, firsts: Array, seconds: Array, x: Array
) -> float:
    """Two steps at a time, so that only every other prediction is waited for."""
    pairs = len(x) // 2
    for k in range(pairs):
        first, second = firsts[k], seconds[k]
        x[2 * k] = prediction + first
        x[2 * k + 1] = transition * prediction + response * first + second
        drive = response * (transition * first + second)
        prediction = transition * transition * prediction + drive
    if len(x) % 2:
        x[-1] = prediction + firsts[pairs]
    return prediction
