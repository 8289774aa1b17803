"""Measurements come back in order, and a large study is judged in bounded memory."""

import tracemalloc

import numpy as np
import pytest
from toy_paper import SIZES, doubled, draws, judged, measure

from hiddenstate.core.streams import stream
from hiddenstate.replication.engine.study import Measurements


def normal_limit(z, judge):
    return judge.normal_limit("q", SIZES, z, 1)


def test_each_replicate_comes_back_in_its_place_at_both_steps(tmp_path):
    measurements = Measurements(None, *measure(tmp_path, 1000, batches=3))
    expected = np.array([stream(1, "toy", number).normal(size=4) for number in range(1000)])
    for halved, factor in ((False, 1.001), (True, 1)):
        (study,) = measurements.studies(halved)
        np.testing.assert_allclose(study.one(draws)[1].z, expected * factor, rtol=1e-6)
    with pytest.raises(KeyError, match="keeps no record"):
        study.one(doubled)


def test_blocks_give_what_the_whole_does(tmp_path, rules):
    measured = measure(tmp_path, 7001)
    whole, pooled = (
        judged(measured, rules, normal_limit, block_bytes=size) for size in (10**9, 10**5)
    )
    assert Measurements(None, *measured, block_bytes=10**5).blocks > 3
    for table, column in (("ladders", "measured"), ("halving", "at_half_step")):
        np.testing.assert_allclose(pooled[table][column], whole[table][column], rtol=1e-3)
    np.testing.assert_allclose(pooled["ladders"].stderr, whole["ladders"].stderr, rtol=0.02)
    assert pooled["claims"].verdict.item() == "reproduced"


def test_memory_does_not_grow_with_the_replicates(tmp_path, rules):
    peaks = []
    for replicates in (5000, 30_000):
        measured = measure(tmp_path, replicates)
        tracemalloc.start()
        judged(measured, rules, normal_limit, block_bytes=340_000)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]
