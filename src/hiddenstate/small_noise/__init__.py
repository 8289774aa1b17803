"""Filtering from an unknown start, after Kutoyants, "Adaptive Kalman filter for systems with
unknown initial values".

    dX = f(t) Y dt + ε σ(t) dW,    dY = a(θ, t) Y dt + ε b(t) dV,    ε small.

The paper poses three problems, each with a function here:

1. `estimate_start`: only Y(0) is unknown. The MLE is explicit and exactly normal.
2. `estimate_start_and_drift`: θ is unknown too. A rough estimate at rate ε^(2/3) is corrected to
   rate ε by one scoring step, and drives the filter.
3. `estimate_drift`: Y(0) is random. The same plan works, but the limits have no moments.

`start_bound` and `limit_law` give the variances that theory predicts.

The functions take `times` from 0 and the cumulative X there, for one path or for many with time on
the last axis. They use the exact law of the sampled path. Equation numbers are the preprint's.
"""

from hiddenstate.small_noise.adaptive import estimate_drift, estimate_start_and_drift
from hiddenstate.small_noise.initial_value import estimate_start
from hiddenstate.small_noise.likelihood import maximum_likelihood
from hiddenstate.small_noise.model import SmallNoise
from hiddenstate.small_noise.theory import limit_law, start_bound

__all__ = [
    "SmallNoise",
    "estimate_drift",
    "estimate_start",
    "estimate_start_and_drift",
    "limit_law",
    "maximum_likelihood",
    "start_bound",
]
