"""§IV: the example is ergodic, and meets the assumptions."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact, means
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.paths import Observed, OnData, Repair
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Example, Settings


class Squares(NamedTuple):
    average: Array  # of X² over time, at each rung


@filters(OnData)
def state_squares(run: OnData, chunk: Chunk[Observed]) -> Squares:
    return Squares(run.time_average(chunk.paths.x**2))


@claim(
    "mr-ergodic",
    source="§IV",
    says="For a constant α, the example is ergodic and meets the assumptions.",
    covers=["§IV", "Assumption 1", "Assumption 2"],
    as_printed="α is any constant.",
    formula="alpha in RR",
    correction="It is ergodic only if αθ < 0.",
    corrected_formula="alpha theta < 0",
    why="""The example is $dif X = theta (alpha X + epsilon) (1 + X^2)^(-1 slash 2) dif t + epsilon
    dif W$. An invariant density would be proportional to $exp{2 theta epsilon^(-2) (alpha sqrt(1 +
    x^2) + epsilon "arsinh" x)}$, which has a finite integral only if $alpha theta < 0$. The paper
    says that $X$ is ergodic and gives no sign, so this is a condition left unstated. With it, time
    averages meet that density, and the Lipschitz bounds hold with room to spare.""",
)
def ergodic(study: Study[Settings], judge: Judge) -> Evidence:
    averages = [
        judge.limit(
            f"average of X², setting {run.setting}",
            run.ladder,
            means(study.of(state_squares, run).average),
            oracles.state_moment(run.p, 1, 2),
        )
        for run in study.runs(Repair)
    ]
    examples = study.settings.examples
    sharp, bounds = [], []
    # The paper's bounds have so much room that only the least constants can be shown to fail.
    for name, bound, least, slope in _slopes():
        sharp.append(judge.formula(f"least Lipschitz constant of {name}", least, slope))
        bounds.append(judge.at_most(f"slope of {name}", exact(slope), bound))
    reverting = [_far_tails(judge, examples, 1), *sharp, *averages]
    return Evidence([_far_tails(judge, examples, -1), *reverting], reverting, bounds)


def _far_tails(judge: Judge, examples: Sequence[Example], sign: int) -> Check:
    """The share of the speed measure on |x| < 1000 that lies beyond 100. It should be nil."""
    x, shares = np.linspace(-1000, 1000, 20_001), []
    for p in examples:
        signed = p.model_copy(update={"alpha": sign * p.alpha})
        log_density = oracles.state_log_density(signed, 1, x)
        density = np.exp(log_density - log_density.max())
        shares.append(density[np.abs(x) > 100].sum() / density.sum())
    name = f"mass in the far tails, αθ {'<' if sign > 0 else '>'} 0"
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
