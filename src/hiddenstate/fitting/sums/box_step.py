"""The top of a quadratic within a box, for a batch of them."""

import numpy as np
from numba import njit

from hiddenstate.core.arrays import Array

# Keeps the step finite along a ridge of the likelihood.
_RIDGE = 1e-9


def box_steps(score: Array, curvature: Array, low: Array, high: Array) -> Array:
    """Maximise score·δ − δ′·curvature·δ/2 over low ≤ δ ≤ high, where low ≤ 0 ≤ high."""
    steps, size = np.zeros(score.shape), score.shape[1]
    given = [np.ascontiguousarray(array) for array in (score, curvature, low, high)]
    _solve(*given, steps, np.empty((size, size + 1)), np.empty(size, np.bool_))
    return steps


@njit(cache=True, nogil=True, error_model="numpy")
def _solve(
    score: Array,
    curvature: Array,
    low: Array,
    high: Array,
    steps: Array,
    room: Array,
    pinned: Array,
) -> None:
    """The active-set method of Nocedal and Wright (2006), §16.5."""
    size = score.shape[1]
    for b in range(len(score)):
        for i in range(size):
            pinned[i] = low[b, i] == high[b, i] or not curvature[b, i, i] > 1e-280
        for _ in range(4 * size):
            # Newton's step in the coordinates that are not pinned, by Gauss and Jordan.
            for i in range(size):
                room[i, size] = 0.0 if pinned[i] else score[b, i]
                for j in range(size):
                    room[i, j] = 0.0 if pinned[i] or pinned[j] else curvature[b, i, j]
                    room[i, size] -= 0.0 if pinned[i] else curvature[b, i, j] * steps[b, j]
                room[i, i] = 1.0 if pinned[i] else room[i, i] * (1 + _RIDGE)
            for i in range(size):
                for other in range(size):
                    share = 0.0 if other == i else room[other, i] / room[i, i]
                    for j in range(i, size + 1):
                        room[other, j] -= share * room[i, j]
            length, blocker = 1.0, -1
            for i in range(size):
                move = room[i, size] = room[i, size] / room[i, i]
                left = (high[b, i] if move > 0 else low[b, i]) - steps[b, i]
                if abs(move) * length > abs(left):
                    length, blocker = abs(left / move), i
            for i in range(size):
                steps[b, i] += length * room[i, size]
            if blocker >= 0:
                pinned[blocker] = True
                continue
            # Free the pinned coordinate that pulls hardest away from its edge.
            strongest, freed = 1e-12, -1
            for i in range(size):
                pull = score[b, i]
                for j in range(size):
                    pull -= curvature[b, i, j] * steps[b, j]
                left = (high[b, i] if pull > 0 else low[b, i]) - steps[b, i]
                can_move = pinned[i] and abs(left) > 1e-9 and curvature[b, i, i] > 1e-280
                if can_move and pull * pull > strongest * curvature[b, i, i]:
                    strongest, freed = pull * pull / curvature[b, i, i], i
            if freed < 0:
                break
            pinned[freed] = False
