import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from hiddenstate.zakai import Grid
from hiddenstate.zakai.examples import Drift, GeometricBrownian
from hiddenstate.zakai.recursion import normalised
from hiddenstate.zakai.stored import StoredPaths


class Repeating(StoredPaths):
    """Every place in its store holds the same paths, so a run has no chance in it."""

    def reversed_paths(self, normals, part=slice(None)):
        own = np.random.default_rng(0).standard_normal((len(normals), self.paths))
        return super().reversed_paths(own[:, np.arange(normals.shape[-1]) % self.paths], part)


@pytest.mark.parametrize("lookup", ["nearest", "linear"])
@pytest.mark.parametrize(("window", "paths"), [(1, 3), (2, 16), (5, 37)])
@pytest.mark.parametrize(
    ("example", "grid"),
    [
        (Drift(), Grid((-3, 3), (-1, 2), 20, 3)),
        (Drift(noise=0.1), Grid((-3, 3), (-1, 2), 200, 3)),
        (GeometricBrownian(gain=4), Grid((0, 5), (0.2, 2), 90, 3)),
    ],
)
def test_the_kernel_computes_equation_6_7(example, grid, window, paths, lookup, rng):
    store = Repeating(example.model, example.reversal, grid, 0.05, window, paths, lookup, 99, rng)
    y = example.simulate(0.05 * np.arange(2 * window + 1), 0.6, 1).observations
    expected, reversed_paths = store.initial, store.reversed_paths(np.zeros((window, paths)))
    for increments in np.diff(y).reshape(2, window):
        steps = store.steps(increments)
        expected = normalised(store.recursion.average(expected, reversed_paths, steps))
    assert_allclose(store.run(y, rng).final.probabilities, np.exp(expected), 1e-3, 1e-5)


def test_data_sets_run_together_as_they_do_alone(rng):
    example, grid = Drift(), Grid((-6, 14), (-1, 2), 40, 8)
    store = StoredPaths(example.model, example.reversal, grid, 0.02, 2, 7, "nearest", 5, rng)
    ys = [example.simulate(0.02 * np.arange(600), 0.6, seed).observations for seed in range(3)]
    together = store.run_all(ys, map(np.random.default_rng, range(3)))
    for seed, (y, run) in enumerate(zip(ys, together, strict=True)):
        alone = store.run(y, np.random.default_rng(seed))
        assert_array_equal(alone.final.probabilities, run.final.probabilities)
        assert_array_equal(alone.state_means, run.state_means)


@pytest.mark.parametrize("lookup", ["nearest", "linear"])
@pytest.mark.parametrize("window", [2, 5])
def test_data_far_from_the_density_are_summed_in_double_precision(window, lookup, rng):
    example, grid = GeometricBrownian(gain=4), Grid((0, 12), (0.2, 0.4), 90, 3)
    store = Repeating(example.model, example.reversal, grid, 0.05, window, 11, lookup, 99, rng)
    y = 4 * 11.0 * 0.05 * np.arange(window + 1)
    # The kernel holds the density in single precision, where its far tail is zero.
    start = np.where(store.initial > store.initial.max() - 80, store.initial, -np.inf)
    store.initial = start
    paths = store.reversed_paths(np.zeros((window, 11)))
    expected = normalised(store.recursion.average(start, paths, store.steps(np.diff(y))))
    assert_allclose(store.run(y, rng).final.probabilities, np.exp(expected), 1e-3, 1e-5)
