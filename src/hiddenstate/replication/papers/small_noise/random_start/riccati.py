"""§2.2.1: the Riccati equation from a huge initial variance."""

import numpy as np

from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.papers.small_noise.theory import RandomStartTheory

_TIMES = np.array([1e-4, 0.01, 0.3, 1.0, 3.0])
# Below these the distance from γ* is lost in rounding.
_EPSILONS = [1e-1, 1e-2, 1e-3, 1e-4]


@claim(
    "sn-riccati",
    source="§2.2.1",
    says="The closed form of γ from d²/ε², which is within O(ε²) of γ*.",
)
def closed_form(study: Study[Settings], judge: Judge) -> Evidence:
    design = study.settings.random_start
    known, later = RandomStartTheory(design), np.linspace(design.learning, design.times[-1], 50)
    closed = judge.at_points(design.epsilons)(
        "γ from d²/ε²",
        lambda epsilon: known.riccati(epsilon, _TIMES),
        lambda epsilon: known.solved_riccati(epsilon, _TIMES),
    )
    gaps = [
        exact(np.abs(known.riccati(e, later) - known.riccati_limit(later)).max()) for e in _EPSILONS
    ]
    return Evidence([closed, judge.rate("distance from γ*", _EPSILONS, gaps, 2, or_steeper=True)])
