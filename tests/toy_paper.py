"""A paper with one theorem, that a standard normal has variance 1, run through the real stages."""

from typing import NamedTuple

import numpy as np

from hiddenstate.replication.engine.experiment import AtTwoSteps, estimates, filters
from hiddenstate.replication.engine.stages import Stages
from hiddenstate.replication.engine.storage import read_index, write_records
from hiddenstate.replication.engine.study import Measurements
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.examination import Examination

SIZES = [10, 100, 1000, 10_000]


class Draws(NamedTuple):
    z: np.ndarray


class Normals(AtTwoSteps):
    def simulate(self, streams):
        return Draws(np.array([rng.normal(size=4) for rng in streams], np.float32))

    def coarsen(self, paths):
        return Draws(paths.z * 1.001)


@estimates(Normals, kept=False)
def doubled(run, chunk):
    return Draws(2 * chunk.paths.z)


@filters(Normals)
def draws(run, chunk):
    return Draws(chunk.of(doubled).z / 2)


def measure(folder, replicates, batches=2):
    """The experiments and the files of their measurements."""
    runs, files = [Normals("toy", replicates, 300)], []
    stages = Stages(runs, [doubled, draws])
    for batch in range(batches):
        paths, found, measured = (folder / f"{name}-{batch}" for name in "pem")
        write_records(paths, stages.simulate(1, batch, batches))
        write_records(found, stages.estimate(read_index(paths)))
        write_records(measured, stages.filter(read_index(paths), read_index(found)))
        files.append(measured)
    return runs, files


def judged(measured, rules, checks_of, **options):
    """The tables of a claim whose checks are `checks_of(z, judge)`."""

    @claim("toy", source="ours", says="The variance is 1.")
    def theorem(study, judge):
        return Evidence(checks_of(study.one(draws)[1].z, judge))

    return Examination(Measurements(None, *measured, **options), rules).tables("toy", [theorem], [])
