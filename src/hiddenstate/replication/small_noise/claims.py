"""Every claim of the paper."""

from hiddenstate.replication.papers.small_noise.fixed_start_claims import (
    initial_value_claims,
    joint_claims,
)
from hiddenstate.replication.papers.small_noise.random_start_claims import RandomStartClaims
from hiddenstate.replication.verdicts import Findings

from hiddenstate.replication.engine.experiment import Measurements
from hiddenstate.replication.judging.checks import Judge
from hiddenstate.replication.judging.halving import at_both_steps
from hiddenstate.replication.papers.small_noise.settings import Settings


def examine(settings: Settings, data: Measurements, judge: Judge) -> Findings:
    def at_step(side: Measurements, halved: bool) -> Findings:
        return Findings(
            initial_value_claims(settings, side["sn-initial-value"], judge)
            | joint_claims(settings, side["sn-joint"], judge)
            | RandomStartClaims(settings.random_start, side["sn-random-start"], judge).claims()
        )

    return at_both_steps(at_step, data)
