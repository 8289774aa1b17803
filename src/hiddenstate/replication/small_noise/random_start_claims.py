"""The claims of §2.2. The limits have no moments, so they are judged by quantiles."""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
from hiddenstate.replication.papers.small_noise.stages import LAMN_SHIFT
from hiddenstate.replication.papers.small_noise.theory import RandomStartTheory
from hiddenstate.replication.verdicts import Claim

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Arrays
from hiddenstate.replication.judging.checks import Check, Judge, normal_quantiles
from hiddenstate.replication.judging.monte_carlo import exact, medians, quantile
from hiddenstate.replication.papers.small_noise.settings import RandomStart
from hiddenstate.small_noise.theory import limit_moments

# Two quantiles of the error's size fix its scale and tell a normal law from a Cauchy one.
_LEVELS = (0.5, 0.7)
_RICCATI_TIMES = np.array([1e-4, 0.01, 0.3, 1.0, 3.0])
# Below these the distance from γ* is lost in rounding.
_RICCATI_EPSILONS = [1e-1, 1e-2, 1e-3, 1e-4]


class RandomStartClaims:
    def __init__(self, p: RandomStart, data: Arrays, judge: Judge) -> None:
        self.p, self.data, self.judge, self.theory = p, data, judge, RandomStartTheory(p)
        self.epsilons, self.start = np.array(p.epsilons), data["start"][:, None]
        self.law = limit_moments(self.theory.limit(), np.array(p.times), p.learning, p.restart)

    def claims(self) -> dict[str, Claim]:
        data, p, theory = self.data, self.p, self.theory
        moments, shrinking = (
            data[name] / self.epsilons ** (2 / 3) for name in ("moments", "shrinking")
        )
        logarithm = np.log(1 / self.epsilons)
        one_step = [
            check
            for index, t in reversed(list(enumerate(p.times)))
            for check in self.normal(
                f"y0 × error at t = {t:g}",
                self.start * data["one-step"][..., index],
                self.law.covariance[index, 0, 0] ** 0.5,
            )
        ]
        return {
            "sn-riccati": self.riccati(),
            "sn-random-mme": Claim(
                self.cauchy("error", moments, theory.moment_sd())
                + self.normal("y0 × error", self.start * moments, theory.moment_sd())
            ),
            "sn-random-mme-shrinking": Claim(
                self.cauchy("error", shrinking * logarithm, theory.shrinking_sd()),
                self.cauchy("error", shrinking / logarithm, theory.shrinking_sd()),
            ),
            "sn-random-filter-limit": self.filter_limit(),
            "sn-random-mle": self.mle(),
            "sn-random-one-step": Claim(one_step),
            "sn-random-adaptive": self.adaptive(),
        }

    def sizes(self, name: str, errors: Array, predicted: list[float]) -> list[Check]:
        return [
            self.judge.limit(
                f"{name}: {level:.0%} point",
                self.p.epsilons,
                [quantile(np.abs(rung), level) for rung in errors.T],
                value,
            )
            for level, value in zip(_LEVELS, predicted, strict=True)
        ]

    def normal(self, name: str, errors: Array, sd: float) -> list[Check]:
        first, *rest = self.sizes(
            name, errors, [sd * NormalDist().inv_cdf((1 + u) / 2) for u in _LEVELS]
        )
        return [replace(first, quantiles=normal_quantiles(errors[:, -1] / sd)), *rest]

    def cauchy(self, name: str, errors: Array, sd: float) -> list[Check]:
        """A normal variable with this sd, over y₀."""
        return self.sizes(
            name, errors, [sd / self.p.start_sd * math.tan(math.pi * u / 2) for u in _LEVELS]
        )

    def riccati(self) -> Claim:
        theory, later = self.theory, np.linspace(self.p.learning, self.p.times[-1], 50)
        closed = self.judge.at_points(self.p.epsilons)(
            "γ from d²/ε²",
            lambda epsilon: theory.riccati(epsilon, _RICCATI_TIMES),
            lambda epsilon: theory.solved_riccati(epsilon, _RICCATI_TIMES),
        )
        gaps = [
            exact(np.abs(theory.riccati(e, later) - theory.riccati_limit(later)).max())
            for e in _RICCATI_EPSILONS
        ]
        return Claim(
            [closed, self.judge.rate("distance from γ*", _RICCATI_EPSILONS, gaps, 2, True)]
        )

    def filter_limit(self) -> Claim:
        tau, theta, other = self.p.learning, self.p.theta, self.p.theta_interval[1]

        def checks(slope: float, at_other: float) -> list[Check]:
            rows = {
                "ṁ(τ)/y0": (self.data["ṁ"], slope),
                "m(τ)/y0 at the true ϑ": (self.data["m"][..., 0], math.exp(theta * tau)),
                "m(τ)/y0 at another ϑ": (self.data["m"][..., 1], at_other),
            }
            return [
                self.judge.limit(name, self.p.epsilons, medians(values), limit)
                for name, (values, limit) in rows.items()
            ]

        return Claim(
            checks(tau * math.exp(theta * tau), math.exp(theta * tau)),
            checks(self.theory.memory(tau, theta), self.theory.filter_limit(tau, other)),
        )

    def mle(self) -> Claim:
        information, shift = 1 / self.law.covariance[-1, 0, 0], LAMN_SHIFT * self.start
        remainder = self.data["log ratio"] - shift * self.data["Δ"] + shift**2 * information / 2
        # What is left of it at small ε is the sampling step's, so it is bounded, not followed down.
        small = quantile(np.abs(remainder[:, -1]), 0.5)
        return Claim(
            [
                *self.cauchy("MLE", self.data["MLE"], information**-0.5),
                *self.normal("Δ", self.data["Δ"], information**0.5),
                self.judge.near("median size of the remainder", small, 0),
            ]
        )

    def adaptive(self) -> Claim:
        def rate(name: str) -> Check:
            sizes = medians(self.data[name][..., -1] * self.epsilons)
            return self.judge.rate("median error", self.p.epsilons, sizes, 1, True)

        errors, sd = self.data["filter"][..., -1], self.law.filter[-1] ** 0.5
        large = np.abs(self.start[:, 0]) > np.median(np.abs(self.start))
        halves = self.normal("error, large y0", errors[large], sd) + self.normal(
            "error, small y0", errors[~large], sd
        )
        return Claim([rate("printed filter")], [rate("filter"), *halves])
