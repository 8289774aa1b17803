"""What halving the sampling step does to each result of an `AtTwoSteps` experiment."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.tables import Finding, Row


def halving_table(findings: Sequence[Finding]) -> pd.DataFrame:
    return pd.DataFrame([row for finding in findings for row in _rows(finding)])


def _rows(finding: Finding) -> Iterator[Row]:
    if finding.halved is None:
        return
    twins = {(form, check.quantity): check for form, check in finding.halved.forms()}
    for form, check in finding.evidence.forms():
        twin = twins.get((form, check.quantity))
        if twin is None or not check.stderr or math.isclose(twin.measured, check.measured):
            continue
        value, at_half = check.measured / _unit(check), twin.measured / _unit(twin)
        stderr, shift = abs(check.stderr / _unit(check)), abs(at_half - value)
        yield {
            "claim": finding.claim.id,
            "form": form,
            "quantity": check.quantity,
            "kind": check.kind,
            "at_step": value,
            "at_half_step": at_half,
            "stderr": stderr,
            "shift": shift,
            "shift_in_stderrs": round(shift / stderr, 3),
            "outcome": check.outcome,
            "outcome_at_half_step": twin.outcome,
            "verdict": finding.evidence.verdict,
            "verdict_at_half_step": finding.halved.verdict,
        }


def _unit(check: Check) -> float:
    return check.predicted if check.kind == "limit" and check.band.relative else 1.0
