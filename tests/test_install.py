"""The lock, the Pythons that it is for, and what a fit needs of it."""

import json
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PINS = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
refusal = runpy.run_path(str(ROOT / "tools/install.py"))["refusal"]
SYSTEMS = [("linux", "x86_64"), ("linux", "aarch64"), ("darwin", "arm64"), ("darwin", "x86_64")]
TARGETS = [(*each, n) for each in SYSTEMS for n in range(8, 20) if not refusal((3, n), *each)]


def applying(requirements, system, machine, minor):
    python = {"python_version": f"3.{minor}", "python_full_version": f"3.{minor}.0"}
    markers = {"sys_platform": system, "platform_machine": machine, **python}
    return [each for each in requirements if not each.marker or each.marker.evaluate(markers)]


@pytest.mark.parametrize("target", TARGETS, ids=str)
def test_the_lock_pins_one_allowed_version_of_every_dependency(target):
    pins = applying(PINS, *target)
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins)
    assert not any(pin.url for pin in pins)
    extras = PROJECT["optional-dependencies"]
    declared = map(Requirement, PROJECT["dependencies"] + extras["dev"] + extras["bench"])
    for needed in applying(declared, *target):
        assert versions[canonicalize_name(needed.name)] in needed.specifier, needed


def test_the_conda_route_installs_the_lock():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda[-1]["pip"] == ["--requirement requirements.lock", "--editable ."]


def test_make_and_pip_accept_the_same_pythons_and_the_rest_get_one_line():
    for minor in range(8, 20):
        line = refusal((3, minor), "linux", "x86_64")
        assert (line is None) == (f"3.{minor}" in SpecifierSet(PROJECT["requires-python"]))
        assert line is None or (f"not 3.{minor}" in line and "\n" not in line)
    assert "Intel Mac" in refusal((3, 14), "darwin", "x86_64")


FITTING = """
import json, sys
from hiddenstate import HiddenAR, HiddenOU, OnlineEstimator
from hiddenstate.cli import main
from hiddenstate.datasets import nile
main()
HiddenOU.fit(nile()).summary()
print(json.dumps(list(sys.modules)))
"""
ONLY_FOR_THE_WORKFLOW = {
    *("snakemake", "typst", "pydantic", "filelock", "jinja2", "jupytext", "nbformat", "nbclient"),
    *("ipykernel", "IPython", "jupyter_client", "zmq", "hiddenstate.replication"),
    *("statsmodels", "celerite2", "filterpy", "pytest", "hypothesis", "playwright"),
}


def test_fitting_imports_nothing_that_is_there_for_the_workflow(tmp_path):
    arguments = ["fit", ROOT / "src/hiddenstate/data/nile.csv", "--model", "ar", "--out", tmp_path]
    command = [sys.executable, "-c", FITTING, *arguments]
    imported = set(json.loads(subprocess.check_output(command, text=True).splitlines()[-1]))
    assert {"numba", "matplotlib"} <= imported
    assert not imported & ONLY_FOR_THE_WORKFLOW
