"""paper/report.pdf, from its Typst source and results/."""

import json
import shutil
import tempfile
from pathlib import Path

import pandas as pd
import typst

from hiddenstate.replication.documents.standing import GROUPS, standings
from hiddenstate.replication.engine.catalogue import catalogue
from hiddenstate.replication.engine.config import PAPERS, load_config
from hiddenstate.replication.judging.planting import WEAK
from hiddenstate.replication.outputs import publish


def build(inputs: list[Path], outputs: list[Path]) -> None:
    """The inputs are the published config, the main source, and the other files that it reads."""
    config, main = inputs[:2]
    project = main.parent.parent
    claims = pd.read_csv("results/claims.csv", keep_default_na=False)
    given = {
        "published": str(is_published_run(config)).lower(),
        "references": json.dumps({paper: catalogue(paper).reference for paper in PAPERS}),
        "titles": json.dumps({paper: catalogue(paper).title for paper in PAPERS}),
        "weak": str(WEAK),
        "groups": json.dumps(GROUPS),
        "standings": json.dumps(
            {standing.paper: standing._asdict() for standing in standings(claims)}
        ),
    }
    # Typst reads under one root, and an installed source is not beside the results.
    with tempfile.TemporaryDirectory() as folder, publish(outputs[0]) as draft:
        shutil.copytree("results", Path(folder, "results"))
        for source in inputs[1:]:
            copy = folder / source.relative_to(project)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
        root_file = str(folder / main.relative_to(project))
        try:
            pdf = typst.compile(root_file, root=folder, ignore_system_fonts=True, sys_inputs=given)
        except typst.TypstError as error:
            raise ValueError(getattr(error, "diagnostic", error)) from None
        draft.write_bytes(pdf)


def is_published_run(config: Path) -> bool:
    manifest = json.loads(Path("results/manifest.json").read_text(encoding="utf-8"))
    published = load_config(config).model_dump(mode="json")
    return {"seed": manifest["seed"], **manifest["config"]} == published
