"""Noisy levels, and the warnings that the data contradict the model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal, norm

from hiddenstate import mean_reversion, zakai
from hiddenstate.zakai.examples import Drift, GeometricBrownian, Sine

TIMES = np.arange(601) / 4


def uneven(rng, count, step):
    return 7 + np.r_[0, np.cumsum(rng.exponential(step, count - 1))]


def levels(example, times, theta, rng):
    x = example.simulate(times, theta, rng)[1]
    return example.gain * x + example.noise * rng.standard_normal(len(x))


def gaussian_posterior(y, times, gain, noise, regressor):
    """Generalised least squares for X = X₀ + θ·regressor + W: the mean, the sd, the covariance."""
    seen = ~np.isnan(y)
    t, column = (times - times[0])[seen], gain * regressor[seen]
    covariance = gain**2 * (0.25 + np.minimum.outer(t, t)) + noise**2 * np.eye(len(t))
    weights = np.linalg.solve(covariance, column)
    return weights @ y[seen] / (weights @ column), (weights @ column) ** -0.5, covariance


@pytest.mark.parametrize("gaps", [[], [0, 1, 20, 21, 22, 59]])
def test_the_drift_model_has_its_gaussian_posterior(rng, gaps):
    example, times = Drift(gain=-2, noise=0.7), uneven(rng, 60, 0.3)
    y = levels(example, times, 0.5, rng)
    times[31], y[gaps] = times[30], np.nan
    elapsed, seen = times - times[0], ~np.isnan(y)
    mean, sd, covariance = gaussian_posterior(y, times, -2, 0.7, elapsed)
    options = {"theta": (-1.5, 2.5), "observed": "level"}
    kalman = example.posterior(y, times, **options)
    grid = zakai.posterior(example.model, y, times, nodes=np.arange(-9, 18, 0.05), **options)
    dense = multivariate_normal.logpdf(y[seen], -2 * kalman.thetas[30] * elapsed[seen], covariance)
    for found, tolerance in ((kalman, 1e-6), (grid, 5e-3)):
        assert (found.mean, found.sd) == pytest.approx((mean, sd), abs=tolerance * sd)
        assert found.loglikelihoods[30] == pytest.approx(dense, abs=10 * tolerance)
        assert_allclose(found.times, times)
    assert_allclose(grid.state_mean, kalman.state_mean, atol=5e-3)
    assert_allclose(grid.state_sd, kalman.state_sd, rtol=5e-3)


def test_a_drift_that_turns_between_readings(rng):
    times = np.delete(uneven(rng, 40, 0.8), range(15, 25))
    swing = (np.sin(2 * times) - np.sin(2 * times[0])) / 2
    y = levels(Drift(noise=0.5), times, 0, rng) + 2 * swing
    model = zakai.Diffusion(
        lambda t, x, theta: theta * np.cos(2 * t),
        1.0,
        lambda x: x,
        lambda x, theta: np.exp(-2 * x**2),
        noise=0.5,
    )
    nodes = np.arange(y.min() - 9, y.max() + 9, 0.1)
    found = zakai.posterior(model, y, times, theta=(-1, 5), nodes=nodes, observed="level")
    mean, sd, _ = gaussian_posterior(y, times, 1, 0.5, swing)
    assert (found.mean, found.sd) == pytest.approx((mean, sd), abs=0.03 * sd)


@pytest.mark.parametrize("growth", [None, 0.05])
def test_sharp_readings_of_example_2_give_the_posterior_of_its_log_returns(rng, growth):
    example, times = (
        GeometricBrownian(noise=1e-4, growth=growth),
        np.cumsum(rng.uniform(0.2, 1, 60)),
    )
    y = levels(example, times, 0.2, rng)
    found = example.posterior(y, times, theta=(0, 0.6), observed="level")
    thetas, steps = np.linspace(0.05, 0.6, 500)[:, None], np.diff(times)
    drift = 0 if growth is None else growth - thetas**2 / 2
    density = norm.pdf(np.diff(np.log(y)), drift * steps, thetas * np.sqrt(steps)).prod(axis=1)
    assert found.mean == pytest.approx(np.average(thetas[:, 0], weights=density), abs=found.sd / 10)
    assert not found.warnings


@pytest.mark.parametrize("noise", [0.02, 1.0])
def test_the_chosen_grids_agree_with_fine_ones(rng, noise):
    times, sine = TIMES[:81], Sine(noise=noise)
    reverting = mean_reversion.example()
    x = reverting.simulate(80, 0.25, 1.0, rng)[1]
    fine_model = mean_reversion.model.on_grid(reverting, [1.0], noise=noise)[0]
    y = x + noise * rng.standard_normal(81)
    options = {"theta": (0.5, 3), "observed": "level", "cells": 12}
    chosen = reverting.posterior(y, times, noise=noise, **options)
    fine = zakai.posterior(fine_model, y, times, nodes=np.arange(-8, 12, 0.03), **options)
    assert chosen.mean == pytest.approx(fine.mean, abs=0.05 * fine.sd)
    y, options["theta"] = levels(sine, times, 0.25, rng), (0, 0.6)
    chosen, nodes = sine.posterior(y, times, **options), np.sin(np.linspace(-1, 1, 301) * np.pi / 2)
    fine = zakai.posterior(sine.model, y, times, nodes=nodes, ends="reflecting", **options)
    assert chosen.mean == pytest.approx(fine.mean, abs=0.1 * fine.sd)


@pytest.mark.parametrize("make", [Drift, Sine])
def test_the_wrong_kind_or_noise_is_told_and_the_right_one_is_not(make, rng):
    total = make(gain=3, noise=0.5).simulate(TIMES, 0.3, rng)[0]
    series = {"cumulative": total, "level": levels(make(gain=3, noise=0.5), TIMES, 0.3, rng)}

    def complaints(kind, stated, noise):
        found = make(gain=3, noise=noise).posterior(
            series[kind], TIMES, theta=(0, 1), observed=stated
        )
        return " ".join(text for text in found.warnings if "No theta explains" in text)

    for kind, other in (("level", "cumulative"), ("cumulative", "level")):
        assert not complaints(kind, kind, 0.5)
        assert f"--observed {kind}" in complaints(kind, other, 0.5)
        assert "Check the noise" in complaints(kind, kind, 1.5)
    assert "Check the noise" in complaints("cumulative", "cumulative", 0.25)


def test_false_alarms_are_rare(rng):
    example, alarms = Drift(noise=0.5), 0
    for _ in range(300):
        times = uneven(rng, 100, 0.2)
        y = levels(example, times, 0.3, rng)
        alarms += len(example.posterior(y, times, theta=(-3, 3), observed="level").warnings)
    assert alarms <= 2


def test_a_wild_value_a_coarse_grid_and_bad_input(rng):
    example, times = Drift(noise=0.05), TIMES[:200]
    y, options = levels(example, times, 0, rng), {"theta": (-2, 2), "observed": "level"}
    coarse = zakai.posterior(example.model, y, times, nodes=np.arange(-30, 30, 0.4), **options)
    assert any("too coarse" in text for text in coarse.warnings)
    y[-1] += 30
    assert "at time 49.75" in example.posterior(y, times, **options).warnings[0]
    with pytest.raises(ValueError, match="only gaps"):
        example.posterior(np.nan * y, times, **options)
    with pytest.raises(ValueError, match="out of order"):
        example.posterior([1, 2, 3, 4], [0, 0, 2, 1], **options)
    for each in (example, Sine(), GeometricBrownian(), mean_reversion.example()):
        with pytest.raises(ValueError, match="not 'levels'"):
            each.posterior(y, times, theta=(0.1, 1), observed="levels")
