"""What a cell holds, and a column of text as numbers."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array

MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "missing",
    "-",
    "--",
    "–",
    "—",
    ".",
    "..",
    "?",
    "#n/a",
    "<na>",
    "nat",
}
MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_NUMBER = re.compile(
    r"\(?[-+−]?(?:[.,]?\d[\d.,'’\s]*(?:e[-+]?\d+)?|inf|infinity)[-)]?", re.IGNORECASE
)
DAY_AND_MONTH = re.compile(r"\d{1,2}([-/.])\d{1,2}\1(\d{4}|\d{2})\b(.*)")
QUARTER = re.compile(r"(\d{4})[- /]?q([1-4])|(?:q([1-4])|([1-4])q)[- /]?(\d{4})", re.IGNORECASE)
WEEK = re.compile(r"\d{4}-?W\d\d")
_UNIT = re.compile(r"[$€£¥₹%]")
# How a workbook's true numbers are passed on, so that no reading of separators can mistake them.
_EXACT = re.compile(r"-?\d\.\d{17}e[-+]\d+")
CLOCK = re.compile(r"\d{1,2}:\d{2}(:\d{2}(\.\d+)?)?")
_DATE = re.compile(
    rf"\d{{4}}(?:[-/m]\d{{1,2}}(?:[-/]\d{{1,2}}.*)?|\.\d{{1,2}}\.\d{{1,2}}(?!\d).*)|\d{{1,2}}[-/]\d{{4}}"
    rf"|(?:\w+day,? |\w{{3}}, )?(?:\d{{1,4}}(?:st|nd|rd|th)?[-/. ]*)?"
    rf"{MONTH}[-/., ]*\d[\d\s:,./apmsthndr-]*|\d{{4}}[- ]{MONTH}",
    re.IGNORECASE,
)


class Column(NamedTuple):
    name: str
    cells: list[str]
    lines: Sequence[int]

    def fault(self, place: int, problem: str) -> ValueError:
        return ValueError(
            f"line {self.lines[place]}, column {self.name!r}: {self.cells[place][:40]!r} {problem}"
        )


def kind_of(cell: str) -> str:
    """One of "missing", "date", "number" and "text"."""
    cell = cell.strip()
    if cell.casefold() in MISSING:
        return "missing"
    if any(pattern.fullmatch(cell) for pattern in (_DATE, DAY_AND_MONTH, QUARTER, WEEK, CLOCK)):
        return "date"
    return "number" if _NUMBER.fullmatch(_UNIT.sub("", cell, 1).strip()) else "text"


def as_numbers(
    column: Column, separator: str, decimal: str | None, others: Sequence[str] = ()
) -> Array:
    """`others` are cells of the file's other numeric columns, which may show the decimal mark."""
    decimal = decimal or _decimal_mark(column, separator, others)
    group = "," if decimal == "." else "."
    grouped = re.compile(
        rf"[-+]?\d{{1,3}}(?:[{group}'’ ]\d{{2,3}})*[{group}'’ ]\d{{3}}(?:[{decimal}]\d*)?"
    )

    units: set[str] = set()

    def read(place: int, cell: str) -> float:
        if _EXACT.fullmatch(cell):
            return float(cell)
        units.update(_UNIT.findall(cell))
        if len(units) > 1:
            raise column.fault(place, "is in another unit than an earlier cell")
        text = unicodedata.normalize("NFKC", _UNIT.sub("", cell)).strip().replace("−", "-")
        if text.casefold() in MISSING:
            return np.nan
        if negative := re.fullmatch(r"\((\d.*)\)|(\d.*)-", text):
            text = f"-{negative[1] or negative[2]}"
        if grouped.fullmatch(text):
            text = re.sub(rf"[{group}'’ ]", "", text)
        try:
            if group not in text and "_" not in text:
                return float(text.replace(",", "."))
        except ValueError:
            pass
        if text.startswith("="):
            raise column.fault(
                place, "is a formula with no value: save the file from a spreadsheet"
            )
        raise column.fault(
            place, f"is not a number with the decimal mark {decimal!r}. Write a gap as NA"
        )

    values = np.empty(len(column.cells))
    for place, cell in enumerate(column.cells):
        try:
            values[place] = float("?" if group in cell or "_" in cell else cell.replace(",", "."))
        except ValueError:
            values[place] = read(place, cell)
    if np.isinf(values).any():
        raise column.fault(int(np.isinf(values).argmax()), "is infinite. Write a gap as NA")
    return values


def _decimal_mark(column: Column, separator: str, others: Sequence[str]) -> str:
    """1,234 and 1.234 may each be a thousand or one. Any other cell with a mark settles it."""
    unsure = None
    for place, cell in enumerate(column.cells):
        if mark := _mark_in(cell):
            return mark
        if (
            unsure is None
            and ("," in cell or "." in cell)
            and cell.strip().casefold() not in MISSING
        ):
            unsure = place
    if unsure is None:
        return "."
    if mark := next(filter(None, map(_mark_in, others)), None):
        return mark
    hundreds = any(
        re.fullmatch(r"-?\d{3}", _UNIT.sub("", cell).strip()) for cell in column.cells[:10_000]
    )
    if "." in column.cells[unsure] and separator != ";" and (separator == "," or not hundreds):
        return "."
    if "," in column.cells[unsure] and hundreds and separator == ",":
        return "."
    raise column.fault(
        unsure, "may have a decimal mark or a thousands separator: pass --decimal . or --decimal ,"
    )


def _mark_in(cell: str) -> str | None:
    if "," not in cell and "." not in cell:
        return None
    cell = _UNIT.sub("", cell)
    marks = re.findall(r"[.,]", cell)
    if not re.search(r"\d", cell) or re.fullmatch(r"\s*[-+−(]?[1-9]\d{0,2}[.,]\d{3}[-)]?\s*", cell):
        return None
    repeated = len(marks) > 1 and len(set(marks)) == 1
    return {".": ",", ",": "."}[marks[0]] if repeated else marks[-1]
