"""§1: of a and b, only the product can be estimated."""

from functools import partial

import numpy as np

from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.ergodic_ou import oracles
from hiddenstate.replication.papers.ergodic_ou.paths import (
    Increments,
    Sample,
    WithState,
    formula_points,
    model_at,
)
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings

_SHORT = 60


@estimates(Sample)
def opening(run: Sample, chunk: Chunk[WithState]) -> Increments:
    return Increments(chunk.paths.x[:, :_SHORT])


@claim(
    "ou-identifiability",
    source="§1",
    says="Of the gain a and the volatility b, only the product can be estimated.",
    covers=["§1, identifiability"],
    formula="T^(-1) D_(K L)(theta.alt, theta.alt_0) -> B(a b, a_0 b_0)",
    why="""With $a$ multiplied and $b$ divided by the same number, the filter's likelihood of a path
    is still the normal density of its increments under the first model.""",
)
def only_the_product(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(opening)
    increments = found.x[0]
    X, times = np.r_[0, np.cumsum(increments)], run.step * np.arange(len(increments) + 1)

    def traded(p: Symbols) -> float:
        model = model_at(p._replace(a=2.5 * p.a, b=judge.claimed("product ab", p.b / 2.5)))
        return model.loglikelihood(X, times, integrated=True)

    compare = judge.at_points(formula_points(study.settings))
    dense = partial(oracles.dense_loglikelihood, increments, step=run.step)
    return Evidence([compare("log-likelihood with ab unchanged", traded, dense)])
