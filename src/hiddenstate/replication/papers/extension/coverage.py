"""Ours: how often the intervals of a fit hold the truth on short series, and how wide they are."""

import math

import numpy as np
import pandas as pd

from hiddenstate.replication.papers.extension.settings import CoverageCase, Settings
from hiddenstate.replication.papers.extension.short_series import (
    HORIZONS,
    HUGE,
    Outcomes,
    bands,
    intervals,
)
from hiddenstate.replication.toolkit import (
    Estimate,
    Evidence,
    Judge,
    Study,
    claim,
    mean,
    quantile,
    table,
)


def _label(case: CoverageCase) -> str:
    return f"{case.model}, T = {case.length}, a = {case.persistence}, share {case.share}"


def _each(study: Study[Settings]) -> list[tuple[CoverageCase, Outcomes]]:
    """The parameters of each case, and then its forecasts."""
    pairs = zip(study.each(intervals), study.each(bands), strict=True)
    return [
        (run.case, Outcomes({**own.ours, **ahead.ours}, {**own.wald, **ahead.wald}, own.warned))
        for (run, own), (_, ahead) in pairs
    ]


@claim(
    "ex-coverage",
    title="Intervals and bands cover on short series",
    source="ours",
    says="On short series, the interval of every parameter of a fit, and its forecast band, hold "
    "the truth at least as often as the stated floor. For the mean, the record must span the "
    "stated number of half-lives.",
    why="AR and OU series are fitted with every parameter unknown, at faint and strong signals and "
    "at short and long memories.",
    evidence="coverage",
)
def covers(study: Study[Settings], judge: Judge) -> Evidence:
    targets = study.settings.coverage
    return Evidence(
        [
            judge.at_least(f"{_label(case)}: {name}", mean(judged.held), targets.floor)
            for case, outcomes in _each(study)
            for name, judged in outcomes.ours.items()
            if name != "mean" or case.half_lives >= targets.half_lives
        ]
    )


@claim(
    "ex-mean-score",
    title="The mean's interval meets its score",
    source="ours",
    says="The interval of the mean has an interval score within the target, on average over the "
    "cases of the stated length.",
    why="Coverage alone rewards width. The interval score is the width plus 2/α times any miss, "
    "here in standard deviations of the best estimate under the true model.",
    evidence="interval_scores",
)
def scores_well(study: Study[Settings], judge: Judge) -> Evidence:
    targets = study.settings.coverage
    scores = [
        (run.case, mean(outcomes.ours["mean"].score)) for run, outcomes in study.each(intervals)
    ]
    scored = [score for case, score in scores if case.length == targets.scored_length]
    # A config may have no case of that length, and then all of its cases count.
    average = _average(scored or [score for _, score in scores])
    return Evidence([judge.at_most("mean interval score", average, targets.mean_score)])


@claim(
    "ex-mean-coverage",
    title="The mean's coverage is near its level",
    source="ours",
    says="The coverage of the mean's interval is within the stated range on a record that spans "
    "the stated number of half-lives, and above a lower floor on a shorter one.",
    why="A short record often looks like one with a shorter memory, so no interval can cover on "
    "it without being wide on the other.",
    evidence="interval_scores",
    weight="result",
)
def covers_the_mean(study: Study[Settings], judge: Judge) -> Evidence:
    targets, checks = study.settings.coverage, []
    for run, outcomes in study.each(intervals):
        label, held = _label(run.case), mean(outcomes.ours["mean"].held)
        if run.case.half_lives < targets.half_lives:
            checks.append(judge.at_least(label, held, targets.short_floor))
        else:
            checks.append(judge.between(label, held, targets.level, *targets.mean_coverage))
    return Evidence(checks)


def _average(independent: list[Estimate]) -> Estimate:
    """Each counts equally, however many replicates it has."""
    total = sum(len(estimate.influence) for estimate in independent)
    parts = [estimate.influence * total / len(estimate.influence) for estimate in independent]
    value = sum(estimate.value for estimate in independent)
    return Estimate(value, np.concatenate(parts)).times(1 / len(independent))


def _row(case: CoverageCase, about: dict[str, object], **figures: Estimate) -> dict[str, object]:
    row: dict[str, object] = {"model": case.model, "T": case.length}
    row |= {"persistence": case.persistence, "share": case.share} | about
    for column, figure in figures.items():
        infinite = figure.value > math.sqrt(HUGE)
        row[column] = math.inf if infinite else figure.value
        row[f"{column}_stderr"] = math.inf if infinite else figure.stderr
    return row


@table("coverage", "Coverage and median width of a fit's intervals, and of estimate ± z·error.")
def coverage_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    return pd.DataFrame(
        _row(
            run.case,
            {"parameter": name, "truth": truth},
            coverage=mean(outcomes.ours[name].held),
            width=quantile(outcomes.ours[name].width, 0.5),
            wald_coverage=mean(outcomes.wald[name].held),
            wald_width=quantile(outcomes.wald[name].width, 0.5),
        )
        for run, outcomes in study.each(intervals)
        for name, truth in run.truth.items()
    )


@table("interval_scores", "Coverage and mean interval score of each parameter and forecast band.")
def score_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for case, outcomes in _each(study):
        about = {"half_lives": case.half_lives, "warned": outcomes.warned.mean()}
        for name in outcomes.ours:
            ours, wald = outcomes.ours[name], outcomes.wald[name]
            unit = "true sd" if name == "mean" or name in HORIZONS else "its own"
            figures = {"coverage": mean(ours.held), "score": mean(ours.score)}
            figures |= {"wald_coverage": mean(wald.held), "wald_score": mean(wald.score)}
            rows.append(_row(case, about | {"quantity": name, "unit": unit}, **figures))
    return pd.DataFrame(rows)
