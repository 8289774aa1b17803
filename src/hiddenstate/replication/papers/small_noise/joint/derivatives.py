"""Eqs. (18)-(19): the filter's derivatives in the parameters, and their limits without noise."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.small_noise import corrected, oracles
from hiddenstate.replication.papers.small_noise.models import coefficients, smooth_rates
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.theory import solve


def _trials(settings: Settings) -> Array:
    """Wrong values of (θ₁, θ₂)."""
    return np.transpose([settings.joint.start_interval, settings.joint.theta_interval])


def _solved(settings: Settings, trial: Array, noiseless: bool, misprinted: bool = False) -> Array:
    """m, ṁ₁ and ṁ₂ at T, by path. Without noise they are y, ẏ₁ and ẏ₂.

    `misprinted` puts γ̇* for γ* in the gain of m, as the display of y(ϑ, ϑ₀) does.
    """
    design, paths = settings.joint, 1 if noiseless else len(smooth_rates(0))
    at_trial, at_truth = (coefficients(settings, theta) for theta in (trial[1], design.theta))

    def flow(t: float, values: Array) -> Array:
        (state, gamma, d_gamma), (m, by_start, by_theta) = values[:3], values[3:].reshape(3, paths)
        at = at_trial(t)
        rates = at.f * state if noiseless else smooth_rates(t)
        decay, d_decay = at.decay(gamma), at.a_slope - at.f * at.gain(d_gamma)
        return np.r_[
            at_truth(t).a * state,
            at.riccati(gamma),
            2 * (decay * d_gamma + at.a_slope * gamma),
            decay * m + at.gain(d_gamma if misprinted else gamma) * rates,
            decay * by_start,
            decay * by_theta + d_decay * m + at.gain(d_gamma) * rates,
        ]

    start, end = np.r_[design.start, 0, 0, np.repeat([trial[0], 1, 0], paths)], design.times[-1]
    return solve(flow, 0, end, start)(end)[3:].reshape(3, paths)


def _against_the_exact_filter(
    judge: Judge,
    settings: Settings,
    names: Sequence[str],
    noiseless: bool,
    misprinted: bool = False,
) -> list[Check]:
    trials, end = _trials(settings), settings.joint.times[-1]
    solved = np.hstack([_solved(settings, trial, noiseless, misprinted) for trial in trials])
    known = np.hstack(
        [oracles.filter_with_gradient(settings, trial, end, noiseless) for trial in trials]
    )
    return [judge.formula(*row) for row in zip(names, solved, known, strict=True)]


@claim(
    "sn-derivatives",
    source="(18), (19)",
    says="The filter's derivatives ṁ₁ and ṁ₂ solve the printed equations, and at the true "
    "parameter ṁ₂ tends to the printed ẏ₂.",
    covers=["Equations for ṁ", "(18)", "(19)", "ẏ at the true parameter"],
    formula=r"dot(y)_2 (theta.alt_0, t) = integral_0^t Phi(s, t) dot(a)(s) y_s dif s",
    why="The equations are solved on smooth paths, and compared with the derivatives of the exact "
    "filter of the sampled path as the step tends to zero.",
)
def equations(study: Study[Settings], judge: Judge) -> Evidence:
    settings, design = study.settings, study.settings.joint
    checks = _against_the_exact_filter(judge, settings, ("m", "ṁ1", "ṁ2"), noiseless=False)
    truth, limit = np.array([design.start, design.theta]), corrected.joint_system(settings)
    known = [oracles.filter_with_gradient(settings, truth, t, True)[1:, 0] for t in design.times]
    at_truth = judge.formula(
        "ẏ at the true parameter", [limit(t).sensitivity for t in design.times], known
    )
    return Evidence([*checks, at_truth])


@claim(
    "sn-noiseless-filter",
    source="§2.1.2",
    says="At a wrong parameter the filter tends to y(ϑ, ϑ₀), whose integrand holds γ̇*.",
    covers=["Limit of the filter at a wrong parameter"],
    formula=r"theta_1 Phi(0, t) + integral_0^t Phi(s, t) (f^2 dot(gamma)_*) / sigma^2 y_s dif s",
    correction="The integrand holds γ*, not its derivative.",
    corrected_formula=r"theta_1 Phi(0, t) + integral_0^t Phi(s, t) (f^2 gamma_*) / sigma^2 y_s "
    r"dif s",
    why="""The filter (18) weights the observations $dif X$ by the gain $f gamma_* slash sigma^2$,
    where $gamma_*$ is its variance over $epsilon^2$. Without noise $dif X = f y_s dif s$, with
    $y$ the true state, so the integrand holds $f^2 gamma_* slash sigma^2$. The dot, a derivative in
    $theta_2$, belongs to the display just above, which is right once this one is. The paper's
    theorems use only the value at the true parameter, which is printed correctly.""",
)
def noiseless_filter(study: Study[Settings], judge: Judge) -> Evidence:
    against = partial(_against_the_exact_filter, judge, study.settings, ("y", "ẏ1", "ẏ2"), True)
    return Evidence(against(misprinted=True), against())
