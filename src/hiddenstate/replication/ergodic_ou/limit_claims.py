"""The claims that are rates and limits, at one sampling step."""

from itertools import combinations_with_replacement

import numpy as np
from hiddenstate.replication.papers.ergodic_ou.formula_claims import (
    formula_points,
    pair_information,
)
from hiddenstate.replication.papers.ergodic_ou.measured import Measured, with_start
from hiddenstate.replication.papers.ergodic_ou.stages import CASES
from hiddenstate.replication.verdicts import Claim

from hiddenstate.core.arrays import Array
from hiddenstate.ergodic_ou.moments import solve_moments
from hiddenstate.replication.engine.experiment import Arrays
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.monte_carlo import exact, means
from hiddenstate.replication.papers.ergodic_ou import oracles, printed
from hiddenstate.replication.papers.stationary.measuring import directions, pick


class Limits(Measured):
    """From the experiment with the usual learning interval."""

    def claims(self) -> dict[str, Claim]:
        gain = self.grid.problem("a").clip(printed.gain_estimate(self.data["statistics"], self.p))
        pairs = [check for case in ("(f, b)", "(f, a)") for check in self.pair(case)]
        starts = [self.preliminary(case) for case in ("(f, b)", "(f, a)")]
        return {
            "ou-moments": self.moments(),
            "ou-preliminary-f": Claim([self.preliminary("f")]),
            "ou-preliminary-b": Claim([self.preliminary("b")]),
            "ou-preliminary-a": Claim([self.preliminary("a", gain)], [self.preliminary("a")]),
            "ou-one-step-f": Claim(self.one_step("f", "t"), context=self.one_step("f", "t − τ")),
            "ou-one-step-b": Claim(self.one_step("b", "t − τ"), context=self.one_step("b", "t")),
            "ou-one-step-a": Claim(self.one_step("a", "t"), context=self.one_step("a", "t − τ")),
            "ou-mle-equivalence": self.mle(),
            "ou-pair": Claim(pairs + starts + pair_information(self.settings, self.judge)),
            "ou-process-limit": Claim(
                self.covariances(weighted=False), self.covariances(weighted=True)
            ),
        }

    def moments(self) -> Claim:
        squares = (self.data["statistics"] - printed.moment_limits(self.p)) ** 2
        compare = self.judge.at_points(formula_points(self.settings))
        rates = [
            self.judge.rate(
                f"mean squared error of {name}", self.ladder, means(squares[..., i]), -1, True
            )
            for i, name in enumerate("SR")
        ]
        return Claim([*rates, compare("Φ and Ξ", printed.moment_limits, oracles.moment_limits)])

    def preliminary(self, case: str, estimates: Array | None = None) -> Check:
        if estimates is None:
            estimates = solve_moments(self.data["statistics"], self.grid.problem(case))
        squares = ((estimates - pick(self.grid.truth, CASES[case])) ** 2).sum(axis=-1)
        return self.judge.rate(f"preliminary {case}", self.ladder, means(squares), -1, True)

    def one_step(self, case: str, divisor: str) -> list[Check]:
        """The errors are scaled by the estimator's own divisor."""
        checks, bound = [], self.bound(case)
        learning = np.array([self.grid.learning(total) for total in self.ladder])
        for index, fraction in reversed(list(enumerate(self.settings.fractions))):
            steps = np.array([self.grid.times(total)[index] for total in self.ladder])
            span = (steps - learning * (divisor != "t")) * self.grid.step
            errors = self.data[case, divisor][:, :, index, 0] * np.sqrt(span)
            label = f"{case} at {fraction:g}T, over {divisor}"
            checks += self.judge.normal_limit(
                label, self.ladder, errors, bound[0, 0], self.controls(index)
            )
        return checks

    def pair(self, case: str) -> list[Check]:
        errors = self.data[case, "t"][:, :, 0] * np.sqrt(self.ladder)[:, None]
        checks, bound = [], self.bound(case)
        for name, along in directions(case).items():
            checks += self.judge.normal_limit(
                f"{name} in {case}",
                self.ladder,
                errors @ along,
                along @ bound @ along,
                self.controls(-1),
            )
        return checks

    def mle(self) -> Claim:
        mle, one_step = self.data["MLE"], self.data["f", "t"][:, :, -1, 0]
        controls = self.controls(-2)
        risks = [means(errors**2 * self.ladder, controls) for errors in (one_step, mle)]
        ratios = [left.over(right) for left, right in zip(*risks, strict=True)]
        # To the nearest whole pass: rounding decides when a climb takes its last, idle step.
        passes = round(self.data["passes"][:, -1].mean())
        return Claim(
            [
                self.judge.limit("risk of one step over the MLE's", self.ladder, ratios, 1),
                *self.judge.normal_limit(
                    "MLE", self.ladder, mle * np.sqrt(self.ladder), self.bound("f")[0, 0], controls
                ),
                self.judge.at_least("passes of the filter for the MLE", exact(passes), 2),
            ]
        )

    def covariances(self, weighted: bool) -> list[Check]:
        """Of ζ at two times, or with `weighted` of τ·ζ, against the Wiener process's."""
        fractions = np.array(self.settings.fractions)
        zeta = self.data["f", "t"][..., 0] * np.sqrt(self.ladder / self.bound("f")[0, 0])[:, None]
        zeta = zeta * fractions if weighted else zeta
        score, information = self.data["score"][..., 0], self.data["information"][..., 0, 0]
        pairs = list(combinations_with_replacement(range(len(fractions)), 2))
        controls = np.dstack(
            [
                *(score[..., i] * score[..., j] - information[..., i] for i, j in pairs),
                with_start(score[..., :-1], self.start(0)[..., :1], degree=2),
            ]
        )
        return [
            self.judge.limit(
                f"covariance at {fractions[i]:g} and {fractions[j]:g}",
                self.ladder,
                means(zeta[..., i] * zeta[..., j], controls),
                fractions[i],
            )
            for i, j in pairs
        ]

    def adaptive_filter(self, sample: Arrays) -> Claim:
        """Since I = a²·E ṁ²/σ², the constant E ṁ²/I is σ²/a²."""
        risks = means(self.data["filter"], self.controls(-2))
        unscaled = [risk.times(1 / total) for risk, total in zip(risks, self.ladder, strict=True)]
        return Claim(
            [
                self.judge.limit(
                    "t × mean squared error", self.ladder, risks, self.p.s / self.p.a**2
                ),
                self.judge.rate("mean squared error", self.ladder, unscaled, -1, True),
                self.judge.formula("(3.6) against (3.4)", sample["recurrent"], sample["batch"]),
            ]
        )
