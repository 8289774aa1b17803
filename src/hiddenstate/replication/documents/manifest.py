"""results/manifest.json: what produced the results, and their checksums."""

import hashlib
import json
import platform
from importlib.metadata import version
from pathlib import Path

from hiddenstate.replication.outputs import write_text

_PACKAGES = (
    "hiddenstate",
    "numpy",
    "scipy",
    "numba",
    "llvmlite",
    "pandas",
    "matplotlib",
    "snakemake",
    "typst",
)


def build(inputs: list[Path], outputs: list[Path]) -> None:
    used = {
        path.parent.name: json.loads(path.read_text())
        for path in inputs
        if path.name == "settings.json"
    }
    shared = next(iter(used.values()))
    manifest = {
        "format_version": 1,
        "versions": {
            "python": platform.python_version(),
            **{name: version(name) for name in _PACKAGES},
        },
        "seed": shared["seed"],
        "config": {
            "rules": shared["rules"],
            **{paper: record["settings"] for paper, record in used.items()},
        },
        "sha256": {
            path.as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in sorted(inputs)
        },
    }
    write_text(outputs[0], json.dumps(manifest, indent=1) + "\n")
