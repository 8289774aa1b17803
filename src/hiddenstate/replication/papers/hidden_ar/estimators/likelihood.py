"""§5, Theorem 2: local normality, the MLE and the Bayes estimator of b."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.kalman import likelihood
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means, score_controls
from hiddenstate.replication.papers.hidden_ar import corrected, oracles, printed
from hiddenstate.replication.papers.hidden_ar.comparing import Formula, Misprint, side_by_side
from hiddenstate.replication.papers.hidden_ar.paths import Series, Short
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings

SHIFT = 2.0  # the u of Z(u)


class Likelihood(NamedTuple):
    score: Array  # at the truth
    information: Array
    log_ratio: Array  # ln Z(u)
    errors: Mapping[str, Array]  # by estimator


@estimates(Short)
def likelihoods(run: Short, chunk: Chunk[Series]) -> Likelihood:
    return stack([_on_rung(run, np.ascontiguousarray(chunk.paths.x[:, :n])) for n in run.ladder])


def _on_rung(run: Short, x: Array) -> Likelihood:
    problem, b = run.problem("b"), run.model.state_sd
    true = run_filter(x, differentiate(law, run.truth, problem.names))
    shifted = replace(run.model, state_sd=b + SHIFT / np.sqrt(x.shape[1]))
    log_ratio = shifted.loglikelihood(x) - true.loglikelihood[:, 0]
    mle = hidden_ar.maximum_likelihood(x, problem)
    bayes = likelihood.posterior_means(x, law, problem, mle).estimate
    errors = {"MLE": mle[:, 0] - b, "Bayes": bayes[:, 0] - b}
    return Likelihood(true.score[:, 0], true.information[:, 0], log_ratio, errors)


@claim(
    "ar-lan",
    source="(40), (41)",
    says="The model is locally asymptotically normal.",
    evidence="ladders",
)
def local_normality(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, found in study.each(likelihoods):
        information = printed.information_scale(run.symbols, "b")
        central = found.score[..., 0] / np.sqrt(run.ladder)
        remainder = found.log_ratio - SHIFT * central + SHIFT**2 * information / 2
        checks += judge.normal_limit(f"Δ, {run.label}", run.ladder, central, information)
        label = f"squared remainder, {run.label}"
        checks.append(judge.rate(label, run.ladder, means(remainder**2), -1, or_steeper=True))
    return Evidence(checks)


@claim(
    "ar-mle-bayes",
    source="Theorem 2",
    says="The MLE and the Bayes estimator are normal and efficient.",
    evidence="ladders",
)
def efficiency(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, found in study.each(likelihoods):
        bound = 1 / printed.information_scale(run.symbols, "b")
        controls = score_controls(found.score, found.information)
        for name, errors in found.errors.items():
            scaled = errors * np.sqrt(run.ladder)
            checks += judge.normal_limit(
                f"{name}, {run.label}", run.ladder, scaled, bound, controls
            )
    return Evidence(checks)


@claim(
    "ar-contrast",
    source="proof of Theorem 2",
    says="G(ϑ, ϑ₀) is the expected loss of log-likelihood per observation.",
    as_printed="G = E(M − M₀)²/2 + (1 + ln x − x)/2, where x = P(ϑ₀)/P(ϑ).",
    correction="Divide the first term by P(ϑ), and change the sign of the second.",
)
def contrast(study: Study[Settings], judge: Judge) -> Evidence:
    def at_larger_b(loss: Callable[[Symbols, Symbols], Value]) -> Formula:
        return lambda p: loss(p._replace(b=1.5 * p.b), p)

    forms = map(at_larger_b, (printed.contrast, corrected.contrast, oracles.divergence))
    return side_by_side(study.settings, judge, Misprint("G(1.5b, b)", *forms))
