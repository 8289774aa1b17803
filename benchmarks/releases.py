"""Many fits, the online estimator and a first fit, beside earlier commits of this project.

Each side runs in a process of its own, on that commit's source and today's libraries.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import best_time, in_turns, report

ROOT = Path(__file__).parents[1]
TASKS = {
    "fit_many, AR": lambda h, x: h.HiddenAR.fit_many(x[:500_000].reshape(500, 1000)),
    "fit_many, OU": lambda h, x: h.HiddenOU.fit_many(x[:500_000].reshape(500, 1000)),
    "fit_many, one-step": lambda h, x: h.HiddenAR.fit_many(
        x[:500_000].reshape(500, 1000), "one-step"
    ),
    "online, AR": lambda h, x: h.OnlineEstimator(h.HiddenAR).update(x),
    "online, OU": lambda h, x: h.OnlineEstimator(h.HiddenOU).update(x),
}


def serve() -> None:
    """Do each task that is named on a line of the input, and say when it is done."""
    import hiddenstate

    x = np.array(hiddenstate.HiddenAR(0.7, 1, 1).simulate(1_000_000, 1).observations)
    for line in sys.stdin:
        TASKS[line.strip()](hiddenstate, x)
        print(flush=True)


def source_of(commit: str, folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", commit, "src"], cwd=ROOT)
    (folder / commit).mkdir()
    subprocess.run(["tar", "-x", "-C", folder / commit], input=archive, check=True)
    return folder / commit / "src"


def server(source: Path) -> subprocess.Popen:
    environment = os.environ | {"PYTHONPATH": str(source)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, __file__, "serve"], env=environment, **pipes)


def ask(process: subprocess.Popen, task: str) -> None:
    print(task, file=process.stdin, flush=True)
    if not process.stdout.readline():
        sys.exit(f"{task} failed.")


def repeated_fits(earlier: Path) -> None:
    with server(ROOT / "src") as now, server(earlier) as then:
        for task in TASKS:
            (ours, _), (theirs, _) = in_turns(
                lambda task=task: ask(now, task), lambda task=task: ask(then, task), 20, 1
            )
            report(f"{task}, beside {earlier.parent.name}", ours, theirs)


def first_fit(source: Path, model: str, folder: Path) -> float:
    """The processor time of the command, with an empty cache of compiled code."""

    def run() -> None:
        empty = tempfile.mkdtemp(dir=folder)
        arguments = ["fit", source / "hiddenstate/data/nile.csv", "--model", model, "--out", empty]
        environment = os.environ | {"PYTHONPATH": str(source), "NUMBA_CACHE_DIR": empty}
        command = [sys.executable, "-m", "hiddenstate.cli", *arguments]
        subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)

    return best_time(run, 3, lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]))[0]


def first_fits(earlier: Path, folder: Path) -> None:
    theirs, plain = first_fit(earlier, "ar", folder), source_of("HEAD", folder)
    for how, source in {"as installed": ROOT / "src", "with nothing precompiled": plain}.items():
        for model in ("ar", "auto"):
            task = f"A first fit of {model} {how}, beside ar of {earlier.parent.name}"
            report(task, first_fit(source, model, folder), theirs)


if __name__ == "__main__" and sys.argv[1:] == ["serve"]:
    serve()
elif __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        repeated_fits(source_of("045f073", Path(scratch)))
        first_fits(source_of("66c8cc0", Path(scratch)), Path(scratch))
