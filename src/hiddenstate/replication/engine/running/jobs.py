"""What the workflow's rules do. Each job ends its log with what it cost."""

import gc
import json
import os
import resource
import sys
import time
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from numba.core.event import Event, Listener, install_listener

from hiddenstate.replication.drawing import style
from hiddenstate.replication.engine.catalogue import catalogue
from hiddenstate.replication.engine.settings import Rules
from hiddenstate.replication.engine.stages import Stages
from hiddenstate.replication.engine.storage import read_index, write_records
from hiddenstate.replication.engine.study import Measurements
from hiddenstate.replication.judging.examination import Examination
from hiddenstate.replication.outputs import Results, publish, write_table, write_text


class Job(NamedTuple):
    rule: str
    inputs: list[Path]
    outputs: list[Path]
    paper: str = ""
    batch: int = 0
    config: str = "{}"  # JSON: the seed and the paper's settings
    rules: str = "{}"


class _CompileLog(Listener):
    """A kernel that is named in the log of every job is missing from numba's cache."""

    def __init__(self) -> None:
        self._starts: list[float] = []

    def on_start(self, event: Event) -> None:
        self._starts.append(time.process_time())

    def on_end(self, event: Event) -> None:
        seconds = time.process_time() - self._starts.pop()
        if not self._starts:
            kernel = event.data["dispatcher"].py_func
            name = f"{kernel.__module__}.{kernel.__qualname__}"
            # A notebook takes over `sys.stdout`, and would publish this line.
            print(f"Compiled {name} in {seconds:.1f} s.", file=sys.__stdout__)


def run(job: Job, log: Path) -> None:
    """The whole life of a job's process."""
    with log.open("wb") as file:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(file.fileno(), stream.fileno())
    with install_listener("numba:compile", _CompileLog()):
        _do(job)
    _print_cost()


def _do(job: Job) -> None:
    if job.rule in ("simulate", "estimate", "filter"):
        return run_stage(job)
    # Algebra and drawing make millions of small objects, few of which the collector can free.
    gc.set_threshold(100_000)
    if job.rule == "check":
        check(job)
    elif job.rule == "plot":
        plot(job)
    else:
        document = import_module(f"hiddenstate.replication.documents.{job.rule}")
        document.build(job.inputs, job.outputs)


def run_stage(job: Job) -> None:
    settings, paper = _settings(job), catalogue(job.paper)
    stages = Stages(paper.experiments(settings), paper.steps)
    if job.rule == "simulate":
        records = stages.simulate(json.loads(job.config)["seed"], job.batch, settings.batches)
    else:
        records = getattr(stages, job.rule)(*map(read_index, job.inputs))
    with publish(job.outputs[0]) as draft:
        write_records(draft, records)
    _print_seconds(stages.seconds)


def check(job: Job) -> None:
    settings, paper = _settings(job), catalogue(job.paper)
    measurements = Measurements(settings, paper.experiments(settings), job.inputs)
    examination = Examination(measurements, Rules.model_validate_json(job.rules))
    tables = examination.tables(job.paper, paper.claims, paper.tables)
    used = json.dumps(json.loads(job.config) | {"rules": json.loads(job.rules)}, indent=1) + "\n"
    for path in job.outputs:
        if path.suffix == ".csv":
            write_table(path, tables[path.stem])
        else:
            write_text(path, used)
    _print_seconds(examination.seconds)
    print(f"Judged in {measurements.blocks} block(s).")


def plot(job: Job) -> None:
    with style.house_style():
        for figure in catalogue(job.paper).figures:
            paths = [path for path in job.outputs if path.stem == figure.name]
            style.save(figure.draw(Results(job.paper)), paths)


def _print_seconds(seconds: Mapping[str, float]) -> None:
    for name in sorted(seconds, key=lambda name: -seconds[name]):
        print(f"{seconds[name]:8.2f} s  {name}")


def _print_cost() -> None:
    """`tools/job_costs.py` reads this line."""
    own, children = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    seconds = time.process_time() + children.ru_utime + children.ru_stime
    unit = 1e6 if sys.platform == "darwin" else 1e3
    print(f"Cost: {seconds:.1f} s, {(own.ru_maxrss + children.ru_maxrss) / unit:.0f} MB")


def _settings(job: Job) -> Any:
    module = import_module(f"hiddenstate.replication.papers.{job.paper}.settings")
    return module.Settings.model_validate(json.loads(job.config)["settings"])
