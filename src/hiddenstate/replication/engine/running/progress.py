"""How far a run has come, and how long the rest will take."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from statistics import fmean
from typing import NamedTuple

DOCUMENTS = "documents"
STAGES = ("simulate", "estimate", "filter", "check", "plot")
# The pace of this machine is not known until this share of the expected work is done.
_ENOUGH_TO_JUDGE = 0.02


class JobKind(NamedTuple):
    group: str  # a paper, or the documents
    stage: str

    def __str__(self) -> str:
        return f"{self.group}: {self.stage}"


def kind_of_job(rule: str, wildcards: Mapping[str, str]) -> JobKind:
    stage, _, paper = rule.partition("_")
    if stage in STAGES:
        return JobKind(paper or wildcards["paper"], stage)
    return JobKind(DOCUMENTS, " ".join([rule, *wildcards.values()]))


class Progress:
    """The plan has the kind of each job, with the seconds that it took in the published run."""

    def __init__(
        self, plan: Iterable[tuple[JobKind, float]], clock: Callable[[], float] = time.monotonic
    ) -> None:
        plan = list(plan)
        self.planned = Counter(kind for kind, _ in plan)
        self._expected = dict(plan)
        self.finished = Counter[JobKind]()
        self._running: dict[int, tuple[JobKind, float]] = {}
        self._durations: dict[JobKind, list[float]] = defaultdict(list)
        self._clock, self._start = clock, clock()

    def start(self, job: int, kind: JobKind) -> None:
        self._running[job] = kind, self._clock()

    def end(self, job: int, succeeded: bool = True) -> JobKind | None:
        if job not in self._running:
            return None
        kind, started = self._running.pop(job)
        if succeeded:
            self.finished[kind] += 1
            self._durations[kind].append(self._clock() - started)
        return kind

    @property
    def elapsed(self) -> float:
        return self._clock() - self._start

    @property
    def running(self) -> list[JobKind]:
        return sorted({kind for kind, _ in self._running.values()})

    @property
    def share_done(self) -> float:
        """Of the expected work, and not of the jobs, which differ a hundredfold."""
        return self._work(self.finished) / self._work(self.planned)

    def seconds_left(self) -> float | None:
        """A job takes what its like took, or else its expected time at the pace of this run."""
        if self.share_done < _ENOUGH_TO_JUDGE:
            return None
        spent = sum(map(sum, self._durations.values()))
        pace = spent / self._work(self.finished)
        seconds = {kind: pace * expected for kind, expected in self._expected.items()}
        seconds |= {kind: fmean(durations) for kind, durations in self._durations.items()}
        left = sum(seconds[kind] * count for kind, count in (self.planned - self.finished).items())
        for kind, started in self._running.values():
            so_far = self._clock() - started
            spent += so_far
            left -= min(so_far, seconds[kind])
        jobs_at_once = spent / self.elapsed if spent else 1
        return max(left, 0) / jobs_at_once

    def _work(self, jobs: Counter[JobKind]) -> float:
        return sum(self._expected.get(kind, 0) * count for kind, count in jobs.items())
