"""The measurements that the two stationary papers share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.one_step import EstimatorProcess
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import LinearSystem
from hiddenstate.core.problem import Problem

# Long enough for a filter to forget where it started, in units of its memory.
_MEMORIES_TO_FORGET = 25


def problem_for(truth: Mapping[str, float], names: Sequence[str], intervals: Any) -> Problem:
    known = {name: value for name, value in truth.items() if name not in names}
    return Problem(known, {name: tuple(getattr(intervals, name)) for name in names})


def pick(values: Mapping[str, float], names: Sequence[str]) -> Array:
    return np.array([values[name] for name in names])


def scores_between(
    x: Array, system: LinearSystem, first: Indices, last: Indices
) -> tuple[Array, Array]:
    """The score and its predictable variation over each stretch (first, last], in one pass."""
    first, last = np.broadcast_arrays(first, last)
    stops = np.unique([first, last])
    run = run_filter(x, system, stops)
    start, end = np.searchsorted(stops, first), np.searchsorted(stops, last)
    score = run.score[:, end] - run.score[:, start]
    return score, run.information[:, end] - run.information[:, start]


def closing_window(learning: int, total: int, length: int, decay: float) -> tuple[Indices, int]:
    """The last steps before `total`, and how many of them lie past the filter's run-in.

    The filter's squared error is averaged over these, which removes most of its noise.
    """
    kept = max(min(length, (total - learning) // 4), 1)
    run_in = int(_MEMORIES_TO_FORGET / (1 - abs(decay)))
    return np.arange(max(learning, total - kept - run_in), total + 1), kept


def tail_of(process: EstimatorProcess, first: int) -> EstimatorProcess:
    """The process from step `first` on."""
    kept = process.steps >= first
    return process._replace(
        steps=process.steps[kept],
        estimates=process.estimates[:, kept],
        preliminary_filter=process.preliminary_filter[:, kept],
    )


def directions(case: str) -> dict[str, Array]:
    """For a case such as "(f, a)", the three directions whose variances fix its covariance."""
    names = case.strip("()").split(", ")
    along = dict(zip(names, np.eye(len(names)), strict=True))
    return along | {" + ".join(names): np.ones(len(names))}
