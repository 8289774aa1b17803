"""paper/report.pdf, from its Typst source and results/."""

import json
import shutil
import tempfile
from pathlib import Path

import typst

from hiddenstate.replication.engine.config import load_config
from hiddenstate.replication.outputs import publish


def build(inputs: list[Path], outputs: list[Path]) -> None:
    """Typst reads under one root, and an installed source is not beside the results."""
    with tempfile.TemporaryDirectory() as folder, publish(outputs[0]) as draft:
        root = Path(folder)
        shutil.copytree("results", root / "results")
        (root / "paper").mkdir()
        for source in inputs[0].parent.glob("*.typ"):
            shutil.copyfile(source, root / "paper" / source.name)
        main = root / "paper" / inputs[0].name
        flags = {"published": str(_is_published_run(inputs[0].parent.parent)).lower()}
        draft.write_bytes(
            typst.compile(str(main), root=folder, ignore_system_fonts=True, sys_inputs=flags)
        )


def _is_published_run(project: Path) -> bool:
    published = load_config(project / "config/paper.yaml").model_dump(mode="json")
    manifest = json.loads(Path("results/manifest.json").read_text(encoding="utf-8"))
    return {"seed": manifest["seed"], **manifest["config"]} == published
