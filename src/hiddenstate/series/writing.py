"""The files that `--out` writes. All are drafted before any replaces an older one."""

import json
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

from hiddenstate.files import atomic


def as_text(name: object) -> str:
    """With an apostrophe in front if a spreadsheet would take it for a formula."""
    text = str(name)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_folder(folder: Path, contents: Mapping[str, Any], source: Path) -> None:
    """Each value is a table, a figure, text, or a dictionary for JSON."""
    for name in contents:
        if (folder / name).exists() and (folder / name).samefile(source):
            raise ValueError(
                f"writing {folder / name} would replace the input: choose another --out"
            )
        if (folder / name).is_dir():
            raise ValueError(f"{folder / name} is a folder: choose another --out")
    with ExitStack() as drafts:
        for name, content in contents.items():
            draft = drafts.enter_context(atomic(folder / name))
            if isinstance(content, pd.DataFrame):
                content.to_csv(
                    draft, index_label=as_text(content.index.name or "row"), lineterminator="\n"
                )
            elif isinstance(content, str | dict):
                draft.write_text(
                    (content if isinstance(content, str) else as_json(content)) + "\n",
                    encoding="utf-8",
                )
            else:
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Glyph .* missing")
                    content.savefig(draft, dpi=130)


def as_json(content: Mapping[str, Any]) -> str:
    return json.dumps(content, indent=2, allow_nan=False)
