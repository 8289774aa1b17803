"""Theorem 1: the adaptive filter (24)-(26), and the limit (28) of its error."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means, medians
from hiddenstate.replication.papers.small_noise import corrected
from hiddenstate.replication.papers.small_noise.comparing import gaussian_at_each_time
from hiddenstate.replication.papers.small_noise.joint.filter_start import pieces
from hiddenstate.replication.papers.small_noise.joint.one_step import Process, process
from hiddenstate.replication.papers.small_noise.models import coefficients, remembered
from hiddenstate.replication.papers.small_noise.paths import Joint, Paths, Sample
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.adaptive import plug_in
from hiddenstate.small_noise.model import step_law
from hiddenstate.small_noise.theory import limit_moments, solve


class Errors(NamedTuple):
    """Over ε. Variances are those of the paper's γ*, which is γ/ε²."""

    filter: Array
    variance: Array
    first_variance: Array  # at τ*, from the one-step estimate there
    printed_first_variance: Array  # and from the estimate at τ


@filters(Joint)
def errors(run: Joint, chunk: Chunk[Paths]) -> Errors:
    rungs = zip(run.samples(chunk.paths), chunk.of(process), strict=True)
    return stack([_errors(run, sample, found) for sample, found in rungs])


def _errors(run: Joint, sample: Sample, found: Process) -> Errors:
    record, epsilon = sample.record(run.design), sample.model.epsilon
    adaptive, true = plug_in(record, run.problem, found.estimates), run.true_filter(sample)
    at = run.places(sample.times[record.restart :])
    early = step_law(sample.model, sample.times[: record.restart + 1])
    no_data = np.zeros(record.restart)  # the variance does not depend on them
    true_first, printed_first = (
        run_filter(no_data, early.system(theta)).variance[..., 0]
        for theta in (run.theta, found.preliminary[:, 1:])
    )
    return Errors(
        (adaptive.mean[:, at] - true.mean) / epsilon,
        (adaptive.variance[:, at] - true.variance) / epsilon**3,
        (adaptive.variance[:, 0] - true_first) / epsilon**3,
        (printed_first - true_first) / epsilon**3,
    )


@claim(
    "sn-adaptive-gain",
    source="(25), (26)",
    says="The adaptive filter's variance γ* is wrong by the order ε, with the Gaussian limit ξ_γ.",
    covers=["(26)", "(25)", "Limit of the variance's error"],
    formula=r"(dif gamma) / (dif s) = 2 a(theta_(2, tau)^*, s) gamma - (f^2 gamma^2) / sigma^2 + "
    r"b^2",
    as_printed="The variance at τ* comes from the estimate at τ.",
    correction="Take the one-step estimate at τ*, as the proof and (27) do.",
    corrected_formula=r"(dif gamma) / (dif s) = 2 a(theta_(2, tau_*)^*, s) gamma - (f^2 gamma^2) "
    r"/ sigma^2 + b^2",
    why=r"""The one-step estimate $theta_(2, t)^*$ exists only after the learning time $tau$. At
    $tau$ itself there is only the preliminary estimate, whose error is of order
    $epsilon^(2 slash 3)$, and the variance $gamma$ would inherit that order. The proof uses the
    estimate at the later time $tau_*$, so a star has evidently been lost. With it, the variance's
    error has the printed limit $xi_gamma$.""",
    evidence="ladders",
)
def gain(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)

    def order(scaled: Array) -> Check:
        sizes = medians(scaled * run.epsilons)
        return judge.rate("median error at τ*", run.epsilons, sizes, 1, or_steeper=True)

    variances = _gain_moments(study.settings).variance
    law = gaussian_at_each_time(judge, run.design, "variance", found.variance, variances)
    return Evidence([order(found.printed_first_variance)], [order(found.first_variance), *law])


