"""From observations at given times to the steps of a linear system."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_series, as_times


class Sampled(NamedTuple):
    x: Array  # the observations, or their increments
    steps: Array  # the time that each spans, of length 1 if they are all equal


def sample(x: ArrayLike, times: ArrayLike | None, integrated: bool) -> Sampled:
    """A gap in a cumulative series makes one longer increment. Samples may share a time."""
    x = as_series(x)
    times = (
        np.arange(len(x), dtype=float) if times is None else as_times(times, len(x), not integrated)
    )
    if not integrated:
        return Sampled(x, steps_between(times, lead=True))
    seen = ~np.isnan(x)
    if seen.sum() < 2:
        raise ValueError("the series is too short: a cumulative series needs 2 values or more")
    return Sampled(np.diff(x[seen]), steps_between(times[seen]))


def steps_between(times: Array, lead: bool = False) -> Array:
    """With `lead`, one leads up to the first time; a stationary start makes its length moot."""
    steps = np.diff(times) if len(times) > 1 else np.ones(1)
    if np.ptp(steps) <= min(4 * np.spacing(np.abs(times).max()), 1e-6 * steps[0]):
        return steps.mean(keepdims=True)
    return np.r_[steps[0], steps] if lead else steps
