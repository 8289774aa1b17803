"""The online estimator, one value at a time, beside filterpy."""

import copy
from functools import partial

import numpy as np
from filterpy.kalman import KalmanFilter
from timing import in_turns

from hiddenstate import HiddenAR, HiddenOU, OnlineEstimator

MODEL = HiddenAR(persistence=0.7, state_sd=1.0, noise_var=1.0)
BEFORE, TIMED = 1000, 2000


def peer(values: list[float]) -> None:
    """It knows the parameters, and only filters."""
    kalman = KalmanFilter(dim_x=1, dim_z=1)
    kalman.F[:], kalman.H[:] = MODEL.persistence, 1
    for value in values:
        kalman.predict()
        kalman.update(value)


def single_values(name: str, estimator: OnlineEstimator, x: np.ndarray, times: list) -> None:
    estimator.update(x[:BEFORE], None if times[0] is None else times[:BEFORE])
    values = x[BEFORE:].tolist()

    def ours() -> None:
        running = copy.copy(estimator)
        for value, time in zip(values, times[BEFORE:], strict=True):
            running.update(value, time)

    (mine, _), (theirs, _) = in_turns(ours, partial(peer, values), 10, 1)
    costs = f"{mine / TIMED * 1e6:.1f} µs against filterpy's {theirs / TIMED * 1e6:.1f} µs"
    print(f"update with one value, {name}: {costs}, {theirs / mine:.2f} times as fast.")


if __name__ == "__main__":
    count = BEFORE + TIMED
    uneven = np.cumsum(np.random.default_rng(1).exponential(1, count))
    sampled = HiddenOU(0.3, 1, 1).simulate(uneven, 1).observations
    single_values("AR", OnlineEstimator(), MODEL.simulate(count, 1).observations, [None] * count)
    single_values("OU at uneven times", OnlineEstimator(HiddenOU), sampled, uneven.tolist())
