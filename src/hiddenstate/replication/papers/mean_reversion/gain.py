"""Eqs. (10)-(12): the filter's gain."""

import numpy as np

from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Settings

_TIMES = np.array([0.05, 0.3, 1.0, 3.0])
_LONG_TIME = np.array([200.0])


@claim(
    "mr-riccati",
    source="(10), (11)",
    says="Eq. (11) solves the Riccati equation from γ = 0.",
    as_printed="Eq. (11) leads with m in its numerator and its denominator.",
    correction="Both leading m's should be 1.",
)
def riccati(study: Study[Settings], judge: Judge) -> Evidence:
    examples = study.settings.examples
    solved = [oracles.solved_gain(p, _TIMES, LIPSCHITZ[AS_PRINTED]) for p in examples]
    with_m = [printed.gain(p, _TIMES, leading=p.epsilon**2) for p in examples]
    with_1 = [printed.gain(p, _TIMES, leading=1.0) for p in examples]
    return Evidence(
        [judge.formula("γ(t)", with_m, solved)], [judge.formula("γ(t)", with_1, solved)]
    )


@claim("mr-steady-gain", source="(12)", says="The solution of (10) tends to γ(θ).")
def steady_gain(study: Study[Settings], judge: Judge) -> Evidence:
    examples, checks = study.settings.examples, []
    for name, factor in LIPSCHITZ.items():
        limits = [printed.steady_gain(p, p.theta, factor) for p in examples]
        solved = [oracles.solved_gain(p, _LONG_TIME, factor)[0] for p in examples]
        checks.append(judge.formula(f"γ, {name}", limits, solved))
    return Evidence(checks)
