"""A control variate whose mean is not zero would move a measurement."""

import numpy as np
import pytest
from scipy.linalg import toeplitz

from hiddenstate.replication.papers.ergodic_ou import oracles
from hiddenstate.replication.papers.ergodic_ou.controls import true_scores
from hiddenstate.replication.papers.ergodic_ou.estimators import any_start, process_limit
from hiddenstate.replication.papers.ergodic_ou.paths import Long
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols

SHORT = {"replicates": 4000, "steps_per_unit": 1, "ladder": [40, 60, 80, 100]}


def assert_mean_zero(controls):
    errors = controls.std(axis=0) / len(controls) ** 0.5
    assert (np.abs(controls.mean(axis=0)) < 4.5 * errors).all()


def test_the_controls_have_mean_zero_even_on_short_paths(drawn):
    run, chunk = drawn(Long, long=SHORT)
    true = chunk.of(true_scores)
    for stretch in true.values():
        assert_mean_zero(stretch.controls(degree=3))
    assert_mean_zero(process_limit.nested_controls(run.settings, true))


def test_so_have_those_of_a_path_with_another_start(drawn):
    _, chunk = drawn(any_start.FromAnyStart, long=SHORT)
    assert_mean_zero(chunk.of(any_start.errors).controls)


@pytest.mark.parametrize("length", [2, 5, 60])
def test_the_covariance_of_the_statistics_is_exact(length):
    p = Symbols(a=1.3, b=0.8, f=0.4, s=0.25)
    variance, near = oracles.moment_limits(p)
    covariance = toeplitz(np.r_[variance, near * np.exp(-p.f * np.arange(length - 1))])
    lagged = (np.eye(length, k=1) + np.eye(length, k=-1)) / (2 * (length - 1))
    forms = [covariance / length, lagged @ covariance]
    dense = [[2 * length * np.trace(left @ right) for right in forms] for left in forms]
    np.testing.assert_allclose(oracles.statistic_covariance(p, length), dense, rtol=1e-10)