@claim(
    "sn-adaptive-filter",
    source="Theorem 1, (28)",
    says="The adaptive filter's error over ε tends to the process (28).",
    covers=["Theorem 1", "(24)", "Limit of the start's error", "(28)"],
    formula=r"xi_m Phi(tau_*, t) + integral_(tau_*)^t Phi(s, t) dot(a) y_s eta_(2, s) dif s \ + "
    r"integral_(tau_*)^t Phi(s, t) f / sigma xi_gamma (s) dif w(s)",
    correction="Start the filter from the corrected (26) and (27), replace the initial term ξ_m "
    "by ẏ(τ*)ᵀη(τ*), and drop the last term of (28).",
    corrected_formula=r"dot(y)(tau_*)^top eta_(tau_*) Phi(tau_*, t) + integral_(tau_*)^t Phi(s, "
    r"t) dot(a) y_s eta_(2, s) dif s",
    why="""Write $eta_t$ for the limit of the estimator's error over $epsilon$, $y$ for the state
    without noise, and $Phi(s, t)$ for the share of an error at $s$ that the filter keeps at $t$. At
    the restart $tau_*$ the filter is the exact one at the estimate, so its error is the filter's
    gradient $dot(y)(tau_*)$ times $eta_(tau_*)$. The printed $xi_m$ differentiates (27) instead: it
    inherits that formula's kernel, and has $Phi(0, tau_*)$ for $Phi(s, tau_*)$. Afterwards the
    wrong drift adds $dot(a) y eta_2$ in each unit of time, which is the second term. The last term
    is the error of the gain, of order $epsilon$, times the innovation, also of order $epsilon$.
    Divided by $epsilon$ it still vanishes. The theorem's substance stands: the error is of order
    $epsilon$ and Gaussian. We give both forms the corrected start, without which there is no
    limit.""",
    evidence="ladders",
)
def limit(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    right, last_term = (
        corrected.joint_limits(study.settings).filter,
        _gain_moments(study.settings).last_term,
    )
    wrong_start = _with_printed_start(study.settings)
    against = partial(gaussian_at_each_time, judge, run.design, "filter", found.filter)
    risks = means(found.filter[..., -1] ** 2)
    half_mended = {
        "only the last term dropped": wrong_start,
        "only ξ_m replaced": right + last_term,
    }
    context = [
        judge.limit(name, run.epsilons, risks, each[-1]) for name, each in half_mended.items()
    ]
    return Evidence(against(wrong_start + last_term), against(right), context)


class _GainMoments(NamedTuple):
    variance: Array  # of ξ_γ
    last_term: Array  # its variance. It is of second order in w, so uncorrelated with the others


@remembered
def _gain_moments(settings: Settings) -> _GainMoments:
    """dξ_γ = (2Aξ_γ + 2ȧγη₂)dt, where η = I⁻¹M for a martingale M with variance I."""
    design, system = settings.joint, corrected.joint_system(settings)

    def gathering(t: float, values: Array) -> Array:
        """γ̇*, which is E[ξ_γ M₂], and the information."""
        at = system(t)
        d_gamma = 2 * (at.decay * values[0] + at.drift_slope * at.variance)
        return np.r_[d_gamma, at.precision * np.outer(at.sensitivity, at.sensitivity).ravel()]

    gathered = solve(gathering, 0, design.times[-1], np.zeros(5))
    learnt = gathered(design.learning)

    def theta_variance(t: float) -> float:
        return np.linalg.inv((gathered(t) - learnt)[1:].reshape(2, 2))[1, 1]

    def flow(t: float, values: Array) -> list[float]:
        at, (variance, last_term) = system(t), values
        push = at.drift_slope * at.variance * gathered(t)[0] * theta_variance(t)
        return [
            4 * (at.decay * variance + push),
            2 * at.decay * last_term + at.precision * variance,
        ]

    first = gathered(design.restart)[0] ** 2 * theta_variance(design.restart)
    return _GainMoments(*solve(flow, design.restart, design.times[-1], [first, 0])(design.times))


@remembered
def _with_printed_start(settings: Settings) -> Array:
    """The variance of the first two terms of (28), with the ξ_m(ϑ₀) printed before it."""
    design, at_time = settings.joint, coefficients(settings, settings.joint.theta)

    def flow(t: float, values: Array) -> list[float]:
        return [at_time(t).a * values[0], at_time(t).f * values[0]]

    state_and_path = solve(flow, 0, design.restart, [design.start, 0])

    def start(theta: float) -> Array:
        """Φ(0, τ*), and the function whose derivative in θ₂ is the printed factor of η₂."""
        found = pieces(settings, theta, lambda t: state_and_path(t)[1:])
        value = found.transition * (design.start - found.unweighted[0]) + found.boundary[0]
        return np.array([found.transition, value])

    first = np.array([start(design.theta)[0], derivative(start, design.theta)[1]])
    system, times = corrected.joint_system(settings), np.array(design.times)
    return limit_moments(system, times, design.learning, design.restart, first).filter
