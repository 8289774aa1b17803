"""Compile the filters of a first fit while the package is built: see docs/installing.md."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FOLDER = "hiddenstate/precompiled"
_NEEDED = ("numba", "numpy", "pandas", "scipy", "tqdm")
_CALLS = ("sums", "one_signal")


def _is_wanted() -> bool:
    return os.environ.get("HIDDENSTATE_PRECOMPILE") != "0"


class Precompile(BuildHookInterface):
    def dependencies(self) -> list[str]:
        declared = self.metadata.core.dependencies
        return [line for line in declared if line.startswith(_NEEDED)] if _is_wanted() else []

    def initialize(self, version: str, build_data: dict) -> None:
        self._work = tempfile.TemporaryDirectory()
        cache = Path(self._work.name)
        if not _is_wanted() or not self._compile(cache):
            return
        files = list(cache.rglob("*.nb[ic]"))
        if version == "editable":
            folder = Path(self.root, "src", FOLDER)
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            for file in files:
                shutil.copy(file, folder)
        else:
            build_data["force_include"] |= {str(file): f"{FOLDER}/{file.name}" for file in files}

    def finalize(self, version: str, build_data: dict, artifact_path: str) -> None:
        self._work.cleanup()

    def _compile(self, cache: Path) -> bool:
        """A failure here costs only time: the filters then compile when they are first used."""
        script = Path(self.root, "tools/first_calls.py")
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
        runs = [
            subprocess.Popen([sys.executable, script, name], env=environment) for name in _CALLS
        ]
        statuses = [run.wait() for run in runs]
        if any(statuses):
            self.app.display_warning("The filters could not be compiled ahead.")
        return not any(statuses)
