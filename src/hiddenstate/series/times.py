"""A column of text as times. Day and month are never guessed."""

import re
import warnings

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from hiddenstate.core.arrays import Array
from hiddenstate.series.cells import (
    CLOCK,
    DAY_AND_MONTH,
    MONTH,
    QUARTER,
    WEEK,
    Column,
    as_numbers,
    kind_of,
)

_CENTURY = "is out of order, and its year has two digits: write the century"


def as_time_index(
    column: Column, separator: str, decimal: str | None, day_first: bool | None
) -> pd.Index:
    first = next((cell.strip() for cell in column.cells if kind_of(cell) != "missing"), "")
    if kind_of(first) == "number":
        index = _numeric_times(column, separator, decimal)
    else:
        index = _dates(column, pd.Index(column.cells).str.strip(), first, day_first)
    if index.hasnans:
        raise column.fault(
            int(index.isna().argmax()),
            "is not a time in a known spelling, such as 2024-01-31 14:00, or is unlike the first",
        )
    if not index.is_unique:
        problem = (
            "is a repeated time. Keep one row for it, or pass --time none to take rows as steps"
        )
        raise column.fault(int(index.duplicated().argmax()), problem)
    return index.rename(column.name)


def _numeric_times(column: Column, separator: str, decimal: str | None) -> pd.Index:
    values = as_numbers(column, separator, decimal)
    if (months := _dotted_months(values)) is not None:
        return months
    if not ((values == np.round(values)) & (np.abs(values) < 2**53)).all():
        return pd.Index(values)
    whole = pd.Index(values.astype(np.int64))
    for form, least, most in (("%Y%m%d", 17000101, 22001231), ("%Y%m", 170001, 220012)):
        if least <= values.min() and values.max() <= most:
            dates = pd.to_datetime(whole.astype(str), format=form, errors="coerce")
            return whole if dates.hasnans else dates
    return whole


def _dotted_months(values: Array) -> pd.Index | None:
    """2010.01 to 2010.12. A decimal year would go on to 2010.13."""
    years, months = np.divmod(np.round(100 * values), 100)
    if (
        np.allclose(100 * values, np.round(100 * values), rtol=0, atol=1e-6)
        and ((years >= 1700) & (years <= 2200)).all()
        and np.ptp(years) > 0
        and set(months) == set(range(1, 13))
    ):
        return pd.PeriodIndex(
            [f"{y:.0f}-{m:02.0f}" for y, m in zip(years, months, strict=True)], freq="M"
        )
    return None


def _dates(column: Column, texts: pd.Index, first: str, day_first: bool | None) -> pd.Index:
    def parse(form: str | None, **order: bool) -> pd.DatetimeIndex:
        zoned = bool(re.search(r":\d\d(\.\d+)?\s*(Z|UTC|[-+]\d\d:?\d\d)$", first))
        return pd.to_datetime(
            texts, format=form, errors="coerce", utc=zoned, dayfirst=order.get("day_first", False)
        )

    if QUARTER.fullmatch(first):
        found = [QUARTER.fullmatch(text) for text in texts]
        return pd.PeriodIndex(
            [m and f"{m[1] or m[5]}Q{m[2] or m[3] or m[4]}" for m in found], freq="Q"
        )
    if WEEK.fullmatch(first):
        return pd.to_datetime(texts.str.replace("-", "") + "1", format="%GW%V%u", errors="coerce")
    if CLOCK.fullmatch(first):
        whole = texts.where(texts.str.count(":") > 1, texts + ":00")
        return _rising(
            column,
            pd.to_timedelta(whole, errors="coerce").total_seconds(),
            "crosses midnight: add the date",
        )
    if parts := DAY_AND_MONTH.fullmatch(first):
        return _day_and_month(column, texts, parts, day_first)
    if re.fullmatch(r"\d{4}M\d{1,2}", first):
        return parse("%YM%m")
    if re.fullmatch(rf"{MONTH}[- ]\d\d", first, re.IGNORECASE):
        return _rising(column, parse(f"%b{first[-3]}%y"), _CENTURY)
    with warnings.catch_warnings(action="ignore"):
        dates = parse(
            "ISO8601" if re.match(r"\d{4}-\d", first) else guess_datetime_format(first) or "mixed"
        )
        dates = (
            parse("mixed") if dates.hasnans and re.search(MONTH, first, re.IGNORECASE) else dates
        )
    return dates if re.search(r"\d{4}", first) else _rising(column, dates, _CENTURY)


def _day_and_month(
    column: Column, texts: pd.Index, first: re.Match[str], day_first: bool | None
) -> pd.Index:
    mark, year = first[1], "%Y" if len(first[2]) == 4 else "%y"
    split = texts.str.extract(r"^([\d/.-]+),?\s*(.*)$")
    clock = pd.to_datetime(
        ("2000-01-01 " + split[1]).str.strip(), format="mixed", errors="coerce"
    ) - pd.Timestamp("2000-01-01")
    readings = {
        order: pd.DatetimeIndex(
            pd.to_datetime(split[0], format=mark.join([*fields, year]), errors="coerce") + clock
        )
        for order, fields in ((True, ("%d", "%m")), (False, ("%m", "%d")))
        if day_first in (None, order)
    }
    dates, *others = sorted(readings.values(), key=lambda reading: int(np.sum(reading.isna())))
    if others and not others[0].hasnans and (differ := dates != others[0]).any():
        raise column.fault(
            int(differ.argmax()),
            "may have the day or the month first: pass --day-first or --month-first",
        )
    return dates if year == "%Y" else _rising(column, dates, _CENTURY)


def _rising(column: Column, index: pd.Index, problem: str) -> pd.Index:
    """For times that wrap around, where sorting them would be wrong."""
    if not (index.hasnans or index.is_monotonic_increasing or index.is_monotonic_decreasing):
        raise column.fault(int((index[1:] < index[:-1]).argmax()) + 1, problem)
    return index
