"""Make the calls that a user makes first, so that their filters get compiled.

The argument names one set of calls. No two sets need the same filter, so they can run side by side.
"""

import sys
from pathlib import Path

import numpy as np


def sums() -> None:
    import hiddenstate
    from hiddenstate.datasets import sunspots

    # The last has more than eight parameters, for which the filter is compiled apart.
    for model in ("level+cycle", "cycle+cycle+ou"):
        fit = hiddenstate.fit(sunspots(), model)
        fit.summary(), fit.states(), fit.components(), fit.forecast()


def one_signal() -> None:
    from hiddenstate import HiddenAR, HiddenOU, OnlineEstimator

    x = HiddenAR(0.7, 1, 1).simulate(600, rng=1).observations
    for fit in HiddenAR.fit(x), HiddenAR.fit(x, "one-step"), HiddenOU.fit(x):
        fit.summary(), fit.states(), fit.forecast()
    # A flat start makes it start again, which takes a filter of its own.
    OnlineEstimator(HiddenAR).update(np.r_[np.zeros(450), x])
    OnlineEstimator(HiddenAR).update(x)


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1] / "src"))
    {"sums": sums, "one_signal": one_signal}[sys.argv[1]]()
