"""The claims of §6.2: shorter learning intervals, with more corrections."""

from dataclasses import replace

import numpy as np
from hiddenstate.replication.papers.ergodic_ou.measured import Measured, with_start
from hiddenstate.replication.verdicts import Claim

from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.monte_carlo import means, medians, score_controls


class MultiStepClaims(Measured):
    def claims(self) -> dict[str, Claim]:
        one = self.risk("one step")[0]
        last = means(self.data["one step"] ** 2 * self.ladder)[-1]
        least = self.bound("f")[0, 0] * (1 + self.judge.rules.limit_margin)
        inefficient = replace(self.judge.at_least("one step", last, least), ladder=one.ladder)
        return {
            "ou-two-step": Claim(
                self.risk("two steps, printed"),
                context=[
                    self.median("two steps, printed", 0),
                    inefficient,
                    *self.risk("two steps"),
                ],
            ),
            "ou-three-step": Claim([self.median("three steps", 1)]),
        }

    def risk(self, name: str) -> list[Check]:
        score, information = (self.data[key][:, :, 0] for key in ("score", "information"))
        controls = np.dstack(
            [score_controls(score, information), with_start(score, self.start(0)[..., :1], 3)]
        )
        errors = self.data[name] * np.sqrt(self.ladder)
        return self.judge.normal_limit(name, self.ladder, errors, self.bound("f")[0, 0], controls)

    def median(self, name: str, stretch: int) -> Check:
        """The claim is convergence in law. A few poor starts can decide any moment."""
        efficient = self.data["score"][:, :, stretch, 0] * self.bound("f")[0, 0] / self.ladder
        pairs = zip(medians(self.data[name]), medians(efficient), strict=True)
        ratios = [ours.over(best) for ours, best in pairs]
        return self.judge.limit("median error over the efficient one", self.ladder, ratios, 1)
