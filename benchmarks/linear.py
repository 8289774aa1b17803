"""The hidden AR likelihood and fits, beside statsmodels."""

import subprocess
import sys
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from statsmodels.tsa.statespace.sarimax import SARIMAX
from timing import best_time, in_turns, lead, report

from hiddenstate import HiddenAR, OnlineEstimator

MODEL = HiddenAR(persistence=0.7, state_sd=1.0, noise_var=1.0)
CENTRED = {"mean": 0.0}


def peer(x: np.ndarray) -> SARIMAX:
    return SARIMAX(x, order=(1, 0, 0), measurement_error=True)


def peer_fit(x: np.ndarray) -> float:
    """Its quickest route to the estimate: no smoothing and no standard errors."""
    model = peer(x)
    return model.loglike(model.fit(disp=False, return_params=True))


def one_long_series() -> None:
    x = MODEL.simulate(100_000, 1).observations
    built = peer(x)
    (ours, value), (theirs, other) = in_turns(
        lambda: MODEL.loglikelihood(x), lambda: built.loglike([0.7, 1.0, 1.0]), 10, 2
    )
    report(
        "Likelihood of 100,000 points", ours, theirs, f"They differ by {abs(value - other):.1g}."
    )
    (ours, fit), (theirs, other) = in_turns(
        lambda: HiddenAR.fit(x, fixed=CENTRED), lambda: peer_fit(x), 4, 2
    )
    note = f"Our log-likelihood less theirs: {fit.loglikelihood - other:+.2g}."
    report("Three-parameter MLE on them", ours, theirs, note)


def many_series() -> None:
    rows = np.array([MODEL.simulate(1000, seed).observations for seed in range(1000)])
    ours, fits = best_time(lambda: HiddenAR.fit_many(rows, fixed=CENTRED))
    theirs, others = best_time(lambda: [peer_fit(x) for x in rows], 1)
    report("1,000 series of 1,000 points", ours, theirs, lead(fits, others))


def growth() -> None:
    for length in (1_000_000, 3_000_000, 10_000_000):
        x = MODEL.simulate(length, 1).observations
        tasks = {
            "likelihood": partial(MODEL.loglikelihood, x),
            "MLE": partial(HiddenAR.fit, x),
            "online": lambda x=x: OnlineEstimator(HiddenAR).update(x),
        }
        seconds = {name: best_time(task)[0] for name, task in tasks.items()}
        costs = [
            f"{name} {seconds[name] / length * 1e9:.1f} ns, {peak_bytes(task) / length:.0f} bytes"
            for name, task in tasks.items()
        ]
        passes = seconds["online"] / seconds["likelihood"]
        print(f"{length:,} points, for each: {', '.join(costs)}. Online is {passes:.1f} passes.")


def peak_bytes(task: Callable[[], object]) -> int:
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def help_time() -> None:
    command = [Path(sys.executable).with_name("hiddenstate"), "--help"]
    seconds = best_time(lambda: subprocess.run(command, capture_output=True, check=True))[0]
    print(f"hiddenstate --help: {seconds:.2f} s.")


if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="statsmodels")
    one_long_series()
    many_series()
    growth()
    help_time()
