"""Write reference.json, to which the tests hold the grid filter. Run it with build/peer."""

import json
from pathlib import Path

import numpy as np
from models import Geometric, Sine, run

STEP, STEPS, PARTICLES, RUNS, TRUE_THETA = 0.025, 400, 20_000, 8, 0.5
CASES = {
    "gbm_a": lambda theta: Geometric(theta=theta, step=STEP, gain=1, drift=0.0),
    "gbm_b": lambda theta: Geometric(theta=theta, step=STEP, gain=1, drift=0.1 - theta**2 / 2),
    "sine_a": lambda theta: Sine(theta=theta, step=STEP, gain=1),
    "sine_b": lambda theta: Sine(theta=theta, step=STEP, gain=10),
}

np.random.seed(1)  # noqa: NPY002 (particles draws from the global generator)
reference = {"step": STEP, "growth": 0.1, "thetas": [0.4, 0.6, 0.8], "cases": {}}
for name, model_at in CASES.items():
    increments = np.ravel(model_at(TRUE_THETA).simulate(STEPS)[1]).round(5)
    runs = np.array(
        [
            [run(model_at(theta), increments, PARTICLES) for theta in reference["thetas"]]
            for _ in range(RUNS)
        ]
    )
    reference["cases"][name] = {
        "increments": increments.tolist(),
        "loglikelihood": runs[..., 0].mean(axis=0).tolist(),
        "stderr": (runs[..., 0].std(axis=0, ddof=1) / RUNS**0.5).tolist(),
        "state": runs[..., 1].mean(axis=0).tolist(),
    }
Path(__file__).with_name("reference.json").write_text(json.dumps(reference) + "\n")
