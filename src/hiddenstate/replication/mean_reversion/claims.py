"""Every claim of the paper."""

from hiddenstate.replication.papers.mean_reversion.estimator_claims import (
    paper_findings,
    repair_findings,
)
from hiddenstate.replication.papers.mean_reversion.model_claims import ModelClaims
from hiddenstate.replication.verdicts import Findings

from hiddenstate.replication.engine.experiment import Measurements
from hiddenstate.replication.judging.checks import Judge
from hiddenstate.replication.judging.halving import at_both_steps
from hiddenstate.replication.papers.mean_reversion.settings import Settings


def examine(settings: Settings, data: Measurements, judge: Judge) -> Findings:
    contrasts = {}

    def at_step(side: Measurements, halved: bool) -> Findings:
        findings = ModelClaims(settings, side, judge).findings()
        for part in (paper_findings(settings, side, judge), repair_findings(settings, side, judge)):
            findings.claims |= part.claims
            findings.tables |= part.tables
        contrasts[halved] = findings.tables["contrasts"]
        return findings

    findings = at_both_steps(at_step, data)
    findings.tables["contrasts"]["at_half_step"] = contrasts[True].measured.to_numpy()
    return findings
