"""Pin the active environment in requirements.lock and environment.yml."""

import re
import tomllib
from importlib.metadata import distributions
from pathlib import Path


def canonical(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


installed = {canonical(each.name): each.version for each in distributions()}
pins = {
    name: f"{name}=={version}"
    for name, version in sorted(installed.items())
    if name not in ("hiddenstate", "pip", "setuptools", "uv")
}
Path("requirements.lock").write_text("".join(f"{pin}\n" for pin in pins.values()))

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
direct = sorted(map(canonical, project["dependencies"] + project["optional-dependencies"]["dev"]))
lines = [
    "name: hiddenstate",
    "channels: [conda-forge]",
    "dependencies:",
    "  - python=3.11",
    "  - pip",
    "  - pip:",
]
lines += [f"      - {pins[name]}" for name in direct] + ["      - --editable ."]
Path("environment.yml").write_text("\n".join(lines) + "\n")
