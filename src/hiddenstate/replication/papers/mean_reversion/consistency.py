"""Theorems 1 and 2: the estimator is consistent, from a whole path or from discrete data."""

from dataclasses import replace
from functools import partial
from itertools import product
from statistics import NormalDist

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.readings import (
    drawn_as_printed,
    peak,
    readings,
)
from hiddenstate.replication.papers.mean_reversion.settings import Example, Settings
from hiddenstate.replication.toolkit import (
    Check,
    Evidence,
    Formula,
    Judge,
    Notation,
    Study,
    claim,
    means,
)

_TRIALS = (1.0, 0.5, 1.5)  # multiples of the true θ

_EXAMPLE = Notation(
    real="alpha", positive="theta theta_0 epsilon factor gamma", shown={"factor": "(K slash theta)"}
).let(K="factor * theta", m="epsilon**2", gamma=printed.STEADY_GAIN)
_WEIGHTED = replace(_EXAMPLE, shown={"gamma": "gamma(theta)"}).formula(
    "hat(theta)_t -> arg max_theta {}", "theta * (theta_0 - theta / 2) / gamma**2"
)


def _contrast_limit(state: str) -> Formula:
    shown = {"f": f"f({state}, theta)", "f_0": f"f({state}, theta_0)"}
    return Notation(real="alpha f f_0", positive="gamma", shown=shown).formula(
        "ell_t / t -> EE {}", "alpha**2 * f * (f_0 - f / 2) / gamma**2"
    )


_LIMIT_AS_PRINTED, _LIMIT = _contrast_limit("X_0"), _contrast_limit("Z")


def _limits(
    study: Study[Settings], judge: Judge, with_alpha: bool
) -> tuple[list[Check], list[Check]]:
    """The estimator under each reading: against the true θ, and against the limit from theory."""
    truth, theory = [], []
    for reading in readings(study):
        rungs = means(reading.estimates(with_alpha))
        truth.append(judge.limit(reading.label, reading.ladder, rungs, reading.p.theta))
        theory.append(judge.limit(reading.label, reading.ladder, rungs, reading.limit(with_alpha)))
    return truth, theory


@claim(
    "mr-consistency",
    title="Theorem 1: the estimator is consistent",
    source="Theorem 1, (17)",
    says="Under Assumptions 1-4, the maximiser of the contrast (17) tends to the true θ₀ as the "
    "record grows.",
    main=True,
    weight="result",
    covers=["Theorem 1", "(17)", "(30)", "Assumption 4", "Remark 2"],
    as_printed="The maximiser of (17) tends to the true θ₀.",
    formula="hat(theta)_t -> theta_0",
    correction="In the paper's example it tends to another value, even on paths of (16), since "
    "Assumption 4 leaves out the weight 1/γ²(θ). Holding γ fixed mends that on such paths, but not "
    "on the example's data from (1) or (4).",
    corrected_formula=_WEIGHTED,
    why="""Grant the paper its assumptions, so that the filter follows $dif hat(X) = alpha f(hat(X),
    theta_0) dif t + gamma(theta_0) dif V^*$ with a Wiener process. In the example $f = theta
    phi(x)$, and the contrast (17) per unit of time tends to $alpha^2 EE phi^2 dot theta (theta_0 -
    theta slash 2) slash gamma^2 (theta)$. Assumption 4 makes the numerator largest at $theta_0$,
    but the weight $1 slash gamma^2 (theta)$ has a slope there, so the maximum lies elsewhere. The
    most favourable reading takes a $K$ that is free of $theta$, which makes $gamma$ constant and
    (17) the classical likelihood of a diffusion. That estimator is consistent on such paths. In
    the example no observed $Y$ gives one, however, and on filtered data it has another limit.""",
    evidence="estimators",
)
def theorem_1(study: Study[Settings], judge: Judge) -> Evidence:
    truth, theory = _limits(study, judge, with_alpha=True)
    held = [
        judge.limit(
            f"γ held fixed, {reading.label}",
            reading.ladder,
            means(reading.drifts()),
            reading.p.theta,
        )
        for reading in readings(study)
        if not reading.is_filtered_again
    ]
    return Evidence(truth, context=[*theory, *held, *_maximum_of_the_limit(study, judge)])


def _maximum_of_the_limit(study: Study[Settings], judge: Judge) -> list[Check]:
    """The displayed limit is the one measured, and it has a slope at the true θ."""
    checks = []
    for reading in drawn_as_printed(study):
        values = reading.p.model_dump() | {"theta": reading.thetas, "theta_0": reading.p.theta}
        top = float(peak(reading.thetas, _WEIGHTED(factor=reading.factor, **values)))
        label = f"maximum of the weighted contrast, setting {reading.setting}"
        checks.append(judge.limit(label, reading.ladder, means(reading.estimates()), top))
    slope = _EXAMPLE.let(height=_WEIGHTED).formula("", "diff(height, theta)").expression()
    at_the_truth = slope.subs(_EXAMPLE.expression("theta_0"), _EXAMPLE.expression("theta"))
    flat = _EXAMPLE.formula("", "0")
    return [*checks, judge.proof("slope of the weighted contrast at θ₀", at_the_truth, flat)]


