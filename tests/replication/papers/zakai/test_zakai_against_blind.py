"""Our algorithm and posteriors, against programs that a model wrote from the paper alone."""

import numpy as np
import pytest
from blind.zakai import algorithm_6_3 as blind
from blind.zakai import exact_example_1, example_3_densities
from numpy.testing import assert_allclose
from scipy.stats import ks_2samp

from hiddenstate.zakai import Grid
from hiddenstate.zakai.examples import Drift, GeometricBrownian, Sine
from hiddenstate.zakai.stored import StoredPaths

STEP, RUNS = 0.04, 300
TIMES = STEP * np.arange(32)
CASES = [
    (Drift(), blind.example_1(), Grid((-4, 4), (-2, 2), 12, 4)),
    (GeometricBrownian(growth=0.03), blind.example_2(0.03), Grid((0, 6), (0, 1), 12, 4)),
    (Sine(gain=10), blind.example_3(10), Grid((-2, 2), (0, 1), 24, 4)),
]


def stored_estimates(example, grid, y, paths, rng):
    """All from one store, as the runs of a table are."""
    store = StoredPaths(example.model, example.reversal, grid, STEP, 3, paths, "nearest", 60, rng)
    return [run.final.theta_mean for run in store.run_all([y] * RUNS, rng.spawn(RUNS))]


@pytest.mark.parametrize(("example", "model", "grid"), CASES)
def test_runs_that_share_a_store_have_the_law_of_the_printed_algorithm(example, model, grid, rng):
    y = example.simulate(TIMES, 0.5, 3).observations
    sizes = y, STEP, model, grid.states, grid.thetas, 5, 2
    printed = [blind.algorithm_6_3(*sizes, rng, every_step=False)[0][-1] for _ in range(RUNS)]
    assert ks_2samp(printed, stored_estimates(example, grid, y, 5, rng)).pvalue > 0.001
    assert ks_2samp(printed, stored_estimates(example, grid, y, 40, rng)).pvalue < 0.001


def test_the_exact_posterior_of_example_1():
    times = np.linspace(0, 10, 401)
    y = Drift().simulate(times, 0.5, 1).observations
    ours = Drift().posterior(y, times, theta=(-2, 2))
    assert_allclose(
        ours.probabilities, exact_example_1.posterior(y, times[1], ours.thetas)[0], atol=1e-9
    )


def test_unobserved_the_formula_loses_the_mass_that_the_true_density_keeps(rng):
    example, theta, x = Sine(), np.array(0.8), np.linspace(-0.9, 0.9, 2000)
    for _ in range(100):
        x = example.reversal.step(0, x, theta, 0.01, 0.1 * rng.standard_normal(len(x)))
    ours = np.mean(np.abs(x) < 1) / 2 * np.exp(example.reversal.potential(0, x, theta))
    assert ours == pytest.approx(example_3_densities.feynman_kac_density(0, 1, 0.8), rel=0.01)
    ends = np.array([example.simulate([0, 1], 0.8, rng).states[-1] for _ in range(4000)])
    middle = example_3_densities.true_density(np.linspace(-0.5, 0.5, 101), 1, 0.8).mean()
    assert np.mean(np.abs(ends) < 0.5) == pytest.approx(middle, abs=0.03)
