"""The six cases of Tables I-III, as models, data and runs of the algorithm."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.streams import stream
from hiddenstate.replication.papers.zakai.readings import (
    AsRead,
    Variant,
    example_of,
    family,
    grid_of,
)
from hiddenstate.replication.papers.zakai.settings import Case, Reading, Row, Settings
from hiddenstate.replication.toolkit import Experiment
from hiddenstate.zakai import Grid, ZakaiFilter
from hiddenstate.zakai.cells import Snapshot
from hiddenstate.zakai.examples import Example
from hiddenstate.zakai.stored import Run

TABLES = {"drift": "I", "gbm": "II", "sine": "III"}


def shifted_sine(case: Case, times: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Y and X = X₀ + sin(θW), as Experiment 7.3 prints it, from the draws of `Sine.simulate`."""
    steps = np.diff(times)
    wiener, noise = np.sqrt(steps) * rng.standard_normal((2, len(steps)))
    x = rng.uniform(-1, 1) + np.sin(case.theta * np.r_[0, np.cumsum(wiener)])
    return np.r_[0, np.cumsum(case.gain * x[1:] * steps + noise)], x


class DataSets(NamedTuple):
    y: Array
    x: Array
    seed: Indices  # for the algorithm's own draws

    @classmethod
    def of(
        cls, paths: Sequence[tuple[Array, Array]], streams: Sequence[np.random.Generator]
    ) -> Self:
        y, x = np.swapaxes(paths, 0, 1)
        return cls(y, x, np.array([rng.integers(2**63) for rng in streams]))


class OnCase(Experiment[DataSets]):
    """Data sets of one case. Every experiment on it sees the same ones, as far as it goes."""

    def __init__(
        self,
        kind: str,
        settings: Settings,
        name: str,
        datasets: int,
        chunk: int | None = None,
        shifted: bool = False,
        steps: int | None = None,
    ) -> None:
        super().__init__(f"zk-{name}-{kind}", datasets, chunk or min(datasets, 100))
        self.settings, self.case_name, self.shifted = settings, name, shifted
        self.case: Case = getattr(settings.cases, name)
        self.example, self.step = example_of(name, self.case), self.case.horizon / self.case.steps
        self.times = self.step * np.arange((steps or self.case.steps) + 1)
        self.reading = settings.readings[settings.reading]
        self.stream_name = "zk-gbm" if family(name) == "gbm" else f"zk-{name}"

    def simulate(self, streams: Sequence[np.random.Generator]) -> DataSets:
        paths = [
            shifted_sine(self.case, self.times, rng)
            if self.shifted
            else self.example.simulate(self.times, self.case.theta, rng)
            for rng in streams
        ]
        return DataSets.of(paths, streams)

    def grid(self, row: Row) -> Grid:
        return grid_of(self.case, row)

    def rng(self, seed: int, purpose: int = 0) -> np.random.Generator:
        """For the algorithm's own draws, apart from the data's and from other experiments'."""
        return stream(int(seed), self.name, purpose)

    def algorithm(self, grid: Grid, count: int, data: DataSets) -> AsRead:
        """With a store of paths for these data sets."""
        rng = self.rng(data.seed[0], 1)
        return AsRead(Variant.of(self.reading), self.settings, self.case_name, grid, count, rng)

    def stored(self, data: DataSets, grid: Grid, count: int) -> list[Run]:
        """Algorithm 6.3 with stored paths, on each data set."""
        return self.algorithm(grid, count, data).run_all(data.y, map(self.rng, data.seed))

    def plain(
        self,
        y: Array,
        grid: Grid,
        count: int,
        rng: np.random.Generator,
        window: int | None = None,
        example: Example | None = None,
        reading: Reading | None = None,
    ) -> Snapshot:
        """Algorithm 6.3 as printed, with fresh paths from every cell in every window."""
        example, reading = example or self.example, reading or self.reading
        span = (window or self.case.window + reading.extra_steps) * self.step
        run = ZakaiFilter(
            example.model,
            grid,
            paths=count,
            window=span,
            lookup=reading.lookup,
            reversal=example.reversal,
            rng=rng,
        )
        run.extend(self.times[: len(y)], y)
        return run.posterior()
