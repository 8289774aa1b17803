"""Remark 8: the one-step process in recurrent form, on the path that the figure shows."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.replication.papers.hidden_ar import printed
from hiddenstate.replication.papers.hidden_ar.paths import Sample
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import WithState
from hiddenstate.replication.papers.stationary.sample_path import (
    Tracked,
    sample_figure,
    sample_table,
)
from hiddenstate.replication.toolkit import (
    Chunk,
    Evidence,
    Judge,
    Results,
    Study,
    claim,
    estimates,
    figure,
    filters,
    table,
)


class BothForms(NamedTuple):
    x: Array
    batch: Array
    recurrent: Array
    starts: Array  # for each δ of the map


@estimates(Sample)
def both_forms(run: Sample, chunk: Chunk[WithState]) -> BothForms:
    x, delta = chunk.paths.x, run.settings.delta
    process = partial(hidden_ar.one_step_process, x, run.problem("b"))
    batch = process(delta=delta)
    recurrent = process(delta=delta, recurrent=True)
    at_end = partial(process, at=[x.shape[1]])
    starts = [at_end(delta=mapped).preliminary for mapped in run.settings.delta_map]
    return BothForms(x, batch.estimates[..., 0], recurrent.estimates[..., 0], np.hstack(starts))


@filters(Sample)
def tracked(run: Sample, chunk: Chunk[WithState]) -> Tracked:
    x, y = chunk.paths
    problem = run.problem("b")
    process = hidden_ar.one_step_process(x, problem, delta=run.settings.delta)
    adaptive = hidden_ar.adaptive_filter(x, problem, process)
    return Tracked(y, run.model.filter(x).mean, adaptive, process.estimates[..., 0])


@claim(
    "ar-recurrent",
    title="Remark 8: the recurrent form",
    source="(54)",
    says="The recursions (50), (51) and (54), started from (19), give the one-step process (49) "
    "point by point, and (52) gives the adaptive filter.",
    covers=["(54)", "Remark 8", "(49)", "(50)", "(51)", "(52)"],
    formula='b^star_t = b^star_(t - 1) + (macron(b) - b^star_(t - 1) + "score"_t '
    "slash I_b) / (t - tau)",
    why="""We code (50), (51), (52) and (54) as printed, in plain loops, and compare them at every
    step of one path with the library's sum (49), its recurrent form and its adaptive filter. At
    each $delta$, the library's start must be (19) on the first $T^delta$ points and no others.""",
)
def same_process(study: Study[Settings], judge: Judge) -> Evidence:
    run, forms = study.one(both_forms)
    x, batch, recurrent, starts = (values[0] for values in forms)
    learning = learning_length(len(x), run.settings.delta)
    start = run.symbols._replace(b=batch[0])
    weight = judge.claimed("term in ṁ", 1.0)
    loop = printed.recurrent_process(x, start, learning, weight)
    adaptive = study.one(tracked)[1].adaptive_filter[0]
    inside = run.problem("b").clip(loop[:-1])
    filtered = printed.adaptive_filter(x[learning:], run.symbols, inside, adaptive[0])
    learned = [x[: learning_length(len(x), delta)] for delta in run.settings.delta_map]
    statistics = np.array([[np.mean(np.diff(head) ** 2), 0, 0] for head in learned])
    by_19 = run.problem("b").clip(printed.state_sd_estimate(statistics, run.symbols))
    return Evidence(
        [
            judge.formula("(54) as printed against (49)", loop, batch),
            judge.formula("the library's recurrent form", recurrent, loop),
            judge.formula("(52) as printed against the library", filtered, adaptive),
            judge.formula("the start by (19) from T^δ points, at each δ", by_19[:, 0], starts),
        ]
    )


@table("sample_path", "One path with its filters.")
def path_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    run, path = study.one(tracked)
    return sample_table(path, run.symbols.b, printed.information_b(run.symbols))


@figure("sample_path", "On one path the adaptive filter soon joins the true one, as b is learned.")
def plot(results: Results) -> Figure:
    return sample_figure(results, "b")
