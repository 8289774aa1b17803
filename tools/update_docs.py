"""Rewrite the generated parts of the README and the docs. --check only names them."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd
from pydantic import BaseModel

from hiddenstate.files import atomic
from hiddenstate.replication.engine.catalogue import catalogue
from hiddenstate.replication.engine.config import PAPERS, Config, schema_text
from hiddenstate.replication.judging.claims import VERDICTS

ROOT = Path(__file__).parent.parent


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(
        "| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows]
    )


def scoreboard() -> str:
    claims = pd.read_csv(ROOT / "results/claims.csv").query("source != 'ours'")
    counts = pd.crosstab(claims.paper, claims.verdict)
    counts = counts.reindex(index=claims.paper.unique(), columns=VERDICTS, fill_value=0)
    rows = [[catalogue(paper).title, *row] for paper, row in counts.iterrows()]
    rows.append(["**All**", *counts.sum()])
    return table(["Paper", *(verdict.replace("-", " ") for verdict in VERDICTS)], rows)


def outputs() -> str:
    """The tables that every paper has are described in the text."""
    rows = []
    for paper in map(catalogue, PAPERS):
        for kind, products in (("tables", paper.tables), ("figures", paper.figures)):
            rows += [(f"`{paper.paper}/{kind}/{each.name}`", each.caption) for each in products]
    return table(["Under `results/`", "What it shows"], rows)


def config_keys(section: type[BaseModel] = Config, prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, field in section.model_fields.items():
        if field.description and name not in ("ladder", "batches", "steps_per_unit"):
            yield f"`{prefix}{name}`", " ".join(field.description.split())
        if (
            isinstance(field.annotation, type)
            and issubclass(field.annotation, BaseModel)
            and name != "cases"
        ):
            yield from config_keys(field.annotation, f"{prefix}{name}.")


def with_block(path: str, block: str) -> str:
    text = (ROOT / path).read_text(encoding="utf-8")
    return re.sub(
        r"(?s)(<!-- generated -->\n).*?(<!-- end -->)",
        lambda found: f"{found[1]}{block}\n{found[2]}",
        text,
    )


wanted = {
    "README.md": with_block("README.md", scoreboard()),
    "docs/results.md": with_block("docs/results.md", outputs()),
    "docs/configuration.md": with_block(
        "docs/configuration.md", table(["Key", "Meaning"], config_keys())
    ),
    "config/schema.json": schema_text(),
}
stale = [path for path, text in wanted.items() if (ROOT / path).read_text(encoding="utf-8") != text]
if "--check" in sys.argv:
    sys.exit(f"Run make docs to update {', '.join(stale)}." if stale else 0)
for path in stale:
    with atomic(ROOT / path) as draft:
        draft.write_text(wanted[path], encoding="utf-8")
