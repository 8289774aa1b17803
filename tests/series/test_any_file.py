"""Properties over many spellings, and over bytes that spell nothing."""

import csv
import io
import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

CASES = [path.read_bytes() for path in sorted((Path(__file__).parent / "cases").iterdir())]
SPELLINGS = {
    "h": [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%S",
        "%d.%m.%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%Y%m%d%H",
        "%Y-%m-%d|%H:%M",
        "%Y|%m|%d|%H",
    ],
    "D": ["%Y-%m-%d", "%Y%m%d", "%d/%m/%y", "%y/%m/%d", "%d %b %Y", "%B %d, %Y", "%Y|%m|%d"],
    "MS": ["%Y-%m", "%b-%y", "%Y%m", "%B %Y", "%Y|%m", "%Y|%b"],
}
ORDERS = {"%d": {"day_first": True}, "%m": {"day_first": False}, "%y": {"year_first": True}}
PIECES = [*',;\t |"\n\r#-+.:/eET0123456789', "NA", "2020-01-", "12:30", "Jan", "UTC", "1e999", "é"]
PIECES += ["year", "month", "date", "time", "-999", "\n\n", "99999999", "Total", "%", "٣", "²"]
many = settings(max_examples=250, suppress_health_check=[HealthCheck.function_scoped_fixture])


@st.composite
def saved_series(draw):
    """A series, the bytes of one way to save it, and the options that a person would know."""
    step = draw(st.sampled_from(list(SPELLINGS)))
    form = draw(st.sampled_from(SPELLINGS[step]))
    start = draw(st.dates(pd.Timestamp("1940").date(), pd.Timestamp("2015").date()))
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    times = pd.date_range(start, periods=60, freq=step)[rng.random(60) < 0.9]
    values = rng.normal(0, 10.0 ** draw(st.integers(0, 4)), len(times)).round(2)
    values[rng.random(len(times)) < 0.1] = np.nan
    series = pd.Series(values, times)

    separator, decimal = draw(st.sampled_from([",.", ",,", ";,", ";.", "\t.", "\t,", "|.", " ."]))
    gap = draw(
        st.sampled_from(["NA", "NaN", "***", "null", "-", "-99999", *[""] * (separator != " ")])
    )
    name = draw(st.sampled_from(["level", "Débit", "CO2", "flow (m3/s)"]))
    parts = form.split("|")
    names = {1: ["date"], 2: ["date", "time"]} if "%Y|" not in form else {}
    header = [*names.get(len(parts), ["year", "month", "day", "hour"][: len(parts)]), name]
    rows = [
        [*f"{time:{form}}".split("|"), gap if np.isnan(x) else str(x).replace(".", decimal)]
        for time, x in series.items()
    ]
    text, end = io.StringIO(), draw(st.sampled_from(["\n", "\r\n", "\r"]))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    text.write(
        draw(
            st.sampled_from(
                ["", f"# Station 12, 'B\"{end}#{end}", f"Monthly report{end}{end}", "#"]
            )
        )
    )
    csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting).writerows(
        [header, *rows[:: draw(st.sampled_from([1, -1]))]]
    )
    text.write(draw(st.sampled_from(["", end, f"{end}Source: the water board{end}"])))
    content = text.getvalue().encode(
        draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    )
    return series, content, {"column": name, "missing": ["-99999"], **ORDERS.get(form[:2], {})}


@many
@given(saved_series())
def test_a_series_comes_back_however_it_was_saved(read, saved):
    series, content, options = saved
    found = read(content, **options).series.sort_index()
    np.testing.assert_array_equal(found, series)
    assert list(found.index) == list(series.index)


@st.composite
def damaged_files(draw):
    content = draw(st.sampled_from(CASES))
    patches = st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=3)
    for _ in range(draw(st.integers(1, 5))):
        place = draw(st.integers(0, 60) | st.integers(0, len(content)))
        content = content[:place] + draw(patches) + content[place + draw(st.integers(0, 9)) :]
    return content


any_file = st.binary() | st.lists(st.sampled_from(PIECES), max_size=60).map("".join).map(str.encode)


@many
@given(
    any_file | damaged_files(), st.sampled_from([{}, {"column": "2"}, {"time": "1"}, {"by": "1"}])
)
def test_any_bytes_give_a_series_or_a_refusal(read, content, options):
    with suppress(ValueError):
        reading = read(content, **options)
        assert len(reading.series) == len(reading.lines) == reading.account.to_dict()["rows"]


@settings(many, max_examples=60)
@given(damaged_files(), st.sampled_from(["ar", "ou"]))
def test_a_damaged_file_gives_a_fit_or_one_message(run, content, model):
    Path("x.csv").write_bytes(content)
    status, text = run(f"fit x.csv --model {model} --json")
    if status:
        assert (status, text.count("\n")) == (2, 1)
    else:
        assert np.isfinite(json.loads(text)["loglikelihood"])
