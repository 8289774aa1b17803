"""A column of written dates as times. The order of day, month and year is never guessed."""

import math
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from hiddenstate.series.options import Options
from hiddenstate.series.times import calendar, spelling
from hiddenstate.series.times.calendar import Stamps, Times, for_each, in_order
from hiddenstate.series.values.column import Column

ISO = re.compile(rf"(\d{{4}}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?) ?({spelling.ZONE})")
_ORDERS = {"day": "day, month, year", "month": "month, day, year", "year": "year, month, day"}
_NO_FIELDS = (math.nan,) * 3


def written_times(column: Column, options: Options) -> Times:
    if isinstance(dates := column.cells, pd.DatetimeIndex):
        if dates.tz is None or options.working_days:
            return Times(dates.tz_localize(None), "ISO dates")
        # pandas parses a column whole only if it has one offset.
        offsets = np.broadcast_to(spelling.offset_of(f"{dates[0]:%z}"), len(dates))
        return Times(dates.tz_convert("UTC"), "ISO dates, in UTC", offsets)
    first = column.text(0)
    if spelling.QUARTER.fullmatch(first):
        return Times(calendar.quarters_of(*for_each(column.cells, _quarter).T), "quarters")
    if spelling.WEEK.fullmatch(first):
        mondays = calendar.mondays_of(*for_each(column.cells, _week).T)
        return Times(pd.DatetimeIndex(mondays), "ISO weeks")
    stamps, zones, name = _iso(column) or _any_spelling(column, options)
    if stamps.dtype.kind == "f":
        return Times(pd.Index(stamps), name)
    return calendar.in_zones(stamps, zones, name, options.working_days)


def _quarter(text: str) -> tuple[float, float]:
    match = spelling.QUARTER.fullmatch(text.strip())
    return (int(match[1] or match[5]), int(match[2] or match[3] or match[4])) if match else (0, 0)


def _week(text: str) -> tuple[float, float]:
    match = spelling.WEEK.fullmatch(text.strip())
    return (int(match[1]), int(match[2])) if match else (0, 0)


def _iso(column: Column) -> tuple[Any, Any, str] | None:
    """The quick way, for a column that pandas reads whole once the zones are cut off."""
    cells, zones = column.cells, [""]
    if not (first := ISO.fullmatch(cells[0])):
        return None
    if first[2]:
        cut = first.end(1)
        codes, ends = pd.factorize(np.array([cell[cut:] for cell in cells], dtype=object))
        names = np.array([end.strip() for end in ends], dtype=object)
        if ":" not in first[1] or not all(re.fullmatch(spelling.ZONE, name) for name in names):
            return None
        zones = names if len(names) == 1 else names[codes]  # type: ignore[assignment]
        cells = np.array([cell[:cut] for cell in cells], dtype=object)
    try:
        with warnings.catch_warnings(action="error"):
            index = pd.to_datetime(cells, format="ISO8601", cache=False)
    except (ValueError, Warning):
        return None
    # pandas also takes a bare year, and the words "now" and "today".
    if index.tz or min(map(len, cells)) < 10:
        return None
    return index.to_numpy(), zones, "ISO dates"


def _any_spelling(column: Column, options: Options) -> tuple[Any, Any, str]:
    codes, distinct = pd.factorize(column.cells)
    pieces = np.array([spelling.split_time(text) for text in distinct], dtype=object)
    dates, zones = pieces[codes, 0], pieces[codes, 2]
    seconds = for_each(pieces[:, 1], spelling.seconds_of)[codes]
    if pieces[0, 1] and not math.isnan(spelling.days_counted(dates[0])):
        seconds += 86400 * for_each(dates, spelling.days_counted)
        seconds[(pieces[:, 1] == "")[codes]] = np.nan
        if not (options.by or np.isnan(seconds).any() or in_order(seconds)):
            raise column.fault(_first_turn(seconds), "crosses midnight: add the date")
        return seconds, zones, "clock times, in seconds"
    days, name = days_in(column._replace(cells=dates), options)
    return calendar.later(days, np.where(seconds <= 86400, seconds, np.nan)), zones, name


