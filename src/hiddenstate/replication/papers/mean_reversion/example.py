"""§IV: the example is ergodic, and meets the assumptions."""

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from hiddenstate import mean_reversion
from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.paths import Observed, OnData, Repair
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Example, Settings
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Judge,
    Notation,
    Study,
    claim,
    exact,
    filters,
    means,
)

_STATE = Notation(real="x alpha theta theta_0", positive="epsilon").let(
    drift="(alpha + epsilon / x) * theta * x / sqrt(1 + x**2)"
)
_DENSITY = _STATE.formula(
    'ln p(x) = {} + "constant"',
    "2 * theta / epsilon**2 * (alpha * sqrt(1 + x**2) + epsilon * asinh(x))",
)
_UNWEIGHTED = _STATE.formula("", "theta * (theta_0 - theta / 2)")


class Squares(NamedTuple):
    average: Array  # of X² over time, at each rung


@filters(OnData)
def state_squares(run: OnData, chunk: Chunk[Observed]) -> Squares:
    return Squares(run.time_average(chunk.paths.x**2))


@claim(
    "mr-ergodic",
    title="§IV: the example meets the assumptions",
    source="§IV",
    says="Where the example is ergodic, as the paper supposes, it meets Assumptions 1, 2 and 4.",
    covers=["§IV", "Assumption 1", "Assumption 2", "Assumption 4"],
    formula=_DENSITY,
    why="""The example is $dif X = theta (alpha X + epsilon) (1 + X^2)^(-1 slash 2) dif t + epsilon
    dif W$. Its invariant density $p$ has a finite integral only if $alpha theta < 0$. The paper
    takes ergodicity as a hypothesis, so that is the range of which it speaks. There, time averages
    meet $p$, the Lipschitz bounds hold with room to spare, and the contrast of Assumption 4 is a
    parabola with its top at $theta_0$.""",
)
def ergodic(study: Study[Settings], judge: Judge) -> Evidence:
    checks = [
        judge.limit(
            f"average of X², setting {run.setting}",
            run.ladder,
            means(study.of(state_squares, run).average),
            oracles.state_moment(run.p, 1, 2),
        )
        for run in study.runs(Repair)
    ]
    examples = study.settings.examples
    slope = _STATE.let(log_p=_DENSITY).formula("", "diff(log_p, x)")
    checks += judge.proved(_library_density(judge, examples), slope, "2 * drift / epsilon**2")
    top = "theta_0**2 / 2 - (theta - theta_0)**2 / 2"
    checks.append(judge.proof("Assumption 4 ÷ E φ²", _UNWEIGHTED, top))
    bounds = []
    # The paper's bounds have so much room that only the least constants can be shown to fail.
    for name, bound, least, steepest in _slopes():
        checks.append(judge.formula(f"least Lipschitz constant of {name}", least, steepest))
        bounds.append(judge.at_most(f"slope of {name}", exact(steepest), bound))
    tails = [_far_tails(judge, examples, *signs) for signs in product((-1, 1), repeat=2)]
    return Evidence(checks, context=bounds + tails)


def _library_density(judge: Judge, examples: Sequence[Example]) -> Check:
    closed, numerical = [], []
    for p in examples:
        law = mean_reversion.example(p.alpha, p.epsilon).invariant(p.theta)
        log_density = _DENSITY(x=law.x, **p.model_dump())
        closed.append(log_density - log_density.max())
        numerical.append(law.log_density)
    return judge.formula("log of the invariant density", np.array(closed), np.array(numerical))


def _far_tails(judge: Judge, examples: Sequence[Example], of_alpha: int, of_theta: int) -> Check:
    """The share of the speed measure on |x| < 1000 that lies beyond 100. It should be nil."""
    x, shares = np.linspace(-1000, 1000, 20_001), []
    for p in examples:
        alpha, theta = of_alpha * abs(p.alpha), of_theta * p.theta
        log_density = _DENSITY(x=x, alpha=alpha, theta=theta, epsilon=p.epsilon)
        density = np.exp(log_density - log_density.max())
        shares.append(density[np.abs(x) > 100].sum() / density.sum())
    alpha_is, theta_is = ("<" if sign < 0 else ">" for sign in (of_alpha, of_theta))
    name = f"mass in the far tails, α {alpha_is} 0, θ {theta_is} 0"
    return judge.near(name, exact(max(shares)), 0)


def _slopes() -> list[tuple[str, float, float, float]]:
    """For f ÷ θ and μf ÷ εθ: the paper's bound, the least constant, and the steepest slope."""

    def steepest(function: Callable[[Value], Value]) -> float:
        def less_slope(x: float) -> float:
            return -abs(function(x + 1e-30j).imag * 1e30)

        return -float(minimize_scalar(less_slope, bracket=(0.3, 0.4), tol=1e-10).fun)

    return [
        ("f ÷ θ", LIPSCHITZ[AS_PRINTED], 1.0, steepest(printed.shape)),
        ("μf ÷ εθ", 1.0, 2 / math.sqrt(27), steepest(lambda x: 1 / np.sqrt(1 + x * x))),
    ]
