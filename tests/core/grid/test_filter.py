import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline
from scipy.stats import multivariate_normal

from hiddenstate import zakai
from hiddenstate.core.grid.filter import GridFilter
from hiddenstate.zakai.examples import Drift, GeometricBrownian, Sine

TIMES = np.linspace(0, 10, 401)


def test_example_1_equals_the_kalman_filter_and_a_dense_gaussian(rng):
    example, times = Drift(gain=2, noise=0.7), np.r_[0, np.cumsum(rng.uniform(0.01, 0.1, 150))]
    y = example.simulate(times, 0.5, rng).observations
    kalman = example.posterior(y, times, theta=(-1, 2))
    grid = zakai.posterior(example.model, y, times, theta=(-1, 2), nodes=np.arange(-8, 16, 0.04))
    assert_allclose(grid.probabilities, kalman.probabilities, atol=1e-4)
    assert_allclose(grid.state_mean, kalman.state_mean, atol=3e-3)
    assert_allclose(grid.state_sd, kalman.state_sd, rtol=5e-3)
    t, seen = times[1:], 2 * np.diff(times)
    covariance = np.outer(seen, seen) * (0.25 + np.minimum.outer(t, t)) + np.diag(0.49 * seen / 2)
    dense = multivariate_normal.logpdf(np.diff(y), seen * kalman.thetas[30] * t, covariance)
    assert kalman.loglikelihoods[30] == pytest.approx(dense, 1e-10)
    assert grid.loglikelihoods[30] == pytest.approx(dense, abs=0.01)


@pytest.mark.parametrize("case", ["gbm_a", "gbm_b", "sine_a", "sine_b"])
def test_examples_2_and_3_equal_the_particles_package(root, case):
    reference = json.loads((root / "benchmarks/peer/reference.json").read_text())
    peer = reference["cases"][case]
    example = {
        "gbm_a": GeometricBrownian(),
        "gbm_b": GeometricBrownian(growth=reference["growth"]),
        "sine_a": Sine(),
        "sine_b": Sine(gain=10),
    }[case]
    y = np.r_[0, np.cumsum(peer["increments"])]
    found = example.posterior(y, TIMES, theta=(0.3, 0.9), cells=20)
    ours = CubicSpline(found.thetas, found.loglikelihoods)(reference["thetas"])
    assert (abs(ours - peer["loglikelihood"]) < 0.05 + 4 * np.array(peer["stderr"])).all()
    at_one = example.posterior(y, TIMES, theta=(0.599, 0.601), cells=10)
    assert at_one.state_mean[-1] == pytest.approx(peer["state"][1], abs=0.03 * at_one.state_sd[-1])


def test_the_ends_keep_all_the_mass_or_absorb_it_at_the_known_rate():
    blind = zakai.Diffusion(
        0.0, lambda t, x, theta: theta, 0.0, lambda x, theta: np.cos(x), autonomous=True
    )
    nodes, y = np.linspace(-np.pi / 2, np.pi / 2, 41), np.zeros((1, len(TIMES)))
    reflected, absorbed = (
        GridFilter(blind, nodes, np.array([[0.5]]), absorbing).advance(y, TIMES).loglikelihood.sum()
        for absorbing in (False, True)
    )
    assert reflected == pytest.approx(-200 * np.log(2 * np.pi * TIMES[1]), abs=1e-6)
    assert absorbed - reflected == pytest.approx(-(0.5**2) * 10 / 2, rel=1e-3)


def test_a_drift_that_depends_on_time():
    model = zakai.Diffusion(
        lambda t, x, theta: theta * np.cos(t), 0.5, 0.0, lambda x, theta: np.exp(-8 * x**2)
    )
    found = zakai.posterior(
        model,
        0 * TIMES[:81],
        TIMES[:81],
        theta=(0.99, 1.01),
        nodes=np.arange(-4, 5, 0.05),
        cells=10,
    )
    assert_allclose(found.state_mean, np.sin(TIMES[1:81]), atol=1e-3)


def test_a_narrow_posterior_is_resolved():
    y = Drift().simulate(TIMES, 0.5, 1).observations
    wide, close = (Drift().posterior(y, TIMES, theta=(-reach, reach)) for reach in (1e4, 3))
    assert (wide.mean, wide.sd) == pytest.approx((close.mean, close.sd), abs=1e-4)


def test_warnings():
    example = Drift()
    y = example.simulate(TIMES, 2, 1).observations
    assert not example.posterior(y, TIMES, theta=(-3, 6)).warnings
    assert "upper end" in example.posterior(y, TIMES, theta=(-3, 0)).warnings[0]
    assert "No theta explains" in example.posterior(5 * y, TIMES, theta=(-30, 60)).warnings[0]
    narrow = zakai.posterior(example.model, y, TIMES, theta=(-3, 6), nodes=np.linspace(-3, 3, 40))
    assert any("Widen the grid" in text for text in narrow.warnings)


@pytest.mark.parametrize(("trials", "series"), [(1, 3), (2, 5), (3, 4), (7, 1)])
def test_each_lane_of_the_chain_follows_its_own_theta_and_series(trials, series, rng):
    """Against a dense chain. The steps are so short that each is one step of Heun's method."""
    model, nodes, times = Drift().model, np.linspace(-3, 3, 13), 0.01 * np.arange(30)
    y = np.cumsum(rng.normal(0, 0.3, (series, len(times))), axis=1)
    thetas = rng.uniform(-1, 1, (trials, series))
    ours = GridFilter(model, nodes, thetas).advance(y, times, moments=True)
    for (trial, row), theta in np.ndenumerate(thetas):
        up, down = np.full(12, 2 + theta), np.full(12, 2 - theta)
        up[0], down[-1] = 4 + 2 * theta, 4 - 2 * theta
        generator = np.diag(up, -1) + np.diag(down, 1)
        generator = 0.01 * (generator - np.diag(generator.sum(axis=0)))
        mass = np.exp(-2 * nodes**2) * np.r_[0.5, np.ones(11), 0.5]
        for k, increment in enumerate(np.diff(y[row])):
            moved = (mass + generator @ (mass + generator @ mass / 2)) / mass.sum()
            mass = moved * np.exp(-((increment - 0.01 * nodes) ** 2) / 0.02) / np.sqrt(0.02 * np.pi)
            assert ours.loglikelihood[trial, row, k] == pytest.approx(np.log(mass.sum()), abs=1e-8)
            assert ours.mean[trial, row, k] == pytest.approx(nodes @ mass / mass.sum(), abs=1e-8)
