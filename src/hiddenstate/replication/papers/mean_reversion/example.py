"""§IV: the example is ergodic, and meets the assumptions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact, means
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.paths import Filtered, Observed
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Example, Settings


class Squares(NamedTuple):
    average: Array  # of X² over time, at each rung


@filters(Filtered)
def state_squares(run: Filtered, chunk: Chunk[Observed]) -> Squares:
    return Squares(run.time_average(chunk.paths.x**2))


@claim(
    "mr-ergodic",
    source="§IV",
    says="For a constant α, the example is ergodic and meets the assumptions.",
    correction="It is ergodic only if αθ < 0.",
)
def ergodic(study: Study[Settings], judge: Judge) -> Evidence:
    averages = [
        judge.limit(
            f"average of X², {run.label}",
            run.ladder,
            means(found.average),
            oracles.state_moment(run.p, 1, 2),
        )
        for run, found in study.each(state_squares)
        if run.equation == 1
    ]
    examples = study.settings.examples
    reverting = [_far_tails(judge, examples, 1), *_slopes(judge), *averages]
    return Evidence([_far_tails(judge, examples, -1), *reverting], reverting)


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


def _slopes(judge: Judge) -> list[Check]:
    x = np.linspace(-20, 20, 40_001)
    of_f, of_mu_f = (
        np.abs(np.gradient(values, x)).max() for values in (printed.shape(x), 1 / np.sqrt(1 + x**2))
    )
    return [
        judge.at_most("slope of f ÷ θ", exact(of_f), LIPSCHITZ[AS_PRINTED]),
        judge.at_most("slope of μf ÷ εθ", exact(of_mu_f), 1),
    ]
