"""A hidden Ornstein-Uhlenbeck process, after Kutoyants, Electron. J. Stat. 13, 4508-4526 (2019).

    dX = a Y dt + σ dW,    dY = −f Y dt + b dV.

Only X is seen. `moment_estimate` gives a rough θ̄ from the first T^δ units of time,
`one_step_process` corrects it by the score of the rest, and `adaptive_filter` runs the
Kalman-Bucy filter on those estimates. `multi_step_process` repeats the correction, which allows a
shorter learning interval.

These functions take the `increments` of X over a grid with the given `step`, for one path or for
many with time on the last axis. They use the exact law of the increments: an Euler form of the
paper's integrals has a bias of the order of the step, which soon exceeds the standard error.
"""

from hiddenstate.ergodic_ou.estimators import (
    adaptive_filter,
    maximum_likelihood,
    moment_estimate,
    multi_step_process,
    one_step_process,
)
from hiddenstate.ergodic_ou.model import HiddenOU

__all__ = [
    "HiddenOU",
    "adaptive_filter",
    "maximum_likelihood",
    "moment_estimate",
    "multi_step_process",
    "one_step_process",
]
