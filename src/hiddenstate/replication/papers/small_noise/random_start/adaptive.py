"""Proposition 3: the adaptive filter for a random start, and the limit (38) of its error.

Our gain follows the Riccati equation (25), where the paper puts the estimate into γ*. The two
differ by the estimate's error, which multiplies only the innovation and so vanishes in the limit.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.small_noise.comparing import (
    at_both_points,
    by_time,
    halves_of_start,
    normal,
)
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.models import (
    constant_model,
    designs,
    grid,
    remembered,
)
from hiddenstate.replication.papers.small_noise.paths import (
    Paths,
    RandomStart,
    Sample,
    arguments_of,
    each_at_the_step,
    is_at_the_step,
    unknowns_of,
)
from hiddenstate.replication.papers.small_noise.random_start.one_step import Fit, fits
from hiddenstate.replication.papers.small_noise.response import at_its_limit, mean_squares
from hiddenstate.replication.papers.small_noise.settings import RandomStart as RandomDesign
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

# The corrections are tested from these initial values too, at every point of `designs`.
_STARTS = (-0.4, 2.5)


class Errors(NamedTuple):
    filter: Array  # over ε, at each time of measurement
    start: Array


@filters(RandomStart)
def errors(run: RandomStart, chunk: Chunk[Paths]) -> Errors:
    """Of the library's filter, which leaves τ* from the one-step estimate."""
    rungs = zip(run.samples(chunk.paths), chunk.of(fits), strict=True)
    return stack([_errors(run, sample, fit.filter) for sample, fit in rungs])


@filters(RandomStart, when=is_at_the_step)
def as_printed(run: RandomStart, chunk: Chunk[Paths]) -> Errors:
    """Of the filter that leaves τ from the preliminary estimate."""
    rungs = zip(run.samples(chunk.paths), chunk.of(fits), strict=True)
    return stack([_errors(run, sample, _from_learning(run, sample, fit)) for sample, fit in rungs])


def _from_learning(run: RandomStart, sample: Sample, fit: Fit) -> Array:
    model, x, times, _ = sample
    design = run.design
    # The one-step process up to τ*, from the first step at which it exists.
    first = index_of(times, design.learning) + 1
    last = index_of(times, design.restart)
    given = arguments_of(design, restart=times[first], preliminary=fit.preliminary)
    early = small_noise.estimate_drift(model, x[:, : last + 1], times[: last + 1], **given)
    process = np.hstack([fit.preliminary[:, None], early.estimates, fit.estimates[:, 1:]])
    return small_noise.adaptive_filter(model, x, times, process, **unknowns_of(design)).mean


def _errors(run: RandomStart, sample: Sample, adaptive: Array) -> Errors:
    error = run.measured(sample, adaptive) - run.true_filter(sample).mean
    return Errors(error / sample.model.epsilon, sample.start)


@claim(
    "sn-random-adaptive",
    title="Proposition 3: the filter's rate",
    main=True,
    weight="result",
    source="Proposition 3",
    says="With a random initial value y₀, the adaptive filter's error is of order ε, and its "
    "limit does not depend on y₀.",
    covers=["Proposition 3", "Adaptive filter for a random start"],
    formula=r"m_tau^* = m(theta.alt_tau^*, tau), quad m_t^* - m(theta.alt_0, t) = O(epsilon)",
    as_printed="The filter starts at τ, from the preliminary estimate.",
    correction="Start it at some τ* > τ from the one-step estimate, as Theorem 1 does, and "
    "correct (38).",
    corrected_formula=r"m_(tau_*)^* = m(theta.alt_(tau_*)^*, tau_*), quad tau_* > tau",
    why="""At the end $tau$ of the learning interval the only estimate is the preliminary one,
    $theta.alt_tau^*$, whose error is of order $epsilon^(2 slash 3)$ by Proposition 2. The filter
    $m$ started there is wrong by its derivative in $theta.alt$ times that error. Over a fixed
    horizon it forgets its start only by a fixed factor $Phi^* (tau, t)$, so its error keeps that
    order. The proof has $Phi^* (0, tau)$, which is zero, in place of that factor, and treats the
    estimate at $tau$ as having order $epsilon$. A little later, at $tau_*$, the one-step estimate
    does have that order, and the proposition holds from there.""",
    evidence="ladders",
)
def order(study: Study[Settings], judge: Judge) -> Evidence:
    def rate(run: RandomStart, error: Errors) -> list[Check]:
        sizes = medians(error.filter[..., -1] * run.epsilons)
        return [judge.rate("median error", run.epsilons, sizes, 1, or_steeper=True)]

    def restarted(run: RandomStart, error: Errors) -> list[Check]:
        limits = RandomStartLimits(run.design)
        sd = limits.filter_variances(limits.state)[-1] ** 0.5
        halves = halves_of_start(judge, run.design, error.filter[..., -1], error.start[:, 0], sd)
        return rate(run, error) + halves

    elsewhere = [at_its_limit(judge, *point) for point in _other_points(study.settings)]
    return Evidence(
        at_both_points(each_at_the_step(study, as_printed), rate),
        at_both_points(study.each(errors), restarted) + elsewhere,
    )


