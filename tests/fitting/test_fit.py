import json
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from oracles import condition
from scipy.stats import jarque_bera
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.statespace.sarimax import SARIMAX

from hiddenstate import HiddenAR, HiddenOU
from hiddenstate.datasets import nile, real_interest_rate
from hiddenstate.ergodic_ou.law import law_over

X = HiddenAR(0.8, 1, 1).simulate(600, 1).observations
FITS = {
    "ar": HiddenAR.fit,
    "ou": HiddenOU.fit,
    "integrated": lambda x, *more, **options: HiddenOU.fit(
        np.cumsum(x), *more, integrated=True, **options
    ),
}


@pytest.mark.parametrize("method", ["mle", "one-step", "online"])
@pytest.mark.parametrize("kind", FITS)
@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e9, 0), (1, 1e5)])
def test_shifting_and_scaling_change_nothing_else(kind, method, scale, shift):
    base, moved = FITS[kind](X, method), FITS[kind](scale * X + shift, method)
    powers = {"state_sd": 1, "noise_var": 2, "mean": 1}
    for name, error in base.standard_errors.items():
        factor = scale ** powers.get(name, 0)
        value = (getattr(moved.model, name) - shift * (name == "mean")) / factor
        assert value == pytest.approx(getattr(base.model, name), abs=1e-4 * error)
        assert moved.standard_errors[name] / factor == pytest.approx(error, 1e-4)
    assert moved.warnings == base.warnings
    count = len(X) - (kind == "integrated")
    assert moved.loglikelihood + count * np.log(scale) == pytest.approx(
        base.loglikelihood, abs=1e-4
    )


@pytest.mark.parametrize(
    "fixed",
    [
        {"mean": 0.3},
        {"persistence": 0.5},
        {"noise_var": 0},
        {"state_sd": 2},
        {"gain": -2},
        {"gain": 2, "state_sd": 0.4},
        {"persistence": 0.5, "state_sd": 1, "noise_var": 2, "gain": 1, "mean": 1},
    ],
)
def test_fixed_parameters_are_held_and_the_rest_are_at_a_maximum(fixed):
    fit = HiddenAR.fit(X, fixed=fixed)
    values = vars(fit.model)
    assert fixed.items() <= values.items()
    assert not fixed.keys() & fit.standard_errors.keys()
    assert fit.loglikelihood == pytest.approx(fit.model.loglikelihood(X), 1e-10)
    for name, error in fit.standard_errors.items():
        for shift in (-0.02, 0.02):
            assert (
                HiddenAR(**{**values, name: values[name] + shift * error}).loglikelihood(X)
                < fit.loglikelihood
            )


@pytest.mark.parametrize("integrated", [False, True])
def test_intervals_cover(integrated, rng):
    model, times = HiddenOU(0.3, 1.2, 0.5, mean=2), np.cumsum(rng.uniform(0.2, 1, 800))
    rows = [model.simulate(times, rng, integrated=integrated).observations for _ in range(150)]
    tables = [
        fit.parameters().drop("gain")
        for fit in HiddenOU.fit_many(rows, times=times, integrated=integrated)
    ]
    truth = pd.Series(vars(model)).drop("gain")
    assert_allclose(
        np.mean([(t.low < truth) & (truth < t.high) for t in tables], axis=0), 0.95, atol=0.05
    )


def test_states_forecasts_and_diagnostics_equal_statsmodels():
    x = X.copy()
    x[[0, 50, 51]] = np.nan
    fit = HiddenAR.fit(x, fixed={"mean": 0})
    m, states, ahead = fit.model, fit.states(), fit.forecast(5)
    peer = SARIMAX(x, order=(1, 0, 0), measurement_error=True, tolerance=0).smooth(
        [m.persistence, m.noise_var, m.state_sd**2]
    )
    assert_allclose(
        [states.filtered, states.smoothed],
        [peer.filtered_state[0], peer.smoothed_state[0]],
        atol=1e-8,
    )
    assert_allclose(states.smoothed_sd**2, peer.smoothed_state_cov[0, 0], rtol=1e-8)
    theirs = peer.get_forecast(5)
    assert_allclose(ahead[["forecast", "forecast_sd"]].T, [theirs.predicted_mean, theirs.se_mean])
    known = HiddenAR.fit(x, fixed=vars(m)).forecast(5)
    assert_allclose(known[["forecast_low", "forecast_high"]], theirs.conf_int(), rtol=1e-8)
    residuals, tests = states.residual.dropna(), fit.diagnostics()
    assert_allclose(residuals, peer.standardized_forecasts_error[0, residuals.index], atol=1e-8)
    assert_allclose(
        tests.loc["autocorrelation"], acorr_ljungbox(residuals, [10], model_df=2).iloc[0]
    )
    assert_allclose(tests.loc["normality"], jarque_bera(residuals))


def test_the_smoother_and_forecast_of_a_cumulative_series_equal_a_dense_gaussian(rng):
    times = np.cumsum(rng.uniform(0.2, 1, 31))
    model = HiddenOU(0.3, 1.2, 0.5, mean=2)
    x = model.simulate(times, rng, integrated=True).observations
    fit = HiddenOU.fit(x, fixed=vars(model), times=times, integrated=True)
    _, mean, variance = condition(law_over(np.diff(times))(**vars(model)), np.diff(x))
    assert_allclose(
        fit.states()[["smoothed", "smoothed_sd"]].T, [2 + mean, np.sqrt(variance)], rtol=1e-9
    )
    ahead = fit.forecast(at=[times[-1] + 3]).iloc[0]
    longer = model.loglikelihood([*x, ahead.forecast], [*times, times[-1] + 3], integrated=True)
    assert longer - fit.loglikelihood == pytest.approx(
        -np.log(2 * np.pi * ahead.forecast_sd**2) / 2
    )


