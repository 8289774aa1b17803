"""An experiment draws paths, and steps measure them. Result modules declare the steps."""

import copy
import time
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Literal, Self, TypeAlias, TypeVar

import numpy as np

from hiddenstate.replication.engine.records import Record

Paths = TypeVar("Paths")
Stage: TypeAlias = Literal["estimate", "filter", "on demand"]


class Experiment(ABC, Generic[Paths]):
    """Paths that several results share. A step sees `chunk` replicates at a time.

    A class with a class method `plan(settings)` is run, once for each instance that this gives.
    """

    halved = False

    def __init__(self, name: str, replicates: int, chunk: int) -> None:
        self.name, self.replicates, self.chunk = name, replicates, max(chunk, 1)
        self.stream_name = name  # experiments that share this one see the same paths

    @abstractmethod
    def simulate(self, streams: Sequence[np.random.Generator]) -> Paths:
        """A record with one path from each stream. Long ones may travel in single precision."""

    def sides(self) -> list[Self]:
        """The forms in which the steps see this experiment."""
        return [self]

    def seen(self, paths: Paths) -> Paths:
        """The paths as this side sees them."""
        return paths


class AtTwoSteps(Experiment[Paths]):
    """Measured twice on the same paths, which `simulate` draws at half the sampling step.

    Every step runs once more on a copy with `halved` set, and every claim that reads it is judged
    again. What depends on `halved` must therefore be a plain property.
    """

    @abstractmethod
    def coarsen(self, paths: Paths) -> Paths:
        """The same paths, sampled half as often."""

    def sides(self) -> list[Self]:
        finer = copy.copy(self)
        finer.halved = True
        return [self, finer]

    def seen(self, paths: Paths) -> Paths:
        return paths if self.halved else self.coarsen(paths)


Run = TypeVar("Run", bound=Experiment[Any])


@dataclass(frozen=True, eq=False)
class Step(Generic[Run, Record]):
    """One measurement, made on every experiment of a kind."""

    stage: Stage
    kind: type[Run]
    measure: Callable[[Run, "Chunk[Any]"], Record]
    kept: bool
    when: Callable[[Run], bool] | None

    @property
    def name(self) -> str:
        return f"{self.measure.__module__.split('.', 4)[-1]}.{self.measure.__name__}"

    def applies_to(self, run: Experiment[Any]) -> bool:
        return isinstance(run, self.kind) and (self.when is None or self.when(run))


class Chunk(Generic[Paths]):
    """Some replicates of one experiment: their paths, and what other steps found in them."""

    def __init__(
        self,
        run: Experiment[Paths],
        read_paths: Callable[[], Paths],
        earlier: Mapping[str, Any] | None = None,
    ) -> None:
        self._run, self._read_paths = run, read_paths
        self._found = dict(earlier or {})
        self.seconds: dict[str, float] = defaultdict(float)

    @cached_property
    def paths(self) -> Paths:
        return self._run.seen(self._read_paths())

    def of(self, step: Step[Any, Record]) -> Record:
        """Another step's record for these replicates, computed once."""
        if step.name not in self._found:
            start, counted = time.process_time(), sum(self.seconds.values())
            self._found[step.name] = step.measure(self._run, self)
            nested = sum(self.seconds.values()) - counted
            self.seconds[step.name] += time.process_time() - start - nested
        return self._found[step.name]


class _Declaration(Generic[Run]):
    def __init__(
        self, stage: Stage, kind: type[Run], kept: bool, when: Callable[[Run], bool] | None
    ) -> None:
        self.stage, self.kind, self.kept, self.when = stage, kind, kept, when

    def __call__(self, measure: Callable[[Run, Chunk[Any]], Record]) -> Step[Run, Record]:
        return Step(self.stage, self.kind, measure, self.kept, self.when)


def estimates(
    kind: type[Run], *, kept: bool = True, when: Callable[[Run], bool] | None = None
) -> _Declaration[Run]:
    """A step of the rule `estimate`. Unless it is `kept`, only the filters can read its record."""
    return _Declaration("estimate", kind, kept, when)


def filters(kind: type[Run], *, when: Callable[[Run], bool] | None = None) -> _Declaration[Run]:
    """A step of the rule `filter`, which is about the hidden state."""
    return _Declaration("filter", kind, True, when)


def shared(kind: type[Run]) -> _Declaration[Run]:
    """Work that several steps of one rule need. It is done on demand, and never stored."""
    return _Declaration("on demand", kind, False, None)
