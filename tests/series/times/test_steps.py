import numpy as np
import pandas as pd
import pytest

from hiddenstate.series.times.steps import spacing_of, steadied

HOURS = pd.date_range("2022-03-01", periods=9000, freq="h").delete([5, 6, 4000])


@pytest.mark.parametrize(
    "stray",
    [
        -0.005 * np.arange(len(HOURS)),
        -np.ceil(0.005 * np.arange(len(HOURS))),
        np.random.default_rng(1).integers(-20, 21, len(HOURS)),
    ],
    ids=["a spreadsheet's fill", "the same, saved in whole seconds", "a logger's jitter"],
)
def test_hours_that_stray_are_put_back(stray):
    index, notes = steadied((HOURS + pd.to_timedelta(stray, unit="s"))[::-1])
    assert (index == HOURS[::-1]).all()
    assert "1 hour" in notes[0]


def test_uneven_times_stay():
    index = HOURS + pd.to_timedelta(np.random.default_rng(1).uniform(0, 600, len(HOURS)), unit="s")
    assert steadied(index)[0] is index


@pytest.mark.parametrize(
    ("index", "step", "absent"),
    [
        (HOURS, "1 hour", 3),
        (HOURS[10:2000], "1 hour", 0),
        (pd.date_range("2020-01-31", periods=9, freq="ME").delete(2), "1 month", 1),
        (pd.period_range("2020Q1", periods=9, freq="Q"), "3 months", 0),
        (pd.bdate_range("2024-01-01", periods=10), "1 day", 2),
        (pd.Index([0, 5, 15]), "5", 1),
        (pd.Index([0, 1, 2.7183, 30]), "uneven, from 1 to 27.28, 10 on average", 0),
    ],
)
def test_the_step_is_put_in_words(index, step, absent):
    assert spacing_of(index, working_days=False) == (step, absent)


def test_a_weekend_is_no_gap_among_working_days():
    days = pd.bdate_range("2024-01-01", periods=10).delete(2)
    assert spacing_of(days, working_days=True) == ("1 working day", 1)
