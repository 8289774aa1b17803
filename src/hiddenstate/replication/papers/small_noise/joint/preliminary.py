"""§2.1.2: the moment estimator of the start, and the minimum distance estimator of θ₂."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates, shared
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.small_noise.comparing import gaussian
from hiddenstate.replication.papers.small_noise.models import coefficients
from hiddenstate.replication.papers.small_noise.paths import Joint, Paths
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.adaptive import score_start_and_drift
from hiddenstate.small_noise.model import index_of
from hiddenstate.small_noise.one_step import Terms
from hiddenstate.small_noise.theory import solve

_NAMES = ("θ1", "θ2")
_HIGH_POWER = 8


@shared(Joint)
def terms(run: Joint, chunk: Chunk[Paths]) -> list[Terms]:
    """The preliminary estimate at each ε, and the score there."""
    records = (sample.record(run.design) for sample in run.samples(chunk.paths))
    return [score_start_and_drift(record, run.problem) for record in records]


class Errors(NamedTuple):
    estimates: Array  # less the truth
    first_increment: Array  # X(ε^(2/3)) less θ₁f(0)ε^(2/3)


@estimates(Joint)
def errors(run: Joint, chunk: Chunk[Paths]) -> Errors:
    rungs, slope = [], run.design.start * run.settings.gain.level
    for sample, found in zip(run.samples(chunk.paths), chunk.of(terms), strict=True):
        place = index_of(sample.times, sample.model.epsilon ** (2 / 3))
        rungs.append(
            Errors(found.preliminary - run.truth, sample.x[:, place] - slope * sample.times[place])
        )
    return stack(rungs)


@claim(
    "sn-first-increment",
    source="§2.1.2",
    says="Over a short time τ, X is θ₁f(0)τ and two noise terms, but for a remainder of order "
    "ετ^(3/2).",
    covers=["Expansion of X"],
    formula=r"X_tau = theta_1 f(0) tau + epsilon sigma(0) W_tau + dots + O(epsilon tau^(3 slash "
    r"2))",
    correction="The remainder is of order τ², as the paper's next display assumes.",
    corrected_formula=r"X_tau = theta_1 f(0) tau + epsilon sigma(0) W_tau + dots + O(tau^2)",
    why="""Without noise, $X_tau$ is the integral of $f(t) y_t$, whose slope changes over
    $[0, tau]$. That adds $theta_1 (f' + a f)(0) tau^2 slash 2$, where $theta_1$ is the initial
    value and $a$ the drift. The noise terms have mean zero, so we measure the mean of
    $X_tau - theta_1 f(0) tau$. At the paper's $tau = epsilon^(2 slash 3)$ it falls as
    $epsilon^(4 slash 3)$, where the printed remainder would give $epsilon^2$. The paper's next
    display has this term, and nothing that follows is affected.""",
    evidence="ladders",
)
def first_increment(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    sizes = [each.times(math.copysign(1, each.value)) for each in means(found.first_increment)]
    falls = partial(judge.rate, "mean of the remainder", run.epsilons, sizes, or_steeper=True)
    return Evidence([falls(2)], [falls(4 / 3)])


@claim(
    "sn-preliminary-rate",
    source="§2.1.2",
    says="The moment and minimum distance estimators converge at rate ε^(2/3), in high moments "
    "too.",
    covers=[
        "Moments of the preliminary estimator",
        "Moment estimator of the start",
        "Minimum distance estimator",
    ],
    formula=r"epsilon^(-2 p slash 3) EE norm(macron(theta.alt) - theta.alt_0)^p <= C",
    why="The second and the eighth moment of each error are followed down the ladder.",
    evidence="ladders",
)
def rate(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    checks = []
    for power, label in ((2, ""), (_HIGH_POWER, f", moment {_HIGH_POWER}")):
        for index, name in enumerate(_NAMES):
            moments = means(found.estimates[..., index] ** power)
            sizes = [moment.power(1 / power) for moment in moments]
            checks.append(judge.rate(f"error of {name}{label}", run.epsilons, sizes, 2 / 3))
    return Evidence(checks)


@claim(
    "sn-preliminary-normal",
    source="§2.1.2",
    says="Both preliminary estimators are asymptotically normal, with a mean that need not be "
    "zero.",
    covers=["Normality of the preliminary estimator"],
    formula=r"epsilon^(-2 slash 3) (theta_1^* - theta_1) ==> cal(N)(q, d^2)",
    why="""The paper leaves $q$ and $d$ open. We find $q = theta_1 (f' slash f + a)(0) slash 2$ and
    $d = sigma(0) slash f(0)$, and that the error of the second estimator is a fixed multiple of
    the first's. The centred errors are held against these normal laws.""",
    evidence="ladders",
)
def normality(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    scaled = found.estimates / np.array(run.epsilons)[:, None] ** (2 / 3)
    centres, variances = _normal_limit(study.settings)
    checks, context = [], []
    for index, name in enumerate(_NAMES):
        own = scaled[..., index]
        checks += gaussian(
            judge, run.epsilons, f"{name} less its mean", own - own.mean(axis=0), variances[index]
        )
        context.append(judge.limit(f"mean of {name}", run.epsilons, means(own), centres[index]))
    return Evidence(checks, context=context)


def _normal_limit(settings: Settings) -> tuple[Array, Array]:
    """Means and variances. θ₂ makes up for the error in θ₁ by least squares of θ₁Ḟ on F."""
    design, at_time = settings.joint, coefficients(settings, settings.joint.theta)

    def flow(t: float, values: Array) -> list[float]:
        at, (growth, d_growth, F, d_F, _, _) = at_time(t), values
        d_growth_rate = at.a * d_growth + at.a_slope * growth
        return [at.a * growth, d_growth_rate, at.f * growth, at.f * d_growth, F * d_F, d_F**2]

    *_, cross, square = solve(flow, 0, design.learning, [1, 0, 0, 0, 0, 0])(design.learning)
    multiples = np.array([1, -cross / (design.start * square)])
    first, gain_growth = at_time(0.0), settings.gain.amplitude * settings.gain.frequency
    centre = design.start * (gain_growth + first.a) / 2
    return centre * multiples, (first.sigma / first.f * multiples) ** 2
