"""Where results go, and how they are written and read back."""

import json
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import pandas as pd

from hiddenstate.files import atomic
from hiddenstate.replication.digits import to_meaningful_digits

# Drafts wait outside results/, so that not even a killed job leaves a partial file there.
DRAFTS = Path("build/drafts")


def publish(path: Path) -> AbstractContextManager[Path]:
    return atomic(path, DRAFTS)


def remove_drafts() -> None:
    """Those of a killed job. With build/ on another file system, one can wait beside its target."""
    for folder in (DRAFTS, Path("results"), Path("notebooks"), Path("paper")):
        for draft in folder.rglob(f".{'[0-9a-f]' * 32}*"):
            draft.unlink()


def write_text(path: Path, text: str) -> None:
    with publish(path) as draft:
        draft.write_text(text, encoding="utf-8")


def write_table(path: Path, table: pd.DataFrame) -> None:
    rounded = to_meaningful_digits(table)
    write_text(path, rounded.to_csv(index=False, float_format="%.6g", lineterminator="\n"))


class Results:
    """One paper's tables and figures."""

    def __init__(self, paper: str, root: str | Path = "results") -> None:
        self.folder = Path(root) / paper

    def settings(self) -> dict[str, Any]:
        """The seed, settings and rules of the run."""
        return json.loads((self.folder / "settings.json").read_text(encoding="utf-8"))

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self.folder / "tables" / f"{name}.csv")

    def figure(self, name: str) -> Path:
        return self.folder / "figures" / f"{name}.png"

    def verdicts(self) -> pd.DataFrame:
        columns = ["source", "verdict", "predicted", "measured", "stderr"]
        return self.table("claims").set_index("id")[columns]
