"""The experiments on the algorithm's properties, all on short stretches of Example 1."""

from dataclasses import replace

import numpy as np
from hiddenstate.replication.papers.zakai.cases import OnCase

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Arrays
from hiddenstate.replication.papers.zakai.settings import Reading, Settings
from hiddenstate.zakai import Grid

JUMPS = [0.1, 0.03, 0.01, 0.003]
HOLDS = [16, 8, 4, 2]
NOISE_SHIFTS = [0.1, 0.03, 0.01, 0.003]
PATH_COUNTS = [16, 48, 144, 432]
REFINEMENTS = [(20, 2), (40, 8), (80, 32), (160, 128)]  # state cells and R
MESHES = [16, 64, 256, 1024]
_SMALL = Grid((-5, 7), (-2, 2), 48, 10)


class Continuity(OnCase):
    """The same reversed paths serve each perturbed input, so that only the input moves."""

    def __init__(self, settings: Settings) -> None:
        super().__init__("continuity", settings, "drift_half", settings.small_datasets, steps=64)

    def estimate(self, paths: Arrays) -> Arrays:
        rows = [self._changes(y, seed) for y, seed in zip(paths["y"], paths["seed"], strict=True)]
        return {key: np.array([row[key] for row in rows]) for key in rows[0]}

    def _changes(self, y: Array, seed: int) -> Arrays:
        def estimate(path: Array, noise: float = 1.0) -> float:
            return self.plain(
                path, _SMALL, 4, self.rng(seed), example=replace(self.example, noise=noise)
            ).theta_mean

        k, base = np.arange(len(y)), estimate(y)
        return {
            "jump": [estimate(y + size * (k > len(y) // 2)) - base for size in JUMPS],
            "steps": [estimate(y[k - k % hold]) - base for hold in HOLDS],
            "noise": [estimate(y, 1 + shift) - base for shift in NOISE_SHIFTS],
        }


class MonteCarloError(OnCase):
    """Restarts, and the variance of the density, by the plain algorithm."""

    def __init__(self, settings: Settings) -> None:
        super().__init__("monte-carlo", settings, "drift_half", settings.small_datasets, steps=16)

    def estimate(self, paths: Arrays) -> Arrays:
        fine, linear = Grid((-4, 4), (-2, 2), 80, 5), Reading(lookup="linear", extra_steps=0)
        distances, variances = [], []
        for y, seed in zip(paths["y"], paths["seed"], strict=True):
            rng = self.rng(seed)
            restarted, whole = (
                self.plain(y, fine, 1000, rng, window, reading=linear).probabilities
                for window in (4, len(y))
            )
            distances.append(np.abs(restarted - whole).sum() / 2)
            pairs = [
                [self.plain(y[:9], _SMALL, count, rng).probabilities for _ in range(2)]
                for count in PATH_COUNTS
            ]
            variances.append([((one - other) ** 2).sum() / 2 for one, other in pairs])
        return {"restart": np.array(distances), "variance": np.array(variances)}


class Convergence(OnCase):
    def __init__(self, settings: Settings) -> None:
        super().__init__(
            "convergence", settings, "drift_half", 2 * settings.small_datasets, steps=256
        )

    def estimate(self, paths: Arrays) -> Arrays:
        exact = [self.example.posterior(y, self.times, theta=(-2, 2)).mean for y in paths["y"]]
        estimates = [
            [
                run.final.theta_mean
                for run in self.stored(paths, Grid((-10, 14), (-2, 2), cells, cells // 4), count)
            ]
            for cells, count in REFINEMENTS
        ]
        return {"error": (np.array(estimates) - exact).T}


class Boundary(OnCase):
    """Final remark 1: [C, D] ends a half below the true θ."""

    def __init__(self, settings: Settings) -> None:
        super().__init__("boundary", settings, "drift_half", settings.small_datasets)

    def estimate(self, paths: Arrays) -> Arrays:
        row, end = self.case.rows[0], self.case.theta - 0.5
        grid = replace(self.grid(row), theta=(end - 2, end), theta_cells=20)
        finals = [run.final for run in self.stored(paths, grid, row.paths)]
        return {
            "edge mass": np.array([final.theta_probabilities[-2:].sum() for final in finals]),
            "warned": np.array(
                [any("upper end" in text for text in final.warnings) for final in finals]
            ),
        }


class Exponent(OnCase):
    """Lemma 3.1 on one reversed path of (7.3), with an h that is not linear."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(
            "exponent", settings, "drift_half", 50 * settings.small_datasets, steps=MESHES[-1]
        )

    def estimate(self, paths: Arrays) -> Arrays:
        noise = np.array([self.rng(seed).standard_normal(MESHES[-1]) for seed in paths["seed"]])
        reversed_path = np.pad(
            np.cumsum(noise * self.step**0.5 - self.case.theta * self.step, 1), ((0, 0), (1, 0))
        )
        found: Arrays = {"Itô": [], "(6.6)": [], "(3.1)": []}
        for mesh in MESHES:
            h, y = (
                np.tanh(reversed_path[:, :: MESHES[-1] // mesh]),
                paths["y"][:, :: MESHES[-1] // mesh],
            )
            dy = np.diff(y)[:, ::-1]
            found["Itô"].append(np.vecdot(h[:, 1:], dy))
            found["(6.6)"].append((h[:, 1:] * dy - dy * np.diff(h)).sum(axis=1))
            ends = h[:, 0] * y[:, -1] - h[:, -1] * y[:, 0]
            found["(3.1)"].append(ends + np.vecdot(y[:, :0:-1], np.diff(h)))
        return {key: np.transpose(values) for key, values in found.items()}


class Mass(OnCase):
    """With h = 0 the formula (2.8) should keep the total mass at 1. Paths follow (7.9)."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(
            "mass",
            settings,
            "sine_a",
            settings.small_datasets,
            steps=min(1024, settings.cases.sine_a.steps),
        )

    def estimate(self, paths: Arrays) -> Arrays:
        rng, theta, reversal = (
            self.rng(paths["seed"][0]),
            np.array(self.case.theta),
            self.example.reversal,
        )
        x: Array = rng.uniform(-1, 1, (len(paths["seed"]), 500))
        exponent = 0.0
        for t in self.times[1:]:
            exponent += reversal.potential(t, x, theta) * self.step
            x = reversal.step(t, x, theta, self.step, self.step**0.5 * rng.standard_normal(x.shape))
        mass = (np.exp(exponent) * (np.abs(x) <= 1)).mean(axis=1)
        return {"mass": mass, "time": np.full(len(mass), self.times[-1])}
