"""Simulated values, laid out as archives, loggers and other programs lay out theirs."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

KEPT = np.delete(np.arange(44), [4, 5, 17, 30])
VALUES = np.round(np.random.default_rng(3).normal(20, 2, len(KEPT)), 2)
GAP = 7


def every(step, start):
    return pd.date_range(start, periods=44, freq=step)[KEPT]


DAYS, MONTHS, YEARS = every("D", "2021-01-09"), every("MS", "1967-03"), every("YS", "1880")
HOURS, MINUTES = every("h", "2021-01-19 05:00"), every("10min", "2021-01-19 21:00")
AUTUMN = every("h", "2021-11-06 16:00Z").tz_convert("America/New_York")
JULIAN = pd.Index(2459000.25 + 1.5 * KEPT)
NUMBERS = pd.Index(KEPT + 1)


class Shape(NamedTuple):
    head: str
    row: str  # t is the time, x the value as text, and k the row's number
    times: pd.Index
    options: dict = {}  # noqa: RUF012
    gap: str = "NA"
    foot: str = ""


LEVEL = {"column": "level"}
SHAPES = {
    "NOAA, comments and parts": Shape(
        '# Use of data, "freely"\n# Contact: 1 desk\n#\nyear,month,decimal date,level,ndays\n',
        "{t.year},{t.month},{t.year}.{t.day_of_year:03},{x},-1",
        MONTHS,
        LEVEL | {"missing": ["-99.99"]},
        "-99.99",
    ),
    "NOAA, a header in pieces": Shape(
        "#            decimal     monthly\n#             date       average\n",
        " {t.year}  {t.month:3}   {t.year}.{t.day_of_year:03}  {x:>9}   -9.99",
        MONTHS,
        {"column": "4"},
    ),
    "no header, hours in parts": Shape("", "{t:%Y %m %d %H} {x}", HOURS, {"column": "5"}),
    "GISS, a year at each end": Shape(
        "   AnnMean\nYear   Jan  J-D  Year\n",
        "{t}   -18 {x:>6}  {t}",
        YEARS.year,
        {"column": "J-D"},
        "****",
    ),
    "a buoy": Shape(
        "#YY  MM DD hh mm WDIR level\n#yr  mo dy hr mn degT degC\n",
        "{t:%Y %m %d %H %M} {k:3} {x:>6}",
        MINUTES,
        LEVEL,
        "MM",
    ),
    "GISS": Shape(
        "Land-Ocean: Global Means\nYear,Jan,J-D\n",
        "{t},-.18,{x}",
        YEARS.year,
        {"column": "j-d"},
        "***",
    ),
    "GISS, as text": Shape(
        "Temperature Index (C)\n---------------------\n\nYear No_Smoothing  Lowess(5)\n"
        "----------\n",
        "{t}     {x:>6}     -0.09",
        YEARS.year,
        {"column": "no_smoothing"},
        "****",
        "Year No_Smoothing  Lowess(5)\n\nDivide by 100 to get degrees.\n"
        "Example -- Table Value : 40\n",
    ),
    "USGS, daily": Shape(
        "# retrieved: 2024-01-01\n#\nagency_cd\tsite_no\tdatetime\t149_00060\t149_00060_cd\n"
        "5s\t15s\t20d\t14n\t10s\n",
        "USGS\t01646500\t{t:%Y-%m-%d}\t{x}\tA",
        DAYS,
        {"missing": ["Ice"]},
        "Ice",
    ),
    "USGS, a column of zones": Shape(
        "agency_cd\tsite_no\tdatetime\ttz_cd\tflow\n5s\t15s\t20d\t6s\t14n\n",
        "USGS\t01646500\t{t:%Y-%m-%d %H:%M\t%Z}\t{x}",
        AUTUMN,
        gap="",
    ),
    "FRED": Shape("observation_date,DGS10\n", "{t:%Y-%m-%d},{x}", DAYS, gap="."),
    "FRED, as text": Shape(
        "Title:        10-Year Rate, Constant Maturity\nDate Range:   1962-01-02 to 2021-01-01\n"
        "Notes:        See 2 pages, or 3.\n\nDATE          VALUE\n",
        "{t:%Y-%m-%d}  {x:>7}",
        DAYS,
        gap=".",
    ),
    "yfinance": Shape(
        "Price,Close,Volume\nTicker,ABC,ABC\nDate,,\n",
        "{t:%Y-%m-%d},{x},{k}00",
        DAYS,
        {"column": "close"},
        "null",
    ),
    "Movebank": Shape(
        "event-id,visible,timestamp,location-lat,individual-local-identifier,study-local-timestamp\n",
        '9{k:04},true,{t:%Y-%m-%d %H:%M:%S}.000,{x},"Ann",{t:%Y-%m-%d %H:%M}:01.000',
        HOURS,
        {"column": "location-lat"},
        "",
    ),
    "AAVSO": Shape(
        "JD,Magnitude,Uncertainty,Band\n", "{t},{x},,Vis.", JULIAN, {"missing": ["<*"]}, "<13.5"
    ),
    "a light curve": Shape("# Columns: BJD_TDB [d] flux [Jy]\n", "{t}\t{x}", JULIAN),
    "numpy": Shape("# t level\n", "{t:.18e},{x}", JULIAN, gap="nan"),
    "MATLAB": Shape("% made in 2021\n% t, level\n", "  {t}   {x}", JULIAN, LEVEL, "NaN"),
    "no header, Julian days second": Shape("", "4417 {t} {x}", JULIAN, {"column": "3"}),
    "HOBO": Shape(
        '"Plot Title: 20, pond"\n"#","Date Time, GMT-05:00","Temp, °C","Stopped"\n',
        "{k},{t:%m/%d/%y %I:%M:%S %p},{x},",
        HOURS,
        gap="",
    ),
    "Campbell": Shape(
        '"TOA5","pond","CR1000","1234","Std.32","CPU:a.CR1","55","Hourly"\n'
        '"TIMESTAMP","RECORD","AirT"\n"TS","RN","Deg C"\n"","","Avg"\n',
        '"{t}",{k},{x}',
        HOURS,
        gap='"NAN"',
    ),
    "KNMI": Shape(
        "# SOURCE: an institute\n# STN,YYYYMMDD,   HH,level\n\n",
        "  260,{t:%Y%m%d},{t.hour:5},{x:>6}",
        HOURS,
        LEVEL,
        "",
    ),
    "DWD": Shape(
        "STATIONS_ID;MESS_DATUM;TT;eor\n",
        "  44;{t:%Y%m%d%H};{x:>6};eor",
        HOURS,
        {"missing": ["-999"]},
        "-999",
    ),
    "FLUXNET": Shape("TIMESTAMP_START,TA\n", "{t:%Y%m%d%H%M},{x}", MINUTES),
    "SILSO": Shape(
        "",
        "{t:%Y;%m};{t.year}.{t.day_of_year:03};{x:>6}; -1.0;1",
        MONTHS,
        {"column": "4", "missing": ["-1"]},
        "-1.0",
    ),
    "Met Office": Shape(
        "Oxford\nLocation: 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres amsl\n"
        "   yyyy  mm   level    rain\n              degC      mm\n",
        "   {t.year}  {t.month:2}  {x:>6}    62.8*",
        MONTHS,
        LEVEL,
        "---",
    ),
    "POWER": Shape(
        "-BEGIN HEADER-\nDates (month/day/year): 01/09/2021 through 02/21/2021\n"
        "-END HEADER-\nYEAR,DOY,T2M\n",
        "{t.year},{t.day_of_year},{x}",
        DAYS,
    ),
    "a table above the table": Shape(
        "latitude,longitude,elevation\n52.52,13.42,38.0\n\ntime,level\n",
        "{t:%Y-%m-%dT%H:%M},{x}",
        HOURS,
    ),
    "BLS": Shape("Series ID,Year,Period,Value\n", "LNS14,{t.year},M{t:%m},{x}", MONTHS),
    "named months": Shape("Year,Month,level\n", "{t:%Y,%B},{x}", MONTHS),
    "parts in any order": Shape("No,day,month,year,hour,level\n", "{k},{t:%d,%m,%Y,%H},{x}", HOURS),
    "parts by name": Shape("a,b,level\n", "{t:%m,%Y},{x}", MONTHS, {"time": "b,a"}),
    "two-digit parts": Shape("YY MM level\n", "{t:%y %m} {x}", MONTHS),
    "date and hhmm": Shape("date,time,level\n", "{t:%Y%m%d,%H%M},{x}", MINUTES),
    "date and dotted clock": Shape(
        "Date;Time;level;;\n", "{t:%d/%m/%Y;%H.%M.%S};{x};;", HOURS, foot=";;;;\n"
    ),
    "date, named alone": Shape(
        "Date,Time,level\n", "{t:%Y-%m-%d,%H:%M},{x}", HOURS, {"time": "date"}
    ),
    "a time split by a space": Shape("time level\n", "{t} {x}", HOURS),
    "a blank in aligned columns": Shape(
        "date        level  other\n", "{t:%Y-%m-%d}  {x:>5}  {k:5}", DAYS, LEVEL, ""
    ),
    "R, write.csv": Shape('"","date","level"\n', '"{k}",{t:%Y-%m-%d},{x}', DAYS),
    "R, write.table": Shape('"date" "level"\n', '"{k}" "{t}" {x}', HOURS),
    "R, twice": Shape('"","X","t","level"\n', '"{k}",{k},{t},{x}', NUMBERS),
    "pandas, twice": Shape(",Unnamed: 0,date,level\n", "{k},{k}0,{t:%Y-%m-%d},{x}", DAYS, gap=""),
    "pandas, years": Shape(",level\n", "{t},{x}", YEARS.year),
    "pandas, durations": Shape("t,level\n", "{t},{x}", HOURS - HOURS[0]),
    "summaries": Shape(
        "date,level\n", "{t:%Y-%m-%d},{x}", DAYS, foot="Mean,20.1\nMax,25\n\nSource: a, b, c\n"
    ),
    **{
        form: Shape("date\tlevel\n", f"{{t:{form}}}\t{{x}}", times)
        for times, forms in (
            (
                DAYS,
                (
                    "%y/%m/%d",
                    "%y%m%d",
                    "%d%m%Y",
                    "%Y%j",
                    "%Y-%j",
                    "%d%b%Y",
                    "%Y.%m.%d",
                    "%Y年%m月%d日",
                    "%A, %d %B %Y",
                    "%Y-%b-%d",
                ),
            ),
            (MONTHS, ("%b-%y", "%B %y", "%b %Y", "%Y %b", "%Ym%m", "%m/%Y", "%Y%m", "%Y-%m")),
            (
                HOURS,
                (
                    "%d%b%Y:%H:%M:%S",
                    "%a %b %d %H:%M:%S %Y",
                    "%Y%m%dT%H%M%S",
                    "%Y%m%d:%H%M",
                    "%Y-%m-%d %H",
                    "%m/%d/%Y %I %p",
                    "%Y-%m-%d %H:%M EST",
                ),
            ),
            (
                AUTUMN,
                (
                    "%Y-%m-%d %H:%M:%S %Z",
                    "%Y-%m-%dT%H:%M%z",
                    "%a, %d %b %Y %H:%M:%S %z",
                    "%Y/%m/%d %H:%M UTC%z",
                    "%a %b %d %H:%M:%S %Z %Y",
                ),
            ),
            (
                HOURS.tz_localize("UTC"),
                (
                    "%d/%m/%Y %H:%M UTC",
                    "%Y-%m-%d %H:%M:%S.%f GMT",
                    "%Y-%m-%dT%H:%M:%SZ",
                    "%Y-%m-%d %H:%M:%S +0000 UTC",
                ),
            ),
        )
        for form in forms
    },
}


def text_of(shape):
    cells = [shape.gap if k == GAP else f"{x}" for k, x in enumerate(VALUES)]
    rows = (
        shape.row.format(t=t, x=x, k=k)
        for k, (t, x) in enumerate(zip(shape.times, cells, strict=True), 1)
    )
    return shape.head + "".join(f"{row}\n" for row in rows) + shape.foot


@pytest.mark.parametrize("name", SHAPES)
def test_the_times_and_values_are_read_and_every_line_is_accounted_for(read, name):
    shape = SHAPES[name]
    reading = read(text_of(shape), **shape.options)
    np.testing.assert_array_equal(reading.series, np.where(np.arange(40) == GAP, np.nan, VALUES))
    times = shape.times.total_seconds() if shape.times.dtype.kind == "m" else shape.times
    assert (reading.series.index == times).all()
    account = reading.account.to_dict()
    skipped = sum(row["count"] for row in account["skipped_rows"])
    assert account["rows"] + skipped == text_of(shape).count("\n")
    assert (account["missing_values"], account["absent_steps"]) == (1, 4)
