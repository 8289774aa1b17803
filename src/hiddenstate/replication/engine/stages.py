"""simulate → estimate → filter, for one batch of a paper's replicates."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

from hiddenstate.core.streams import stream
from hiddenstate.replication.engine.experiment import Chunk, Experiment, Step
from hiddenstate.replication.engine.records import widened
from hiddenstate.replication.engine.storage import Key, Stored

Records: TypeAlias = Iterator[tuple[Key, object]]
Index: TypeAlias = Mapping[Key, Stored]


def chunks_of(run: Experiment[Any]) -> list[range]:
    firsts = range(0, run.replicates, run.chunk)
    return [range(first, min(first + run.chunk, run.replicates)) for first in firsts]


def draw(run: Experiment[Any], seed: int, replicates: range) -> Any:
    """Each replicate has a stream of its own, so its path is the same however it is reached."""
    return run.simulate([stream(seed, run.stream_name, number) for number in replicates])


class Stages:
    def __init__(self, runs: Sequence[Experiment[Any]], steps: Sequence[Step[Any, Any]]) -> None:
        self.runs, self.steps = {run.name: run for run in runs}, steps
        self.seconds: dict[str, float] = defaultdict(float)  # of the processor, for the log

    def simulate(self, seed: int, batch: int, batches: int) -> Records:
        """Chunks are dealt out in turn, so that each batch has its share of every experiment."""
        chunks = [(run, replicates) for run in self.runs.values() for replicates in chunks_of(run)]
        for run, replicates in chunks[batch::batches]:
            start = time.process_time()
            paths = draw(run, seed, replicates)
            self.seconds[type(run).__name__] += time.process_time() - start
            yield Key(run.name, False, "paths", replicates), paths

    def estimate(self, paths: Index) -> Records:
        return self._measure(paths, {}, lambda step: step.stage == "estimate")

    def filter(self, paths: Index, estimates: Index) -> Records:
        """What the checks need: the filters' records, together with the estimates that are kept."""
        return self._measure(paths, estimates, lambda step: step.kept)

    def _measure(
        self, paths: Index, earlier: Index, wanted: Callable[[Step[Any, Any]], bool]
    ) -> Records:
        for key, stored in paths.items():
            read_paths = cache(lambda stored=stored: widened(stored.read()))
            for run in self.runs[key.experiment].sides():
                keys = {
                    step: key._replace(halved=run.halved, step=step.name)
                    for step in self.steps
                    if step.applies_to(run)
                }
                known = {own.step: earlier[own].read() for own in keys.values() if own in earlier}
                chunk = Chunk(run, read_paths, known)
                for step in filter(wanted, keys):
                    yield keys[step], chunk.of(step)
                for name, seconds in chunk.seconds.items():
                    self.seconds[f"{name} on {type(run).__name__}"] += seconds
