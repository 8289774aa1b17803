"""The workflow, run for real on a copy of the repository."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest
import yaml

TARGET = ["build/hidden_ar/checked"]
SMALL = {
    "long": {"replicates": 20, "ladder": [1000, 1200, 1400, 1600]},
    "short": {"replicates": 20, "ladder": [50, 100, 150, 200]},
    "neighbourhood": {"replicates": 20, "ladder": [200, 300, 400, 500]},
}


class Clone:
    def __init__(self, root, folder, batches=2):
        self.folder = folder
        for name in ("src", "workflow", "config", "profiles", "notebooks", "paper"):
            shutil.copytree(root / name, folder / name)
        shutil.copy(root / "Snakefile", folder)
        (folder / "small.yaml").write_text(yaml.dump({"hidden_ar": {**SMALL, "batches": batches}}))

    def start(self, *options, cores=2, targets=TARGET):
        command = [sys.executable, "-m", "snakemake", f"--cores={cores}", "--configfile=small.yaml"]
        return subprocess.Popen(
            [*command, *options, "--", *targets],
            cwd=self.folder,
            env={**os.environ, "PYTHONPATH": str(self.folder / "src")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *options, succeeds=True, **more):
        process = self.start(*options, **more)
        output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        return output

    def results(self):
        files = (self.folder / "results").rglob("*")
        return {str(p.relative_to(self.folder)): p.read_bytes() for p in files if p.is_file()}


@pytest.fixture(scope="module")
def finished(root, tmp_path_factory):
    clone = Clone(root, tmp_path_factory.mktemp("a clone"))
    clone.run()
    return clone


def test_cores_and_batches_change_nothing(root, tmp_path, finished):
    clone = Clone(root, tmp_path, batches=1)
    clone.run(cores=1)
    tables = {name: text for name, text in finished.results().items() if name.endswith(".csv")}
    assert len(tables) > 5
    assert tables.items() <= clone.results().items()


def test_a_second_run_does_nothing_until_a_module_is_edited(finished):
    assert "Nothing to be done" in finished.run()
    assert "Nothing to be done" in finished.run("--dry-run", "--config", "zakai={hopeless: 30}")
    assert not list(finished.folder.glob("build/*/paths-*"))
    expected = {
        "replication/hidden_ar/figures.py": (False, False),
        "replication/hidden_ar/oracles.py": (True, False),
        "core/kalman/recursion.py": (True, True),
    }
    for module, reruns in expected.items():
        with (finished.folder / "src/hiddenstate" / module).open("a") as file:
            file.write("# edited\n")
        plan = finished.run("--dry-run")
        assert ("rule check_hidden_ar" in plan, "rule simulate" in plan) == reruns, module


def test_a_fresh_clone_recomputes(root, tmp_path):
    clone = Clone(root, tmp_path)
    shutil.copytree(root / "results", tmp_path / "results", copy_function=shutil.copy)
    plan = clone.run("--dry-run", targets=[])
    for rule in ("simulate", "estimate", "filter", "check_hidden_ar", "plot_hidden_ar", "notebook"):
        assert f"rule {rule}:" in plan


def test_a_killed_run_resumes_to_the_same_results(root, tmp_path, finished):
    clone = Clone(root, tmp_path)
    for moment in ("build/hidden_ar/estimates-*", "results/hidden_ar/tables/*"):
        process = clone.start()
        while process.poll() is None and not list(tmp_path.glob(moment)):
            time.sleep(0.002)
        os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
        assert process.returncode == -signal.SIGKILL
        assert clone.results().items() <= finished.results().items()
    clone.run()
    assert clone.results() == finished.results()


def test_a_misspelt_key_stops_the_run_before_any_job(root, tmp_path):
    output = Clone(root, tmp_path).run("--config", "sed=3", succeeds=False)
    assert "no key sed" in output
    assert not (tmp_path / "build").exists()


def test_the_html_report_has_captions(root, tmp_path):
    clone = Clone(root, tmp_path, batches=1)
    figure = ["results/hidden_ar/figures/qq.png"]
    clone.run(targets=figure)
    clone.run("--report", "report.html", targets=figure)
    assert "Standardised errors against the normal law" in (tmp_path / "report.html").read_text()
