"""Theorems 4 and 5: no filter beats S*², and the adaptive filter attains it."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman import likelihood
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.papers.hidden_ar import printed
from hiddenstate.replication.papers.hidden_ar.estimators.likelihood import maxima
from hiddenstate.replication.papers.hidden_ar.estimators.variants import start_controls
from hiddenstate.replication.papers.hidden_ar.paths import Drawn, Neighbourhood
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import scores_between, true_filter
from hiddenstate.replication.toolkit import (
    Chunk,
    Evidence,
    Judge,
    Study,
    claim,
    estimates,
    filters,
    means,
    score_controls,
    stack,
)


class Modes(NamedTuple):
    b: Array


class Risk(NamedTuple):
    square: Array  # the scaled squared gap to the true filter, averaged over the closing window
    controls: Array


class Risks(NamedTuple):
    bayes: Risk
    adaptive: Risk


@estimates(Neighbourhood, kept=False)
def modes(run: Neighbourhood, chunk: Chunk[Drawn]) -> Modes:
    return Modes(np.stack(maxima(chunk.paths.x, run.ladder, run.near()), axis=1))


@filters(Neighbourhood)
def risks(run: Neighbourhood, chunk: Chunk[Drawn]) -> Risks:
    rungs = enumerate(np.swapaxes(chunk.of(modes).b, 0, 1))
    return stack([_on_rung(run, chunk.paths, rung, mode) for rung, mode in rungs])


def _on_rung(run: Neighbourhood, paths: Drawn, rung: int, mode: Array) -> Risks:
    total = run.ladder[rung]
    learning = run.learning()[rung]
    problem = run.problem("b")
    x = paths.x[:, :total]
    window, kept = run.window(total)
    system = differentiate(law, {**run.truth, "state_sd": paths.b}, problem.names)
    last = window[-kept:]
    true = true_filter(x, system, last)
    bayes = likelihood.posterior_means(x, law, run.near(), mode, at=last).state
    process = hidden_ar.one_step_process(x, problem, delta=run.settings.delta, at=window)
    adaptive = hidden_ar.adaptive_filter(x, problem, process)[:, -kept:]

    # The Bayes filter uses the whole path, and the adaptive one what follows the learning.
    score, information = scores_between(x, system, np.array([0, learning]), np.array(total))
    whole, later = score_controls(score, information)[..., 0].T
    by_prior = partial(prior_controls, paths.b - run.symbols.b, run.settings.radius)
    by_start = start_controls(process.preliminary - paths.b[:, None], score[:, 1])
    bayes_squares = last * (bayes - true) ** 2
    adaptive_squares = (last - learning) * (adaptive - true) ** 2
    return Risks(
        Risk(bayes_squares.mean(axis=1), by_prior(whole)),
        Risk(adaptive_squares.mean(axis=1), np.hstack([by_prior(later), by_start])),
    )


def prior_controls(offset: Array, radius: float, score_control: Array) -> Array:
    """They have mean zero by the uniform prior alone, and the score's has it at every b."""
    centred = offset, offset**2 - radius**2 / 3
    return np.stack([score_control, score_control * offset, *centred], axis=-1)


@claim(
    "ar-lower-bound",
    title="Theorems 4 and 5: no filter does better",
    main=True,
    source="Theorems 4, 5",
    says="S*² is the least local minimax risk of any filter that does not know b, and the "
    "adaptive filter attains it.",
    covers=["Theorem 4", "Theorem 5", "(57)"],
    formula="liminf sup_(abs(b - b_0) <= nu) t EE(macron(m)_t - m_t)^2 >= S^(star 2)",
    why="""We draw $b$ from a uniform prior on a neighbourhood. No filter has a smaller mean risk
    there than the Bayes filter, and so none has a smaller largest risk. The mean risks of the Bayes
    filter and of the adaptive filter, started from (19), must both tend to the mean of
    $S^(star 2)$.""",
    evidence="ladders",
)
def minimax(study: Study[Settings], judge: Judge) -> Evidence:
    run, losses = study.one(risks)
    nodes, weights = np.polynomial.legendre.leggauss(16)
    near = run.symbols._replace(b=run.symbols.b + run.settings.radius * nodes)
    average = weights @ printed.adaptive_risk(near) / 2
    filters = {"Bayes filter": losses.bayes, "adaptive filter": losses.adaptive}
    return Evidence(
        [judge.limit(name, run.ladder, means(*risk), average) for name, risk in filters.items()]
    )
