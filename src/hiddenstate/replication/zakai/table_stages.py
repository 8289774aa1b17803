"""The experiments behind the tables and the figures."""

import numpy as np
from hiddenstate.replication.papers.zakai.cases import OnCase, family

from hiddenstate.core.grid.posterior import central_interval
from hiddenstate.replication.engine.experiment import Arrays
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.zakai.examples import Sine

_EXACT_CHUNK = 50
_POINTS = 256
# The grid of Figure 5. Its row of Table III is run on more data sets, to measure the bias.
BIAS_ROW = 1
SNAPSHOTS = (1 / 8, 1 / 4, 1 / 2, 1)


def row_kind(index: int, reading: str, shifted: bool = False) -> str:
    return f"row {index}, {reading}" + ", shifted" * shifted


class TableRow(OnCase):
    def __init__(
        self, settings: Settings, name: str, index: int, reading: str, shifted: bool = False
    ) -> None:
        datasets = getattr(settings.cases, name).datasets
        if family(name) == "sine" and (index, reading, shifted) == (
            BIAS_ROW,
            settings.reading,
            False,
        ):
            datasets = max(datasets, settings.bias_datasets)
        super().__init__(
            row_kind(index, reading, shifted), settings, name, datasets, shifted=shifted
        )
        self.row, self.reading = self.case.rows[index], settings.readings[reading]

    def estimate(self, paths: Arrays) -> Arrays:
        grid = self.grid(self.row)
        finals = [run.final for run in self.stored(paths, grid, self.row.paths)]
        peaks = [
            central_interval(grid.thetas, end.theta_probabilities, self.settings.peak_level)
            for end in finals
        ]
        return {"mean": np.array([end.theta_mean for end in finals]), "peak": np.array(peaks)}


class Exact(OnCase):
    """The exact posterior, under the table's own prior."""

    def __init__(self, settings: Settings, name: str, kind: str = "exact") -> None:
        shifted = kind == "shifted"
        datasets = getattr(settings.cases, name).datasets if shifted else settings.exact_datasets
        super().__init__(kind, settings, name, datasets, _EXACT_CHUNK, shifted)
        self.absorbing = kind == "absorbed"

    def estimate(self, paths: Arrays) -> Arrays:
        interval, cells, found = (
            (self.case.thetas[0], self.case.thetas[1]),
            self.settings.exact_cells,
            [],
        )
        for y in paths["y"]:
            if isinstance(self.example, Sine):
                found.append(
                    self.example.posterior(
                        y, self.times, theta=interval, cells=cells, absorbing=self.absorbing
                    )
                )
            else:
                found.append(self.example.posterior(y, self.times, theta=interval, cells=cells))
        return {
            "mean": np.array([each.mean for each in found]),
            "sd": np.array([each.sd for each in found]),
            "interval": np.array([each.interval(self.settings.peak_level) for each in found]),
            "_state": np.array([each.state_mean for each in found]),
        }

    def filter(self, paths: Arrays, estimates: Arrays) -> Arrays:
        x = paths["x"]
        return {
            "state error": ((estimates["_state"] - x[:, 1:]) ** 2).mean(axis=1),
            "largest state": np.abs(x).max(axis=1),
            "median state": np.median(x, axis=1),
        }


class Shortcut(OnCase):
    """The first row of a case, by the plain algorithm and by the fast one, on the same data."""

    def __init__(self, settings: Settings, name: str) -> None:
        case = getattr(settings.cases, name)
        super().__init__(
            "shortcut",
            settings,
            name,
            case.datasets,
            steps=round(case.steps * settings.shortcut_share),
        )

    def estimate(self, paths: Arrays) -> Arrays:
        row = self.case.rows[0]
        grid = self.grid(row)
        plain = [
            self.plain(y, grid, row.paths, self.rng(seed, 2))
            for y, seed in zip(paths["y"], paths["seed"], strict=True)
        ]
        fast = [run.final for run in self.stored(paths, grid, row.paths)]
        return {
            name: np.array([end.theta_mean for end in ends])
            for name, ends in (("plain", plain), ("fast", fast))
        }


class Paths(OnCase):
    """Figures 1, 3 and 5: the first data set, on the grid that the caption names."""

    def __init__(self, settings: Settings, name: str, index: int, count: int | None = None) -> None:
        super().__init__("paths", settings, name, 1)
        self.row = self.case.rows[min(index, len(self.case.rows) - 1)]
        self.count = count or self.row.paths

    def estimate(self, paths: Arrays) -> Arrays:
        grid = self.grid(self.row)
        run = self.stored(paths, grid, self.count)[0]
        kept = np.unique(np.linspace(0, len(run.state_means) - 1, _POINTS).astype(int))
        steps = (kept + 1) * (self.case.window + self.reading.extra_steps)
        columns = {
            "t": self.times[steps],
            "state": paths["x"][0, steps],
            "state_estimate": run.state_means[kept],
            "theta_estimate": run.theta_probabilities[kept] @ grid.thetas,
        }
        return {name: values[None] for name, values in columns.items()}


class Densities(OnCase):
    """Figures 2, 4 and 6. The captions give the grids but not R, so it is the table's extremes."""

    def __init__(self, settings: Settings, name: str, state_cells: int) -> None:
        super().__init__("densities", settings, name, 1)
        update = {"state_cells": state_cells, "theta_cells": settings.figure_cells}
        self.row = self.case.rows[0].model_copy(update=update)

    def estimate(self, paths: Arrays) -> Arrays:
        grid, counts = self.grid(self.row), [row.paths for row in self.case.rows]
        found: Arrays = {"thetas": grid.thetas[None]}
        for count in (min(counts), max(counts)):
            history = self.stored(paths, grid, count)[0].theta_probabilities
            found["density", count] = history[
                None, [round(share * len(history)) - 1 for share in SNAPSHOTS]
            ]
        return found
