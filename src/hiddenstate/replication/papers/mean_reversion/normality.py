"""Theorem 3: the estimator's normal limit."""

import math

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means, spread
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.readings import Reading, drawn_as_printed, peak
from hiddenstate.replication.papers.mean_reversion.settings import Settings


@claim(
    "mr-normality",
    source="Theorem 3",
    says="The estimator is normal about the true θ, with the stated variance.",
    evidence="ladders",
)
def theorem_3(study: Study[Settings], judge: Judge) -> Evidence:
    """About θ₀ as printed; then about its own limit, with the printed variance and with ours."""
    claimed, explained = [], []
    for each in drawn_as_printed(study):
        p, found, where = each.p, each.estimates(), f"setting {each.setting}"
        variance = printed.normal_variance(p, oracles.state_mean_square(p))
        risks = means((found - p.theta) ** 2 * each.ladder)
        claimed.append(judge.limit(f"T × squared error, {where}", each.ladder, risks, variance))
        scatter = spread(found[:, -1]).power(2).times(each.ladder[-1])
        claimed.append(judge.ratio(f"T × variance, {where}", scatter, variance))
        right = _variance_about_its_limit(each)
        error = right * math.sqrt(2 / len(found))
        explained.append(judge.agrees(f"T × variance, {where}", right, scatter.value, error, 3))
    return Evidence(claimed, context=explained)


def _variance_about_its_limit(each: Reading) -> float:
    """The estimate is a smooth function of the least-squares drift, whose variance is classical."""
    p = each.p

    def estimate(drift: Array) -> Array:
        return peak(each.thetas, each.contrast(np.array([p.alpha * drift, 1])))

    slope = derivative(estimate, p.theta, scale=20 * p.theta)
    return float((slope * printed.steady_gain(p, p.theta) / p.alpha) ** 2 / each.rates[1])
