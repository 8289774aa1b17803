"""Theorems 4 and 5: no filter beats S*², and the adaptive filter attains it."""

from typing import NamedTuple

import numpy as np

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman import likelihood
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.hidden_ar.law import law
from hiddenstate.hidden_ar.moments import moment_statistics
from hiddenstate.replication.engine.experiment import Chunk, estimates, filters
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means, score_controls
from hiddenstate.replication.papers.hidden_ar import printed
from hiddenstate.replication.papers.hidden_ar.estimators.learning_interval import start_controls
from hiddenstate.replication.papers.hidden_ar.paths import Drawn, Neighbourhood
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import scores_between


class Modes(NamedTuple):
    b: Array


class Risks(NamedTuple):
    b: Array
    bayes: Array  # t(m̃ − m)², averaged over the closing window
    adaptive: Array
    score: Array  # at the truth: over the whole path, and after learning
    information: Array
    statistic: Array  # S₁ on the learning interval


@estimates(Neighbourhood, kept=False)
def modes(run: Neighbourhood, chunk: Chunk[Drawn]) -> Modes:
    x, near = chunk.paths.x, run.near()
    return stack([Modes(hidden_ar.maximum_likelihood(x[:, :total], near)) for total in run.ladder])


@filters(Neighbourhood)
def risks(run: Neighbourhood, chunk: Chunk[Drawn]) -> Risks:
    rungs, problem, b = [], run.problem("b"), chunk.paths.b
    system = differentiate(law, {**run.truth, "state_sd": b}, problem.names)
    for rung, (total, learning) in enumerate(zip(run.ladder, run.learning(), strict=True)):
        x = np.ascontiguousarray(chunk.paths.x[:, :total])
        (window, kept), mode = run.window(total), chunk.of(modes).b[:, rung]
        true = run_filter(x, system, window).mean
        bayes = likelihood.posterior_means(x, law, run.near(), mode, at=window).state
        process = hidden_ar.one_step_process(x, problem, delta=run.settings.delta, at=window)
        adaptive = hidden_ar.adaptive_filter(x, problem, process)
        squares = window * (bayes - true) ** 2, (window - learning) * (adaptive - true) ** 2
        averages = (values[:, -kept:].mean(axis=1) for values in squares)
        scores = scores_between(x, system, np.array([0, learning]), np.array(total))
        rungs.append(Risks._make([b, *averages, *scores, moment_statistics(x[:, :learning])[:, 0]]))
    return stack(rungs)


@claim(
    "ar-lower-bound",
    source="Theorems 4, 5",
    says="S*² is the minimax bound, and the adaptive filter attains it.",
    evidence="ladders",
)
def minimax(study: Study[Settings], judge: Judge) -> Evidence:
    """No filter has less mean risk under the prior than the Bayes filter, nor less largest risk."""
    run, found = study.one(risks)
    p, drawn = run.symbols, run.symbols._replace(b=found.b)
    nodes, weights = np.polynomial.legendre.leggauss(16)
    average = weights @ printed.adaptive_risk(p._replace(b=p.b + run.settings.radius * nodes)) / 2
    bounds = printed.adaptive_risk(drawn)[..., None]
    weight = bounds / printed.information_scale(drawn, "b")[..., None]
    paths = zip(found.b[:, 0], found.statistic, found.score[:, :, 1, 0], strict=True)
    start = np.array(
        [start_controls(p._replace(b=b), s1, run.learning(), score) for b, s1, score in paths]
    )
    checks = []
    for index, (name, risk) in enumerate(
        {"Bayes": found.bayes, "adaptive": found.adaptive}.items()
    ):
        controls = score_controls(found.score[:, :, index], found.information[:, :, index])
        rungs = means(risk, np.dstack([controls * weight, bounds - average, *[start] * index]))
        checks.append(judge.limit(f"{name} filter", run.ladder, rungs, average))
    return Evidence(checks)
