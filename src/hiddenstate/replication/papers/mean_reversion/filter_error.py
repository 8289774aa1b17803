"""Eqs. (9), (13) and (14): the filter's error and its innovation."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from hiddenstate import mean_reversion
from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.products import table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import mean, means
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.paths import Filtered, Observed
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Settings

_INNOVATION_SPAN = 10


class Quality(NamedTuple):
    error: Array  # the time average of (X − X̂)², at each rung
    innovation: Array  # the mean square of V* over spans of time, for each unit of it


class Filters(NamedTuple):
    steady: dict[str, Quality]  # (16), for each choice of K
    settling: Quality  # (13)
    extended: Quality
    optimal: Quality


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

    return Filters(
        {name: quality(run.paper_filter(chunk.paths, theta, k)) for name, k in LIPSCHITZ.items()},
        quality(run.paper_filter(chunk.paths, theta, LIPSCHITZ[AS_PRINTED], steady=False)),
        quality(mean_reversion.extended_filter(run.model, y, run.step, theta).mean),
        quality(mean_reversion.optimal_filter(run.model, y, run.step, theta).mean),
    )


@claim(
    "mr-filter-error",
    source="(9), (13)",
    says="γ is the filter's mean squared error.",
    covers=["(9)", "(13)"],
    formula="EE (X_t - hat(X)_t)^2 = gamma_t",
    correction="For α < 0, γ lies below the error. The two are equal if f is linear and μ = 0.",
    why="""The paper replaces the equation of the mean squared error by one for a bound on it, and
    calls the solution $gamma_t$. The two agree if $f$ is linear and $mu = 0$. Otherwise $gamma_t$
    could at best be an upper bound, and for $alpha < 0$ it is a lower one, because the inequality
    is reversed. On data from (1) the filter also misses the drift $mu f$, and is biased. The
    Fokker-Planck equation of $(X, hat(X))$ gives the errors that we measure.""",
    evidence="filters",
)
def mean_squared_error(study: Study[Settings], judge: Judge) -> Evidence:
    claimed, explained = [], []
    for run, found in study.each(qualities):
        for name, factor in LIPSCHITZ.items():
            p, label, errors = run.p, f"{name}, {run.label}", means(found.steady[name].error)
            gain = printed.steady_gain(p, p.theta, factor)
            true_error = oracles.stationary(p, run.equation, p.theta, factor).error
            claimed.append(judge.limit(label, run.ladder, errors, gain))
            explained.append(judge.limit(label, run.ladder, errors, true_error))
    return Evidence(claimed, context=explained)


@claim(
    "mr-innovation",
    source="(14)",
    says="An assumption that the theorems need: the filter's innovation is a Wiener process.",
    covers=["(14)", "(15)", "(16)"],
    formula='dif V^* = dif Y - hat(X) dif t quad "is a Wiener process"',
    correction="That holds only for the optimal filter. This filter's innovation has a drift that "
    "the past of Y predicts.",
    why="""The paper assumes this and does not claim to prove it. But $dif V^* = (X - hat(X)) dif t
    + dif V$ is a Wiener process given the past of $Y$ only if $hat(X)$ is the conditional mean of
    $X$, and the paper's filter is suboptimal by design. So the data do not meet the assumption, and
    the filter does not follow (15) or (16) with a Wiener process. We measure the mean square of
    $V^*$ over long spans, for each unit of time. The optimal filter passes the same check.""",
)
def innovation_is_wiener(study: Study[Settings], judge: Judge) -> Evidence:
    """A Wiener process has a mean square of 1 for each unit of time."""
    assumed, optimal = [], []
    for run, found in study.each(qualities):
        label = f"mean square, (16), {AS_PRINTED} filter, {run.label}"
        assumed.append(judge.ratio(label, mean(found.steady[AS_PRINTED].innovation), 1))
        label = f"mean square, optimal filter, {run.label}"
        optimal.append(judge.ratio(label, mean(found.optimal.innovation), 1))
    return Evidence(assumed, context=optimal)


@table("filters", "Mean squared error of the paper's filter, the extended one and the optimal one.")
def errors_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for run, found in study.each(qualities):
        gains = {name: printed.steady_gain(run.p, run.p.theta, k) for name, k in LIPSCHITZ.items()}
        entries = [
            *((f"(16), {name}", found.steady[name], gains[name]) for name in LIPSCHITZ),
            (f"(13), {AS_PRINTED}", found.settling, gains[AS_PRINTED]),
            ("extended", found.extended, None),
            ("optimal", found.optimal, None),
        ]
        for name, quality, claimed in entries:
            error = mean(quality.error[:, -1])
            rows.append(
                (run.setting, f"({run.equation})", name, error.value, error.stderr, claimed)
            )
    return pd.DataFrame(rows, columns=["setting", "data", "filter", "error", "stderr", "claimed"])
