"""§1: of a and b, only the product can be estimated."""

from functools import partial

import numpy as np

from hiddenstate.replication.papers.ergodic_ou import derivations, formulas, oracles
from hiddenstate.replication.papers.ergodic_ou.paths import Increments, Sample, formula_points
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import WithState
from hiddenstate.replication.toolkit import Chunk, Evidence, Judge, Study, claim, estimates

_SHORT = 60


@estimates(Sample)
def opening(run: Sample, chunk: Chunk[WithState]) -> Increments:
    return Increments(chunk.paths.x[:, :_SHORT])


@claim(
    "ou-identifiability",
    title="§1: a and b are not identifiable",
    source="§1",
    says="Of the gain a and the volatility b, only the product can be estimated.",
    covers=["§1, identifiability"],
    formula=formulas.SPECTRUM,
    why="""In the stationary regime the law of $X$ is fixed by the spectral density of $dif X$, and
    that is unchanged when $a$ is multiplied and $b$ divided by the same number. So is the library's
    likelihood of a path, which stays the normal density of its increments under the first
    model.""",
)
def only_the_product(study: Study[Settings], judge: Judge) -> Evidence:
    run, paths = study.one(opening)
    increments = paths.x[0]
    X = np.r_[0, np.cumsum(increments)]
    times = run.step * np.arange(len(increments) + 1)

    def traded(p: Symbols) -> float:
        model = p._replace(a=2.5 * p.a, b=judge.claimed("product ab", p.b / 2.5)).model
        return model.loglikelihood(X, times, integrated=True)

    compare = judge.at_points(formula_points(study.settings))
    dense = partial(oracles.dense_loglikelihood, increments, step=run.step)
    same = compare("log-likelihood with ab unchanged", traded, dense)
    return Evidence(judge.proved(same, derivations.traded_spectrum(), formulas.SPECTRUM))
