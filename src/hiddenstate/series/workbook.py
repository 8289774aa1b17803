"""The cells of an xlsx workbook as text."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

_HEAD_ROWS = 300
_UNREADABLE = "this is a zip file, but not a readable .xlsx workbook"
# A program that writes formulas does not work them out. They would read as empty cells.
_UNCALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


def unpacked_size(content: bytes) -> int:
    try:
        return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    except zipfile.BadZipFile:
        raise ValueError(_UNREADABLE) from None


def rows_of(content: bytes, name: str | None) -> Iterator[list[str]]:
    """Of the named sheet, or of the only one that holds numbers."""
    book = _open(content, values=True)
    if name is None:
        sheets = [s for s in book.worksheets if s.sheet_state == "visible" and _has_numbers(s)]
        problem = "several sheets hold numbers" if sheets else "no sheet holds numbers"
    else:
        sheets = [s for s in book.worksheets if s.title.casefold() == name.casefold()]
        problem = "no such sheet"
    if len(sheets) != 1:
        raise ValueError(f"{problem}: choose among {', '.join(book.sheetnames)} with --sheet")
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = (archive.read(part) for part in archive.namelist() if "worksheets/" in part)
    if not any(map(_UNCALCULATED.search, parts)):
        return (_texts(row) for row in sheets[0].iter_rows(values_only=True))
    formulas = _open(content, values=False)[sheets[0].title]
    return (
        _texts(tuple(map(_value_or_formula, *pair)))
        for pair in zip(sheets[0].iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    )


def _value_or_formula(cell: Any, formula: object) -> object:
    # A formula whose result is empty text has the type "str", and is a gap.
    return formula if cell.value is None and cell.data_type == "n" else cell.value


def _open(content: bytes, values: bool) -> Any:
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        raise ValueError(_UNREADABLE) from None
    for sheet in book.worksheets:
        sheet.reset_dimensions()
    return book


def _has_numbers(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True), _HEAD_ROWS)
    return sum(any(re.match(r"-?\d", text) for text in _texts(row)) for row in rows) > 2


def _texts(row: tuple[object, ...]) -> list[str]:
    # `cells.as_numbers` knows a true number by this form.
    cells = ["" if v is None else f"{v:.17e}" if isinstance(v, float) else str(v) for v in row]
    return cells if any(cells) else []
