"""§3: the error variance of the filter."""

from functools import partial

import numpy as np

from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.ergodic_ou import oracles, printed
from hiddenstate.replication.papers.ergodic_ou.paths import formula_points
from hiddenstate.replication.papers.ergodic_ou.settings import Settings

_TIMES = np.array([0.01, 0.1, 0.5, 1.0, 3.0])


@claim(
    "ou-riccati",
    source="§3",
    says="The closed form of γ(t), which approaches its limit exponentially.",
)
def closed_form(study: Study[Settings], judge: Judge) -> Evidence:
    compare = judge.at_points(formula_points(study.settings))
    return Evidence(
        [
            compare(
                f"γ(t) from {start:g}",
                partial(printed.riccati, start=start, t=_TIMES),
                partial(oracles.riccati, start=start, t=_TIMES),
            )
            for start in (2.0, 0.0)
        ]
    )
