"""Lemma 3.1 and the scheme (6.6): the exponent with and without a stochastic integral in Y."""

from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import root_mean_squares

MESHES = [16, 64, 256, 1024]


class Exponent(OnCase):
    """One reversed path of (7.3) for each data set, with an h that is not linear."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [
            cls("exponent", settings, "drift_half", 50 * settings.small_datasets, steps=MESHES[-1])
        ]


class Sums(NamedTuple):
    """The mesh is the second axis."""

    ito: Array
    scheme: Array  # eq. (6.6)
    by_parts: Array  # eq. (3.1)


@estimates(Exponent)
def sums(run: Exponent, chunk: Chunk[DataSets]) -> Sums:
    noise = np.array([run.rng(seed).standard_normal(MESHES[-1]) for seed in chunk.paths.seed])
    moves = noise * run.step**0.5 - run.case.theta * run.step
    signal = np.tanh(np.pad(np.cumsum(moves, axis=1), ((0, 0), (1, 0))))
    strides = [MESHES[-1] // mesh for mesh in MESHES]
    return stack([_sums(signal[:, ::stride], chunk.paths.y[:, ::stride]) for stride in strides])


def _sums(h: Array, y: Array) -> Sums:
    dy = np.diff(y)[:, ::-1]
    ends = h[:, 0] * y[:, -1] - h[:, -1] * y[:, 0]
    return Sums(
        np.vecdot(h[:, 1:], dy),
        (h[:, 1:] * dy - dy * np.diff(h)).sum(axis=1),
        ends + np.vecdot(y[:, :0:-1], np.diff(h)),
    )


@claim(
    "zk-robust-form",
    source="Lemma 3.1, (6.6)",
    says="The two forms of the exponent agree as Δt shrinks.",
    evidence="ladders",
)
def robust_form(study: Study[Settings], judge: Judge) -> Evidence:
    _, found = study.one(sums)
    gaps = root_mean_squares(found.scheme - found.ito)
    return Evidence(
        [
            judge.rate("(6.6) less the Itô sum", MESHES, gaps, -1 / 2, True),
            judge.formula("(3.1) against the Itô sum", found.by_parts, found.ito),
        ]
    )
