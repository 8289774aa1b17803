"""A hidden autoregression, after Kutoyants, "Hidden AR process and adaptive Kalman filter".

    X[t] = f Y[t-1] + σ w[t],    Y[t] = a Y[t-1] + b v[t],    w and v standard normal.

Only X is seen. The Kalman filter m(θ, t) estimates Y[t], but needs the parameters θ. The paper
learns them as it goes, in three steps:

1. `moment_estimate` gives a rough θ̄ from the first τ = T^δ observations.
2. `one_step_process` corrects it by the score of the later ones, and is efficient at each time.
3. `adaptive_filter` feeds those estimates to the filter. Its extra mean squared error is
   `HiddenAR.adaptive_risk` ÷ t, and no filter does better.

Equation numbers are the preprint's. Where a printed formula is wrong, the corrected one is used.
Functions take one series, or many with time on the last axis.
"""

from hiddenstate.hidden_ar.estimators import (
    adaptive_filter,
    bayes_estimate,
    maximum_likelihood,
    moment_estimate,
    one_step_process,
)
from hiddenstate.hidden_ar.model import HiddenAR

__all__ = [
    "HiddenAR",
    "adaptive_filter",
    "bayes_estimate",
    "maximum_likelihood",
    "moment_estimate",
    "one_step_process",
]
