"""The chance that a new seed would move a verdict, from each check's distance to its threshold.

A new measurement is taken to be normal about the present one, with its standard error, and the
checks to be independent. Checks on shared paths move together, so this errs on the high side.
"""

import math
from collections.abc import Iterable
from statistics import NormalDist
from typing import NamedTuple

from hiddenstate.replication.judging.checks import STILL_CLOSING, Check
from hiddenstate.replication.judging.claims import Evidence


class Chances(NamedTuple):
    holds: float
    fails: float


def chances(check: Check) -> Chances:
    spread = math.sqrt(max(check.stderr**2 - check.fixed_stderr**2, 0))
    if not (0 < spread < math.inf and math.isfinite(check.measured)):
        return Chances(check.outcome == "holds", check.outcome == "fails")
    law, reach = NormalDist(check.measured, spread), check.reach * check.stderr
    low, high = check.band.around(check.predicted)
    outside = law.cdf(low - reach) + 1 - law.cdf(high + reach)
    # A failed agreement refutes no claim: it only withdraws the spectral rungs.
    refutes = outside * (check.kind != "agreement" and not check.withdrawn_size)
    if check.is_comparison:
        return Chances(1 - outside, refutes)
    inside = max(law.cdf(high - reach) - law.cdf(low + reach), 0)
    return Chances(inside, refutes * (1 - _chance_of_closing(check)))


def chance_to_move(check: Check) -> float:
    holds, fails = chances(check)
    return {"holds": 1 - holds, "fails": 1 - fails, "unclear": holds + fails}[check.outcome]


def verdict_risk(evidence: Evidence) -> float:
    printed = [chances(check) for check in evidence.printed]
    corrected = [chances(check) for check in evidence.corrected]
    refuted = any_of(chances.fails for chances in printed)
    saved = math.prod(chances.holds for chances in corrected) if corrected else 0.0
    lost = any_of(chances.fails for chances in corrected) if corrected else 1.0
    verdicts = {
        "reproduced": math.prod(chances.holds for chances in printed),
        "corrected": refuted * saved,
        "not-reproduced": refuted * lost,
    }
    return 1 - verdicts.get(evidence.verdict, 1 - sum(verdicts.values()))


def any_of(probabilities: Iterable[float]) -> float:
    return 1 - math.prod(1 - probability for probability in probabilities)


def _chance_of_closing(check: Check) -> float:
    if check.kind != "limit":
        return 0.0
    before, last = check.last_distances()
    errors = [
        rung.stderr / (abs(rung.predicted) if check.band.relative else 1)
        for rung in check.ladder[-2:]
    ]
    spread = math.hypot(errors[0], STILL_CLOSING * errors[1])
    return NormalDist().cdf((before - STILL_CLOSING * last) / spread)
