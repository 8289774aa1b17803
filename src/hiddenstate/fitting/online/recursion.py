"""Recursive Fisher scoring after a short batch fit, in constant time and memory.

The filter and its derivatives run at a point that moves to the latest estimate each time the
series has grown by a small share. Between moves, the estimate is that point plus a scoring step.
"""

import math
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.scoring import bounded_step
from hiddenstate.fitting.family import Family, ending, free_coordinates
from hiddenstate.fitting.global_search import bounds, global_maximum

WARM_UP = 400
_GROWTH = 0.1
# Information that was gathered at a poor point misleads. At each move this share of it is kept,
# and the latest stretch stands in for the rest.
_KEPT = 0.87
# The point stays this far inside the range, where every parameter still shows in the likelihood.
_REACH = np.array([0.5, 0.7, 0.7, 1.0])


class OnlineState(NamedTuple):
    """For each series, on the standardised scale."""

    point: Array
    filter: Array  # its mean and variance, and their derivatives
    score: Array  # not yet spent on a move
    information: Array  # up to the last move
    recent: Array  # the information since then
    low: Array
    high: Array
    steps_taken: int
    last_move: int


def begin(series: Array, steps: Array, family: Family, pinned: Array) -> OnlineState:
    free = free_coordinates(pinned)
    point = global_maximum(series, steps, family, pinned).point
    run = family.run(series, steps, point, free)
    taken = series.shape[1]
    return OnlineState(
        point,
        ending(run),
        run.score[:, 0],
        run.information[:, 0],
        0 * run.information[:, 0],
        *bounds(family, steps),
        taken,
        taken,
    )


def take(
    state: OnlineState, series: Array, steps: Array, family: Family, free: list[int]
) -> OnlineState:
    """The state after these further observations."""
    first = 0
    while first < series.shape[1]:
        stretch = math.ceil(_GROWTH * state.last_move)
        last = min(first + state.last_move + stretch - state.steps_taken, series.shape[1])
        spans = steps if len(steps) == 1 else steps[first:last]
        run = family.run(series[:, first:last], spans, state.point, free, start=state.filter)
        state = state._replace(
            filter=ending(run),
            score=state.score + run.score[:, 0],
            recent=state.recent + run.information[:, 0],
            steps_taken=state.steps_taken + last - first,
        )
        if state.steps_taken == state.last_move + stretch:
            weight = 1 + (1 - _KEPT) * state.last_move / stretch
            information = _KEPT * state.information + weight * state.recent
            state = state._replace(information=information, recent=0 * information)
            state = moved(state, free)._replace(last_move=state.steps_taken)
        first = last
    return state


def moved(state: OnlineState, free: list[int]) -> OnlineState:
    """The point at the current estimate, with the filter carried there to first order."""
    here = state.point[:, free]
    room = (_REACH[free] * (end[free] - here) for end in (state.low, state.high))
    information = state.information + state.recent
    step = bounded_step(state.score, information, 0 * information, np.full(len(here), 1e-9), *room)
    point, carried = state.point.copy(), state.filter.copy()
    point[:, free] += step
    carried[:, 0] += (step[..., None] * state.filter[:, 1:]).sum(axis=1)
    carried[:, 0, 1] = np.maximum(carried[:, 0, 1], 0)
    score = state.score - (information @ step[..., None])[..., 0]
    return state._replace(point=point, filter=carried, score=score)
