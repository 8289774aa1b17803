"""Bayesian estimation through the Zakai equation, after Deck and Theting, Acta Appl. Math. 84,
279-314 (2004).

    dX = b(t, X, θ) dt + σ(t, X, θ) dW,    dY = h(X) dt + α dV.

Treat θ as a state that never moves, and its posterior solves a filtering problem. There are two
solvers for any `Diffusion`:

- `posterior`, a deterministic grid filter. Use this one.
- `ZakaiFilter`, the paper's Algorithm 6.3, which averages over time-reversed paths. It is slower
  and noisier, and wrong where the process can reach a point at which σ vanishes.

X, θ and Y may each have several components. `examples` has the paper's three models.
"""

from typing import TYPE_CHECKING

from hiddenstate.core.grid.diffusion import Diffusion
from hiddenstate.core.grid.posterior import Posterior
from hiddenstate.zakai import examples
from hiddenstate.zakai.algorithm import Grid, ZakaiFilter
from hiddenstate.zakai.solving import posterior

if TYPE_CHECKING:
    from hiddenstate.core.grid.vector.joint import JointPosterior

__all__ = [
    "Diffusion",
    "Grid",
    "JointPosterior",
    "Posterior",
    "ZakaiFilter",
    "examples",
    "posterior",
]


def __getattr__(name: str) -> type:
    """Scalar work does not wait for the vector code."""
    if name != "JointPosterior":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from hiddenstate.core.grid.vector.joint import JointPosterior

    return JointPosterior
