"""The index of a Series means the same in every call."""

import numpy as np
import pandas as pd
import pytest

from hiddenstate import HiddenAR, HiddenOU
from hiddenstate.datasets import real_interest_rate

X = HiddenAR(0.8, 1, 1).simulate(120, 1).observations


@pytest.mark.parametrize("model", [HiddenAR, HiddenOU])
def test_the_models_likelihood_reads_the_index_as_fit_does(model):
    series = real_interest_rate()
    series = series.drop(series.index[[7, 8, 90]])
    fit = model.fit(series)
    assert fit.model.loglikelihood(series) == pytest.approx(fit.loglikelihood, rel=1e-10)
    assert fit.model.loglikelihood(series.to_numpy()) != pytest.approx(fit.loglikelihood, rel=1e-5)


@pytest.mark.parametrize(
    "dates",
    [
        pd.date_range("2021-02-01", periods=120, tz="Europe/Paris").tz_convert("UTC"),
        pd.date_range("2001-01-01", periods=120, freq="MS", tz="Europe/Paris").tz_convert("UTC"),
        pd.date_range("2001-01-01", periods=120, freq="BME"),
        pd.date_range("2001-01-01", periods=120, freq="BMS"),
    ],
    ids=["clock change", "months across it", "last working day", "first working day"],
)
def test_a_nearly_even_calendar_is_even(dates):
    gapped = np.where(np.arange(120) == 50, np.nan, X)
    fit = HiddenAR.fit(pd.Series(gapped, dates).dropna())
    assert fit.loglikelihood == pytest.approx(HiddenAR.fit(gapped).loglikelihood)
    assert (fit.forecast(1).index[0] - dates[-1]) / (dates[1] - dates[0]) == pytest.approx(1, 0.15)


def test_a_forecast_at_a_period():
    fit = HiddenOU.fit(real_interest_rate())
    assert fit.forecast(at="2010Q2").iloc[0].equals(fit.forecast(3).iloc[-1])


@pytest.mark.parametrize("model", [HiddenAR, HiddenOU])
@pytest.mark.parametrize("zone", [None, "America/New_York"])
def test_on_working_days_monday_follows_friday(model, zone):
    days = pd.bdate_range("2021-02-01 16:00", periods=123, tz=zone, normalize=False)
    gapped = np.where(np.arange(120) == 50, np.nan, X)
    series = pd.Series(gapped, days[:120]).dropna()
    fit, plain = model.fit(series, working_days=True), model.fit(gapped)
    assert fit.loglikelihood == pytest.approx(plain.loglikelihood)
    assert fit.time_unit == "working days"
    assert list(fit.forecast(3).index) == list(days[120:])
    assert list(fit.forecast(3).forecast) == pytest.approx(list(plain.forecast(3).forecast), 1e-5)
    assert "weekend" not in " ".join(fit.warnings)
    assert "--working-days" in " ".join(model.fit(series).warnings)


def test_a_weekend_may_have_rows_but_no_values():
    series = pd.Series(X, pd.date_range("2021-02-01", periods=120))
    with pytest.raises(ValueError, match=r"2021-02-06.* is on a weekend"):
        HiddenAR.fit(series, working_days=True)
    with pytest.raises(ValueError, match="dates"):
        HiddenAR.fit(X, working_days=True)
    series = series.mask(series.index.day_of_week > 4)
    fit = HiddenAR.fit(series, working_days=True, season="week", errors=0.1)
    plain = HiddenAR.fit(series.dropna().to_numpy(), season=5, errors=0.1)
    assert fit.loglikelihood == pytest.approx(plain.loglikelihood)


@pytest.mark.parametrize(
    ("index", "unit"),
    [
        (pd.date_range("2001-01-01", periods=120, freq="h"), "hours"),
        (pd.date_range("2001-01-01", periods=120, freq="15min"), "steps of 15 minutes"),
        (pd.date_range("2001-01-01", periods=120, freq="W-WED"), "steps of 7 days"),
        (pd.date_range("2001-01-01", periods=120, freq="BME"), "months"),
        (pd.date_range("1901-01-01", periods=120, freq="YS"), "years"),
        (pd.period_range("2001Q1", periods=120, freq="Q"), "quarters"),
        (pd.RangeIndex(120), "steps"),
    ],
)
def test_the_unit_of_time_is_said_in_words(index, unit):
    fit = HiddenAR.fit(pd.Series(X, index))
    assert (fit.time_unit, fit.warnings) == (unit, ())


def test_errors_and_covariates_that_are_labelled_by_the_times_go_by_them(rng):
    days = pd.date_range("2020-01-01", periods=120)
    errors, rain = pd.Series(rng.uniform(0.1, 2, 120), days), pd.Series(rng.random(120), days)
    plain = HiddenAR.fit(X, errors=errors.to_numpy(), covariates=rain.to_numpy())
    for x in (X, pd.Series(X)):
        fit = HiddenAR.fit(x, times=days, errors=errors[::-1], covariates=rain[::-1])
        assert fit.loglikelihood == pytest.approx(plain.loglikelihood)


def test_future_covariates_that_go_on_from_whole_numbers_are_for_those_times(rng):
    rain = pd.Series(rng.random(125), range(1900, 2025))
    series = pd.Series(X, rain.index[:120])
    ou, ar = (model.fit(series, covariates=rain) for model in (HiddenOU, HiddenAR))
    assert ou.forecast(covariates=rain[-2:]).equals(ou.forecast(covariates=rain[-5:])[-2:])
    with pytest.raises(ValueError, match="have 2023 in place of 2020"):
        ar.forecast(covariates=rain[-2:])
    assert list(ar.forecast(covariates=rain[-2:].reset_index(drop=True)).index) == [2020, 2021]


@pytest.mark.parametrize(
    ("season", "days"),
    [
        (np.timedelta64(2, "M"), 60.875),
        (np.timedelta64(7 * 86400 * 10**9, "ns"), 7),
        ("2 Weeks", 14),
        ("1.5 days", 1.5),
    ],
)
def test_a_season_keeps_its_unit(season, days):
    series = pd.Series(X, pd.date_range("2020-01-01", periods=120, freq="15h"))
    assert HiddenOU.fit(series, season=season).loglikelihood == pytest.approx(
        HiddenOU.fit(series, season=days).loglikelihood
    )
