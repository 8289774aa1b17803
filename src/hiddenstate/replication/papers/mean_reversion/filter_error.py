"""Eqs. (9), (13) and (14): the filter's error and its innovation."""

from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import pandas as pd

from hiddenstate import mean_reversion
from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.other_models import other_errors
from hiddenstate.replication.papers.mean_reversion.paths import Filtered, Observed
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Settings
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Estimate,
    Evidence,
    Judge,
    Study,
    claim,
    filters,
    mean,
    means,
    table,
)

_INNOVATION_SPAN = 10
_LINEAR = replace(printed.GAINS, real="alpha c").let(gamma=printed.STEADY_GAIN)
_LINEAR_ERROR = _LINEAR.formula(
    "EE (X - hat(X))^2", "gamma * (gamma - alpha * K) / (gamma - alpha * c)"
)
_STATIONARY_VARIANCE = "(m + gamma**2) / (2 * (gamma - alpha * c))"


class Quality(NamedTuple):
    error: Array  # the time average of (X − X̂)², at each rung
    innovation: Array  # the mean square of V* over spans of time, for each unit of it


class Filters(NamedTuple):
    steady: dict[str, Quality]  # (16), for each choice of K
    settling: Quality  # (13)
    extended: Quality
    optimal: Quality
    optimal_variance: Array  # the time average of what that filter reports


@filters(Filtered)
def qualities(run: Filtered, chunk: Chunk[Observed]) -> Filters:
    (y, x), theta = chunk.paths, run.p.theta
    span = round(_INNOVATION_SPAN / run.step)

    def quality(estimate: Array) -> Quality:
        innovation = y[:, 1:] - np.cumsum(estimate[:, :-1], axis=1) * run.step
        squares = np.diff(innovation[:, ::span]) ** 2
        return Quality(
            run.time_average((x - estimate) ** 2), squares.mean(axis=1) / _INNOVATION_SPAN
        )

    optimal = mean_reversion.optimal_filter(run.model, y, run.step, theta)
    return Filters(
        {name: quality(run.paper_filter(chunk.paths, theta, k)) for name, k in LIPSCHITZ.items()},
        quality(run.paper_filter(chunk.paths, theta, LIPSCHITZ[AS_PRINTED], steady=False)),
        quality(mean_reversion.extended_filter(run.model, y, run.step, theta).mean),
        quality(optimal.mean),
        run.time_average(optimal.variance),
    )


@claim(
    "mr-filter-error",
    title="(9): the gain as the filter's error",
    source="(9), (13)",
    says="The gain γ is the filter's mean squared error.",
    covers=["(9)", "(13)"],
    weight="formula",
    formula="EE (X_t - hat(X)_t)^2 = gamma_t",
    correction="On data from (4), the steady γ only bounds the error: from above if α > 0, and "
    "from below if α < 0. For a linear f with slope c the error is as shown, which is γ only if "
    "K = c.",
    corrected_formula=_LINEAR_ERROR,
    why="""The paper replaces the equation of the mean squared error by one for a bound on it, and
    calls the solution $gamma_t$. For $f = c x$ the error $e$ of (16) obeys $dif e = (alpha c -
    gamma) e dif t + g dif W - gamma dif V$, whose stationary variance is $(m + gamma^2) slash (2
    gamma - 2 alpha c)$. With (12) that is the form shown. Any other $f$ has chords of slope at most
    $K$, which gives the two bounds. We try them on nine models, with $alpha$ of both signs, $f$
    straight, bent or wavy, and $g$ constant or not. On data from (1) the filter also misses the
    drift $mu f$, and we claim no bound. The Fokker-Planck equation of $(X, hat(X))$ gives the
    errors that we measure in the example.""",
    evidence="filters",
)
def mean_squared_error(study: Study[Settings], judge: Judge) -> Evidence:
    claimed, explained = [], []
    for run, quality in study.each(qualities):
        for name, factor in LIPSCHITZ.items():
            p, label, errors = run.p, f"{name}, {run.label}", means(quality.steady[name].error)
            gain = printed.steady_gain(p, p.theta, factor)
            true_error = oracles.stationary(p, run.equation, p.theta, factor).error
            claimed.append(judge.limit(label, run.ladder, errors, gain))
            explained.append(judge.limit(label, run.ladder, errors, true_error))
    return Evidence(claimed, _on_other_models(study, judge), explained)


