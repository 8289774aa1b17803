"""A Monte Carlo experiment, and how its replicates travel between jobs."""

import pickle
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hiddenstate.core.streams import stream

# Named arrays whose first axis is the replicate.
Arrays: TypeAlias = dict[Any, Any]
Measurements: TypeAlias = dict[str, Arrays]


class Experiment(ABC):
    """Each stage sees `chunk` replicates at a time, which bounds its memory."""

    def __init__(self, name: str, replicates: int, chunk: int) -> None:
        self.name, self.replicates, self.chunk = name, replicates, max(chunk, 1)
        self.stream_name = name  # experiments that share this one see the same paths

    @abstractmethod
    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        """Draw one path from each stream. Long ones may travel in single precision."""

    @abstractmethod
    def estimate(self, paths: Arrays) -> Arrays:
        """Estimate the parameters. A key that starts with "_" is for `filter` alone."""

    def filter(self, paths: Arrays, estimates: Arrays) -> Arrays:
        """Estimate the hidden state, where the experiment is about it."""
        return {}


class Chunk(NamedTuple):
    experiment: str
    first: int
    arrays: Arrays


def simulate_batch(
    experiments: Sequence[Experiment], seed: int, batch: int, batches: int
) -> Iterator[Chunk]:
    """Chunks are dealt out in turn, so that each batch has its share of every experiment."""
    chunks = [
        (each, first) for each in experiments for first in range(0, each.replicates, each.chunk)
    ]
    for experiment, first in chunks[batch::batches]:
        replicates = range(first, min(first + experiment.chunk, experiment.replicates))
        streams = [stream(seed, experiment.stream_name, replicate) for replicate in replicates]
        yield Chunk(experiment.name, first, experiment.simulate(streams))


def estimate_batch(experiments: Sequence[Experiment], paths: Iterable[Chunk]) -> Iterator[Chunk]:
    by_name = {experiment.name: experiment for experiment in experiments}
    for chunk in paths:
        yield chunk._replace(arrays=by_name[chunk.experiment].estimate(_widened(chunk.arrays)))


def filter_batch(
    experiments: Sequence[Experiment], paths: Iterable[Chunk], estimates: Iterable[Chunk]
) -> Iterator[Chunk]:
    """What the checks need: the filters' errors, together with the estimates."""
    by_name = {experiment.name: experiment for experiment in experiments}
    for chunk, estimated in zip(paths, estimates, strict=True):
        filtered = by_name[chunk.experiment].filter(_widened(chunk.arrays), estimated.arrays)
        kept = {key: value for key, value in estimated.arrays.items() if key[0][0] != "_"}
        yield chunk._replace(arrays=kept | filtered)


def _widened(paths: Arrays) -> Arrays:
    return {
        key: values.astype(float) if values.dtype == np.float32 else values
        for key, values in paths.items()
    }


def gather(chunks: Iterable[Chunk]) -> Measurements:
    """Each experiment's arrays, with the replicates back in order."""
    parts = defaultdict(list)
    for chunk in sorted(chunks, key=lambda chunk: chunk[:2]):
        parts[chunk.experiment].append(chunk.arrays)
    return {
        name: {key: np.concatenate([part[key] for part in pieces]) for key in pieces[0]}
        for name, pieces in parts.items()
    }


def write_chunks(path: Path, chunks: Iterable[Chunk]) -> None:
    with path.open("wb") as file:
        for chunk in chunks:
            pickle.dump(chunk, file, protocol=5)


def read_chunks(*paths: Path) -> Iterator[Chunk]:
    for path in paths:
        with path.open("rb") as file:
            while file.peek(1):
                yield pickle.load(file)


def stack(rows: Sequence[Arrays]) -> Arrays:
    """One dictionary a rung, as one dictionary of arrays with the rung on the second axis."""
    return {key: np.stack([row[key] for row in rows], axis=1) for key in rows[0]}


class AtTwoSteps(Experiment):
    """Measures twice on the same paths: `simulate` draws them at half the sampling step."""

    @abstractmethod
    def coarsen(self, paths: Arrays) -> Arrays:
        """The same paths, sampled half as often."""

    @abstractmethod
    def estimate_at(self, paths: Arrays, halved: bool) -> Arrays: ...

    def filter_at(self, paths: Arrays, estimates: Arrays, halved: bool) -> Arrays:
        return {}

    def estimate(self, paths: Arrays) -> Arrays:
        return {
            "_both": (self.estimate_at(self.coarsen(paths), False), self.estimate_at(paths, True))
        }

    def filter(self, paths: Arrays, estimates: Arrays) -> Arrays:
        measured = {}
        for halved, side in enumerate((self.coarsen(paths), paths)):
            own = estimates["_both"][halved]
            for key, value in (own | self.filter_at(side, own, bool(halved))).items():
                if key[0][0] != "_":
                    measured[("half", key) if halved else key] = value
        return measured
