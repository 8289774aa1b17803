"""Theorems 1-3, and the estimator that replaces theirs."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
from hiddenstate.replication.papers.mean_reversion.readings import Reading, peak, readings
from hiddenstate.replication.verdicts import Claim, Findings

from hiddenstate.core.functions import derivative
from hiddenstate.replication.engine.experiment import Measurements
from hiddenstate.replication.judging.checks import Check, Judge, normal_quantiles
from hiddenstate.replication.judging.monte_carlo import mean, means, spread
from hiddenstate.replication.papers.mean_reversion import printed, theory
from hiddenstate.replication.papers.mean_reversion.settings import Settings

_CURVE_POINTS = 70


def paper_findings(settings: Settings, data: Measurements, judge: Judge) -> Findings:
    every = [
        (index + 1, reading)
        for index in range(len(settings.examples))
        for reading in readings(settings, data, index)
    ]

    def tends_to(with_alpha: bool, truth: bool) -> list[Check]:
        return [
            judge.limit(
                f"{each.name}, setting {setting}",
                each.ladder,
                means(each.estimates(with_alpha)),
                each.p.theta if truth else each.limit(with_alpha),
            )
            for setting, each in every
        ]

    drawn = [(setting, each) for setting, each in every if each.name == every[0][1].name]
    normality = [_normality(setting, each, judge) for setting, each in drawn]
    claims = {
        "mr-consistency": Claim(tends_to(True, truth=True), context=tends_to(True, truth=False)),
        "mr-discrete": Claim(
            tends_to(False, truth=True), tends_to(True, truth=True), tends_to(False, truth=False)
        ),
        "mr-normality": Claim(
            [c for pair in normality for c in pair[:2]], context=[pair[2] for pair in normality]
        ),
    }
    estimators = [
        {
            "setting": setting,
            "reading": each.name,
            "likelihood": "(17)" if with_alpha else "(31)",
            "T": total,
            "mean_over_theta": rung.value / each.p.theta,
            "stderr": rung.stderr / each.p.theta,
            "limit_over_theta": each.limit(with_alpha) / each.p.theta,
        }
        for setting, each in every
        for with_alpha in (True, False)
        for total, rung in zip(each.ladder, means(each.estimates(with_alpha)), strict=True)
    ]
    curves = pd.concat(
        _curve(setting, each) for setting, each in every if each.factor == every[0][1].factor
    )
    return Findings(claims, {"estimators": pd.DataFrame(estimators), "contrasts": curves})


def _curve(setting: int, each: Reading) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "setting": setting,
            "reading": each.name,
            "theta_over_truth": each.thetas / each.p.theta,
            "measured": each.contrast(each.totals[:, -1].mean(axis=0) / each.ladder[-1]),
            "theory": each.contrast(each.rates),
            "peak": each.limit() / each.p.theta,
        }
    )
    return table[:: max(len(table) // _CURVE_POINTS, 1)]


def _normality(setting: int, each: Reading, judge: Judge) -> list[Check]:
    """About θ₀ as printed; then about its own limit, with the printed variance and with ours."""
    p, estimates, total = each.p, each.estimates(), each.ladder[-1]
    claimed = printed.normal_variance(p, theory.state_mean_square(p))
    about_truth = judge.limit(
        f"T × squared error, setting {setting}",
        each.ladder,
        means((estimates - p.theta) ** 2 * each.ladder),
        claimed,
    )
    # The estimate is a smooth function of the least-squares drift, whose variance is classical.
    slope = derivative(
        lambda drift: peak(each.thetas, each.contrast(np.array([p.alpha * drift, 1]))),
        p.theta,
        scale=20 * p.theta,
    )
    right = (slope * printed.steady_gain(p, p.theta) / p.alpha) ** 2 / each.rates[1]
    scatter, label = (
        spread(estimates[:, -1]).power(2).times(total),
        f"T × variance, setting {setting}",
    )
    error = right * math.sqrt(2 / len(estimates))
    return [
        about_truth,
        judge.ratio(label, scatter, claimed),
        judge.agrees(label, right, scatter.value, error, 3),
    ]


def repair_findings(settings: Settings, data: Measurements, judge: Judge) -> Findings:
    """Each setting is tested on its own, and the margins are applied to all of them together."""
    found = [data[f"mr-repair-{index}"] for index in range(len(settings.examples))]
    checks, rows, biased, figures = [], [], [], 6 * len(found)
    for method in ("MLE", "one-step", "moments", "EKF"):
        standard, covered = [], []
        for setting, (p, each) in enumerate(zip(settings.examples, found, strict=True), start=1):
            errors = each[method] - p.theta
            bound = 1 / (each["MLE error"] ** -2.0).mean(axis=0)
            standard.append(errors / np.sqrt(bound))
            covered.append(np.abs(errors) < judge.z * each.get(f"{method} error", np.nan))
            own = f"{method} error" in each
            for rung, total in enumerate(settings.repair.ladder):
                bias, ratio = (
                    mean(errors[:, rung] / p.theta),
                    spread(standard[-1][:, rung]).power(2),
                )
                rows.append(
                    {
                        "setting": setting,
                        "method": method,
                        "T": total,
                        "relative_bias": bias.value,
                        "bias_stderr": bias.stderr,
                        "variance_ratio": ratio.value,
                        "ratio_stderr": ratio.stderr,
                        "coverage": covered[-1][:, rung].mean() if own else None,
                    }
                )
            label = f"{method}, setting {setting}"
            if own:
                checks.append(
                    judge.agrees(f"relative bias, {label}", 0, bias.value, bias.stderr, figures)
                )
                checks.append(
                    judge.agrees(
                        f"variance × information, {label}", 1, ratio.value, ratio.stderr, figures
                    )
                )
            elif method == "EKF":
                size = bias.times(math.copysign(1, bias.value))
                biased.append(
                    judge.at_least(
                        f"size of the relative bias, {label}", size, judge.rules.absolute_margin
                    )
                )
        if own:
            pooled, margin = np.concatenate(standard)[:, -1], settings.repair_margin
            risk = judge.between(
                f"risk × information, {method}", mean(pooled**2), 1, 1 - margin, 1 + margin
            )
            coverage = judge.near(
                f"coverage, {method}", mean(np.concatenate(covered)[:, -1]), judge.rules.confidence
            )
            checks = [replace(risk, quantiles=normal_quantiles(pooled)), coverage, *checks]
    return Findings({"mr-repair": Claim(checks, context=biased)}, {"repair": pd.DataFrame(rows)})
