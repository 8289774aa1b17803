"""What a person sees of a run: which paper and stage is running, and how far along it is."""

import logging
import sys
import time
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, TextIO

from tqdm import tqdm

_PAPER_RULES = ("simulate", "estimate", "filter", "check", "plot")
_DOCUMENTS = "documents"
_LOG_LINES = 15
_BAR = "{desc:<15}{bar:20} {n_fmt:>3}/{total_fmt:<3} {unit}"


class Task(NamedTuple):
    group: str  # a paper, or the documents
    stage: str


def task_of(rule: str, wildcards: Mapping[str, str]) -> Task:
    stage, _, paper = rule.partition("_")
    if stage in _PAPER_RULES:
        return Task(paper or wildcards["paper"], stage)
    return Task(_DOCUMENTS, " ".join([rule, *wildcards.values()]))


def screen_of(logger: logging.Logger) -> logging.Filterer:
    """The handler that writes to the screen. Snakemake's log file has another, and stays whole."""
    screens = [each for each in logger.handlers if type(each).__name__ == "ColorizingTextHandler"]
    return screens[0] if screens else logging.Filterer()


def is_preamble(record: logging.LogRecord) -> bool:
    """Snakemake's table of jobs and its list of resources."""
    return getattr(record, "event", "") in ("run_info", "resources_info", "workflow_started")


class Display(logging.Filter):
    """Stands in front of Snakemake's own account of each job, and gives a shorter one."""

    def __init__(self, planned: Iterable[Task], stream: TextIO = sys.stderr) -> None:
        super().__init__()
        self._planned, self._finished = Counter(planned), Counter[Task]()
        self._running: dict[int, Task] = {}
        self._stream, self._start = stream, time.monotonic()
        self.failures: list[str] = []
        self._bars = {}
        if stream.isatty():
            groups = sorted({task.group for task in self._planned}, key=_documents_last)
            for line, group in enumerate(groups):
                total = _in_group(self._planned, group)
                self._bars[group] = tqdm(
                    desc=group, total=total, position=line, file=stream, bar_format=_BAR, unit=""
                )

    def filter(self, record: logging.LogRecord) -> bool:
        event, fields = str(getattr(record, "event", "")), vars(record)
        if event == "job_info" and fields["output"]:
            task = task_of(fields["rule_name"], fields["wildcards"])
            self._running[fields["jobid"]] = task
            self._show(task)
        elif event == "job_finished" and fields["job_id"] in self._running:
            task = self._running.pop(fields["job_id"])
            self._finished[task] += 1
            self._show(task, finished=True)
        elif event == "job_error" and fields["jobid"] in self._running:
            task = self._running.pop(fields["jobid"])
            self.failures.append(_failure(fields["rule_name"], task, fields["log"]))
        # Once a job has failed, the rest is Snakemake's own report of the same failure.
        return (
            record.levelno >= logging.WARNING and not self.failures and not event.startswith("job")
        )

    def close(self, ending: str) -> None:
        for bar in self._bars.values():
            bar.close()
        print(f"\n{ending}", file=self._stream, flush=True)

    def _show(self, task: Task, finished: bool = False) -> None:
        if bar := self._bars.get(task.group):
            bar.n = _in_group(self._finished, task.group)
            stages = {each.stage for each in self._running.values() if each.group == task.group}
            bar.unit = ", ".join(sorted(stages)) or ("done" if bar.n == bar.total else "")
            bar.refresh()
        elif finished and self._is_worth_a_line(task):
            minutes, seconds = divmod(int(time.monotonic() - self._start), 60)
            share = self._finished.total() / self._planned.total()
            count = f"{self._finished[task]} of {self._planned[task]}"
            state = count if self._planned[task] > 1 else "done"
            line = f"[{minutes:2}:{seconds:02} {share:4.0%}] {task.group}: {task.stage} {state}"
            print(line, file=self._stream, flush=True)

    def _is_worth_a_line(self, task: Task) -> bool:
        """A stage gets a line at each quarter of its batches."""
        done, total = self._finished[task], self._planned[task]
        return 4 * done // total > 4 * (done - 1) // total


def _in_group(counts: Counter[Task], group: str) -> int:
    return sum(count for task, count in counts.items() if task.group == group)


def _documents_last(group: str) -> tuple[bool, str]:
    return group == _DOCUMENTS, group


def _failure(rule: str, task: Task, logs: Iterable[str]) -> str:
    lines = [f"The rule {rule} failed ({task.group}: {task.stage})."]
    for log in map(Path, logs):
        if log.is_file():
            ending = log.read_text(encoding="utf-8", errors="replace").splitlines()[-_LOG_LINES:]
            lines += [
                f"Its log is {log.absolute()}, which ends:",
                *(f"  {each}" for each in ending),
            ]
    return "\n".join(lines)
