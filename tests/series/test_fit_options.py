"""Each flag gives what the Python call does, and the output says what was read."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hiddenstate import HiddenAR, HiddenOU
from hiddenstate.series.writing import folder_names

DAYS = pd.bdate_range("2021-01-04", periods=150, name="date")


@pytest.fixture
def frame(rng):
    rain = rng.normal(0, 1, 150).round(3)
    level = HiddenAR(0.8, 1, 0.3).simulate(150, rng=1).observations + 2 * rain
    sd = rng.uniform(0.2, 0.5, 150).round(3)
    return pd.DataFrame({"level": level.round(3), "rain": rain, "sd": sd}, DAYS)


def fitted(run, line):
    status, text = run(f"fit x.csv --json {line}")
    assert status == 0, text
    return json.loads(text)


def test_what_was_read_comes_before_the_estimates_and_is_in_the_json(run, frame):
    frame.iloc[3, 0] = np.nan
    Path("x.csv").write_text("# a gauge\n" + frame.to_csv() + "\nTotal,3,4,5\n")
    assert run("fit x.csv --model ar --column level")[1].splitlines()[:9] == [
        "Read       150 rows of utf-8 text, split at commas",
        "Values     'level'",
        "Times      'date', such as '2021-01-04', as ISO dates",
        "Span       2021-01-04 to 2021-07-30",
        "Step       1 day",
        "Gaps       rows with no value: 1, steps with no row: 58",
        "Skipped    1 comment (line 1), 1 header or title (line 2), 1 blank (line 153), "
        "1 total (line 154)",
        "Not used   'rain', 'sd'",
        "",
    ]
    found = fitted(run, "--model ar --column level")
    assert found["read"]["last_time"] == "2021-07-30"
    assert found["read"]["skipped_rows"][3] == {"reason": "total", "count": 1, "first_line": 154}
    assert sum("--working-days" in text for text in found["warnings"]) == 1


@pytest.mark.parametrize(("name", "model"), [("ar", HiddenAR), ("ou", HiddenOU)])
def test_the_flags_reach_the_fit(run, frame, name, model):
    frame[::-1].to_csv("x.csv")
    flags = "--error sd --covariate rain --trend --season 20 --working-days"
    found = fitted(run, f"--model {name} {flags}")
    expected = model.fit(
        frame.level,
        errors=frame.sd,
        covariates=frame[["rain"]],
        trend=True,
        season=20,
        working_days=True,
    )
    assert found["loglikelihood"] == pytest.approx(expected.loglikelihood)
    assert found["coefficients"] == pytest.approx(dict(expected.coefficients))
    assert (found["read"]["step"], found["read"]["absent_steps"]) == ("1 working day", 0)


def test_working_days_are_those_of_the_place(run, frame):
    frame.level.tz_localize("Asia/Tokyo").to_csv("x.csv")
    expected = HiddenAR.fit(frame.level.to_numpy()).loglikelihood
    assert fitted(run, "--model ar --working-days")["loglikelihood"] == pytest.approx(expected)


@pytest.mark.parametrize(("name", "model", "rows"), [("ar", HiddenAR, 3), ("ou", HiddenOU, 4)])
def test_rows_after_the_last_value_are_the_future(run, frame, name, model, rows):
    past, future = frame[:145], frame[145:].drop(DAYS[148]).assign(level=np.nan)
    pd.concat([past, future]).to_csv("x.csv")
    fitted(run, f"--model {name} --column level --covariate rain --working-days --out out")
    fit = model.fit(past.level, covariates=past[["rain"]], working_days=True)
    at = future.index if name == "ou" else None
    expected = fit.forecast(covariates=future[["rain"]][:rows], at=at)
    written = pd.read_csv("out/forecast.csv", index_col=0, parse_dates=True)
    assert list(written.index) == list(future.index[:rows])
    np.testing.assert_allclose(written, expected)

    past.to_csv("x.csv")
    found = fitted(run, f"--model {name} --column level --covariate rain --out out")
    assert "no forecast" in found["warnings"][0]
    assert pd.read_csv("out/forecast.csv").empty


def test_a_row_that_lacks_its_error_bar_is_a_gap_and_a_negative_one_is_refused(run, frame):
    frame.iloc[5, 2] = np.nan
    frame.to_csv("x.csv")
    found = fitted(run, "--model ou --column level --error sd")
    assert found["n_observations"] == 149
    assert "(1, from line 7)" in found["warnings"][0]
    frame.iloc[5, 2] = -0.3
    frame.to_csv("x.csv")
    assert "line 7, column 'sd'" in run("fit x.csv --model ou --column level --error sd")[1]


def test_a_wild_value_is_named_by_its_line(run, frame):
    frame.iloc[100, 0] = 70
    Path("x.csv").write_text("# one\n# two\n" + frame.level[::-1].to_csv())
    assert Path("x.csv").read_text().splitlines()[52].endswith(",70.0")
    assert any("(line 53)" in text for text in fitted(run, "--model ar")["warnings"])


def long_format(frame, names, same_times):
    parts = [frame[["level"]][k :: len(names)].assign(bird=name) for k, name in enumerate(names)]
    return pd.concat(part.set_axis(parts[0].index) if same_times else part for part in parts)


@pytest.mark.parametrize("same_times", [False, True])
@pytest.mark.parametrize("names", [["Ann", "Bo"], [7, 12]])
def test_groups_are_noticed_and_fitted_apart(run, frame, names, same_times):
    table = long_format(frame, names, same_times)
    table.to_csv("x.csv")
    assert "--by 'bird'" in fitted(run, "--model ou --column level")["warnings"][0]
    found = fitted(run, "--model ou --by bird")
    assert list(found) == ["groups"]
    for name, rows in table.groupby("bird"):
        expected = HiddenOU.fit(rows.level).loglikelihood
        assert found["groups"][str(name)]["loglikelihood"] == pytest.approx(expected)
    if same_times:
        assert "--by 'bird'" in run("fit x.csv --model ar --column level")[1]


def test_flags_and_weekdays_are_no_groups(run, frame):
    labels = {"quality": ["A"] * 100 + ["P"] * 50, "dow": DAYS.day_name(), "n": DAYS.month}
    frame.assign(**labels).to_csv("x.csv")
    assert "--by" not in str(fitted(run, "--model ou --column level")["warnings"])


def test_a_group_that_cannot_be_fitted_is_named(run, frame):
    table = long_format(frame, ["Ann", "Bo"], False)
    table.assign(level=table.level.where(table.bird == "Ann", 1)).to_csv("x.csv")
    found = fitted(run, "--model ou --by bird")
    assert list(found["groups"]) == ["Ann"]
    assert "constant" in found["skipped"]["Bo"]
    assert "'Bo' was skipped" in run("fit x.csv --model ou --by bird")[1]


def test_no_name_becomes_a_formula_or_leaves_the_folder(run, frame, tmp_path):
    table = long_format(frame, ["../../up", "x;=1+1\r@SUM(A1)"], False)
    table = table.assign(**{"a\t=2;-3": frame.rain}).rename(columns={"level": 'b\r=4;" +5'})
    table.rename_axis("@t;=6").to_csv("x.csv", quoting=csv.QUOTE_NONNUMERIC)
    fitted(run, "--model ou --column 2 --by bird --covariate 4 --out a/b/out")
    assert {path.parent.name for path in tmp_path.rglob("states.csv")} == {"up", "x_1_1_SUM_A1"}
    assert list((tmp_path / "a").iterdir()) == [tmp_path / "a/b"]
    for path in (tmp_path / "a").rglob("*.csv"):
        for cell in re.split(r"[,;\t\r\n]", path.read_bytes().decode()):
            assert not re.match(r'[\s"]*[-=+@]', cell) or np.isfinite(float(cell)), path


def test_folder_names_are_safe_everywhere():
    names = ["a", "A", "a_2", "..", "", "CON", "fit.json", "Zoë", "-rf", "x" * 300]
    assert list(folder_names(names).values()) == [
        *("a", "A_2", "a_2_2", "group_", "group__2", "group_CON", "fit_json", "Zoë", "rf", "x" * 50)
    ]


@pytest.mark.parametrize("words", [("False", "True"), ("FALSE", "TRUE")])
def test_a_covariate_of_true_and_false_is_an_indicator(run, frame, words):
    wet = (frame.rain > 0).astype(int)
    frame.assign(wet=np.take(words, wet)).to_csv("x.csv")
    found = fitted(run, "--model ar --column level --covariate wet")
    assert found["coefficients"] == pytest.approx(
        HiddenAR.fit(frame.level, covariates=wet.rename("wet")).coefficients
    )


def test_a_negative_error_bar_names_the_option_that_makes_it_a_gap(run, frame):
    frame.iloc[5, 2] = -0.37
    frame.to_csv("x.csv")
    assert "--missing -0.37" in run("fit x.csv --model ar --column level --error sd")[1]
    assert (
        fitted(run, "--model ar --column level --error sd --missing -0.37")["n_observations"] == 149
    )


def test_a_long_step_is_written_out(run, frame):
    frame.level.set_axis(pd.Index(np.arange(150) * 86400, name="time")).to_csv("x.csv")
    assert fitted(run, "--model ar")["read"]["step"] == "86400"
