import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

VALUES = [1120.5, -963.25, np.nan, 12_345.75, 7.0]
DATES = pd.date_range("2020-01-11", periods=5)
SHEET = "xl/worksheets/sheet1.xml"


def workbook(frame, sheets=("first",), **placing):
    held = io.BytesIO()
    with pd.ExcelWriter(held, engine="openpyxl") as book:
        for sheet in sheets:
            frame.to_excel(book, sheet_name=sheet, index=False, **placing)
    return held.getvalue()


def edited(content, edits):
    """`edits` gives a function of the old bytes for each part to change or add."""
    old, held = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    parts = dict.fromkeys(edits, b"") | {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(held, "w") as new:
        for name, part in parts.items():
            new.writestr(name, edits.get(name, bytes)(part))
    return held.getvalue()


def with_results(*results):
    """A workbook with a formula in some rows, and these stored for them."""
    frame = pd.DataFrame({"t": range(5), "x": [1.5, "=B2*2", "=B2*3", 4, 5], "y": VALUES})
    stored = iter(results)

    def store(xml):
        return re.sub(rb"</f><v ?(/>|></v>)", lambda _: b"</f><v>%s</v>" % next(stored), xml)

    return edited(workbook(frame), {SHEET: store})


def test_a_sheet_is_chosen_by_name(read):
    frame = pd.DataFrame({"Date": DATES, "Flow": VALUES})
    content = workbook(frame, ("first", "second"), startrow=2, startcol=1)
    with pytest.raises(ValueError, match="--sheet"):
        read(content)
    series = read(content, sheet="Second", column="FLOW", decimal=",").series
    np.testing.assert_array_equal(series, VALUES)
    assert list(series.index) == list(DATES)


@pytest.mark.parametrize("placeholder", [b"", b"0"])
def test_a_formula_that_was_never_calculated_is_no_data(read, placeholder):
    content = with_results(placeholder, placeholder)
    with pytest.raises(ValueError, match=r"line 3.*never calculated"):
        read(content, column="x")
    np.testing.assert_array_equal(read(content, column="y").series, VALUES)


@pytest.mark.parametrize("options", [{}, {"column": "x"}])
def test_a_whole_column_of_placeholders_is_named(read, options):
    content = workbook(pd.DataFrame({"date": DATES, "x": [f"=A{k}*2" for k in range(2, 7)]}))
    with pytest.raises(ValueError, match=r"line 2.*never calculated"):
        read(content, **options)


def test_times_that_were_never_calculated_are_named(read):
    times = [DATES[0], *(f"=A{k}+1" for k in range(2, 6))]
    with pytest.raises(ValueError, match="never calculated"):
        read(workbook(pd.DataFrame({"when": times, "x": VALUES})))


def test_a_zero_that_was_calculated_is_data(read):
    assert list(read(with_results(b"0", b"4.5"), column="x").series) == [1.5, 0, 4.5, 4, 5]
    saved = {
        "xl/workbook.xml": lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""),
        "xl/calcChain.xml": bytes,
    }
    content = edited(with_results(b"0", b"0"), saved)
    assert list(read(content, column="x").series) == [1.5, 0, 0, 4, 5]


@pytest.mark.parametrize(
    "edits",
    [
        {SHEET: lambda xml: xml[: len(xml) * 3 // 4]},
        {SHEET: lambda xml: xml.replace(b"<v>7</v>", b"<v>seven</v>")},
        {SHEET: lambda xml: xml.replace(b'<row r="6"', b'<row r="2000000"')},
        {"xl/workbook.xml": lambda xml: b"<a/>" + xml},
        {"xl/styles.xml": lambda xml: xml.replace(b'numFmtId="0"', b'numFmtId="x"')},
    ],
)
def test_a_damaged_workbook_gives_one_message(read, edits, monkeypatch):
    monkeypatch.setattr("hiddenstate.series.source.workbook._SHEET_ROWS", 3000)
    with pytest.raises(ValueError, match="damaged"):
        read(edited(workbook(pd.DataFrame({"Date": DATES, "Flow": VALUES})), edits))


def test_a_date_and_an_hour_in_two_columns(read):
    hours = pd.date_range("2020-01-11 20:00", periods=9, freq="h")
    frame = pd.DataFrame({"Date": hours.normalize(), "Time": hours.time, "x": np.arange(9) % 4})
    assert list(read(workbook(frame)).series.index) == list(hours)