@claim(
    "mr-contrast-limit",
    title="(29): the limit of the contrast",
    source="(29), (41)",
    says="The contrast per unit of time tends to an average under the invariant law of X.",
    weight="formula",
    covers=["(29)", "(26)", "(28)", "(41)", "(45)"],
    as_printed="The average is over X₀, since the filter starts there.",
    formula=_LIMIT_AS_PRINTED,
    correction="On paths of (16), the average is over Z, which has the invariant law of (16).",
    corrected_formula=_LIMIT,
    why="""A time average along $hat(X)$ tends to the mean under the invariant law of $hat(X)$, here
    that of $Z$, wherever the path began. The filter's equation has the noise $gamma$ where that of
    $X$ has $g$, so the two laws differ. When $f$ is linear in $theta$ this changes the height of
    the limit, but not the place of its maximum.""",
    evidence="contrasts",
)
def contrast_limit(study: Study[Settings], judge: Judge) -> Evidence:
    """On paths of (16). The law of X is that of (4), which is the nearer."""
    as_printed, corrected = [], []
    for reading, multiple in product(drawn_as_printed(study), _TRIALS):
        p, theta = reading.p, multiple * reading.p.theta
        label = f"contrast at {multiple:g} θ₀, setting {reading.setting}".replace(" 1 θ", " θ")
        heights = means(printed.contrast(p, theta, reading.totals[:, :, 0]) / reading.ladder)
        under_x = oracles.state_average(p, partial(_integrand, _LIMIT_AS_PRINTED, p, theta))
        under_filter = oracles.filter_average(p, partial(_integrand, _LIMIT, p, theta))
        as_printed.append(judge.limit(label, reading.ladder, heights, under_x))
        corrected.append(judge.limit(label, reading.ladder, heights, under_filter))
    return Evidence(as_printed, corrected)


def _integrand(limit: Formula, p: Example, theta: float, phi: Array) -> Array:
    gamma = printed.steady_gain(p, theta)
    return limit(alpha=p.alpha, f=theta * phi, f_0=p.theta * phi, gamma=gamma)


@claim(
    "mr-discrete-contrast",
    title="(31): the contrast on discrete data",
    source="Remark 3, (31)",
    says="On discrete data, the contrast (17) is approximated by the sums (31).",
    covers=["(31)", "Remark 3"],
    weight="formula",
    as_printed="Eq. (31) has f where (17) has αf.",
    formula=printed.CONTRAST_AS_PRINTED,
    correction="It needs the α of (17), unless α is meant to lie inside f from here on.",
    corrected_formula=printed.CONTRAST,
    why="""Here $f_i = f(hat(X)_(t_(i-1)), theta)$. An Euler step of (16) is normal, with mean
    $alpha f_i Delta$ and variance $gamma^2 Delta$. Its log-likelihood ratio against a step with no
    drift is a term of the corrected sum. Without $alpha$ the contrast aims at $alpha theta_0$,
    which in the example has the wrong sign.""",
)
def discrete_contrast(study: Study[Settings], judge: Judge) -> Evidence:
    """The numbers are for a path of any shape, since the identity holds step by step."""
    path, step, gamma = np.sin(np.arange(40.0) ** 2), 0.1, 0.7
    f = np.cos(path[:-1])
    moves = np.diff(path)
    alphas = np.array([-2.0, 0.5, 1.0])
    density = np.vectorize(NormalDist(0, gamma * step**0.5).pdf)
    ratios = np.log(density(moves - np.outer(alphas, f) * step) / density(moves)).sum(axis=1)
    one_step = Notation(real="alpha f move", positive="gamma Delta").expression(
        "(move**2 - (move - alpha * f * Delta)**2) / (2 * gamma**2 * Delta)"
    )

    def checks(contrast: Formula) -> list[Check]:
        value = contrast(alpha=alphas, moved=f @ moves, squared=f @ f * step, gamma=gamma)
        terms = Notation(
            real="alpha f move", positive="gamma Delta", shown={"move": "(Delta hat(X))"}
        )
        term = terms.let(moved="f * move", squared="f**2 * Delta").formula("", contrast.text)
        return judge.proved(judge.formula("log-likelihood ratio", value, ratios), term, one_step)

    return Evidence(checks(printed.CONTRAST_AS_PRINTED), checks(printed.CONTRAST))


@claim(
    "mr-discrete",
    title="Theorem 2: consistency on discrete data",
    source="Theorem 2, (31)",
    says="The maximiser of the discrete contrast (31) tends to the true θ₀, as the step shrinks "
    "and the record grows.",
    covers=["Theorem 2", "(42)"],
    main=True,
    weight="result",
    follows_from=["mr-consistency", "mr-discrete-contrast"],
    as_printed="The maximiser of (31) tends to the true θ₀.",
    formula="hat(theta)_n -> theta_0",
    correction="Restoring the α that (31) drops gives (17), which is not consistent in the example "
    "either.",
    why="""Without $alpha$, on paths of (16), the estimate runs to the lower end of the parameter
    set. With it restored the limit is that of Theorem 1, and misses $theta_0$ for the same
    reason.""",
    evidence="estimators",
)
def theorem_2(study: Study[Settings], judge: Judge) -> Evidence:
    truth, theory = _limits(study, judge, with_alpha=False)
    restored, _ = _limits(study, judge, with_alpha=True)
    return Evidence(truth, restored, theory)
