"""A mean-reverting diffusion seen in noise, after Wei, "Estimation for partially observed
mean-reversion type stochastic systems".

    dX = (α + μ(X)) f(X, θ) dt + g(X) dW,    dY = X dt + dV,    X stationary.

The paper's estimator is not consistent, so it is not offered here. Use `estimate`, which maximises
the likelihood from the grid filter and gives standard errors, or `MeanReversion.posterior`.

For a known θ there are three filters: the paper's `fixed_gain_filter`, a standard
`extended_filter`, and the `optimal_filter`.

The functions take the cumulative Y on an even grid with the given `step`, for one path or for
many with time on the last axis. An increment of Y is X·step at the end of its step, plus noise.
"""

from hiddenstate.mean_reversion.estimators import estimate, moment_estimate
from hiddenstate.mean_reversion.filters import extended_filter, fixed_gain_filter, optimal_filter
from hiddenstate.mean_reversion.model import MeanReversion, example

__all__ = [
    "MeanReversion",
    "estimate",
    "example",
    "extended_filter",
    "fixed_gain_filter",
    "moment_estimate",
    "optimal_filter",
]
