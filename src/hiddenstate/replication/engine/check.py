"""`hiddenstate check ID...`: rerun single claims, and compare them with the published verdicts."""

import difflib
import json
import math
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hiddenstate.replication.engine.catalogue import catalogue
from hiddenstate.replication.engine.config import PAPERS, Config
from hiddenstate.replication.engine.on_demand import OnDemand, steps_named_by
from hiddenstate.replication.engine.published import chosen_config, project_root, published_claims
from hiddenstate.replication.engine.running.workers import worker_pool
from hiddenstate.replication.judging.claims import Claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.tables import Finding, claim_tables

_WIDTH = 100
_FORMS = {"printed": "As printed", "corrected": "As corrected", "context": "For context only"}
_CHECK_COLUMNS = ["form", "quantity", "kind", "outcome", "predicted", "measured", "stderr"]


class Rerun(NamedTuple):
    id: str
    paper: str
    source: str
    statement: str
    verdict: str
    published: str | None
    checks: list[dict[str, Any]]

    @property
    def differs(self) -> bool:
        return self.published not in (None, self.verdict)


def check(
    ids: Sequence[str],
    seed: int | None = None,
    config: Path | None = None,
    quick: bool = False,
    cores: int | None = None,
    as_json: bool = False,
) -> int:
    """Print each claim as it is judged. The exit status is 1 if a verdict is not the published."""
    used = chosen_config(seed, config, quick)
    reruns = []
    for rerun in rerun_claims(ids, used, cores):
        reruns.append(rerun)
        if not as_json:
            print(account(rerun, used), end="\n\n", flush=True)
    if as_json:
        print(json.dumps({"seed": used.seed, "claims": [rerun._asdict() for rerun in reruns]}))
    return int(any(rerun.differs for rerun in reruns))


def rerun_claims(ids: Sequence[str], config: Config, cores: int | None = None) -> Iterator[Rerun]:
    """A paper at a time, so that claims on the same paths share them."""
    published = published_claims(project_root())
    by_paper: dict[str, list[Claim]] = {}
    for name in dict.fromkeys(name.strip().lower() for name in ids):
        paper, claim = find_claim(name, published.get(name, {}).get("paper"))
        by_paper.setdefault(paper, []).append(claim)
    with worker_pool(cores) as pool:
        for paper, claims in by_paper.items():
            expected = steps_named_by(*(claim.examine for claim in claims))
            measurements = OnDemand(paper, getattr(config, paper), config.seed, expected, pool)
            for claim in claims:
                (study,) = measurements.studies()
                evidence = claim.examine(study, Judge(config.rules)).admitted()
                finding = Finding(claim, evidence, {}, None)
                yield _as_rerun(paper, finding, published.get(claim.id, {}).get("verdict"))


def find_claim(name: str, likely_paper: str | None = None) -> tuple[str, Claim]:
    """Importing a paper takes a while, so the likely one is searched first."""
    known = []
    for paper in sorted(PAPERS, key=lambda paper: paper != likely_paper):
        for claim in catalogue(paper).claims:
            if claim.id == name:
                return paper, claim
            known.append(claim.id)
    if name.replace("-", "_") in PAPERS:
        raise ValueError(f"{name} is a paper, not a claim: `hiddenstate replicate` reruns a paper")
    nearest = difflib.get_close_matches(name, known, n=3, cutoff=0)
    raise ValueError(f"there is no claim {name!r}; the nearest are {', '.join(nearest)}")


def _as_rerun(paper: str, finding: Finding, published: str | None) -> Rerun:
    """Through the published tables' own code, so that both say the same of the same evidence."""
    claim, tables = finding.claim, claim_tables(paper, [finding])
    checks = [
        {column: _finite(row[column]) for column in _CHECK_COLUMNS}
        for row in tables["checks"].to_dict("records")
    ]
    verdict = tables["claims"]["verdict"].item()
    return Rerun(claim.id, paper, claim.source, claim.says, verdict, published, checks)


def _finite(value: object) -> object:
    """JSON has no NaN."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def account(rerun: Rerun, config: Config) -> str:
    lines = [f"{rerun.id} ({rerun.paper}, {rerun.source})", textwrap.fill(rerun.statement, _WIDTH)]
    for form in dict.fromkeys(row["form"] for row in rerun.checks):
        lines += ["", f"{_FORMS.get(form, form):<17}{'predicted':>12}{'measured':>13}"]
        lines += [_check_line(row) for row in rerun.checks if row["form"] == form]
    return "\n".join([*lines, "", f"Verdict: {rerun.verdict}. {_comparison(rerun, config)}"])


def _check_line(row: dict[str, Any]) -> str:
    predicted, measured = (
        "-" if row[column] is None else f"{row[column]:.6g}" for column in ("predicted", "measured")
    )
    error = f"± {row['stderr']:.2g}" if row["stderr"] else ""
    return f"  {row['outcome']:<15}{predicted:>12}{measured:>13} {error:<10} {row['quantity']}"


def _comparison(rerun: Rerun, config: Config) -> str:
    if rerun.published is None:
        return "No verdict is published for this claim."
    if rerun.differs:
        text = f"This DIFFERS from the published verdict, {rerun.published}."
    else:
        text = "This matches the published verdict."
    if config != chosen_config():
        text += f" This run did not use the published config; its seed was {config.seed}."
    return text
