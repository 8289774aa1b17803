"""Theorem 3: the estimator's normal limit."""

import math

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import spread
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.readings import Reading, drawn_as_printed, peak
from hiddenstate.replication.papers.mean_reversion.settings import Example, Settings


@claim(
    "mr-normality",
    source="Theorem 3",
    says="The estimator is normal about the true θ, with the stated variance.",
    covers=["Theorem 3"],
    formula="sqrt(n Delta) (theta_0 - hat(theta)) => cal(N)(0, gamma^2 / (EE [f' gamma - 2 f "
    "gamma']^2))",
    correction="It is normal about its own limit ψ(θ₀), which is not θ₀, with another variance.",
    corrected_formula="sqrt(n Delta) (hat(theta) - psi(theta_0)) => cal(N)(0, (psi'^2 gamma^2) / "
    "(alpha^2 EE phi^2))",
    why="""Take paths of (16) and $f = theta phi(x)$. The proof drops a sum in the score, of
    mean $-sqrt(n Delta) gamma' EE f^2 slash gamma^3$, so the scaled error diverges unless $gamma' =
    0$. The estimator is a smooth function $psi$ of the least-squares drift, whose variance is the
    classical $gamma^2 slash (alpha^2 EE phi^2)$, and the delta method gives its true limit law.""",
    evidence="ladders",
)
def theorem_3(study: Study[Settings], judge: Judge) -> Evidence:
    """About θ₀ as printed; then about its own limit, with the printed variance and with ours."""
    claimed, explained = [], []
    for each in drawn_as_printed(study):
        p, found, where = each.p, each.estimates(), f"setting {each.setting}"
        variance = printed.normal_variance(p, oracles.state_mean_square(p))
        errors = (found - p.theta) * np.sqrt(each.ladder)
        claimed += judge.normal_law(f"T × squared error, {where}", each.ladder, errors, variance)
        scatter = spread(found[:, -1]).power(2).times(each.ladder[-1])
        claimed.append(judge.ratio(f"T × variance, {where}", scatter, variance))
        right = _variance_about_its_limit(each)
        error = right * math.sqrt(2 / len(found))
        explained.append(judge.agrees(f"T × variance, {where}", right, scatter.value, error, 3))
    return Evidence(claimed, context=explained)


@claim(
    "mr-curvature",
    source="after (45)",
    says="The contrast's second derivative per unit of time has the stated limit.",
    covers=["after (45)"],
    as_printed="The limit has γ²γ″², and adds the term in f′².",
    formula="(3 gamma'^2 - gamma^2 gamma''^2) / gamma^4 EE f^2 + (EE f'^2) / gamma^2",
    correction="It has γγ″, and subtracts that term.",
    corrected_formula="(3 gamma'^2 - gamma gamma'') / gamma^4 EE f^2 - (EE f'^2) / gamma^2",
    why="""The limit of the contrast is $N(theta) slash gamma^2 (theta)$, with $N = EE f(theta)
    [f(theta_0) - f(theta) slash 2]$. At $theta_0$, $N = EE f^2 slash 2$, $N' = 0$ and $N'' = -EE
    f'^2$, while $(gamma^(-2))'' = (6 gamma'^2 - 2 gamma gamma'') slash gamma^4$. The product rule
    gives the corrected form. With a constant $gamma$ the printed one would be positive at a
    maximum.""",
)
def curvature(study: Study[Settings], judge: Judge) -> Evidence:
    compare = judge.at_points(study.settings.examples)

    def corrected(p: Example) -> float:
        gamma, slope, bend = printed.gain_slopes(p)
        return (3 * slope**2 - gamma * bend) * p.theta**2 / gamma**4 - 1 / gamma**2

    label = "curvature ÷ E φ²"
    as_printed = compare(label, printed.curvature, oracles.contrast_curvature)
    return Evidence([as_printed], [compare(label, corrected, oracles.contrast_curvature)])


def _variance_about_its_limit(each: Reading) -> float:
    """The estimate is a smooth function of the least-squares drift, whose variance is classical."""
    p = each.p

    def estimate(drift: Array) -> Array:
        return peak(each.thetas, each.contrast(np.array([p.alpha * drift, 1])))

    slope = derivative(estimate, p.theta, scale=20 * p.theta)
    return float((slope * printed.steady_gain(p, p.theta) / p.alpha) ** 2 / each.rates[1])
