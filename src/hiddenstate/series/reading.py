"""One series from a CSV, TSV or xlsx file."""

import csv
import re
from array import array
from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from hiddenstate.core.progress import progress
from hiddenstate.series.cells import MISSING, Column, as_numbers, kind_of
from hiddenstate.series.layout import Layout, layout_of
from hiddenstate.series.rows import read_rows
from hiddenstate.series.times import as_time_index

_HEAD_ROWS = 300
_SUMMARY = re.compile(r"\s*(grand )?(totals?|sum|summe|mean|average)\b", re.IGNORECASE)


class Reading(NamedTuple):
    series: pd.Series
    timed: bool  # the index comes from a column of the file
    notes: tuple[str, ...]


def read_series(
    path: Path,
    *,
    column: str | None = None,
    time: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Reading:
    try:
        rows, separator = read_rows(path, encoding, sheet, decimal)
        head = list(islice(rows, _HEAD_ROWS))
        layout = layout_of(head)
        value, clock = layout.choose(column, time)
        (values, times), notes = _collect(chain(head[layout.start :], rows), layout, value, clock)
    except UnicodeError:
        raise ValueError("the text is not in the expected encoding: pass --encoding") from None
    except csv.Error as error:
        raise ValueError(f"the file's quotes or separators are broken: {error}") from None
    others = [
        row[j]
        for row in layout.sample
        for j, kind in enumerate(layout.kinds)
        if kind == "number" and j != clock
    ]
    numbers = as_numbers(values, separator, decimal, others)
    index = None if clock is None else as_time_index(times, separator, decimal, day_first)
    return Reading(pd.Series(numbers, index, name=values.name), clock is not None, notes)


def _collect(
    rows: Iterable[list[str]], layout: Layout, value: int, clock: int | None
) -> tuple[tuple[Column, Column], tuple[str, ...]]:
    """The two columns' cells, with the line that each came from."""
    values: list[str] = []
    times: list[str] = []
    lines, blank, last, width = array("q"), [], [""], len(layout.kinds)
    for line, row in enumerate(progress(rows, "reading"), start=layout.start + 1):
        if len(row) != width or not row[value].strip():
            # In a file of one column, "" is an empty cell, and nothing at all is a blank line.
            if not any(map(str.strip, row)) and not (width == 1 and row == [""]):
                blank.append(line)
                continue
            if any(map(str.strip, row[width:])):
                raise ValueError(
                    f"line {line} has more cells than the table has columns: "
                    "a number with a comma needs quotes"
                )
            row = row + [""] * (width - len(row))
        if clock is not None and not row[clock] and row[value].strip().casefold() in MISSING:
            continue
        values.append(row[value])
        lines.append(line)
        if clock is not None:
            times.append(row[clock])
        last = row
    notes = []
    while times and kind_of(times[-1]) == "text" and not values[-1].strip():
        del values[-1], times[-1], lines[-1]  # a footnote
        last = times[-1:]
    if any(map(_SUMMARY.match, last)):
        notes.append(f"Line {lines.pop()} looks like a total, and was left out.")
        del values[-1:], times[-1:]
    if inner := [line for line in blank if clock is None and lines and lines[0] < line < lines[-1]]:
        notes.append(
            f"Blank lines were skipped ({len(inner)}, from line {inner[0]}). "
            "If they are gaps, write NA in them."
        )
    time_name = "" if clock is None else layout.names[clock]
    return (Column(layout.names[value], values, lines), Column(time_name, times, lines)), tuple(
        notes
    )
