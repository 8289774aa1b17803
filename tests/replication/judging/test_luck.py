"""The chance that a verdict moves, against how often it does."""

import numpy as np
import pytest

from hiddenstate.replication.judging.claims import Evidence
from hiddenstate.replication.judging.luck import verdict_risk
from hiddenstate.replication.judging.monte_carlo import mean


@pytest.mark.parametrize(
    ("printed", "corrected", "verdict"),
    [
        ([1.04, 0.95], [], "reproduced"),
        ([1.16], [1.05], "corrected"),
        ([1.16, 0.85], [], "not-reproduced"),
        ([1.07], [], "inconclusive"),
    ],
)
def test_the_risk_is_the_share_of_seeds_with_another_verdict(
    judge, rng, printed, corrected, verdict
):
    def evidence(noise):
        return Evidence(
            *(
                [judge.ratio(str(truth), mean(truth + noise()), 1) for truth in side]
                for side in (printed, corrected)
            )
        )

    typical = evidence(lambda: np.tile([-0.4, 0.4], 200))
    moved = [evidence(lambda: rng.normal(0, 0.4, 400)).verdict != verdict for _ in range(2000)]
    assert typical.verdict == verdict
    assert np.mean(moved) > 0.02
    assert verdict_risk(typical) == pytest.approx(np.mean(moved), abs=0.035)
