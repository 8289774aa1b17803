"""Hidden AR fits beside statsforecast's ARIMA(1,0,1), and the cost of gaps.

The argument is the Python of an environment that has statsforecast.
"""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from timing import best_time, in_turns, lead, report

from hiddenstate import HiddenAR

MODEL = HiddenAR(persistence=0.7, state_sd=1.0, noise_var=1.0, mean=2.0)
PEER = Path(__file__).parent / "peer" / "arima.py"
ROUNDS = 5


def fit_each(rows: list[np.ndarray]) -> list:
    return [HiddenAR.fit(x) for x in rows]


def beside_statsforecast(peer: subprocess.Popen, length: int, count: int) -> None:
    """The peer times itself, so that passing the data is not counted against it."""
    rows = [MODEL.simulate(length, seed).observations for seed in range(count)]
    ours, theirs = [], []
    for _ in range(ROUNDS):
        seconds, fits = best_time(partial(fit_each, rows), 2)
        print(json.dumps([x.tolist() for x in rows]), file=peer.stdin, flush=True)
        answer = json.loads(peer.stdout.readline())
        ours.append(seconds)
        theirs.append(answer["seconds"])
    # ARMA(1,1) also holds laws that would need a negative noise_var, where ours stops at zero.
    inside = [k for k, fit in enumerate(fits) if fit.model.noise_var > 0]
    note = lead([fits[k] for k in inside], [answer["loglikelihoods"][k] for k in inside])
    note += f" That is on the {len(inside)} of {count} where noise_var is not zero."
    report(f"{length:,} points, beside statsforecast", min(ours) / count, min(theirs) / count, note)


def gaps(length: int, count: int) -> None:
    rng = np.random.default_rng(1)
    whole = [MODEL.simulate(length, rng).observations for _ in range(count)]
    gapped = [np.where(rng.random(length) < 0.1, np.nan, x) for x in whole]
    (without, _), (with_gaps, _) = in_turns(
        partial(fit_each, whole), partial(fit_each, gapped), ROUNDS, 1
    )
    print(f"{length:,} points with 10% gaps: {with_gaps / without:.2f} times as long as without.")


if __name__ == "__main__":
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.argv[1], PEER], **pipes) as process:
        for size in (100, 40), (1000, 20), (100_000, 1):
            beside_statsforecast(process, *size)
    for size in (1000, 20), (100_000, 1), (1_000_000, 1):
        gaps(*size)
