"""The hidden AR likelihood and fits, beside statsmodels."""

import warnings

import numpy as np
from statsmodels.tsa.statespace.sarimax import SARIMAX
from timing import best_time, report

from hiddenstate import HiddenAR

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
    ours, value = best_time(lambda: MODEL.loglikelihood(x), 20)
    theirs, other = best_time(lambda: built.loglike([0.7, 1.0, 1.0]), 5)
    report(
        "Likelihood of 100,000 points", ours, theirs, f"They differ by {abs(value - other):.1g}."
    )
    ours, fit = best_time(lambda: HiddenAR.fit(x, fixed=CENTRED), 5)
    theirs, other = best_time(lambda: peer_fit(x), 2)
    note = f"Our log-likelihood less theirs: {fit.loglikelihood - other:+.2g}."
    report("Three-parameter MLE on them", ours, theirs, note)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="statsmodels")
    one_long_series()
