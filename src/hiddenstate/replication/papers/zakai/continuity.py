"""Theorems 3.5 and 5.2: the estimate is continuous in the observed path and in the noise."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import combine
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import root_mean_squares
from hiddenstate.zakai import Grid

JUMPS = [0.1, 0.03, 0.01, 0.003]
HOLDS = [16, 8, 4, 2]
NOISE_SHIFTS = [0.1, 0.03, 0.01, 0.003]
SMALL_GRID = Grid((-5, 7), (-2, 2), 48, 10)


class Continuity(OnCase):
    """The same reversed paths serve each perturbed input, so that only the input moves."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("continuity", settings, "drift_half", settings.small_datasets, steps=64)]


class Changes(NamedTuple):
    """Of the estimate. The size of the perturbation is the second axis."""

    jump: Array
    steps: Array
    noise: Array


@estimates(Continuity)
def changes(run: Continuity, chunk: Chunk[DataSets]) -> Changes:
    data = chunk.paths
    return combine(
        [_changes(run, y, seed) for y, seed in zip(data.y, data.seed, strict=True)], np.array
    )


def _changes(run: Continuity, y: Array, seed: int) -> Changes:
    def estimate(path: Array, noise: float = 1.0) -> float:
        example = replace(run.example, noise=noise)
        return run.plain(path, SMALL_GRID, 4, run.rng(seed), example=example).theta_mean

    k, base = np.arange(len(y)), estimate(y)
    return Changes(
        np.array([estimate(y + size * (k > len(y) // 2)) for size in JUMPS]) - base,
        np.array([estimate(y[k - k % hold]) for hold in HOLDS]) - base,
        np.array([estimate(y, 1 + shift) for shift in NOISE_SHIFTS]) - base,
    )


@claim(
    "zk-robust-path",
    source="Theorems 3.5, 5.2",
    says="The estimate is continuous in the observed path, step functions included.",
    evidence="ladders",
)
def in_the_path(study: Study[Settings], judge: Judge) -> Evidence:
    _, found = study.one(changes)
    return Evidence(
        [
            judge.rate("change under a jump in Y", JUMPS, root_mean_squares(found.jump), 1, True),
            judge.rate(
                "change under a step function", HOLDS, root_mean_squares(found.steps), 1 / 2, True
            ),
        ]
    )


@claim(
    "zk-robust-noise",
    source="Theorem 5.2",
    says="The estimate is continuous in α.",
    evidence="ladders",
)
def in_the_noise(study: Study[Settings], judge: Judge) -> Evidence:
    _, found = study.one(changes)
    return Evidence(
        [judge.rate("change with α", NOISE_SHIFTS, root_mean_squares(found.noise), 1, True)]
    )
