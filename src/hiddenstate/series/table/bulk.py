"""A long, regular file in one call of pandas. `body` reads every other, and decides in doubt."""

import io
import re
import warnings
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from hiddenstate.series.columns.choice import Choice
from hiddenstate.series.options import Options
from hiddenstate.series.source.rows import Source
from hiddenstate.series.source.separators import SPACES
from hiddenstate.series.table.body import Body
from hiddenstate.series.table.layout import Layout
from hiddenstate.series.table.regularity import Span, regular_span
from hiddenstate.series.table.skipped import BLANK, Skipped
from hiddenstate.series.times.calendar import in_order
from hiddenstate.series.times.dates import ISO
from hiddenstate.series.values.column import Column
from hiddenstate.series.values.kinds import GAP_WORDS
from hiddenstate.series.values.numbers import mark_in

LEAST_BYTES = 100_000
_GAPS = [
    *(case(word) for word, case in product(GAP_WORDS, (str.lower, str.upper))),
    *(mark * count for mark, count in product("*-.", range(1, 7))),
    *("NaN", "None", "MM"),
]


def read_in_bulk(source: Source, layout: Layout, choice: Choice, options: Options) -> Body | None:
    """The same as `BodyReader` gives, or None unless every row is of the table's shape."""
    if len(source.text) < LEAST_BYTES or not (span := regular_span(source, layout)):
        return None
    decimal = _decimal_mark(source, layout, choice, options)
    types = _types(layout, choice, decimal)
    frame = _parsed(source.text, span, types, decimal)
    if frame is not None and not _has_sound_dates(frame, types, choice):
        types = {j: object if kind is pd.Timestamp else kind for j, kind in types.items()}
        frame = _parsed(source.text, span, types, decimal)
    if frame is None or len(frame) != span.rows:
        return None
    lines = np.arange(layout.start, layout.start + span.rows)
    columns = {j: Column(layout.names[j], _cells(frame[str(j)], types[j]), lines) for j in types}
    if not _is_as_by_rows(columns, layout, choice):
        return None
    skipped = Skipped()
    skipped.from_line(layout.start, source.rows())
    if span.blank_after:
        skipped.add(BLANK, layout.start + span.rows, span.blank_after)
    return Body(columns, skipped, [])


def _decimal_mark(source: Source, layout: Layout, choice: Choice, options: Options) -> str | None:
    """The mark, if the first rows settle it. A number with the other one then fails to parse."""
    numeric = [j for j in choice.used if layout.kinds[j] == "number"]
    shown = (next(filter(None, map(mark_in, layout.cells(j))), None) for j in numeric)
    marks = set(shown) - {None}
    if options.decimal or len(marks) == 1:
        return options.decimal or marks.pop()
    return "." if source.separator == "," and not marks else None


def _types(layout: Layout, choice: Choice, decimal: str | None) -> dict[int, type]:
    # pandas counts leading zeros among the 17 digits that it reads.
    number = re.compile(rf"[-+]?(?!0*[{decimal}]0{{5}}\d{{12}})\d*[{decimal}]?\d*([eE][-+]?\d+)?")
    parts = choice.clock.parts

    def type_of(j: int) -> type:
        cells = layout.cells(j)
        if (
            parts == {"time": j}
            and j not in (choice.by, *choice.measured)
            and all(map(ISO.fullmatch, cells))
        ):
            # pandas does not read names of zones.
            return object if re.search(r"[A-Z]{2}", cells[0]) else pd.Timestamp
        as_text = j in (choice.by, parts.get("clock"), parts.get("zone")) or decimal is None
        plain = layout.kinds[j] == "number" and all(
            number.fullmatch(c) or c in _GAPS for c in cells
        )
        return float if plain and not as_text else object

    return {**dict.fromkeys(choice.labels, object), **{j: type_of(j) for j in choice.used}}


def _parsed(
    text: bytes, span: Span, types: dict[int, type], decimal: str | None
) -> pd.DataFrame | None:
    # Looking for spaces slows pandas by a third.
    padded = f"{span.separator} ".encode() in text[span.start : span.start + LEAST_BYTES]
    # Columns go by name, since pandas counts numbers among the used ones in some settings only.
    named = {str(j): kind for j, kind in types.items()}
    settings: dict[str, Any] = {
        "names": [str(j) for j in range(span.width)],
        "usecols": list(named),
        "dtype": {name: kind for name, kind in named.items() if kind is not pd.Timestamp},
        "parse_dates": [name for name, kind in named.items() if kind is pd.Timestamp],
        "date_format": "ISO8601",
        "na_values": {name: _GAPS for name, kind in named.items() if kind is float},
        "keep_default_na": False,
        "decimal": decimal or ".",
        "skipinitialspace": padded and span.separator != SPACES,
    }
    stream = io.BytesIO(text)
    stream.seek(span.start)
    try:
        # Dates that pandas cannot read stay text, with a warning.
        with warnings.catch_warnings(action="ignore"):
            return pd.read_csv(stream, sep=span.separator, header=None, nrows=span.rows, **settings)
    except ValueError:
        return None


def _has_sound_dates(frame: pd.DataFrame, types: dict[int, type], choice: Choice) -> bool:
    """pandas takes a bare year or "now" for a date as well, which would be out of order."""
    dates = (frame[str(j)] for j, kind in types.items() if kind is pd.Timestamp)
    return all(d.dtype.kind == "M" and (choice.by is not None or in_order(d)) for d in dates)


def _cells(column: pd.Series, kind: type) -> Any:
    return pd.DatetimeIndex(column) if kind is pd.Timestamp else column.to_numpy(kind)


def _is_as_by_rows(columns: dict[int, Column], layout: Layout, choice: Choice) -> bool:
    """With no time to refuse it, a blank row or a repeated header would pass for a gap."""
    value = columns[choice.value]
    if choice.clock.parts:
        return True
    return value.parsed and (len(layout.kinds) == 1 or not np.isnan(value.cells).any())
