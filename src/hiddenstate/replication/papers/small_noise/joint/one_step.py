"""Proposition 1: the one-step process for the start and the drift, and its recurrent form."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.small_noise import corrected, oracles
from hiddenstate.replication.papers.small_noise.comparing import gaussian, gaussian_at_each_time
from hiddenstate.replication.papers.small_noise.models import coefficients, remembered, smooth_rates
from hiddenstate.replication.papers.small_noise.paths import (
    Joint,
    Paths,
    arguments_of,
    each_at_the_step,
    is_at_the_step,
)
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.toolkit import Chunk, Evidence, Judge, Study, claim, estimates, stack
from hiddenstate.small_noise.adaptive import AdaptiveEstimate
from hiddenstate.small_noise.theory import solve


class Fit(NamedTuple):
    preliminary: Array
    estimates: Array  # at every step from the restart on
    filter: Array


@estimates(Joint, kept=False)
def fits(run: Joint, chunk: Chunk[Paths]) -> list[Fit]:
    made = (
        small_noise.estimate_start_and_drift(model, x, times, **arguments_of(run.design))
        for model, x, times, _ in run.samples(chunk.paths)
    )
    return [Fit(fit.preliminary, fit.estimates, fit.filter) for fit in made]


def variants(run: Joint, chunk: Chunk[Paths], **changed: object) -> list[AdaptiveEstimate]:
    """With other options, from the same preliminary estimates."""
    given = arguments_of(run.design, **changed)
    return [
        small_noise.estimate_start_and_drift(model, x, times, **given, preliminary=fit.preliminary)
        for (model, x, times, _), fit in zip(run.samples(chunk.paths), chunk.of(fits), strict=True)
    ]


class Errors(NamedTuple):
    scaled: Array  # over ε, by time of measurement and parameter


@estimates(Joint)
def errors(run: Joint, chunk: Chunk[Paths]) -> Errors:
    return _errors(run, chunk, [fit.estimates for fit in chunk.of(fits)])


@estimates(Joint, when=is_at_the_step)
def with_limit(run: Joint, chunk: Chunk[Paths]) -> Errors:
    """With ẏ for ṁ."""
    made = variants(run, chunk, deterministic=True, restart=run.design.times[0])
    return _errors(run, chunk, [fit.estimates for fit in made])


def _errors(run: Joint, chunk: Chunk[Paths], processes: list[Array]) -> Errors:
    return stack(
        [
            Errors((run.measured(sample, process) - run.truth) / sample.model.epsilon)
            for sample, process in zip(run.samples(chunk.paths), processes, strict=True)
        ]
    )


def _directions(covariance: Array) -> dict[str, Array]:
    """The two estimates are strongly correlated, so the third direction is their narrowest."""
    narrow = np.linalg.eigh(covariance[-1])[1][:, 0]
    return {"θ1": np.array([1, 0]), "θ2": np.array([0, 1]), "minor axis": narrow}


@claim(
    "sn-one-step",
    title="Proposition 1: the one-step process",
    main=True,
    source="Proposition 1, (21)",
    says="The error of the one-step process for the initial value and the drift, over ε, is "
    "asymptotically normal with the inverse information as its covariance, whether ṁ or its limit "
    "ẏ weights the score.",
    covers=["Proposition 1", "(20)", "(21)", "Information matrix", "ẏ in place of ṁ"],
    formula=r"epsilon^(-1) (theta.alt_t^* - theta.alt_0) ==> cal(N)(0, bold(I)_tau^t "
    r"(theta.alt_0)^(-1))",
    why="The error's law is measured at two times in three directions, which together fix its "
    "covariance matrix.",
    evidence="ladders",
)
def normality(study: Study[Settings], judge: Judge) -> Evidence:
    run, error = study.one(errors)
    covariance = corrected.joint_limits(study.settings).covariance
    checks = []
    ((_, variant),) = each_at_the_step(study, with_limit)
    for weight, own in (("ṁ", error.scaled), ("ẏ", variant.scaled)):
        for name, along in _directions(covariance).items():
            label, variances = f"{name} with {weight}", covariance @ along @ along
            checks += gaussian_at_each_time(judge, run.design, label, own @ along, variances)
    return Evidence(checks)


@claim(
    "sn-one-step-process",
    title="(22): the one-step process across time",
    source="(22)",
    says="As a process in time the one-step error tends to the Gaussian process η, and the "
    "estimates can be computed by a recursion.",
    covers=["(22)", "Recurrent one-step process"],
    formula=r"dif theta.alt_t^* = (bold(I)_tau^t)^(-1) (bold(L) [macron(theta.alt) - "
    r"theta.alt_t^*] dif t + (f dot(y)) / sigma^2 [dif X_t - f m dif t])",
    why="""The law of the change between two times is measured. The printed recursion is solved on
    smooth paths, from (20) at $tau_*$ since the information is zero at $tau$, and compared with
    (20) computed by other code.""",
    evidence="ladders",
)
def across_time(study: Study[Settings], judge: Judge) -> Evidence:
    run, error = study.one(errors)
    covariance, times = corrected.joint_limits(study.settings).covariance, run.design.times
    change = error.scaled[:, :, 0] - error.scaled[:, :, -1]
    checks = []
    for name, along in _directions(covariance).items():
        label = f"change in {name} from t = {times[0]:g} to {times[-1]:g}"
        variance = along @ (covariance[0] - covariance[-1]) @ along
        checks += gaussian(judge, run.epsilons, label, change @ along, variance)
    pull, centring = judge.claimed("term in L", 1.0), judge.claimed("term in m", 1.0)
    recurrent = _recursion(study.settings, pull, centring)
    explicit = _explicit(study.settings)
    return Evidence([*checks, judge.formula("the recurrent form", recurrent, explicit[:, 1:])])


def _preliminary(settings: Settings) -> Array:
    """Any point serves, for the two forms are claimed to be identical."""
    return np.array(
        [np.mean(settings.joint.start_interval), np.mean(settings.joint.theta_interval)]
    )


@remembered
def _explicit(settings: Settings) -> Array:
    return oracles.explicit_one_step(settings, _preliminary(settings))


@remembered
def _at_preliminary(settings: Settings) -> Callable[[float], Array]:
    """γ, y, ẏ₁, ẏ₂, the information from time 0, and m on each smooth path."""
    start, theta = _preliminary(settings)
    at_time = coefficients(settings, theta)

    def flow(t: float, values: Array) -> Array:
        at = at_time(t)
        gamma, state = values[:2]
        slopes = values[2:4]
        m = values[8:]
        decay = at.decay(gamma)
        gathered = (at.f / at.sigma) ** 2 * np.outer(slopes, slopes)
        d_slopes = decay * slopes + [0, at.a_slope * state]
        d_m = decay * m + at.gain(gamma) * smooth_rates(t)
        return np.r_[at.riccati(gamma), at.a * state, d_slopes, gathered.ravel(), d_m]

    first = np.r_[0, start, 1, np.zeros(5), np.full(len(smooth_rates(0)), start)]
    return solve(flow, 0, settings.joint.times[-1], first)


def _recursion(settings: Settings, pull: float, centring: float) -> Array:
    """The printed dϑ*, by path, time and parameter. `pull` and `centring` weight a term each."""
    design = settings.joint
    preliminary = _preliminary(settings)
    known = _at_preliminary(settings)
    at_time = coefficients(settings, preliminary[1])
    learnt = known(design.learning)[4:8]

    def flow(t: float, estimates: Array) -> Array:
        at, values = at_time(t), known(t)
        weights, m = at.f / at.sigma * values[2:4], values[8:]
        back = (preliminary - estimates.reshape(-1, 2)) @ np.outer(weights, weights)
        surprise = (smooth_rates(t) - centring * at.f * m) / at.sigma
        inverse = np.linalg.inv((values[4:8] - learnt).reshape(2, 2))
        return ((pull * back + np.outer(surprise, weights)) @ inverse).ravel()

    first = _explicit(settings)[:, 0]
    solved = solve(flow, design.restart, design.times[-1], first.ravel())(design.times)
    return solved.reshape(*first.shape, -1).swapaxes(1, 2)
