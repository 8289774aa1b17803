"""`hiddenstate replicate`: the workflow, in a folder of the user's."""

import json
from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path

from hiddenstate.files import atomic
from hiddenstate.replication.engine.config import PAPERS
from hiddenstate.replication.engine.published import chosen_config, is_checkout, project_root


def replicate(
    papers: Sequence[str], out: Path, quick: bool, cores: int | None, config: Path | None
) -> int:
    """Run it, and return Snakemake's exit status."""
    root = project_root()
    targets = [paper.replace("-", "_") for paper in papers]
    if unknown := [paper for paper in targets if paper not in PAPERS]:
        raise ValueError(f"there is no paper {unknown[0]!r}; choose from {', '.join(PAPERS)}")
    if is_checkout(out):
        raise ValueError(
            f"{out} is a checkout, whose published results this would replace: choose another --out"
        )
    whole = chosen_config(config=config, quick=quick)
    merged = out.resolve() / "build/config.json"
    with atomic(merged) as draft:
        draft.write_text(json.dumps(whole.model_dump(mode="json")), encoding="utf-8")
    options = [
        *("--snakefile", root / "Snakefile", "--workflow-profile", root / "profiles/default"),
        *("--directory", out.resolve(), "--configfile", merged, "--cores", cores or "all"),
    ]
    with chdir(out):
        return _snakemake([*map(str, options), "--", *targets])


def _snakemake(arguments: list[str]) -> int:
    """In this very process, so that a signal to the command cannot leave Snakemake behind."""
    from snakemake.cli import main

    try:
        main(arguments)
    except SystemExit as ending:
        return int(ending.code or 0)
    return 0
