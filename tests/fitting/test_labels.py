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
