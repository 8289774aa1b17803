"""The drawn forms, against the eigenvalues of a real one and against the chi-squared law."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

from hiddenstate.replication.papers.stationary.periodogram import (
    bins,
    fluctuations,
    form_errors,
    form_law,
)


def autoregression(frequency, pole):
    return 1 / (1 - 2 * pole * np.cos(frequency) + pole**2)


@pytest.mark.parametrize(("pole", "crowding"), [(0.6, 0.0), (-0.6, -0.3), (0.995, 0.9)])
def test_bins_integrate_a_spectrum(pole, crowding):
    grid = bins(96, crowding)
    assert_allclose(grid.share @ autoregression(grid.frequency, pole), 1 / (1 - pole**2), 1e-7)


def test_a_mean_square_has_the_cumulants_that_its_eigenvalues_give(rng):
    length, pole, grid = 300, 0.6, bins(24)
    covariance = linalg.toeplitz(pole ** np.arange(length)) / (1 - pole**2)
    eigenvalues = np.linalg.eigvalsh(covariance) / length
    second, third = 2 * (eigenvalues**2).sum(), 8 * (eigenvalues**3).sum()
    weighted = autoregression(grid.frequency, pole)

    drawn = form_errors(grid, weighted, fluctuations(rng, grid, np.full(100_000, length)))
    assert_allclose(drawn.var(), second, 0.02)
    assert_allclose((drawn**3).mean(), third, 0.1)
    errors, probabilities = form_law(grid, weighted, length)
    assert_allclose([probabilities @ errors**2, probabilities @ errors**3], [second, third], 0.02)


@pytest.mark.parametrize("length", [3, 1e3, 4e5, 1e19, 1e40])
def test_white_noise_gives_a_chi_squared_law_at_any_length(rng, length):
    grid = bins(8, 0.3)
    drawn = form_errors(grid, np.ones(8), fluctuations(rng, grid, np.full(20_000, length)))
    law = stats.pearson3(np.sqrt(8 / length))  # a standardised gamma law
    assert stats.kstest(drawn * np.sqrt(length / 2), law.cdf).pvalue > 1e-3


@pytest.mark.parametrize("length", [10, 1e3, 1e19, 1e24])
def test_the_saddlepoint_law_is_exact_for_white_noise(length):
    errors, probabilities = form_law(bins(8), np.ones(8), length)
    standard = errors * np.sqrt(length / 2)
    moments = [probabilities @ standard**power for power in (1, 2, 4)]
    assert_allclose(moments, [0, 1, 3 + 12 / length], atol=1e-3)


def test_bad_input_is_refused(rng):
    with pytest.raises(ValueError, match="pole"):
        bins(8, 1.0)
    with pytest.raises(ValueError, match="positive length"):
        fluctuations(rng, bins(8), [10, 0])
    with pytest.raises(ValueError, match="negative"):
        form_law(bins(8), -np.ones(8), 100)
