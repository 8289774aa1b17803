"""`make mutants`: plant real faults in a copy of the library, and see each move a verdict.

A paper lists its faults in `mutants.yaml`, beside its claims.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click
import pandas as pd
import yaml
from pydantic import BaseModel, ConfigDict, ValidationError

from hiddenstate.replication.engine.check import find_claim, rerun_claims
from hiddenstate.replication.engine.config import PAPERS
from hiddenstate.replication.engine.published import PACKAGE, chosen_config, project_root
from hiddenstate.replication.outputs import write_table

TABLE = Path("results/mutants.csv")
ENTRY = ["paper", "name", "file", "old", "new", "claim"]
OUTCOME = ["published", "mutated", "moved", "quantity"]
_CHECK = "from hiddenstate.replication.engine.check import check; check({arguments})"


class Mutant(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    paper: str
    name: str
    file: str  # under src/hiddenstate
    old: str
    new: str
    claim: str

    def __str__(self) -> str:
        return f"{self.paper}: {self.name}"

    def mutated_source(self) -> str:
        path = (PACKAGE / self.file).resolve()
        in_library = path.is_relative_to(PACKAGE.resolve()) and not path.is_relative_to(
            PACKAGE.resolve() / "replication"
        )
        if not in_library or not path.is_file() or Path(self.file).is_absolute():
            raise ValueError(f"{self}: {self.file} is not a file of the library")
        source = path.read_text(encoding="utf-8")
        if (count := source.count(self.old)) != 1:
            raise ValueError(f"{self}: its old text occurs {count} times in {self.file}, not once")
        mutated = source.replace(self.old, self.new)
        try:
            compile(mutated, self.file, "exec")
        except SyntaxError as error:
            raise ValueError(f"{self}: the result is not Python ({error})") from None
        return mutated

    def as_row(self) -> dict[str, str]:
        return {column: " ".join(getattr(self, column).split()) for column in ENTRY}


def mutants_of(papers: Iterable[str]) -> list[Mutant]:
    mutants = []
    for paper in papers:
        path = PACKAGE / "replication/papers" / paper / "mutants.yaml"
        if not path.is_file():
            continue
        try:
            entries = yaml.safe_load(path.read_text(encoding="utf-8")) or []
            own = [Mutant(paper=paper, **entry) for entry in entries]
        except (yaml.YAMLError, ValidationError, TypeError) as error:
            raise ValueError(f"cannot read {path}: {error}") from None
        if len({mutant.name for mutant in own}) < len(own):
            raise ValueError(f"two entries of {path} have one name")
        mutants += own
    return mutants


def try_mutant(mutant: Mutant, published: str, cores: int | None = None) -> dict[str, str]:
    """The mutant's row of the table. A crash moves no verdict: any test would have seen it."""
    with tempfile.TemporaryDirectory(prefix="hiddenstate-mutant-") as folder:
        copy = Path(folder, "src/hiddenstate")
        # The compiled code comes along, so only what the fault touches is compiled again.
        shutil.copytree(PACKAGE, copy)
        shutil.copytree(project_root() / "config", Path(folder, "config"))
        (copy / mutant.file).write_text(mutant.mutated_source(), encoding="utf-8")
        script = _CHECK.format(arguments=f"[{mutant.claim!r}], cores={cores}, as_json=True")
        finished = subprocess.run(
            [sys.executable, "-c", script],
            cwd=copy.parent,
            env={**os.environ, "PYTHONPATH": str(copy.parent)},
            stdout=subprocess.PIPE,
            text=True,
            check=False,
        )
    verdict, quantity = "crashed", ""
    if not finished.returncode:
        (rerun,) = json.loads(finished.stdout.splitlines()[-1])["claims"]
        verdict, quantity = rerun["verdict"], _telling_quantity(rerun["checks"], published)
    moved = verdict not in (published, "crashed")
    outcome = published, verdict, "yes" if moved else "no", quantity if moved else ""
    return mutant.as_row() | dict(zip(OUTCOME, outcome, strict=True))


def _telling_quantity(checks: Sequence[dict[str, str]], published: str) -> str:
    """The first check that no longer holds, of the form that the published verdict upheld."""
    upheld = {"reproduced": "printed", "corrected": "corrected"}.get(published)
    lost = [row for row in checks if row["form"] == upheld and row["outcome"] != "holds"]
    lost.sort(key=lambda row: row["outcome"] != "fails")
    return lost[0]["quantity"] if lost else ""


def sound_verdicts(mutants: Sequence[Mutant], cores: int | None) -> dict[str, str]:
    """Of the library as it stands: from the papers' tables, or else from a run."""
    verdicts: dict[str, str] = {}
    for table in project_root().glob("results/*/tables/claims.csv"):
        verdicts |= pd.read_csv(table, index_col="id")["verdict"].to_dict()  # type: ignore[arg-type]
    unknown = [mutant.claim for mutant in mutants if mutant.claim not in verdicts]
    reruns = rerun_claims(unknown, chosen_config(), cores)
    return verdicts | {rerun.id: rerun.verdict for rerun in reruns}


def merge_rows(table: Path, rows: Iterable[dict[str, str]], mutants: Sequence[Mutant]) -> None:
    """Earlier rows stay, unless their entry has since been changed or removed."""
    earlier: list[Any] = []
    if table.exists():
        earlier = pd.read_csv(table, dtype=str, keep_default_na=False).to_dict("records")
    by_entry = {tuple(row[column] for column in ENTRY): row for row in [*earlier, *rows]}
    entries = [tuple(mutant.as_row().values()) for mutant in mutants]
    kept = [by_entry[entry] for entry in entries if entry in by_entry]
    write_table(table, pd.DataFrame(kept, columns=[*ENTRY, *OUTCOME]))


def choose(papers: Sequence[str], names: Sequence[str]) -> list[Mutant]:
    """All are validated first, so that a stale entry does not end a long run halfway."""
    chosen = mutants_of(papers or PAPERS)
    if unknown := set(names) - {mutant.name for mutant in chosen}:
        raise ValueError(f"there is no mutant named {min(unknown)!r}")
    chosen = [mutant for mutant in chosen if not names or mutant.name in names]
    if not chosen:
        raise ValueError(f"there is no mutants.yaml for {', '.join(papers or PAPERS)}")
    for mutant in chosen:
        mutant.mutated_source()
        find_claim(mutant.claim, mutant.paper)
    return chosen


@click.command()
@click.argument("papers", nargs=-1, type=click.Choice(PAPERS))
@click.option("--name", "names", multiple=True, help="Only this mutant; may be repeated.")
@click.option("--cores", type=click.IntRange(1), help="The default is all.")
def main(papers: Sequence[str], names: Sequence[str], cores: int | None) -> None:
    """Run the mutants of all papers or of these, and merge their rows into results/mutants.csv."""
    try:
        chosen, everyone = choose(papers, names), mutants_of(PAPERS)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    verdicts, moved = sound_verdicts(chosen, cores), 0
    for mutant in chosen:
        row = try_mutant(mutant, verdicts[mutant.claim], cores)
        merge_rows(TABLE, [row], everyone)
        moved += row["moved"] == "yes"
        word = "moved" if row["moved"] == "yes" else "MISSED"
        change = f"{mutant.claim}: {row['published']} became {row['mutated']}"
        print(f"{word:<7}{mutant} ({change})", flush=True)
    print(f"{moved} of {len(chosen)} moved their verdict. The table is {TABLE}.")
    sys.exit(moved < len(chosen))


if __name__ == "__main__":
    main()
