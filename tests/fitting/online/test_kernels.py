"""The compiled parts, against code that shares nothing with them."""

import numpy as np
import pytest

from hiddenstate import HiddenAR, HiddenOU
from hiddenstate.core.kalman.scalar import following, laws
from hiddenstate.core.kalman.scalar.bank import Bank
from hiddenstate.core.kalman.scalar.information import expected_information
from hiddenstate.ergodic_ou import family as ou
from hiddenstate.fitting.online.grid import Grid
from hiddenstate.hidden_ar import family as ar

FAMILIES = [ar.family_of(HiddenAR), ou.family_of(HiddenOU, False), ou.family_of(HiddenOU, True)]
POINT, ALL = np.array([0.6, 1.3, 0.4, 0.7]), np.arange(4)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_compiled_laws_are_the_families(family):
    kind = family.kind
    steps = np.array([1.0, 2, 7] if family.on_lattice else [1e-6, 0.16, 0.17, 40])
    system = family.system(steps, POINT, ALL)
    found = following.coefficients(kind, steps, POINT, ALL)
    np.testing.assert_allclose(found, system.coefficients, rtol=1e-9, atol=1e-14)
    np.testing.assert_allclose(following.stationary_start(kind, POINT[None], ALL)[0], system.start)


def test_the_bank_holds_the_dense_gaussian_likelihood_of_every_node():
    rng = np.random.default_rng(1)
    steps, x = rng.choice([0, 0.5, 0.5, 0.5, 3], 90), rng.normal(size=(2, 90))
    x[:, [0, 7, 8]] = np.nan
    grid = Grid(laws.SAMPLED, 1.0, 0.5, np.full(4, np.nan))
    bank = Bank.empty(grid, 2)
    bank.take(grid, x, steps, 0, 8)
    bank.take(grid, x, steps, 8, 90)
    bank.close()
    squares, cross, information, log_determinant = bank.sums(grid)
    seen = ~np.isnan(x[0])
    times, x = np.cumsum(steps)[seen], x[:, seen]
    for node, (state_var, noise_var) in enumerate(grid.variances.T):
        rate = grid.memory[node // grid.shape[1]]
        signal = state_var / (2 * rate) * np.exp(-rate * np.abs(times - times[:, None]))
        covariance = signal + noise_var * np.eye(len(times))
        inverse = np.linalg.inv(covariance)
        assert squares[:, node] == pytest.approx(np.vecdot(x @ inverse, x), 1e-4)
        assert cross[:, node] == pytest.approx((x @ inverse).sum(axis=1), 1e-4, 1e-4)
        assert information[node] == pytest.approx(inverse.sum(), 1e-4, 1e-4)
        assert log_determinant[node] == pytest.approx(np.linalg.slogdet(covariance)[1], abs=1e-3)


def test_the_expected_information_is_the_dense_gaussians():
    spans = np.random.default_rng(1).exponential(1, 200)
    lags = np.abs(np.cumsum(spans) - np.cumsum(spans)[:, None])
    rate, state_var, noise_var, _ = POINT
    signal = state_var / (2 * rate) * np.exp(-rate * lags)
    inverse = np.linalg.inv(signal + noise_var * np.eye(200))
    slopes = inverse @ np.array([-signal * (lags + 1 / rate), signal / state_var, np.eye(200)])
    found = expected_information(laws.SAMPLED, spans, POINT[None], 200)[0]
    np.testing.assert_allclose(found[:3, :3], np.einsum("iab,jba->ij", slopes, slopes) / 2)
    assert found[3] == pytest.approx([0, 0, 0, inverse.sum()])


@pytest.mark.parametrize("persistence", [-0.8, 0.3, 0.99])
def test_the_expected_information_of_a_long_series_is_fishers(persistence):
    point = np.array([[persistence, 1, 20, 0]])
    found = expected_information(laws.AUTOREGRESSION, np.ones(400), point, 1e6)[0] / 1e6
    names = ["persistence", "state_sd", "noise_var", "mean"]
    to_sd = np.array([1, 2, 1, 1])
    expected = HiddenAR(persistence, 1, 20).fisher_information(names)
    np.testing.assert_allclose(found * np.outer(to_sd, to_sd), expected, rtol=0.01, atol=1e-9)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_long_bank_is_one_filter_a_node_however_its_values_arrive(family):
    x, steps = np.random.default_rng(1).normal(size=(1, 3000)), np.ones(1)
    # Increments have no gaps: a missing value only makes the next one longer.
    x[0, [] if family.cumulative else [5, 1200]] = np.nan
    grid = Grid(family.kind, 1.0, 1.0, np.full(4, np.nan))
    whole, in_pieces = Bank.empty(grid, 1), Bank.empty(grid, 1)
    whole.take(grid, x, steps, 0, 3000)
    for first in range(0, 3000, 7):
        in_pieces.take(grid, x, steps, first, min(first + 7, 3000))
    np.testing.assert_array_equal(whole.shared, in_pieces.shared)
    np.testing.assert_array_equal(whole.own, in_pieces.own)
    whole.close()
    squares, _, _, log_determinant = whole.sums(grid)
    memory = np.repeat(grid.memory, grid.shape[1])
    run = family.run(x, steps, np.column_stack([memory, *grid.variances, 0 * memory]))
    np.testing.assert_allclose(squares[0], run.squares[:, 0], rtol=1e-7)
    np.testing.assert_allclose(log_determinant, run.log_determinant[:, 0], rtol=1e-7, atol=1e-5)
