"""Two states and two parameters: the grid filter beside `particles`, on a noisy pendulum.

The argument is the peer environment's Python.
"""

import os
import sys
import time
from functools import partial

import numpy as np
from timing import ask_peer, best_time, report

from hiddenstate import zakai

EXAMPLE, TIMES = zakai.examples.Pendulum(noise=0.5), np.linspace(0, 30, 601)
PRIOR, TARGET = [(0.5, 4), (0.1, 2)], 0.1
PATHS = [EXAMPLE.simulate(TIMES, (2, 0.8), seed).observations for seed in range(4)]
GRIDS = [(21, 11, 6), (21, 13, 6), (25, 15, 7), (29, 17, 8), (35, 21, 8)]
# The values of θ along each side, and the particles in each filter.
PEER_SETTINGS = [(3, 300), (3, 1000), (4, 300), (4, 1000), (4, 3000), (4, 10_000)]


def by_grid(y, angles: int, speeds: int, cells: int) -> zakai.JointPosterior:
    nodes = [np.linspace(-3.5, 3.5, angles), np.linspace(-4, 4, speeds)]
    return zakai.posterior(EXAMPLE.model, y, TIMES, theta=PRIOR, nodes=nodes, cells=cells)


def means_by_grid(*grid: int) -> list[np.ndarray]:
    return [by_grid(y, *grid).mean for y in PATHS]


def time_the_large_grid() -> None:
    for threads in ("2", "1"):
        os.environ["OMP_NUM_THREADS"] = threads
        seconds, _ = best_time(partial(by_grid, PATHS[0], 61, 61, 12), 2)
        print(f"600 steps, 61 × 61 nodes, 12 × 12 cells, {threads} thread(s): {seconds:.2f} s")


def main(python: str) -> None:
    time_the_large_grid()
    exact = [by_grid(y, 61, 41, 16) for y in PATHS]
    mean, sd = np.array([(found.mean, found.sd) for found in exact]).swapaxes(0, 1)
    # The peer is told where each posterior lies. We search the whole prior.
    task = {"boxes": [found.interval(0.998).tolist() for found in exact], "step": TIMES[1]}
    task |= {"increments": np.diff(PATHS).tolist(), "noise": EXAMPLE.noise}
    ours = [best_time(partial(means_by_grid, *grid), 2, time.process_time) for grid in GRIDS]
    runs = {
        "grid filter": [(seconds / len(PATHS), means) for seconds, means in ours],
        "particles": ask_peer(python, "pendulum_means.py", task | {"settings": PEER_SETTINGS}),
    }
    curves = []
    for name, results in runs.items():
        curve = [
            (seconds, np.sqrt(np.mean(((means - mean) / sd) ** 2))) for seconds, means in results
        ]
        print(f"{name}: " + ", ".join(f"{error:.2g} sd in {cost:.3g} s" for cost, error in curve))
        curves.append(np.array(curve))
    times = (curve[curve[:, 1] <= TARGET, 0].min(initial=np.inf) for curve in curves)
    report(f"Pendulum, posterior means to within {TARGET} sd", *times)


if __name__ == "__main__":
    main(*sys.argv[1:])
