"""Eqs. (25)-(26): the variance of the adaptive filter, which sets its gain."""

from typing import NamedTuple

import numpy as np

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.small_noise import corrected
from hiddenstate.replication.papers.small_noise.comparing import gaussian_at_each_time
from hiddenstate.replication.papers.small_noise.joint.one_step import Fit, fits
from hiddenstate.replication.papers.small_noise.models import coefficients, remembered
from hiddenstate.replication.papers.small_noise.paths import (
    Joint,
    Paths,
    Sample,
    each_at_the_step,
    is_at_the_step,
    unknowns_of,
)
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Judge,
    Study,
    claim,
    filters,
    medians,
    stack,
)
from hiddenstate.small_noise.model import index_of
from hiddenstate.small_noise.theory import solve


class Errors(NamedTuple):
    """Over ε, of the paper's γ*, which is γ/ε²."""

    later: Array  # at each time of measurement
    first: Array  # at τ*, from the one-step estimate there
    first_from_preliminary: Array


@filters(Joint, when=is_at_the_step)
def errors(run: Joint, chunk: Chunk[Paths]) -> Errors:
    rungs = zip(run.samples(chunk.paths), chunk.of(fits), strict=True)
    return stack([_errors(run, sample, fit) for sample, fit in rungs])


def _errors(run: Joint, sample: Sample, fit: Fit) -> Errors:
    model, x, times, _ = sample
    unknowns = unknowns_of(run.design)
    early = index_of(times, run.design.restart) + 1
    adaptive = small_noise.adaptive_filter(model, x, times, fit.estimates, **unknowns).variance
    from_preliminary = small_noise.adaptive_filter(
        model, x[:, :early], times[:early], fit.preliminary[:, None], **unknowns
    ).variance
    true = model.filter(x[0], times, theta=run.theta).variance[early - 1 :]
    error, unit = adaptive - true, model.epsilon**3
    first_from_preliminary = (from_preliminary[:, 0] - true[0]) / unit
    return Errors(run.measured(sample, error) / unit, error[:, 0] / unit, first_from_preliminary)


@claim(
    "sn-adaptive-gain",
    title="(25), (26): the adaptive filter's gain",
    source="(25), (26)",
    says="The variance γ* that sets the adaptive filter's gain has an error of order ε, and that "
    "error over ε tends to the Gaussian process ξ_γ.",
    covers=["(26)", "(25)", "Limit of the variance's error"],
    formula=r"(dif gamma) / (dif s) = 2 a(theta_(2, tau_*)^*, s) gamma - (f^2 gamma^2) / sigma^2 "
    r"+ b^2",
    why=r"""In our copy, which is a machine conversion, (26) takes the one-step estimate at $tau$
    and not at $tau_*$. That estimate is defined only after $tau$, and both (27) and the proof use
    $tau_*$. So we read a star that the conversion may well have lost, and count no error. With the
    preliminary estimate in its place, the error would be of order $epsilon^(2 slash 3)$.""",
    evidence="ladders",
)
def gain(study: Study[Settings], judge: Judge) -> Evidence:
    ((run, error),) = each_at_the_step(study, errors)

    def order(name: str, scaled: Array) -> Check:
        return judge.rate(name, run.epsilons, medians(scaled * run.epsilons), 1, or_steeper=True)

    variances = gain_moments(study.settings).variance
    law = gaussian_at_each_time(judge, run.design, "variance", error.later, variances)
    literal = order("median error at τ*, from the estimate at τ", error.first_from_preliminary)
    return Evidence([order("median error at τ*", error.first), *law], context=[literal])


class GainMoments(NamedTuple):
    variance: Array  # of ξ_γ
    last_term: Array  # its variance. It is of second order in w, so uncorrelated with the others


@remembered
def gain_moments(settings: Settings) -> GainMoments:
    """dξ_γ = (2Aξ_γ + 2ȧγη₂)dt, where η = I⁻¹M for a martingale M with variance I."""
    design, system = settings.joint, corrected.joint_system(settings)
    at_time = coefficients(settings, design.theta)

    def gathering(t: float, values: Array) -> Array:
        """γ̇*, which is E[ξ_γ M₂], and the information."""
        at = system(t)
        d_gamma = 2 * (at.decay[0] * values[0] + at_time(t).a_slope * at.variance[0])
        return np.r_[d_gamma, at.gathering.ravel()]

    gathered = solve(gathering, 0, design.times[-1], np.zeros(5))
    learnt = gathered(design.learning)

    def theta_variance(t: float) -> float:
        return np.linalg.inv((gathered(t) - learnt)[1:].reshape(2, 2))[1, 1]

    def flow(t: float, values: Array) -> list[float]:
        at = at_time(t)
        variance, last_term = values
        gamma = system(t).variance[0, 0]
        push = at.a_slope * gamma * gathered(t)[0] * theta_variance(t)
        return [
            4 * (at.decay(gamma) * variance + push),
            2 * at.decay(gamma) * last_term + (at.f / at.sigma) ** 2 * variance,
        ]

    first = gathered(design.restart)[0] ** 2 * theta_variance(design.restart)
    return GainMoments(*solve(flow, design.restart, design.times[-1], [first, 0])(design.times))
