"""Resolve requirements.lock for every system, and check that each that we name has wheels.

Pins stay as they are where they can. Arguments go to uv: --upgrade-package NAME moves one.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from install import LOCK, NEWEST, OLDEST, refusal

# uv's name for each system, and its markers.
SYSTEMS = {
    "x86_64-manylinux_2_28": ("linux", "x86_64"),
    "aarch64-manylinux_2_28": ("linux", "aarch64"),
    "aarch64-apple-darwin": ("darwin", "arm64"),
    "x86_64-apple-darwin": ("darwin", "x86_64"),
}
_COMPILE = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-header", "--no-annotate"]
_PROJECT = ["pyproject.toml", "--extra", "dev", "--extra", "bench"]
# Published only as source, in pure Python.
_NO_WHEELS = ["connection-pool"]
# Snakemake needs it, and from this Python on it has to be built with a C compiler.
_BUILT_FROM = {"immutables": 14}
# A universal resolution would keep an old pin for a new Python, even without a wheel for it.
_FIRST_WHEELS = """
contourpy>=1.4; python_version >= '3.15'
numpy>=2.5; python_version >= '3.15'
scipy>=1.18; python_version >= '3.15'
"""


def resolve(options: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        floors = Path(folder) / "floors.txt"
        floors.write_text(_FIRST_WHEELS)
        universal = ["--universal", "--python-version", f"3.{OLDEST}"]
        files = ["--constraint", str(floors), "--output-file", LOCK]
        subprocess.run([*_COMPILE, *_PROJECT, *universal, *files, *options], check=True)


def problem(system: str, minor: int) -> str | None:
    """Why the lock cannot be installed there from wheels, if so."""
    built = _NO_WHEELS + [name for name, first in _BUILT_FROM.items() if minor >= first]
    wheels = ["--only-binary", ":all:", *(f"--no-binary={name}" for name in built)]
    target = ["--python-platform", system, "--python-version", f"3.{minor}"]
    done = subprocess.run(
        [*_COMPILE, *_PROJECT, "--constraint", LOCK, *wheels, *target],
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"},
        capture_output=True,
        text=True,
        check=False,
    )
    return done.stderr if done.returncode else None


if __name__ == "__main__":
    resolve(sys.argv[1:])
    targets = [
        (system, minor)
        for system, markers in SYSTEMS.items()
        for minor in range(OLDEST, NEWEST + 1)
        if not refusal((3, minor), *markers)
    ]
    with ThreadPoolExecutor(4) as pool:
        problems = list(pool.map(lambda target: problem(*target), targets))
    for (system, minor), found in zip(targets, problems, strict=True):
        print(f"{system}, Python 3.{minor}: {found or 'resolves'}")
    sys.exit(any(problems))
