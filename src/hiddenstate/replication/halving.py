"""What halving the sampling step does to each result of an `AtTwoSteps` experiment."""

from collections.abc import Callable

import pandas as pd

from hiddenstate.replication.experiment import Measurements
from hiddenstate.replication.verdicts import Findings


def at_both_steps(
    examine: Callable[[Measurements, bool], Findings], data: Measurements
) -> Findings:
    """The findings at the step itself, with a table of what halving it does to every ratio."""
    halved = {
        name: arrays | {key[1]: value for key, value in arrays.items() if key[0] == "half"}
        for name, arrays in data.items()
    }
    findings, finer = examine(data, False), examine(halved, True)
    rows = []
    for name, claim in findings.claims.items():
        twins = {(form, check.quantity): check for form, check in finer.claims[name].forms()}
        for form, check in claim.forms():
            twin = twins.get((form, check.quantity))
            if twin is None or not check.stderr or twin.measured == check.measured:
                continue
            scales = [side.predicted if check.kind == "limit" else 1 for side in (check, twin)]
            value, at_half = check.measured / scales[0], twin.measured / scales[1]
            stderr = abs(check.stderr / scales[0])
            rows.append(
                {
                    "claim": name,
                    "form": form,
                    "quantity": check.quantity,
                    "kind": check.kind,
                    "at_step": value,
                    "at_half_step": at_half,
                    "stderr": stderr,
                    "shift": abs(at_half - value),
                    "shift_in_stderrs": abs(at_half - value) / stderr,
                    "outcome": check.outcome,
                    "outcome_at_half_step": twin.outcome,
                    "verdict": claim.verdict,
                    "verdict_at_half_step": finer.claims[name].verdict,
                }
            )
    findings.tables["halving"] = pd.DataFrame(rows)
    return findings
