"""§6.3: the limit of the one-step process as a process in τ."""

from functools import partial
from itertools import combinations_with_replacement

import numpy as np

from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.ergodic_ou.controls import true_scores, with_start
from hiddenstate.replication.papers.ergodic_ou.estimators.one_step import Variant, errors
from hiddenstate.replication.papers.ergodic_ou.settings import Settings


def _covariances(study: Study[Settings], judge: Judge, weighted: bool) -> list[Check]:
    """Of ζ at two times, or with `weighted` of τ·ζ, against the Wiener process's."""
    run, found = study.one(errors)
    fractions, true = np.array(run.settings.fractions), study.of(true_scores, run)
    scale = np.sqrt(run.ladder / run.bound("f")[0, 0])[:, None]
    zeta = found.by_variant[Variant("f")][..., 0] * scale
    zeta = zeta * fractions if weighted else zeta
    score, information = true.score[..., 0], true.information[..., 0, 0]
    pairs = list(combinations_with_replacement(range(len(fractions)), 2))
    products = [score[..., i] * score[..., j] - information[..., i] for i, j in pairs]
    controls = np.dstack([*products, with_start(score[..., :-1], true.start[:, :, 0, :1], 2)])
    return [
        judge.limit(
            f"covariance at {fractions[i]:g} and {fractions[j]:g}",
            run.ladder,
            means(zeta[..., i] * zeta[..., j], controls),
            fractions[i],
        )
        for i, j in pairs
    ]


@claim(
    "ou-process-limit",
    source="§6.3",
    says="ζ tends to a Wiener process.",
    correction="ζ has covariance 1/max(τ₁, τ₂); it is τ·ζ(τ) that tends to a Wiener process.",
    evidence="ladders",
)
def wiener(study: Study[Settings], judge: Judge) -> Evidence:
    covariances = partial(_covariances, study, judge)
    return Evidence(covariances(weighted=False), covariances(weighted=True))
