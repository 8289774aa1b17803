"""The cells of a file as text, row by row, whatever its encoding and separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from hiddenstate.series import workbook

MAX_ROWS = 30_000_000
MAX_BYTES = 1_500_000_000
_HEAD_LINES = 300
_SEPARATORS = ("\t", ";", "|", ",")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]


class Rows(NamedTuple):
    cells: Iterator[list[str]]  # an empty list is a blank line
    separator: str  # empty for a workbook


def read_rows(
    path: Path, encoding: str | None = None, sheet: str | None = None, decimal: str | None = None
) -> Rows:
    _check_size(path.stat().st_size)
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    _check_size(len(content))
    if content.startswith(b"PK\x03\x04"):
        _check_size(workbook.unpacked_size(content))
        return Rows(workbook.rows_of(content, sheet), "")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or protected Excel file: save it as .xlsx or CSV")
    if sheet is not None:
        raise ValueError("--sheet is for .xlsx files, and this one is text")
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_ROWS + _HEAD_LINES:
        raise ValueError(f"the file has more than {MAX_ROWS:,} rows, which is the limit")
    encoding = encoding or _encoding_of(content)

    def lines() -> io.TextIOWrapper:
        try:
            return io.TextIOWrapper(io.BytesIO(content), encoding, newline="")
        except LookupError:
            raise ValueError(f"there is no encoding {encoding!r}") from None

    head = list(islice(lines(), _HEAD_LINES))
    if any("\0" in line for line in head):
        raise ValueError("this is not a text file or a workbook; if it is text, pass --encoding")
    separator = _separator_of(head, decimal)
    if separator == " ":
        return Rows((line.split() for line in lines()), separator)
    # With one column, a line of spaces must stay apart from an empty cell.
    several = any(separator in line for line in head)
    return Rows(
        csv.reader(lines(), delimiter=separator, skipinitialspace=several, strict=True), separator
    )


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"the file holds more than {MAX_BYTES / 1e9:g} GB, which is the limit")


def _encoding_of(content: bytes) -> str:
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        if not content.isascii():
            content.decode("utf-8")
    except UnicodeDecodeError:
        # Only names depend on the code page. Latin ones have a few accents; other scripts, runs.
        if words := re.findall(rb"[\x80-\xff]{3,}", content[:100_000]):
            import charset_normalizer

            if best := charset_normalizer.from_bytes(
                b" ".join(words), cp_isolation=_CODE_PAGES
            ).best():
                return best.encoding
        return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"
    return "utf-8"


def _separator_of(head: list[str], decimal: str | None) -> str:
    """The first that splits most lines. The comma comes last, since it is also a decimal mark."""
    if head and (declared := re.fullmatch(r'"?sep=(.)"?\s*', head[0], re.IGNORECASE)):
        return declared[1]
    lines = [line for line in head if line.strip()]
    for separator in _SEPARATORS:
        widths = Counter(map(len, csv.reader(lines, delimiter=separator, skipinitialspace=True)))
        if widths and 2 * sum(count for width, count in widths.items() if width > 1) > len(lines):
            return ";" if separator == "," and _commas_are_in_numbers(lines, decimal) else separator
    # Spaces split columns, unless they group the digits of one number.
    split = [line for line in lines if re.fullmatch(r"\s*[-+.\deE]+(\s+([-+.\deE]+|NA))+\s*", line)]
    grouped = all(re.fullmatch(r"\s*-?\d{1,3}(\s\d{3})+(\.\d+)?\s*", line) for line in split)
    return " " if 2 * len(split) > len(lines) and not grouped else ","


def _commas_are_in_numbers(lines: list[str], decimal: str | None) -> bool:
    """Whether lines such as 12,5 are one column. A header settles it, as do rising times."""
    pairs = [line for line in lines if re.fullmatch(r"\s*-?[\d.]+(,\d+)+(\.\d+)?\s*", line)]
    named = [
        line
        for line in lines
        if re.search(r"[^\W\deE]{3}|^[^\W\d]|^,", line) and not line.upper().startswith("NA")
    ]
    if 2 * len(pairs) <= len(lines):
        return False
    if named:
        return "," not in "".join(named)
    whole = [re.fullmatch(r"\s*(-?\d+),\d+\s*", line) for line in pairs]
    if decimal or not all(whole):
        return decimal == ","
    firsts = [int(found[1]) for found in whole if found]
    if sorted(set(firsts)) not in (firsts, firsts[::-1]):
        raise ValueError(
            f"{pairs[0].strip()!r} may be one number or two columns: pass --decimal , for one "
            "number, or --decimal . for two columns"
        )
    return False
