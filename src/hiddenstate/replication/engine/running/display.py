"""What a person sees of a run: what is running, how far along it is, and why a job failed.

It reads Snakemake's log records. The workflow adds two of its own: one with a `plan` as the jobs
begin, and one that `ends_run`.
"""

import logging
import threading
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from textwrap import indent
from typing import Any, TextIO

from tqdm import tqdm

from hiddenstate.replication.engine.running.progress import (
    DOCUMENTS,
    JobKind,
    Progress,
    kind_of_job,
)

_LOG_LINES = 15
_BAR = "{desc:<15}{bar:20} {n_fmt:>3}/{total_fmt:<3} {unit}"
_PREAMBLE = ("run_info", "resources_info", "workflow_started")
# Away from a terminal, a run is never silent for longer than this.
_QUIET_SECONDS = 20


class Display:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._view: Bars | Lines | None = None
        self._failures: dict[JobKind, str] = {}
        self._errors: list[str] = []
        self._closed, self._lock = threading.Event(), threading.RLock()

    def accounts_for(self, record: logging.LogRecord) -> bool:
        """Take in a record. Unless this is true, it should also be shown as Snakemake words it."""
        event, fields = str(getattr(record, "event", "")), vars(record)
        with self._lock:
            if "plan" in fields:
                self._begin(Progress(fields["plan"]))
            elif "ends_run" in fields:
                self._end(record.getMessage(), fields["ends_run"])
            elif self._view is None:
                return event in _PREAMBLE
            elif event.startswith("job"):
                self._follow_job(self._view, event, fields)
            elif record.levelno >= logging.ERROR:
                self._errors.append(record.getMessage().strip())
            elif record.levelno >= logging.WARNING:
                # After a failure, the warnings are Snakemake's own report of it.
                return bool(self._failures)
            return True

    def write(self, text: str) -> None:
        if text and text != "None":
            with self._lock:
                tqdm.write(text, self._stream)
                self._stream.flush()

    def close(self) -> None:
        """A run that breaks off without an ending still says what went wrong."""
        if self._view and not self._closed.is_set():
            self._end("", "failure")
        self.write("\n".join(self._errors))
        self._errors.clear()

    def _begin(self, progress: Progress) -> None:
        self._view = (Bars if self._stream.isatty() else Lines)(progress, self._stream)
        threading.Thread(target=self._keep_time, args=[self._view], daemon=True).start()

    def _keep_time(self, view: "Bars | Lines") -> None:
        while not self._closed.wait(1):
            with self._lock:
                if not self._closed.is_set():
                    view.show()

    def _follow_job(self, view: "Bars | Lines", event: str, fields: dict[str, Any]) -> None:
        if event == "job_info" and fields["output"]:
            view.progress.start(
                fields["jobid"], kind_of_job(fields["rule_name"], fields["wildcards"])
            )
            view.show()
        elif event == "job_finished":
            view.show(view.progress.end(fields["job_id"]))
        elif event == "job_error" and (kind := view.progress.end(fields["jobid"], False)):
            # A refusal by the cluster meets every batch alike, so one of them tells it all.
            reason = fields.get("rule_msg")
            self._failures.setdefault(
                kind, _failure(fields["rule_name"], kind, reason, fields["log"])
            )

    def _end(self, message: str, outcome: str) -> None:
        with self._lock:
            self._closed.set()
            if self._view:
                self._view.close()
            reasons = self._reasons() if outcome == "failure" else []
            self._errors.clear()
            self.write("\n" + "\n\n".join(reasons or [message]))

    def _reasons(self) -> list[str]:
        """Snakemake's own errors repeat what a job's log says better, if there is one."""
        explained = any("\n" in failure for failure in self._failures.values())
        return [*self._failures.values(), *([] if explained else dict.fromkeys(self._errors))]


class Bars:
    """On a terminal: a bar for each paper, and the clock below them."""

    def __init__(self, progress: Progress, stream: TextIO) -> None:
        self.progress = progress
        groups = sorted({kind.group for kind in progress.planned}, key=_documents_last)
        self._bars = {
            group: tqdm(
                desc=group,
                total=_in_group(progress.planned, group),
                position=line,
                file=stream,
                bar_format=_BAR,
                unit="",
            )
            for line, group in enumerate(groups)
        }
        self._clock = tqdm(position=len(groups), file=stream, bar_format="{desc}")

    def show(self, finished: JobKind | None = None) -> None:
        for group, bar in self._bars.items():
            bar.n = _in_group(self.progress.finished, group)
            stages = [kind.stage for kind in self.progress.running if kind.group == group]
            bar.unit = ", ".join(stages) or ("done" if bar.n == bar.total else "")
            bar.refresh()
        so_far = f"{_minutes_and_seconds(self.progress.elapsed).strip()} so far"
        self._clock.set_description_str(so_far + _time_left(self.progress))

    def close(self) -> None:
        for bar in (*self._bars.values(), self._clock):
            bar.close()


class Lines:
    """In a file: a line at each quarter of a stage's batches, and one that breaks a silence."""

    def __init__(self, progress: Progress, stream: TextIO) -> None:
        self.progress, self._stream = progress, stream
        self._last_line = -float(_QUIET_SECONDS)

    def show(self, finished: JobKind | None = None) -> None:
        progress = self.progress
        if finished:
            done, total = progress.finished[finished], progress.planned[finished]
            if 4 * done // total > 4 * (done - 1) // total:
                self._line(f"{finished} {f'{done} of {total}' if total > 1 else 'done'}")
        elif progress.running and progress.elapsed - self._last_line >= _QUIET_SECONDS:
            self._line(f"running {', '.join(map(str, progress.running))}")

    def close(self) -> None:
        """The lines stay as they are."""

    def _line(self, text: str) -> None:
        self._last_line = self.progress.elapsed
        state = f"{_minutes_and_seconds(self._last_line)} {self.progress.share_done:4.0%}"
        print(f"[{state}{_time_left(self.progress)}] {text}", file=self._stream, flush=True)


def _minutes_and_seconds(seconds: float) -> str:
    return "{:2}:{:02}".format(*divmod(int(seconds), 60))


def _time_left(progress: Progress) -> str:
    seconds = progress.seconds_left()
    if seconds is None or progress.finished == progress.planned:
        return ""
    return f", about {round(seconds / 60)} min left" if seconds >= 60 else ", under 1 min left"


def _in_group(counts: Counter[JobKind], group: str) -> int:
    return sum(count for kind, count in counts.items() if kind.group == group)


def _documents_last(group: str) -> tuple[bool, str]:
    return group == DOCUMENTS, group


def _failure(rule: str, kind: JobKind, reason: str | None, logs: Iterable[str]) -> str:
    """`reason` is the executor's: what sbatch answered, say, or the state that the job ended in."""
    lines = [f"The rule {rule} failed ({kind})."]
    if reason:
        # What follows is the whole command of the job, which Snakemake's log file keeps.
        lines.append(indent(reason.partition("sbatch call:")[0].strip(), "  "))
    for log in map(Path, logs):
        if log.is_file():
            ending = log.read_text(encoding="utf-8", errors="replace").splitlines()[-_LOG_LINES:]
            lines += [f"Its log is {log.absolute()}, which ends:", indent("\n".join(ending), "  ")]
    return "\n".join(lines)
