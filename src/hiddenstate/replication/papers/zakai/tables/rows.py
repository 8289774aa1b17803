"""One row of a table, under one reading of Algorithm 6.3, on many data sets."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.grid.results import central_interval
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.readings import family
from hiddenstate.replication.papers.zakai.settings import Case, Settings
from hiddenstate.replication.papers.zakai.tables import strata
from hiddenstate.replication.papers.zakai.tables.predictive import Pool
from hiddenstate.replication.toolkit import Chunk, Study, estimates
from hiddenstate.zakai.stored import Run

SNAPSHOTS = (1 / 8, 1 / 4, 1 / 2, 1)  # shares of T
# The declared reading on a grid that is moved by half a cell, so that ±1 lies between two cells.
EDGES = "edges at ±1"
# The grid of Figure 5. Its row of Table III is run on more data sets, to measure the bias.
_BIAS_ROW = 1
_CHUNK = 30 * strata.PERIOD


class TableRow(OnCase):
    def __init__(
        self, settings: Settings, name: str, index: int, reading: str, shifted: bool = False
    ) -> None:
        self.is_declared, self.is_stratified = reading == settings.reading, family(name) == "gbm"
        datasets = _datasets(settings, name, index, reading)
        kind = f"row {index}, {reading}" + (", shifted" if shifted else "")
        super().__init__(kind, settings, name, datasets, _CHUNK, shifted)
        self.index, self.row, self.reading_name = index, self.case.rows[index], reading
        if reading == EDGES:
            self.reading = self.reading.model_copy(update={"nodes": "lower edges"})
        else:
            self.reading = settings.readings[reading]
        if self.is_stratified:
            self.stream_name += "-strata"

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        runs = []
        for name, case in settings.cases:
            on_every_row = [(settings.reading, False)]
            if family(name) == "drift":
                on_every_row.append((settings.explanation, False))
            if family(name) == "sine":
                on_every_row.append((settings.reading, True))
            if name == "sine_b":
                on_every_row.append((EDGES, False))
            wanted = [
                (index, *variant) for variant in on_every_row for index in range(len(case.rows))
            ]
            wanted += [(0, reading, False) for reading in settings.readings]
            runs += [cls(settings, name, *arguments) for arguments in dict.fromkeys(wanted)]
        return runs

    def simulate(self, streams: Sequence[np.random.Generator]) -> DataSets:
        return strata.stratified(self, streams) if self.is_stratified else super().simulate(streams)

    def pool(self, chosen: Indices | None = None) -> Pool:
        """Of these data sets, given by their numbers, or of all."""
        high = strata.is_high(self.replicates) & self.is_stratified
        high = high if chosen is None else high[chosen]
        return Pool(tuple(high.tolist()), self.settings.high_share, self.case.datasets)


def _datasets(settings: Settings, name: str, index: int, reading: str) -> int:
    case: Case = getattr(settings.cases, name)
    counts = [case.datasets]
    if family(name) == "gbm":
        counts.append(settings.gbm_datasets)
    if reading in (settings.reading, EDGES):
        counts.append(case.rows[index].our_datasets or 0)
    if (family(name), index, reading) == ("sine", _BIAS_ROW, settings.reading):
        counts.append(settings.bias_datasets)
    return max(counts)


class Finals(NamedTuple):
    mean: Array  # eq. (6.8) at T
    peak: Array  # the central interval of (7.1), at each of the `SNAPSHOTS`


@estimates(TableRow)
def finals(run: TableRow, chunk: Chunk[DataSets]) -> Finals:
    algorithm = run.algorithm(run.grid(run.row), run.row.paths, chunk.paths)
    runs = algorithm.run_all(chunk.paths.y, map(run.rng, chunk.paths.seed))
    thetas, level = algorithm.grid.thetas, run.settings.peak_level
    peaks = [
        [central_interval(thetas, weights, level) for weights in at_snapshots(result)]
        for result in runs
    ]
    return Finals(np.array([result.final.theta_mean for result in runs]), np.array(peaks))


def at_snapshots(run: Run) -> Array:
    """Eq. (7.1) at four times."""
    history = run.theta_probabilities
    return history[[max(round(share * len(history)) - 1, 0) for share in SNAPSHOTS]]


class Measured(NamedTuple):
    run: TableRow
    finals: Finals


def rows_of(
    study: Study[Settings], name: str, reading: str | None = None, shifted: bool = False
) -> list[TableRow]:
    """Those of one case that were run under a reading, by default the declared one."""
    wanted = name, reading or study.settings.reading, shifted
    return [
        run
        for run in study.runs(TableRow)
        if (run.case_name, run.reading_name, run.shifted) == wanted
    ]


def measured(
    study: Study[Settings], name: str, reading: str | None = None, shifted: bool = False
) -> list[Measured]:
    return [Measured(run, study.of(finals, run)) for run in rows_of(study, name, reading, shifted)]


def best_measured(study: Study[Settings], name: str) -> Measured:
    """The finest row of a case, or in Example 3 the row of Figure 5."""
    run = rows_of(study, name)[_BIAS_ROW if family(name) == "sine" else -1]
    return Measured(run, study.of(finals, run))