def test_a_variance_at_zero_is_zero_with_a_warning():
    fit = HiddenAR.fit(np.convolve(X, [1, 1, 1, 1], "valid"))
    assert fit.model.noise_var == 0
    assert "noise_var is estimated as zero" in fit.warnings[0]
    assert np.isfinite(list(fit.standard_errors.values())).all()
    white = HiddenOU.fit(np.diff(X), fixed={"rate": 0.5})
    assert white.model.state_sd == 0
    assert "state_sd is estimated as zero" in white.warnings[0]
    assert np.isfinite(list(white.standard_errors.values())).all()
    assert "state_sd" in white.summary()


@pytest.mark.parametrize("kind", FITS)
def test_a_trend_gets_a_warning(kind):
    assert not FITS[kind](X).warnings
    assert "stationary" in FITS[kind](X + np.arange(600) / 60).warnings[0]


@pytest.mark.parametrize(
    ("x", "options", "reason"),
    [
        ([], {}, "empty"),
        ([np.nan] * 20, {}, "empty"),
        ([3.0] * 20, {}, "constant"),
        ([1, 2, 4], {}, "too short"),
        ([*X, np.inf], {}, "infinite"),
        (["a", "b"], {}, "must be numbers"),
        (X * 1e200, {}, "too large"),
        (X.reshape(2, -1), {}, "fit_many"),
        (X, {"method": "em"}, "no method 'em'"),
        (X, {"fixed": {"rate": 1}}, "no parameter 'rate'"),
        (X, {"fixed": {"persistence": 0}}, "not identifiable"),
        (X, {"times": [0, *range(599)]}, "time 0 is repeated"),
        (X, {"times": np.cumsum(np.abs(X))}, "uneven"),
    ],
)
def test_errors_name_the_cause(x, options, reason):
    with pytest.raises(ValueError, match=reason):
        HiddenAR.fit(x, **options)


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2001-01-31", periods=62, freq="ME"),
        pd.date_range("2001-01-01", periods=62, freq="QS"),
        pd.date_range("2021-03-01", periods=62, freq="D", tz="Europe/Paris"),
        pd.date_range("2021-03-27", periods=62, freq="h", tz="Europe/Paris"),
        pd.date_range("2021-03-01", periods=62, freq="W"),
        pd.period_range("2001Q3", periods=62, freq="Q"),
        pd.timedelta_range("1s", periods=62, freq="5s"),
        pd.Index(range(1900, 2210, 5)),
        pd.Index(np.round(1990 + np.arange(62) / 12, 2)),
    ],
)
def test_a_skipped_date_is_a_gap_and_forecasts_keep_their_dates(index):
    series = pd.Series(X[:60], index[:60])
    with_gaps, shuffled = series.mask(np.arange(60) % 7 == 2), series[np.arange(60) % 7 != 2][::-1]
    fit = HiddenAR.fit(shuffled)
    assert fit.loglikelihood == pytest.approx(
        HiddenAR.fit(with_gaps.to_numpy()).loglikelihood, 1e-10
    )
    assert ["sorted" in fit.warnings[0], "gaps" in fit.warnings[1]] == [True, True]
    assert fit.states().index.equals(shuffled.index[::-1])
    for ahead in (fit.forecast(2).index, HiddenOU.fit(shuffled).forecast(2).index):
        assert list(ahead) == (
            pytest.approx(list(index[60:]), abs=0.01) if index.dtype == float else list(index[60:])
        )
    assert fit.plot().axes


def test_a_fit_can_be_stored_and_drawn_under_any_name(tmp_path):
    for series in (nile().rename(r"US$ \frac$"), real_interest_rate()):
        fit = pickle.loads(pickle.dumps(HiddenAR.fit(series)))
        fit.plot().savefig(tmp_path / "fit.png")
        assert series.name in str(fit)
        assert HiddenAR(**json.loads(json.dumps(fit.to_dict()))["parameters"]) == fit.model


@pytest.mark.parametrize("kind", FITS)
def test_white_noise_is_seldom_taken_for_a_signal(kind):
    rows = np.random.default_rng(1).normal(size=(60, 200))
    texts = [" ".join(FITS[kind](x).warnings) for x in rows]
    assert np.mean(["white noise" in text or "like noise" in text for text in texts]) > 0.9


def test_a_poor_start_does_not_carry_off_the_one_step_mean():
    rows = [HiddenAR(0.7, 1, 1).simulate(3000, seed).observations for seed in range(40)]
    assert max(abs(fit.model.mean) for fit in HiddenAR.fit_many(rows, "one-step")) < 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("fixed", [{}, {"noise_var": 0}])
def test_one_step_learns_beyond_a_stretch_of_constant_slope(fixed, rng):
    steps, slopes = rng.exponential(1, 100), np.r_[np.ones(50), rng.normal(size=50)]
    options = {"times": steps.cumsum(), "integrated": True, "fixed": fixed}
    fit = HiddenOU.fit(np.cumsum(slopes * steps), "one-step", **options)
    assert fit.model.noise_var + fit.model.state_sd**2 > 1e-4
    assert np.isfinite(fit.loglikelihood)
