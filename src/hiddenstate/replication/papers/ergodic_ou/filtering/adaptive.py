"""Eqs. (3.6)-(3.8): the recurrent system of the estimate and the filter."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate import ergodic_ou
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import EstimatorProcess
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.replication.engine.experiment import Chunk, estimates, filters
from hiddenstate.replication.engine.products import figure, table
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.ergodic_ou import printed
from hiddenstate.replication.papers.ergodic_ou.controls import true_scores
from hiddenstate.replication.papers.ergodic_ou.estimators.one_step import driving
from hiddenstate.replication.papers.ergodic_ou.paths import Increments, Long, Sample, WithState
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.sample_path import (
    Tracked,
    sample_figure,
    sample_table,
)


class Risk(NamedTuple):
    scaled: Array  # t (m̂ − m)², averaged over the closing window


class Forms(NamedTuple):
    batch: EstimatorProcess
    recurrent: EstimatorProcess


class Estimates(NamedTuple):
    batch: Array
    recurrent: Array


@filters(Long)
def risk(run: Long, chunk: Chunk[Increments]) -> Risk:
    x, rungs = chunk.paths.x, []
    for total, process in zip(run.ladder, chunk.of(driving), strict=True):
        window, kept = run.window(total)
        true = run_filter(x, differentiate(run.law, run.truth), window).mean
        adaptive = ergodic_ou.adaptive_filter(
            x[:, : window[-1]], run.step, run.problem("f"), process
        )
        scaled = window * run.step * (adaptive - true) ** 2
        rungs.append(Risk(scaled[:, -kept:].mean(axis=1)))
    return stack(rungs)


@estimates(Sample, kept=False)
def forms(run: Sample, chunk: Chunk[WithState]) -> Forms:
    process = partial(ergodic_ou.one_step_process, chunk.paths.x, run.step, run.problem("f"))
    delta = run.settings.delta
    return Forms._make(
        process(delta=delta, recurrent=form, whole_time=True) for form in (False, True)
    )


@estimates(Sample)
def both_forms(run: Sample, chunk: Chunk[WithState]) -> Estimates:
    return Estimates._make(process.estimates[..., 0] for process in chunk.of(forms))


@filters(Sample)
def tracked(run: Sample, chunk: Chunk[WithState]) -> Tracked:
    (x, y), process = chunk.paths, chunk.of(forms).recurrent
    true = run_filter(x, differentiate(run.law, run.truth), np.arange(x.shape[1] + 1)).mean
    adaptive = ergodic_ou.adaptive_filter(x, run.step, run.problem("f"), process)
    return Tracked(y, true, adaptive, process.estimates[..., 0])


@claim(
    "ou-adaptive-filter",
    source="(3.6)-(3.8)",
    says="The recurrent system tracks the true filter; we predict t·E(m̂ − m)² → σ²/a².",
    evidence="ladders",
)
def tracks(study: Study[Settings], judge: Judge) -> Evidence:
    """Since I = a²·E ṁ²/σ², the constant E ṁ²/I is σ²/a²."""
    (run, found), (_, sample) = study.one(risk), study.one(both_forms)
    risks, p = means(found.scaled, study.of(true_scores, run).controls(-2)), run.symbols
    unscaled = [each.times(1 / total) for each, total in zip(risks, run.ladder, strict=True)]
    return Evidence(
        [
            judge.limit("t × mean squared error", run.ladder, risks, p.s / p.a**2),
            judge.rate("mean squared error", run.ladder, unscaled, -1, or_steeper=True),
            judge.formula("(3.6) against (3.4)", sample.recurrent, sample.batch),
        ]
    )


@table("sample_path", "One path with its filters.")
def path_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    run, path = study.one(tracked)
    return sample_table(path, run.symbols.f, printed.information_f(run.symbols), run.step)


@figure("sample_path", "The recurrent system (3.6)-(3.8) on one path.")
def plot(results: Results) -> Figure:
    return sample_figure(results, "f")