def _on_other_models(study: Study[Settings], judge: Judge) -> list[Check]:
    linear: list[Check] = []
    above: list[Estimate] = []
    below: list[Estimate] = []
    for run, measured in study.each(other_errors):
        case, error = run.case, mean(measured.error)
        values = {"K": case.lipschitz, "alpha": case.alpha, "m": measured.noise.mean()}
        if case.slope is not None:
            predicted = _LINEAR_ERROR(c=case.slope, **values)
            linear.append(judge.ratio(f"error, {case.name}", error, predicted))
        if case.slope != case.lipschitz:
            over_gain = error.times(1 / printed.STEADY_GAIN(**values))
            (above if case.alpha > 0 else below).append(over_gain)
    value = attrgetter("value")
    return [
        *linear,
        judge.proof("error, any linear f", _LINEAR_ERROR, _STATIONARY_VARIANCE),
        judge.at_most("largest error ÷ γ, α > 0", max(above, key=value), 1),
        judge.at_least("least error ÷ γ, α < 0", min(below, key=value), 1),
    ]


@claim(
    "mr-innovation",
    title="(14): the hypothesis of a Wiener innovation",
    source="(14)",
    says="A hypothesis of the theorems is that the filter's innovation is a Wiener process.",
    covers=["(14)", "(15)", "(16)"],
    weight="scope",
    as_printed="The paper assumes this, and does not claim to prove it.",
    formula='dif V^* = dif Y - hat(X) dif t quad "is a Wiener process"',
    correction="The example does not meet the hypothesis, on data from (1) or from (4). This "
    "limits the scope of the theorems, and is no error.",
    why="""$dif V^* = (X - hat(X)) dif t + dif V$ is a Wiener process given the past of $Y$ only if
    $hat(X)$ is the conditional mean of $X$, and the paper's filter is suboptimal by design. We
    measure the mean square of $V^*$ over long spans, for each unit of time. The optimal filter
    passes the same check. The three theorems are judged with the hypothesis granted, so nothing in
    their verdicts rests on this one.""",
)
def innovation_is_wiener(study: Study[Settings], judge: Judge) -> Evidence:
    """A Wiener process has a mean square of 1 for each unit of time."""
    assumed, optimal = [], []
    for run, quality in study.each(qualities):
        label = f"mean square, (16), {AS_PRINTED} filter, {run.label}"
        assumed.append(judge.ratio(label, mean(quality.steady[AS_PRINTED].innovation), 1))
        label = f"mean square, optimal filter, {run.label}"
        optimal.append(judge.ratio(label, mean(quality.optimal.innovation), 1))
    return Evidence(assumed, context=optimal)


@claim(
    "mr-filters",
    title="Our filters know their own error",
    source="ours",
    says="In the example, the variance that the optimal filter reports is its mean squared error. "
    "On a linear model with constant noise, the extended filter has Kalman's error.",
    formula='EE (X_t - EE(X_t | Y))^2 = EE "Var"(X_t | Y)',
    why="""These are the two filters that we offer beside the paper's. Their errors are measured
    against the simulated state.""",
    evidence="filters",
)
def our_filters(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, quality in study.each(qualities):
        over_own = mean(quality.optimal.error[:, -1]).over(mean(quality.optimal_variance[:, -1]))
        checks.append(judge.ratio(f"optimal error ÷ own variance, {run.label}", over_own, 1))
    for other, averages in study.each(other_errors):
        case = other.case
        if case.slope is not None and not callable(case.g):
            kalman = printed.STEADY_GAIN(K=case.slope, alpha=case.alpha, m=case.g**2)
            error = mean(averages.extended_error)
            checks.append(judge.ratio(f"extended error, {case.name}", error, kalman))
    return Evidence(checks)


@table("filters", "Mean squared error of the paper's filter, the extended one and the optimal one.")
def errors_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for run, measured in study.each(qualities):
        gains = {name: printed.steady_gain(run.p, run.p.theta, k) for name, k in LIPSCHITZ.items()}
        entries = [
            *((f"(16), {name}", measured.steady[name], gains[name]) for name in LIPSCHITZ),
            (f"(13), {AS_PRINTED}", measured.settling, gains[AS_PRINTED]),
            ("extended", measured.extended, None),
            ("optimal", measured.optimal, None),
        ]
        for name, quality, claimed in entries:
            error = mean(quality.error[:, -1])
            rows.append(
                (run.setting, f"({run.equation})", name, error.value, error.stderr, claimed)
            )
    return pd.DataFrame(rows, columns=["setting", "data", "filter", "error", "stderr", "claimed"])