@remembered
def _other_points(settings: Settings) -> list[tuple[str, float, float]]:
    """The name of each, the restarted filter's risk at T given y₀, and its corrected limit."""
    made = []
    for design in designs(settings):
        limits = RandomStartLimits(design)
        limit = limits.filter_variances(limits.state)[-1]
        for start in _STARTS:
            name = f"risk at τ = {design.learning:.3g}, τ* = {design.restart:.3g}, y0 = {start:g}"
            made.append((name, _risk(settings, design, start), limit))
    return made


def _risk(settings: Settings, design: RandomDesign, start: float) -> float:
    model = constant_model(design, design.epsilons[-1])
    slopes_at = np.add.outer(
        design.learning * np.array([1 / 2, 3 / 4]), [0, model.epsilon ** (2 / 3)]
    )
    times = grid(settings, design, halved=True, extra=slopes_at.ravel())

    def error(x: Array) -> Array:
        fit = small_noise.estimate_drift(model, x, times, **arguments_of(design))
        true = model.filter(x, times, theta=design.theta, start_sd=design.start_sd)
        return fit.filter[:, -1] - true.mean[:, -1]

    return float(mean_squares(model, times, start, design.theta, error))


@claim(
    "sn-random-adaptive-limit",
    title="(38): the limit in Proposition 3",
    weight="formula",
    source="(38)",
    says="With a random initial value, the adaptive filter's error over ε tends to the Gaussian "
    "process (38).",
    covers=["(38)"],
    formula=r"G_tau Phi^* (0, tau) zeta_tau + integral_tau^t Phi^* (s, t) H_s zeta_s dif s",
    correction="For the filter restarted at τ*, the first term has Φ*(τ*, t), and the integrand "
    "has h = exp(ϑ₀s) for H.",
    corrected_formula=r"macron(G)_(tau_*) Phi^* (tau_*, t) zeta_(tau_*) + integral_(tau_*)^t "
    r"Phi^* (s, t) e^(theta.alt_0 s) zeta_s dif s",
    why="""Here $zeta_s$ is the limit of $y_0$ times the estimator's error over $epsilon$. It has
    infinite variance at $tau$, so we grant the formula the restart at $tau_* > tau$, and the factor
    $Phi^* (tau_*, t)$ by which the filter forgets its start. An error in $theta.alt$ moves the
    filter's drift by that error times the state $y_0 e^(theta.alt_0 s)$, as the line before in the
    proof has it. The paper calls $e^(theta.alt_0 s)$ by the small letter $h_s$, while its $H$ and
    $macron(G)$ are limits of the filter's derivative over $y_0$. The capital is probably a slip of
    the pen; read as that limit, it gives too small a spread.""",
    evidence="ladders",
)
def limit(study: Study[Settings], judge: Judge) -> Evidence:
    def checks(driver: Callable[..., float], run: RandomStart, measured: Errors) -> list[Check]:
        limits = RandomStartLimits(run.design)
        made = []
        sds = limits.filter_variances(partial(driver, limits)) ** 0.5
        for index, time in by_time(run.design.times):
            error = measured.filter[..., index]
            made += normal(judge, run.design, f"error at {time}", error, sds[index])
        return made

    records = study.each(errors)
    elsewhere = [at_its_limit(judge, *point) for point in _other_points(study.settings)]
    return Evidence(
        at_both_points(records, partial(checks, RandomStartLimits.memory)),
        at_both_points(records, partial(checks, RandomStartLimits.state)) + elsewhere,
    )
