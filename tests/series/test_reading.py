import numpy as np
import pandas as pd
import pytest

from hiddenstate.series import rows
from hiddenstate.series.reading import read_series

VALUES = [1120.5, -963.25, np.nan, 12_345.75, 7.0]
DATES = pd.to_datetime(["2020-01-11", "2020-01-12", "2020-01-13", "2020-01-14", "2020-02-01"])


def table(number=str, date="%Y-%m-%d", separator=",", missing="", header=("Date", "Débit")):
    body = [
        (f"{d:{date}}", missing if np.isnan(v) else number(v))
        for d, v in zip(DATES, VALUES, strict=True)
    ]
    return "".join(separator.join(row) + "\n" for row in ([header] if header else []) + body)


def european(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


@pytest.fixture
def read(tmp_path):
    def call(content, **options):
        (tmp_path / "x.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return read_series(tmp_path / "x.csv", **options)

    return call


FORMS = {
    "clean": table(),
    **{name: table().encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "cyrillic": table(header=("Дата", "Расход воды")).encode("cp1251"),
    "old line ends": table().replace("\n", "\r"),
    "tabs": table(separator="\t"),
    "semicolons": "sep=;\n" + table(european, "%d.%m.%Y", ";"),
    "thousands": table(lambda v: f'"{v:,}"'),
    "spaced thousands": table(lambda v: european(v).replace(".", "\xa0"), separator=";"),
    "accountants": table(lambda v: f"({-v})" if v < 0 else str(v)),
    "title": "River flow, 2020\nRows,5\n\n" + table(),
    "no header": table(header=None),
    "blank rows": table().replace("\n", "\n\n") + ",\n",
    "footnote": table() + "\nSource: the water board\n",
    "dollars": table(lambda v: f'"${v:,}"'),
    "euros": table(lambda v: f"{european(v)} €", separator=";"),
    "unnamed Series": pd.Series(VALUES, DATES).to_csv(),
    "total": table() + "Total,99\n",
    "row numbers": pd.DataFrame({"date": DATES, "flow": VALUES}).to_csv(),
    **{
        f"gap {word}": table(missing=word)
        for word in ("NA", "n/a", "NaN", "#N/A", "null", "-", ".")
    },
    **{
        form: table(date=form)
        for form in (
            "%m/%d/%Y",
            "%d/%m/%y",
            "%Y/%m/%d",
            "%d %b %Y",
            '"%B %d, %Y"',
            "%Y%m%d",
            "%d-%b-%y",
        )
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them(read, form):
    series = read(FORMS[form]).series
    np.testing.assert_array_equal(series, VALUES)
    assert list(series.index) == list(DATES)


def test_a_workbook(tmp_path):
    frame = pd.DataFrame({"Date": DATES, "Flow": VALUES})
    with pd.ExcelWriter(tmp_path / "x.xlsx") as book:
        for sheet in ("first", "second"):
            frame.to_excel(book, sheet_name=sheet, index=False, startrow=2, startcol=1)
    with pytest.raises(ValueError, match="--sheet"):
        read_series(tmp_path / "x.xlsx")
    series = read_series(tmp_path / "x.xlsx", sheet="Second", column="FLOW", decimal=",").series
    np.testing.assert_array_equal(series, VALUES)
    assert list(series.index) == list(DATES)


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        ("x\n1,5\n2,25\n-3,5\n", {}, [1.5, 2.25, -3.5]),
        ('x\n1\n""\n2\n\n \n3\n', {}, [1, np.nan, 2, 3]),
        ("NA\n1\n2\n", {}, [np.nan, 1, 2]),
        ("1 5.5\n2 6.5\n4 1\n", {}, [5.5, 6.5, 1]),
        ("t;x\n1;1,234\n2;5,678\n", {"decimal": ","}, [1.234, 5.678]),
        ("t;x\n1;1,234\n2;5,678\n", {"decimal": "."}, [1234, 5678]),
        ('t,x\n1,"1,234"\n2,987\n', {}, [1234, 987]),
        ("10,85\n12,5\n9,25\n", {"decimal": ","}, [10.85, 12.5, 9.25]),
        ("10,85\n12,5\n9,25\n", {"decimal": ".", "column": "2"}, [85, 5, 25]),
        ("1871,1120\n1872,1160\n1873,963\n", {}, [1120, 1160, 963]),
        ("when,x\n1960H1,1\n1960H2,5\n", {"time": "none"}, [1, 5]),
        ("a,b\n3,1\n2,5\n", {"column": "2"}, [1, 5]),
        ("quarter,x\n1959Q4,1\n1960Q1,5\n", {}, [1, 5]),
        ("year,x\n1,1\n1,5\n", {"time": "none", "column": "x"}, [1, 5]),
    ],
)
def test_small_cases(read, text, options, values):
    np.testing.assert_array_equal(read(text, **options).series, values)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,a,b\n1,2,3\n2,1,1\n", "--column"),
        ("date,x\n01/02/2020,1\n01/03/2020,2\n", "--day-first or --month-first"),
        ("t;x\n1;1,234\n2;5,678\n", "--decimal"),
        ("t;x\n1;1.234\n2;5.678\n", "--decimal"),
        ("t;x\n1;1,5\n2;2.5\n", "line 3.*not a number"),
        ("t,x\n1,about 3\n2,4\n3,5\n", "line 2.*about 3"),
        ("x\nabout 3\n4\n5\n", "line 2.*about 3"),
        ("x\n1\n2\noops\n5\n", "line 4.*oops"),
        ("t,x\n1,2\n2,1,234\n3,4\n", "line 3 has more cells"),
        ("t,x\n1,2\n1,3\n", "line 3.*repeated"),
        ("t,x\n1,2\n2,1e999\n", "infinite"),
        ("date,x\n31/12/68,1\n31/12/69,2\n31/12/70,2\n", "century"),
        ('t,x\n1,2\n2,"3\n4,5\n', "quotes"),
        ("when,x\n1960H1,1\n1960H2,5\n", "1960H1.*--time none"),
        ("month,x\njanvier,1\nmars,5\n", "janvier.*--time none"),
        ("10,85\n12,5\n9,25\n", "one number or two columns"),
        ("date,y\n2020-01-01,10,850\n2020-01-02,9,120\n", "more cells than the header"),
        ("t,mass,flag\n1,3.5 kg,0\n2,4 kg,1\n", "several columns.*mass"),
        ("t,price\n1,$3\n2,€4\n", "line 3.*another unit"),
        ("", "empty"),
        ("\0\1\2\3abc\xff" * 9, "not a text file|no numbers"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_the_order_of_day_and_month_can_be_given(read):
    text = "date,x\n01/02/2020 13:30,1\n01/03/2020 09:00,2\n"
    assert [read(text, day_first=first).series.index[0] for first in (True, False)] == list(
        pd.to_datetime(["2020-02-01 13:30", "2020-01-02 13:30"])
    )


def test_the_limits(read, tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(rows.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit"):
        read_series(tmp_path / "huge.csv")
    monkeypatch.setattr(rows, "MAX_ROWS", 10)
    with pytest.raises(ValueError, match="limit"):
        read("1\n" * 1000)


@pytest.mark.parametrize(
    ("times", "last"),
    [
        (["2020-W52", "2021-W01"], "2021-01-04"),
        (["4Q1989", "1Q1990"], "1990Q1"),
        ([f"{2010 + k // 12}.{k % 12 + 1:02}" for k in range(22)], "2011-10"),
        ([f"{2010 + k / 100:.2f}" for k in range(120)], "2011.19"),
    ],
)
def test_weeks_quarters_and_months(read, times, last):
    index = read("date,x\n" + "".join(f"{time},1.5\n" for time in times)).series.index
    assert str(index[-1]).startswith(last)


def test_a_formula_without_its_value_is_not_a_gap(tmp_path):
    frame = pd.DataFrame({"t": range(5), "x": [1.5, 2.5, "=B2*2", 4, 5], "y": VALUES})
    frame.to_excel(tmp_path / "x.xlsx", index=False)
    with pytest.raises(ValueError, match=r"line 4.*formula"):
        read_series(tmp_path / "x.xlsx", column="x")
    np.testing.assert_array_equal(read_series(tmp_path / "x.xlsx", column="y").series, VALUES)
