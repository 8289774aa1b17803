"""Theorem 3: the estimator's normal limit, and the two limits that its proof rests on."""

import math
from functools import partial

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative
from hiddenstate.replication.judging.monte_carlo import spread
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.readings import Reading, drawn_as_printed, peak
from hiddenstate.replication.papers.mean_reversion.settings import Example, Settings
from hiddenstate.replication.toolkit import (
    Check,
    Evidence,
    Expression,
    Formula,
    Judge,
    Notation,
    Study,
    claim,
    means,
)

# Values and derivatives at the true θ. F and G are f and γ at a distance h from it.
_AT_THE_TRUTH = Notation(
    real="f df ddf dgamma ddgamma dpsi alpha h",
    positive="gamma squares phi2",
    shown={
        "df": "f'",
        "dgamma": "gamma'",
        "ddgamma": "gamma''",
        "dpsi": "psi'",
        "squares": "EE [f' gamma - 2 f gamma']^2",
        "phi2": "EE phi^2",
    },
).let(F="f + df * h + ddf * h**2 / 2", G="gamma + dgamma * h + ddgamma * h**2 / 2")
_formula = _AT_THE_TRUTH.formula

_NORMAL = "sqrt(n Delta) (theta_0 - hat(theta)) => cal(N)(0, {})"
_VARIANCE_AS_PRINTED = _formula(_NORMAL, "gamma**2 / squares")
_VARIANCE_FOR_A_CONSTANT_GAIN = _formula(_NORMAL, "gamma**4 / squares")
_VARIANCE = _formula(
    "sqrt(n Delta) (hat(theta) - psi(theta_0)) => cal(N)(0, {})",
    "dpsi**2 * gamma**2 / (alpha**2 * phi2)",
)
_SCORE = '"Var" "score" = EE {}'
_SCORE_AS_PRINTED = _formula(_SCORE, "(df * gamma - 2 * f * dgamma)**2 / gamma**2")
_SCORE_VARIANCE = _formula(_SCORE, "(df * gamma - 2 * f * dgamma)**2 / gamma**4")
_CURVATURE_AS_PRINTED = _formula(
    "EE [{}]", "(3 * dgamma**2 - gamma**2 * ddgamma**2) / gamma**4 * f**2 + df**2 / gamma**2"
)
_CURVATURE = _formula(
    "EE [{}]", "(3 * dgamma**2 - gamma * ddgamma) / gamma**4 * f**2 - df**2 / gamma**2"
)


def _at_the_truth(text: str) -> Expression:
    return _AT_THE_TRUTH.expression(text).subs(_AT_THE_TRUTH.expression("h"), 0)


@claim(
    "mr-normality",
    title="Theorem 3: the estimator's normal limit",
    source="Theorem 3",
    says="The estimator from discrete data is normal in the limit, about the true θ₀ and with the "
    "stated variance.",
    covers=["Theorem 3"],
    main=True,
    weight="result",
    follows_from=["mr-consistency", "mr-score-variance"],
    formula=_VARIANCE_AS_PRINTED,
    correction="In the example, on paths of (16), it is normal about its own limit ψ(θ₀), which is "
    "not θ₀, with another variance.",
    corrected_formula=_VARIANCE,
    why="""Take paths of (16) and $f = theta phi(x)$. The proof drops a sum in the score, of
    mean $-sqrt(n Delta) gamma' EE f^2 slash gamma^3$, so the scaled error diverges unless $gamma' =
    0$. The estimator is a smooth function $psi$ of the least-squares drift, whose variance is the
    classical $gamma^2 slash (alpha^2 EE phi^2)$, and the delta method gives its true limit law.""",
    evidence="ladders",
)
def theorem_3(study: Study[Settings], judge: Judge) -> Evidence:
    """About θ₀ as printed; then about its own limit, with the printed variance and with ours."""
    claimed, explained = [], []
    for reading in drawn_as_printed(study):
        p, estimated, where = reading.p, reading.estimates(), f"setting {reading.setting}"
        gain = printed.gain_slopes(p)
        weight = (gain["gamma"] - 2 * p.theta * gain["dgamma"]) ** 2
        variance = _VARIANCE_AS_PRINTED(
            squares=weight * oracles.state_average(p, np.square), **gain
        )
        errors = (estimated - p.theta) * np.sqrt(reading.ladder)
        claimed += judge.normal_law(f"T × squared error, {where}", reading.ladder, errors, variance)
        scatter = spread(estimated[:, -1]).power(2).times(reading.ladder[-1])
        claimed.append(judge.ratio(f"T × variance, {where}", scatter, variance))
        right = _VARIANCE(
            dpsi=_slope_of_the_limit(reading), alpha=p.alpha, phi2=reading.rates[1], **gain
        )
        error = right * math.sqrt(2 / len(estimated))
        explained.append(judge.agrees(f"T × variance, {where}", right, scatter.value, error, 3))
        about_its_limit = estimated - reading.limit()
        normal = math.sqrt(2 / math.pi)
        explained.append(judge.shape(f"shape, {where}", reading.ladder, about_its_limit, normal))
    return Evidence(claimed, context=explained)


