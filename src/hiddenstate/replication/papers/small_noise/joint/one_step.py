"""Proposition 1: the one-step process, from its preliminary estimator."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.small_noise.comparing import at_each_time
from hiddenstate.replication.papers.small_noise.models import varying_model
from hiddenstate.replication.papers.small_noise.paths import Joint, Paths, Sample, ends_of
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise import limit_law
from hiddenstate.small_noise.theory import LimitLaw

# The recurrent forms are identities, so a few paths of each chunk show them.
_RECURRENT_PATHS = 3


class Fit(NamedTuple):
    preliminary: Array  # less the truth
    with_derivative: Array  # errors over ε, with ṁ
    with_limit: Array  # and with ẏ
    explicit: Array
    recurrent: Array
    filter: Array


@estimates(Joint)
def fit(run: Joint, chunk: Chunk[Paths]) -> Fit:
    return stack([_fit(run, sample) for sample in run.samples(chunk.paths)])


def _fit(run: Joint, sample: Sample) -> Fit:
    design, epsilon = run.design, sample.model.epsilon
    estimate = partial(
        small_noise.estimate_start_and_drift,
        sample.model,
        times=sample.times,
        start=ends_of(design.start_interval),
        theta=ends_of(design.theta_interval),
        learning=design.learning,
        restart=design.restart,
    )
    found, by_limit = estimate(sample.x), estimate(sample.x, deterministic=True)
    recurrent = np.full_like(by_limit.estimates, np.nan)
    few = estimate(sample.x[:_RECURRENT_PATHS], deterministic=True, recurrent=True)
    recurrent[:_RECURRENT_PATHS] = few.estimates
    at = run.places(found.times)
    return Fit(
        found.preliminary - run.truth,
        (found.estimates[:, at] - run.truth) / epsilon,
        (by_limit.estimates[:, at] - run.truth) / epsilon,
        by_limit.estimates[:, at],
        recurrent[:, at],
        found.filter[:, at],
    )


def predicted_law(settings: Settings) -> LimitLaw:
    design = settings.joint
    return limit_law(
        varying_model(settings),
        design.times,
        start=design.start,
        theta=design.theta,
        learning=design.learning,
        restart=design.restart,
    )


def _directions(covariance: Array) -> dict[str, Array]:
    """The two estimates are strongly correlated, so the third direction is their narrowest."""
    narrow = np.linalg.eigh(covariance[-1])[1][:, 0]
    return {"θ1": np.array([1, 0]), "θ2": np.array([0, 1]), "minor axis": narrow}


@claim(
    "sn-preliminary-rate",
    source="§2.1.2",
    says="The moment and minimum distance estimators converge at rate ε^(2/3).",
    evidence="ladders",
)
def preliminary_rate(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(fit)
    checks = []
    for index, name in enumerate(("θ1", "θ2")):
        sizes = [risk.power(0.5) for risk in means(found.preliminary[..., index] ** 2)]
        checks.append(judge.rate(f"error of {name}", run.epsilons, sizes, 2 / 3))
    return Evidence(checks)


@claim(
    "sn-one-step",
    source="Proposition 1, (21)",
    says="The one-step process has a two-dimensional normal limit, with ṁ or with ẏ.",
    evidence="ladders",
)
def normality(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(fit)
    covariance, checks = predicted_law(study.settings).covariance, []
    for weight, errors in (("ṁ", found.with_derivative), ("ẏ", found.with_limit)):
        for name, along in _directions(covariance).items():
            checks += at_each_time(
                judge,
                run.design,
                f"{name} with {weight}",
                errors @ along,
                covariance @ along @ along,
            )
    return Evidence(checks)


@claim(
    "sn-one-step-process",
    source="(22)",
    says="Its covariance across time is that of η, and it has a recurrent form.",
    evidence="ladders",
)
def process(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(fit)
    covariance, times = predicted_law(study.settings).covariance, run.design.times
    change = found.with_derivative[:, :, 0] - found.with_derivative[:, :, -1]
    across = [
        judge.limit(
            f"variance of the change in {name} from t = {times[0]:g} to {times[-1]:g}",
            run.epsilons,
            means((change @ along) ** 2),
            along @ (covariance[0] - covariance[-1]) @ along,
        )
        for name, along in _directions(covariance).items()
    ]
    some = ~np.isnan(found.recurrent)
    return Evidence(
        [*across, judge.formula("the recurrent form", found.recurrent[some], found.explicit[some])]
    )
