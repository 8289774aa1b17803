"""§5, Theorem 2: the MLE and the Bayes estimator of b, and (55)-(56) on their expansions."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.kalman.settled import filter_totals
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.papers.hidden_ar import oracles, printed
from hiddenstate.replication.papers.hidden_ar.comparing import normal
from hiddenstate.replication.papers.hidden_ar.estimators.one_step import simulated
from hiddenstate.replication.papers.hidden_ar.estimators.variants import Variant
from hiddenstate.replication.papers.hidden_ar.paths import Long, OnModel, Sample, Series, Short
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.ladders import ratios
from hiddenstate.replication.papers.stationary.measuring import WithState
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Judge,
    Study,
    claim,
    estimates,
    exact,
    means,
    score_controls,
    stack,
)

LAN_SHIFT = 2.0
# The other values of u at which Z(u) is kept, in standard errors of an efficient estimate.
UNITS = (-1.2, -0.8, -0.4, 0.1, 0.2, 0.4, 0.8, 1.2, 4.0, 6.0)
_CONTROLLING = [UNITS.index(unit) for unit in (-1.2, -0.8, -0.4, 0.4, 0.8, 1.2)]
# On series this short the two estimators differ, so neither can pass for the other.
_SHORT_SERIES = (8, 40)


class Likelihood(NamedTuple):
    score: Array  # at the truth
    information: Array
    log_ratio: Array  # ln Z(LAN_SHIFT)
    log_ratios: Array  # at each of UNITS
    errors: Mapping[str, Array]  # by estimator

    def ratio_controls(self) -> Array:
        """A likelihood ratio has mean one, whatever the paper says."""
        return np.expm1(self.log_ratios[..., _CONTROLLING])


def shift(run: Short, units: Value) -> Value:
    """As a value of u."""
    return np.divide(units, math.sqrt(oracles.whittle(run.symbols, "b")[0, 0]))


def maxima(x: Array, ladder: Sequence[int], problem: Problem) -> list[Array]:
    """The MLE at each rung. The first searches all of Θ, and each other climbs from the last."""
    by_rung = [hidden_ar.maximum_likelihood(x[:, : ladder[0]], problem)]
    for total in ladder[1:]:
        by_rung.append(hidden_ar.maximum_likelihood(x[:, :total], problem, start=by_rung[-1]))
    return by_rung


@estimates(Short)
def likelihoods(run: Short, chunk: Chunk[Series]) -> Likelihood:
    x = chunk.paths.x
    rungs = zip(run.ladder, maxima(x, run.ladder, run.problem("b")), strict=True)
    return stack([_on_rung(run, x[:, :total], mle) for total, mle in rungs])


def _on_rung(run: Short, x: Array, mle: Array) -> Likelihood:
    problem, b = run.problem("b"), run.model.state_sd
    true = filter_totals(x, differentiate(law, run.truth, problem.names))
    moved = b + np.r_[LAN_SHIFT, shift(run, UNITS)] / math.sqrt(x.shape[1])
    others = filter_totals(x[:, None], differentiate(law, {**run.truth, "state_sd": moved}))
    log_ratios = others.loglikelihood[..., 0] - true.loglikelihood
    bayes = hidden_ar.bayes_estimate(x, problem, start=mle).estimate
    errors = {"MLE": mle[:, 0] - b, "Bayes": bayes[:, 0] - b}
    at_truth = true.score[:, 0], true.information[:, 0]
    return Likelihood(*at_truth, log_ratios[:, 0], log_ratios[:, 1:], errors)


@estimates(Sample)
def from_definitions(run: Sample, chunk: Chunk[WithState]) -> dict[str, Array]:
    """Each estimate less its definition by dense algebra, in standard errors at the bound."""
    series = np.resize(chunk.paths.x[0], _SHORT_SERIES)
    problem = run.problem("b")
    interval = problem.unknown["state_sd"]
    defined = np.array([oracles.dense_estimates(x, run.symbols, interval) for x in series])
    library = np.hstack(
        [
            hidden_ar.maximum_likelihood(series, problem),
            hidden_ar.bayes_estimate(series, problem).estimate,
        ]
    )
    information = series.shape[1] * oracles.whittle(run.symbols, "b")[0, 0]
    gaps = (library - defined) * math.sqrt(information)
    return {"MLE": gaps[None, :, 0], "Bayes": gaps[None, :, 1]}


@claim(
    "ar-mle-bayes",
    title="Theorem 2: the MLE and the Bayes estimator",
    main=True,
    source="Theorem 2",
    says="The maximum likelihood and Bayes estimators of b are asymptotically normal and "
    "efficient.",
    covers=["Theorem 2"],
    formula="sqrt(T)(hat(b)_T - b) => cal(N)(0, 1 slash I_b)",
    why="""We measure the mean square, the shape and the characteristic function of each error. The
    prior is uniform on the parameter set.""",
    evidence="ladders",
)
def efficiency(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, likelihood in study.each(likelihoods):
        bound = 1 / printed.information_b(run.symbols)
        controls = score_controls(likelihood.score, likelihood.information)
        for name, errors in likelihood.errors.items():
            scaled = errors * np.sqrt(run.ladder)
            checks += normal(judge, f"{name}, {run.label}", run.ladder, scaled, bound, controls)
    for name, gaps in study.one(from_definitions)[1].items():
        label = f"{name}: distance from its definition, in standard errors"
        checks.append(judge.near(label, exact(np.abs(gaps).max()), 0))
    return Evidence(checks)


@claim(
    "ar-mle-moments",
    title="Theorem 2: higher moments",
    source="Theorem 2",
    says="The higher moments of the maximum likelihood and Bayes errors tend to those of the "
    "normal law.",
    covers=["Theorem 2, moments"],
    formula="EE abs(sqrt(T I_b)(hat(b)_T - b))^p -> EE abs(cal(N)(0, 1))^p",
    why="We follow the third, fourth and sixth absolute moments to those of the normal law.",
    evidence="ladders",
)
def higher_moments(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, likelihood in study.each(likelihoods):
        variance = 1 / printed.information_b(run.symbols)
        controls = likelihood.ratio_controls()
        for (name, errors), power in product(likelihood.errors.items(), (3, 4, 6)):
            rungs = means(np.abs(errors * np.sqrt(run.ladder)) ** power, controls)
            scale = (2 * variance) ** (power / 2)
            moment = scale * math.gamma((power + 1) / 2) / math.sqrt(math.pi)
            label = f"{name}, p = {power}, {run.label}"
            checks.append(judge.limit(label, run.ladder, rungs, moment))
    return Evidence(checks)


@claim(
    "ar-representation",
    title="(55), (56): three equivalent estimators",
    source="(55), (56)",
    says="To first order, the one-step, maximum likelihood and Bayes errors all equal the score "
    "divided by the information.",
    covers=["(55)", "(56)"],
    formula="sqrt(t)(hat(b)_t - b) = Delta_t slash I_b + o(1)",
    why="""On each path we subtract the true score divided by the information from the error. The
    mean square of what is left, as a share of the error's own, must tend to zero. For the one-step
    process the score is summed from $tau$, which leaves out a vanishing share $tau slash t$ of its
    variance.""",
    evidence="ladders",
)
def representation(study: Study[Settings], judge: Judge) -> Evidence:
    def remainder(name: str, run: OnModel[Any], errors: Array, mean_score: Array) -> Check:
        information = judge.claimed("information", printed.information_b(run.symbols))
        remainders = errors - mean_score / information
        shares = ratios(means(remainders**2), means(errors**2))
        return judge.tends_to(f"remainder's share, {name}, {run.label}", run.ladder, shares, 0)

    checks = []
    for long in study.runs(Long):
        steps = study.of(simulated, long)
        own = steps.errors.by_variant[Variant("b")][:, :, -1, 0]
        checks.append(remainder("one-step", long, own, steps.true_score / long.elapsed()[:, -1]))
    for short, likelihood in study.each(likelihoods):
        for name, errors in likelihood.errors.items():
            checks.append(remainder(name, short, errors, likelihood.score[..., 0] / short.ladder))
    return Evidence(checks)