def days_in(column: Column, options: Options) -> tuple[Stamps, str]:
    """The days that a column of dates without clocks names, and how they are spelled."""
    codes, distinct = pd.factorize(column.cells)
    fields = [_fields(date) for date in distinct]
    orders = list(fields[0])
    if options.date_order in orders:
        orders = [options.date_order]
    short = not re.search(r"\d{4}", distinct[0])
    readings = {}
    for order in orders:
        year, month, day = np.array([by_order.get(order, _NO_FIELDS) for by_order in fields])[
            codes
        ].T
        if short:
            year = calendar.with_century(np.where(year < 100, year, np.nan))
        by_number = order == "year and its day"
        readings[order] = (
            calendar.days_of_year(year, day) if by_number else calendar.days_of(year, month, day)
        )
    if not readings:
        return np.full(len(codes), calendar.NO_TIME), ""
    order = _settled(column, readings, options.by is not None)
    days = readings[order]
    if short and not (options.by or options.date_order or np.isnat(days).any() or in_order(days)):
        raise column.fault(
            _first_turn(days),
            "is out of order, and its year has two digits: write the century, or pass "
            "--day-first, --month-first or --year-first, or --by for several series",
        )
    return days, _ORDERS.get(order, order) + (", with two-digit years" if short else "")


def _fields(date: str) -> dict[str, tuple[float, float, float]]:
    """The year, month and day under each order that the spelling allows."""
    if re.fullmatch(r"\d{8}", date):
        date = f"{date[:4]}-{date[4:6]}-{date[6:]}"
    words = spelling.date_words(date)
    numbers = [float(word) if word.isdecimal() else spelling.month_named(word) for word in words]
    shape = "".join(
        "M" if word.isalpha() else "Y" if len(word) == 4 else "j" if len(word) > 2 else "n"
        for word in words
    )
    a, b, c = [*numbers, 1, 1, 1][:3]
    match shape:
        case "Ynn":
            return {"year": (a, b, c)}
        case "nnY":
            return {"day": (c, b, a), "month": (c, a, b)}
        case "nnn":
            return {"day": (c, b, a), "month": (c, a, b), "year": (a, b, c)}
        case "nMn":
            return {"day": (c, b, a), "year": (a, b, c)}
        case "YMn" | "YM":
            return {"named months": (a, b, c)}
        case "nMY":
            return {"named months": (c, b, a)}
        case "MnY" | "Mnn":
            return {"named months": (c, a, b)}
        case "MY" | "Mn":
            return {"named months": (b, a, 1)}
        case "Yn":
            return {"year and month": (a, b, 1)}
        case "nY":
            return {"month and year": (b, a, 1)}
        case "Yj":
            return {"year and its day": (a, 1, b)}
    return {}


def _settled(column: Column, readings: dict[str, Stamps], grouped: bool) -> str:
    """The one order under which the column makes sense."""
    faults = {order: int(np.isnat(days).sum()) for order, days in readings.items()}
    if min(faults.values()):
        return min(faults, key=faults.__getitem__)
    valid = [order for order in readings if not faults[order]]
    others = [order for order in valid if order != "year"]
    if "year" in valid and others:
        # 21/01/09 and 21/01/10 may be a year apart, but only 09/01/21 and 10/01/21 usually are not.
        closer = all(_typical_step(readings["year"]) < _typical_step(readings[o]) for o in others)
        year_runs = in_order(readings["year"])
        others_run = any(in_order(readings[o]) for o in others)
        if year_runs and not others_run:
            valid = ["year"]
        elif not closer or not (year_runs or grouped):
            valid = others
    for order in valid[1:]:
        if (differ := readings[order] != readings[valid[0]]).any():
            raise column.fault(
                int(differ.argmax()),
                f"may have the {' or the '.join(valid)} first: pass "
                + " or ".join(f"--{order}-first" for order in valid),
            )
    return valid[0]


def _typical_step(days: Stamps) -> float:
    steps = np.abs(np.diff(days.astype(np.int64)))
    return float(np.median(steps[steps > 0])) if steps.any() else 0


def _first_turn(times: Any) -> int:
    return int((times[1:] < times[:-1]).argmax()) + 1
