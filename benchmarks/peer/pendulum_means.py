"""The peer's side of benchmarks/pendulum.py: JSON in on standard input, JSON out."""

import json
import sys
import time

import numpy as np
import particles
from models import Pendulum


def lattice(box, count):
    return np.array(np.meshgrid(*(np.linspace(*ends, count) for ends in box))).reshape(2, -1)


def posterior_mean(increments, box, side, count, task):
    """Filters at side × side values of θ, and a polynomial through their log-likelihoods."""
    design, heights = lattice(np.sqrt(box), side), []
    for theta in design.T**2:
        np.random.seed(1)  # noqa: NPY002 (particles draws from the global generator)
        model = Pendulum(theta, increments, task["step"], task["noise"])
        smc = particles.SMC(fk=model, N=count, collect="off")
        smc.run()
        heights.append(smc.logLt)

    def powers(roots):
        return np.array(
            [roots[0] ** i * roots[1] ** j for i in range(side) for j in range(side - i)]
        )

    fine = lattice(box, 80)
    surface = np.linalg.lstsq(powers(design).T, heights, rcond=None)[0] @ powers(np.sqrt(fine))
    return np.average(fine, axis=1, weights=np.exp(surface - surface.max())).tolist()


task, results = json.load(sys.stdin), []
posterior_mean(task["increments"][0][:50], task["boxes"][0], 3, 50, task)  # compiles
for setting in task["settings"]:
    start, sets = time.process_time(), zip(task["increments"], task["boxes"], strict=True)
    means = [posterior_mean(increments, box, *setting, task) for increments, box in sets]
    results.append([(time.process_time() - start) / len(means), means])
json.dump(results, sys.stdout)