def _slope_of_the_limit(reading: Reading) -> float:
    """The estimate is a smooth function ψ of the least-squares drift."""

    def estimate(drift: Array) -> Array:
        return peak(reading.thetas, reading.contrast(np.array([reading.p.alpha * drift, 1])))

    return float(derivative(estimate, reading.p.theta, scale=20 * reading.p.theta))


@claim(
    "mr-score-variance",
    title="After (47): the variance of the score",
    source="after (47)",
    says="The martingale in the scaled score has the stated variance, from which Theorem 3 takes "
    "its own.",
    covers=["after (47)"],
    weight="formula",
    as_printed="The variance is over γ², so Theorem 3 fails even for a γ that is free of θ.",
    formula=_SCORE_AS_PRINTED,
    correction="It is over γ⁴. For a γ that is free of θ, Theorem 3 then has the right variance.",
    corrected_formula=[_SCORE_VARIANCE, _VARIANCE_FOR_A_CONSTANT_GAIN],
    why="""The paper rightly writes the martingale as $integral (f' gamma - 2 f gamma') gamma^(-2)
    dif V^*$, and Itô's isometry squares the whole integrand. With a constant $gamma$ the corrected
    theorem gives the classical $gamma^2 slash EE f'^2$, where the printed one has $1 slash EE
    f'^2$. So that no other error is counted here, both forms are given $alpha f$ for $f$, and the
    filter's own law for the averages.""",
    evidence="ladders",
)
def score_variance(study: Study[Settings], judge: Judge) -> Evidence:
    def checks(score: Formula, theorem: Formula) -> list[Check]:
        integrand = _at_the_truth("gamma * diff(F / G**2, h)")
        measured = []
        for reading in drawn_as_printed(study):
            measured.append(judge.witness(_score_check(judge, reading, score)))
            measured.append(_constant_gain_check(judge, reading, theorem))
        return [*measured, judge.proof("square of the integrand", score, integrand**2)]

    return Evidence(
        checks(_SCORE_AS_PRINTED, _VARIANCE_AS_PRINTED),
        checks(_SCORE_VARIANCE, _VARIANCE_FOR_A_CONSTANT_GAIN),
    )


def _score_check(judge: Judge, reading: Reading, score: Formula) -> Check:
    """The score is measured by differentiating the contrast's martingale term numerically."""
    p, (martingale, control) = reading.p, reading.martingale()
    gain = printed.gain_slopes(p)
    weight = derivative(lambda theta: p.alpha * theta / printed.steady_gain(p, theta) ** 2, p.theta)
    scores = gain["gamma"] * weight * martingale

    def integrand(phi: Array) -> Array:
        return score(f=p.alpha * p.theta * phi, df=p.alpha * phi, **gain)

    label, predicted = f"score, setting {reading.setting}", oracles.filter_average(p, integrand)
    return judge.limit(label, reading.ladder, means(scores**2, control), predicted)


def _constant_gain_check(judge: Judge, reading: Reading, theorem: Formula) -> Check:
    p, gamma = reading.p, printed.steady_gain(reading.p, reading.p.theta)
    predicted = theorem(gamma=gamma, squares=(p.alpha * gamma) ** 2 * reading.rates[1])
    risks = means((reading.drifts() - p.theta) ** 2 * reading.ladder, reading.martingale()[1])
    label = f"T × squared error with γ constant, setting {reading.setting}"
    return judge.limit(label, reading.ladder, risks, predicted)


@claim(
    "mr-curvature",
    title="After (45): the contrast's curvature",
    source="after (45)",
    says="The contrast's second derivative at the true θ, per unit of time, has the stated limit.",
    covers=["after (45)"],
    weight="slip",
    as_printed="The limit has γ²γ″², and adds the term in f′².",
    formula=_CURVATURE_AS_PRINTED,
    correction="It has γγ″, and subtracts that term.",
    corrected_formula=_CURVATURE,
    why="""The limit of the contrast is $N(theta) slash gamma^2 (theta)$, with $N = EE f(theta)
    [f(theta_0) - f(theta) slash 2]$. At $theta_0$, $N = EE f^2 slash 2$, $N' = 0$ and $N'' = -EE
    f'^2$, while $(gamma^(-2))'' = (6 gamma'^2 - 2 gamma gamma'') slash gamma^4$. The product rule
    gives the corrected form. The theorem's stated variance does not use this limit.""",
)
def curvature(study: Study[Settings], judge: Judge) -> Evidence:
    compare = judge.at_points(study.settings.examples)
    truth = _at_the_truth("diff(F * (f - F / 2) / G**2, h, 2)")

    def in_the_example(limit: Formula, p: Example) -> float:
        return limit(f=p.theta, df=1.0, **printed.gain_slopes(p))

    def checks(limit: Formula) -> list[Check]:
        formula = partial(in_the_example, limit)
        witness = compare("curvature ÷ E φ²", formula, oracles.contrast_curvature)
        return judge.proved(witness, limit, truth)

    return Evidence(checks(_CURVATURE_AS_PRINTED), checks(_CURVATURE))
