"""From checks to verdicts, and the tables that show them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

import pandas as pd
import yaml

from hiddenstate.replication.checks import Check

VERDICTS = ("reproduced", "corrected", "not-reproduced", "inconclusive")


@dataclass(frozen=True)
class Claim:
    """The checks of a claim as printed, of its correction, and of what the report adds to it."""

    printed: Sequence[Check]
    corrected: Sequence[Check] = ()
    context: Sequence[Check] = ()  # shown beside the claim; it has no say in the verdict

    def __post_init__(self) -> None:
        if not self.printed:
            raise ValueError("a claim needs at least one check")

    @property
    def verdict(self) -> str:
        printed = {check.outcome for check in self.printed}
        corrected = {check.outcome for check in self.corrected}
        if "fails" not in printed:
            return "inconclusive" if "unclear" in printed else "reproduced"
        if not corrected or "fails" in corrected:
            return "not-reproduced"
        return "inconclusive" if "unclear" in corrected else "corrected"

    def forms(self) -> Iterator[tuple[str, Check]]:
        for form in ("printed", "corrected", "context"):
            for check in getattr(self, form):
                yield form, check


@dataclass
class Findings:
    """What a paper's `claims.examine` returns."""

    claims: dict[str, Claim] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


def statements(paper: str) -> dict[str, dict[str, str]]:
    source = files(f"hiddenstate.replication.{paper}") / "statements.yaml"
    return yaml.safe_load(source.read_text(encoding="utf-8"))


def claim_tables(paper: str, claims: Mapping[str, Claim]) -> dict[str, pd.DataFrame]:
    """The paper's verdicts, every check behind them, their ladders and their QQ points."""
    wording = statements(paper)
    if odd := wording.keys() ^ claims.keys():
        raise ValueError(f"these claims lack either a statement or a check: {sorted(odd)}")
    rows: dict[str, list[dict[str, Any]]] = {
        "claims": [],
        "checks": [],
        "ladders": [],
        "quantiles": [],
    }
    for name, words in wording.items():
        rows["claims"].append(_claim_row(paper, name, words, claims[name]))
        for form, check in claims[name].forms():
            key = {"claim": name, "form": form, "quantity": check.quantity}
            shown = ("kind", "outcome", "predicted", "measured", "stderr", "settles_at")
            rows["checks"].append(key | {column: getattr(check, column) for column in shown})
            rows["ladders"] += [{**key, **rung} for rung in check.ladder]
            rows["quantiles"] += [{**key, **point} for point in check.quantiles]
    return {name: pd.DataFrame(table) for name, table in rows.items() if table}


def _claim_row(paper: str, name: str, words: Mapping[str, str], claim: Claim) -> dict[str, Any]:
    headline = _headline(claim.printed)
    row = {
        "id": name,
        "paper": paper,
        "source": words["source"],
        "statement": words["statement"],
        "verdict": claim.verdict,
        "quantity": headline.quantity,
        "predicted": headline.predicted,
        "measured": headline.measured,
        "stderr": headline.stderr,
        "evidence": f"results/{paper}/tables/{words.get('evidence', 'checks')}.csv",
        "as_printed": words.get("as_printed", words["statement"] * ("correction" in words)),
        "correction": words.get("correction", ""),
        "corrected_quantity": "",
        "corrected_predicted": None,
        "corrected_measured": None,
        "corrected_stderr": None,
        "settles_at": "",
    }
    if claim.corrected:
        twins = [check for check in claim.corrected if check.quantity == headline.quantity]
        twin = _headline(twins if twins and claim.verdict == "corrected" else claim.corrected)
        twin = twin.at_the_point_of(headline)
        shown = ("quantity", "predicted", "measured", "stderr")
        row |= {f"corrected_{key}": getattr(twin, key) for key in shown}
    if claim.verdict == "inconclusive":
        deciding = claim.corrected if headline.outcome == "fails" else claim.printed
        needs = [check.settles_at for check in deciding if check.outcome == "unclear"]
        # More replicates cannot settle a claim while one of its ladders is too short.
        row["settles_at"] = max(needs, key=_demand)
    return row


def _headline(checks: Sequence[Check]) -> Check:
    """The first check that fails, or else the first that is unclear, or else the first."""
    return min(checks, key=lambda check: ("fails", "unclear", "holds").index(check.outcome))


def _demand(settles_at: str) -> tuple[bool, float]:
    first, second = settles_at.split()
    return (True, abs(math.log(float(second)))) if first == "size" else (False, float(first))
