"""§3: the results carry over to several dimensions, given a preliminary estimator.

The paper names no model. Ours is an oscillator whose start and frequency are unknown.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, Experiment, estimates, filters
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.small_noise.comparing import gaussian
from hiddenstate.replication.papers.small_noise.discussion.oscillator import ROTATION, Model
from hiddenstate.replication.papers.small_noise.settings import Oscillator, Settings
from hiddenstate.small_noise.theory import solve

_PARAMETERS = ("Y1(0)", "Y2(0)", "θ")


class Increments(NamedTuple):
    x: Array  # by replicate, rung and step


class Oscillating(Experiment[Increments]):
    def __init__(self, settings: Settings) -> None:
        super().__init__("sn-oscillator", settings.joint.replicates, 500)
        self.design = settings.oscillator
        self.model = Model(self.design, settings.steps_per_unit)
        self.truth = np.array([*self.design.start, self.design.theta])

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings)]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Increments:
        return stack(
            [Increments(self.model.simulate(each, streams).T) for each in self.design.epsilons]
        )


def _rungs(chunk: Chunk[Increments]) -> Array:
    """By rung, step and replicate."""
    return np.moveaxis(chunk.paths.x, 0, -1).copy()


class Process(NamedTuple):
    estimates: Array  # by replicate, rung, parameter, and step from the restart on


@estimates(Oscillating, kept=False)
def process(run: Oscillating, chunk: Chunk[Increments]) -> Process:
    return stack(
        [Process(run.model.one_step(x, run.model.preliminary(x)).T) for x in _rungs(chunk)]
    )


class Errors(NamedTuple):
    """At the end, over ε."""

    estimates: Array
    filter: Array


@filters(Oscillating)
def errors(run: Oscillating, chunk: Chunk[Increments]) -> Errors:
    found, rungs = chunk.of(process).estimates, []
    for rung, x in enumerate(_rungs(chunk)):
        own, epsilon = found[:, rung].T, run.design.epsilons[rung]
        true = run.model.filter(x, np.broadcast_to(run.truth[:, None], own.shape))
        error = run.model.filter(x, own) - true
        rungs.append(Errors((own[-1].T - run.truth) / epsilon, error.T / epsilon))
    return stack(rungs)


@claim(
    "sn-multidimensional",
    source="§3",
    says="The results can be generalised to multidimensional systems.",
    covers=["§3, several dimensions"],
    why="""The paper gives no formula, so this is one example and not a proof. A hidden pair turns
    at an unknown rate from an unknown start, and its first component is observed. The three
    estimates have the limit of Proposition 1. Both components of the adaptive filter have an error
    of order $epsilon$, with the Gaussian limit that we derive as for Theorem 1.""",
    evidence="ladders",
)
def carries_over(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    covariance, of_filter = limits(run.design)
    directions = dict(zip(_PARAMETERS, np.eye(3), strict=True))
    directions["minor axis"] = np.linalg.eigh(covariance)[1][:, 0]
    law, checks = partial(gaussian, judge, run.design.epsilons), []
    for name, along in directions.items():
        checks += law(name, found.estimates @ along, float(along @ covariance @ along))
    for index, variance in enumerate(np.diag(of_filter)):
        checks += law(f"filter of Y{index + 1}", found.filter[..., index], variance)
    return Evidence(checks)


def limits(design: Oscillator) -> tuple[Array, Array]:
    """The limiting covariances of the estimates and of the filter's error, in continuous time."""
    precision, drift = (design.gain / design.noise_sd) ** 2, design.theta * ROTATION

    def unpack(values: Array) -> tuple[Array, Array, Array, Array, Array]:
        """y, γ*, ẏ, the information from time 0, and the decay A."""
        state, gamma, slopes, information = np.split(values, [2, 6, 12])
        gamma = gamma.reshape(2, 2)
        decay = drift - precision * np.outer(gamma[:, 0], [1, 0])
        return state, gamma, slopes.reshape(2, 3), information.reshape(3, 3), decay

    def noiseless_flow(_: float, values: Array) -> Array:
        state, gamma, slopes, _information, decay = unpack(values)
        riccati = decay @ gamma + gamma @ drift.T + design.state_sd**2 * np.eye(2)
        d_slopes = decay @ slopes + np.outer(ROTATION @ state, [0, 0, 1])
        gathering = precision * np.outer(slopes[0], slopes[0])
        return np.r_[drift @ state, riccati.ravel(), d_slopes.ravel(), gathering.ravel()]

    first = np.r_[design.start, np.zeros(4), np.eye(2, 3).ravel(), np.zeros(9)]
    system = solve(noiseless_flow, 0, design.end, first)

    def covariance(t: float) -> Array:
        return np.linalg.inv(unpack(system(t) - system(design.learning))[3])

    def error_flow(t: float, values: Array) -> Array:
        """dξ = (Aξ + Ryη₃)dt, and the covariance of ξ with the score is ẏ."""
        state, _, slopes, _, decay = unpack(system(t))
        half = decay @ values.reshape(2, 2) + np.outer(ROTATION @ state, slopes @ covariance(t)[2])
        return (half + half.T).ravel()

    slopes = unpack(system(design.restart))[2]
    at_restart = slopes @ covariance(design.restart) @ slopes.T
    of_filter = solve(error_flow, design.restart, design.end, at_restart.ravel())(design.end)
    return covariance(design.end), of_filter.reshape(2, 2)
