"""The peer's side of benchmarks/nonlinear.py: JSON in on standard input, JSON out."""

import json
import sys
import time

import numpy as np
from models import Sine, run
from scipy.interpolate import CubicSpline


def posterior_mean(increments, thetas, count, step, gain):
    """A filter for each θ, with common random numbers, and a spline through the log-likelihoods."""
    heights = []
    for theta in thetas:
        np.random.seed(1)  # noqa: NPY002 (particles draws from the global generator)
        heights.append(run(Sine(theta=theta, step=step, gain=gain), increments, count)[0])
    fine = np.linspace(thetas[0], thetas[-1], 400)
    curve = CubicSpline(np.log(thetas), heights)(np.log(fine))
    return float(np.average(fine, weights=np.exp(curve - curve.max())))


task, results = json.load(sys.stdin), []
posterior_mean(
    task["increments"][0][:50], task["thetas"], 50, task["step"], task["gain"]
)  # compiles
for count in task["counts"]:
    start = time.perf_counter()
    means = [
        posterior_mean(x, task["thetas"], count, task["step"], task["gain"])
        for x in task["increments"]
    ]
    results.append([(time.perf_counter() - start) / len(means), means])
json.dump(results, sys.stdout)
