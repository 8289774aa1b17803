"""Judging a paper: every claim on its measurements, then again with errors planted."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import pandas as pd

from hiddenstate.replication.engine.products import Table
from hiddenstate.replication.engine.settings import Rules
from hiddenstate.replication.engine.study import Measurements
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Claim, Evidence
from hiddenstate.replication.judging.halving import halving_table
from hiddenstate.replication.judging.judge import Judge, Plant
from hiddenstate.replication.judging.planting import PROBE, differs, smallest_caught
from hiddenstate.replication.judging.pooling import pooled_evidence, pooled_table
from hiddenstate.replication.judging.tables import Finding, claim_tables


class _Trial(NamedTuple):
    evidence: Evidence
    under_test: list[str]
    at_two_steps: bool


class Examination:
    def __init__(self, measurements: Measurements[Any], rules: Rules) -> None:
        self.measurements, self.rules = measurements, rules
        self.seconds: dict[str, float] = {}

    def tables(
        self, paper: str, claims: Sequence[Claim], own: Sequence[Table]
    ) -> dict[str, pd.DataFrame]:
        findings = [self.finding(claim) for claim in claims]
        _refuse_checks_that_cannot_fail(findings)
        tables = claim_tables(paper, findings) | {"halving": halving_table(findings)}
        return tables | {table.name: self._table(table) for table in own}

    def finding(self, claim: Claim) -> Finding:
        start = time.process_time()
        trial = self._try(claim)
        evidence = trial.evidence.admitted()

        @cache
        def falsified(plant: Plant) -> dict[tuple[str, str], Check]:
            return _by_name(self._try(claim, plant).evidence)

        def retry(form: str, check: Check, plant: Plant) -> Check | None:
            twin = falsified(plant).get((form, check.quantity))
            # Like with like: a ladder whose spectral rungs were refused stays without them.
            return twin.unextended if twin and twin.unextended and not check.unextended else twin

        detections = {
            (form, check.quantity): smallest_caught(
                check, trial.under_test, partial(retry, form, check)
            )
            for form, check in evidence.forms()
            if check.outcome == "holds"
        }
        _refuse_idle_values(claim, trial, falsified)
        halved = self._try(claim, halved=True).evidence.admitted() if trial.at_two_steps else None
        self.seconds[claim.id] = time.process_time() - start
        return Finding(claim, evidence, detections, halved)

    def _try(self, claim: Claim, plant: Plant | None = None, halved: bool = False) -> _Trial:
        judge, blocks = Judge(self.rules, plant), []
        for study in self.measurements.studies(halved):
            blocks.append(claim.examine(study, judge))
        return _Trial(pooled_evidence(blocks), judge.under_test, study.read_at_two_steps)

    def _table(self, table: Table) -> pd.DataFrame:
        start, judge = time.process_time(), Judge(self.rules)
        made = pooled_table([table.make(study, judge) for study in self.measurements.studies()])
        self.seconds[f"table {table.name}"] = time.process_time() - start
        return made


def _by_name(evidence: Evidence) -> dict[tuple[str, str], Check]:
    return {
        (form, part.quantity): part
        for form, check in evidence.forms()
        for part in (check, *check.agreement)
    }


def _refuse_idle_values(
    claim: Claim, trial: _Trial, falsified: Callable[[Plant], Mapping[tuple[str, str], Check]]
) -> None:
    checks = _by_name(trial.evidence)
    for what in trial.under_test:
        planted = falsified(Plant(what, PROBE))
        if not any(differs(check, planted.get(name)) for name, check in checks.items()):
            raise ValueError(f"{claim.id}: no check changes with the {what} scaled")


def _refuse_checks_that_cannot_fail(findings: Sequence[Finding]) -> None:
    blind = [
        f"{finding.claim.id} ({form}): {quantity}, with the {detection.planted}"
        for finding in findings
        for (form, quantity), detection in finding.detections.items()
        if form != "context" and math.isinf(detection.size)
    ]
    if blind:
        raise ValueError("these checks hold, but catch no planted error:\n  " + "\n  ".join(blind))
