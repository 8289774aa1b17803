"""Known errors for each point, and readings that share a time."""

import numpy as np
import pandas as pd
import pytest
from dense_series import covariance, regress, signal_covariance
from numpy.testing import assert_allclose

from hiddenstate import HiddenAR, HiddenOU

RNG = np.random.default_rng(2)
TIMES, ERRORS = np.cumsum(RNG.exponential(size=120)), RNG.uniform(0.1, 1.5, 120)
X = RNG.normal(HiddenOU(0.2, 1, 0.4, mean=3).simulate(TIMES, RNG).observations, ERRORS)
SHARED = np.floor(TIMES)


def test_the_likelihood_and_the_smoother_equal_celerite():
    celerite2 = pytest.importorskip("celerite2")
    fit = HiddenOU.fit(X, times=TIMES, errors=ERRORS)
    m = fit.model
    kernel = celerite2.terms.RealTerm(a=m.state_sd**2 / (2 * m.rate), c=m.rate)
    peer = celerite2.GaussianProcess(kernel, TIMES, mean=m.mean, diag=ERRORS**2 + m.noise_var)
    assert fit.loglikelihood == pytest.approx(peer.log_likelihood(X), abs=1e-9)
    mean, variance = peer.predict(X, TIMES, return_var=True)
    assert_allclose(fit.states()[["smoothed", "smoothed_sd"]].T, [mean, variance**0.5], rtol=1e-8)
    later = TIMES[-1] + np.array([0.5, 4])
    mean, variance = peer.predict(X, later, return_var=True)
    for given, error in (None, np.median(ERRORS)), (0, 0), ([1, 2], np.array([1, 2])):
        ahead = fit.forecast(at=later, errors=given)
        assert_allclose(ahead.forecast, mean)
        assert_allclose(ahead.forecast_sd**2, variance + m.noise_var + error**2)


@pytest.mark.parametrize(
    ("model", "times", "errors"),
    [
        (HiddenAR, np.arange(120) + np.arange(120) // 7, ERRORS),
        (HiddenOU, SHARED, ERRORS),
        (HiddenOU, SHARED, None),
    ],
)
def test_shuffled_rows_with_gaps_equal_a_dense_gaussian(model, times, errors, rng):
    order, seen = rng.permutation(120), np.arange(120) % 11 > 0
    x = np.where(seen, X, np.nan)
    bars = None if errors is None else np.where(seen, errors, np.nan)[order]
    fit = model.fit(x[order], times=times[order], errors=bars)
    matrix = covariance(fit.model, times[seen], 0 if errors is None else errors[seen])
    height, mean, _ = regress(matrix, X[seen], np.ones((seen.sum(), 1)))
    assert [fit.loglikelihood, fit.model.mean] == pytest.approx([height, mean[0]], abs=1e-7)
    pull = signal_covariance(fit.model, times, times[seen]) @ np.linalg.solve(
        matrix, X[seen] - mean
    )
    assert_allclose(fit.states().smoothed, mean + pull, atol=1e-7)
    assert np.isfinite(fit.forecast(2)).all(axis=None)


@pytest.mark.parametrize("error", [0, 0.5])
def test_equal_error_bars_only_move_the_noise(error):
    plain, barred = HiddenOU.fit(X, times=TIMES), HiddenOU.fit(X, times=TIMES, errors=error)
    assert barred.model.noise_var == pytest.approx(plain.model.noise_var - error**2, abs=1e-5)
    assert barred.standard_errors == pytest.approx(plain.standard_errors, rel=1e-4)


@pytest.mark.parametrize("fixed", [None, {"noise_var": 0}])
def test_error_bars_may_account_for_everything(fixed, rng):
    fit = HiddenOU.fit(rng.normal(0, ERRORS / 2), times=TIMES, errors=ERRORS, fixed=fixed)
    assert fit.model.noise_var + fit.model.state_sd**2 / (2 * fit.model.rate) < 1e-6
    assert "noise" in fit.warnings[-1]
    assert fit.parameters().low["state_sd"] == 0


def test_errors_go_by_their_labels_and_are_drawn():
    series, errors = pd.Series(X, TIMES), pd.Series(ERRORS, TIMES)
    fit = HiddenOU.fit(series, errors=errors[::-1])
    assert fit.model == HiddenOU.fit(X, times=TIMES, errors=ERRORS).model
    assert_allclose(fit.states().error, ERRORS)
    bars = fit.plot().axes[0].collections[0].get_segments()
    assert_allclose([np.ptp(bar[:, 1]) for bar in bars], 2 * ERRORS)


def test_the_model_itself_takes_a_repeated_time():
    fit = HiddenOU.fit(X, times=SHARED)
    assert fit.model.loglikelihood(X, SHARED) == pytest.approx(fit.loglikelihood, abs=1e-9)
    states = fit.model.simulate([0, 1, 1, 2], 1).states
    assert states[0] != states[1] == states[2]


def test_a_copied_row_counts_once():
    fit = HiddenOU.fit(np.r_[X, X[7]], times=np.r_[TIMES, TIMES[7]])
    assert fit.loglikelihood == pytest.approx(HiddenOU.fit(X, times=TIMES).loglikelihood)
    assert "counted once: 1" in fit.warnings[1]
    assert "row 121" in fit.warnings[1]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"errors": ERRORS[1:]}, "119 errors for 120"),
        ({"errors": np.where(np.arange(120) == 4, np.nan, ERRORS)}, "row 5 is missing"),
        ({"errors": 50.0 * (np.arange(120) != 4)}, "row 5 is 0"),
        ({"errors": -ERRORS}, "negative"),
        ({"errors": ["a"] * 120}, "must be numbers"),
        ({"errors": ERRORS, "method": "online"}, 'need the method "mle"'),
        ({"errors": ERRORS, "integrated": True}, "cumulative"),
        ({"times": SHARED, "integrated": True}, "repeated"),
        ({"times": SHARED, "fixed": {"noise_var": 0}}, "two readings at one time"),
        ({"times": 0 * SHARED}, "same time"),
    ],
)
def test_refusals_name_the_cause(options, reason):
    with pytest.raises(ValueError, match=reason):
        HiddenOU.fit(X, **options)
