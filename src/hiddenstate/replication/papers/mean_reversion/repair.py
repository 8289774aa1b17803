"""Ours: consistent estimators for the model (1), from the grid filter's likelihood."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate import mean_reversion
from hiddenstate.core.arrays import Array
from hiddenstate.mean_reversion.filters import extended_loglikelihoods
from hiddenstate.replication.drawing.panels import draw_ladder, qq_panel
from hiddenstate.replication.drawing.style import GREY, panels
from hiddenstate.replication.judging.monte_carlo import spread
from hiddenstate.replication.papers.mean_reversion.paths import Observed, Repair
from hiddenstate.replication.papers.mean_reversion.settings import Settings
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Judge,
    Results,
    Study,
    claim,
    estimates,
    figure,
    mean,
    means,
    stack,
    table,
    with_quantiles,
)


class Estimates(NamedTuple):
    """By method, with the rung on the second axis."""

    values: dict[str, Array]
    standard_errors: dict[str, Array]  # for the methods that give one


@estimates(Repair)
def repaired(run: Repair, chunk: Chunk[Observed]) -> Estimates:
    prefixes = (np.ascontiguousarray(chunk.paths.y[:, : stop + 1]) for stop in run.stops)
    estimated = stack([_estimates(run, y) for y in prefixes])
    return estimated._replace(
        values=estimated.values | {"EKF": _quasi_likelihood(run, chunk.paths.y)}
    )


def _estimates(run: Repair, y: Array) -> Estimates:
    moments = mean_reversion.moment_estimate(run.model, y, run.step, theta=run.interval)
    on_grid = partial(
        mean_reversion.estimate,
        run.model,
        y,
        run.step,
        theta=run.interval,
        resolution=run.settings.resolution,
    )
    one_step = on_grid(method="one-step", guess=moments)
    mle = on_grid(guess=one_step.estimate)
    values = {"MLE": mle.estimate, "one-step": one_step.estimate, "moments": moments}
    return Estimates(values, {"MLE": mle.standard_error, "one-step": one_step.standard_error})


def _quasi_likelihood(run: Repair, y: Array) -> Array:
    """The maximum of the extended filter's Gaussian likelihood, which is smooth in log θ."""
    law, ends = run.model.invariant(run.p.theta), np.log(run.interval)

    def theta_at(place: Array) -> Array:
        return np.exp(ends.mean() + place * np.ptp(ends) / 2)

    nodes = np.polynomial.chebyshev.chebpts1(8)
    dense = np.linspace(-1, 1, 2001)
    heights = extended_loglikelihoods(run.model, y, run.step, theta_at(nodes), law, run.stops)
    at_nodes, at_dense = (
        np.polynomial.chebyshev.chebvander(x, len(nodes) - 1) for x in (nodes, dense)
    )
    curves = heights @ np.linalg.solve(at_nodes.T, at_dense.T)
    return theta_at(dense[curves.argmax(axis=-1)])


class Errors(NamedTuple):
    relative: Array
    standard: Array  # in units of the bound, which is the inverse of the mean information
    studentised: Array  # in units of the method's own standard error


def _errors(run: Repair, estimated: Estimates, method: str) -> Errors:
    errors = estimated.values[method] - run.p.theta
    information = (estimated.standard_errors["MLE"] ** -2.0).mean(axis=0)
    own = estimated.standard_errors.get(method, np.nan)
    return Errors(errors / run.p.theta, errors * np.sqrt(information), errors / own)


@claim(
    "mr-repair",
    title="A consistent and efficient estimator",
    source="ours",
    says="In the paper's example, the grid filter's MLE and its one-step version are consistent, "
    "and normal in the limit with the inverse information as their variance.",
    formula="sqrt(T I(theta)) (hat(theta) - theta) => cal(N)(0, 1)",
    why="""The relative bias must tend to 0 in each setting. The risk and the shape of the errors
    are judged over all settings together, against the information that the estimator itself
    reports, so they also test its standard errors.""",
    evidence="repair",
)
def efficient(study: Study[Settings], judge: Judge) -> Evidence:
    every, settings = study.each(repaired), study.settings
    ladder, checks, context = settings.repair.ladder, [], []
    for method in ("MLE", "one-step"):
        errors = [_errors(run, estimated, method) for run, estimated in every]
        pooled = Errors(*map(np.concatenate, zip(*errors, strict=True)))
        risks = means(pooled.standard**2)
        risk = judge.limit(
            f"risk × information, {method}", ladder, risks, 1, settings.repair_margin
        )
        shape = judge.shape(f"shape, {method}", ladder, pooled.studentised, math.sqrt(2 / math.pi))
        checks += [with_quantiles(risk, pooled.standard[:, -1]), shape]
        checks += [_bias(judge, run, estimated, method) for run, estimated in every]
        covered = means((np.abs(pooled.studentised) < judge.z).astype(float))
        context.append(
            judge.tends_to(f"coverage, {method}", ladder, covered, judge.rules.confidence)
        )
    context += [_bias(judge, run, estimated, "EKF") for run, estimated in every]
    return Evidence(checks, context=context)


def _bias(judge: Judge, run: Repair, estimated: Estimates, method: str) -> Check:
    biases = means(_errors(run, estimated, method).relative)
    return judge.tends_to(f"relative bias, {method}, setting {run.setting}", run.ladder, biases, 0)


@table("repair", "Bias, variance and coverage of the consistent estimators and of the EKF's.")
def repair_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for method in ("MLE", "one-step", "moments", "EKF"):
        for run, estimated in study.each(repaired):
            errors = _errors(run, estimated, method)
            for rung, total in enumerate(run.ladder):
                bias = mean(errors.relative[:, rung])
                ratio = spread(errors.standard[:, rung]).power(2)
                covered = np.abs(errors.studentised[:, rung]) < judge.z
                rows.append(
                    {
                        "setting": run.setting,
                        "method": method,
                        "T": total,
                        "relative_bias": bias.value,
                        "bias_stderr": bias.stderr,
                        "variance_ratio": ratio.value,
                        "ratio_stderr": ratio.stderr,
                        "coverage": covered.mean() if method in estimated.standard_errors else None,
                    }
                )
    return pd.DataFrame(rows)


@figure("repair", "The consistent estimators beside the EKF quasi-likelihood.")
def plot(results: Results) -> Figure:
    shown = results.table("repair").query("setting == 1")
    drawing, axes = panels(1, 3, height=2.5)
    for index, (method, rows) in enumerate(shown.groupby("method", sort=False)):
        sizes = rows["T"] * 1.05**index
        draw_ladder(axes[0], sizes, rows.relative_bias, 2 * rows.bias_stderr, str(method), index)
        draw_ladder(axes[1], sizes, rows.variance_ratio, 2 * rows.ratio_stderr, str(method), index)
    for panel, level, title in zip(
        axes, (0, 1), ("Relative bias", "Variance × information"), strict=False
    ):
        panel.axhline(level, color=GREY, lw=0.6)
        panel.set(xscale="log", xlabel="length of the record, $T$", title=title)
    drawing.legend(*axes[0].get_legend_handles_labels(), loc="outside lower left", ncols=4)
    curves = {
        method: ("mr-repair", "printed", f"risk × information, {method}")
        for method in ("MLE", "one-step")
    }
    qq_panel(axes[2], results, curves, "All settings together")
    return drawing
