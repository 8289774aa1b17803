"""Tables whose format names their columns: JSON, Parquet and Feather."""

import json
import re
from collections import Counter
from typing import Any, NamedTuple

import pandas as pd

from hiddenstate.series import names
from hiddenstate.series.source.encoding import folded
from hiddenstate.series.source.unpacking import check_size
from hiddenstate.series.values.kinds import TYPED, kind_of

# A log's lines and an ini file start with a bracket too.
_MAY_BE_JSON = re.compile(rb"\s*[\[{]")
_SURELY_JSON = re.compile(rb'\s*(\{\s*["\']|\[\s*[\[{])')
# Comments, or the fence of a Markdown block, above the JSON.
_WRAPPING = re.compile(rb"(?:(?:```|//|#).*\n){1,20}(?=\s*[\[{])")
_NESTED = (
    "this is nested JSON, which is not read: flatten it to a list of records, as "
    "pandas.json_normalize does, or save the table as CSV"
)


class Records(NamedTuple):
    table: pd.DataFrame
    description: str
    passed_over: tuple[str, ...] = ()  # the keys beside the table


def is_arrow(data: bytes) -> bool:
    return data.startswith((b"PAR1\x15", b"ARROW1\0"))


def from_arrow(data: bytes) -> Records:
    name = "Parquet" if data.startswith(b"PAR1") else "Feather"
    try:
        import pyarrow
        from pyarrow import ipc, parquet
    except ImportError:
        raise ValueError(
            f"this is a {name} file, and reading it needs pyarrow: run `pip install pyarrow`, or "
            "save the table as CSV"
        ) from None
    damaged = ValueError(f"the {name} file is damaged, cut short or too large for the memory")
    # Damaged metadata raise errors of every type.
    try:
        stream = pyarrow.BufferReader(data)
        file = parquet.ParquetFile(stream) if name == "Parquet" else ipc.open_file(stream)
        rows = file.metadata.num_rows if name == "Parquet" else 0
    except Exception:
        raise damaged from None
    check_size(0, rows)
    try:
        arrays = file.read() if name == "Parquet" else file.read_all()
        arrays.validate(full=True)
        table = arrays.to_pandas()
    except Exception:
        raise damaged from None
    if table.index.names != [None] or not isinstance(table.index, pd.RangeIndex):
        table = table.reset_index(allow_duplicates=True)
    return Records(table, f"a {name} file")


def from_json(text: bytes, key: str | None) -> Records | None:
    """None if the text is no JSON. `key` chooses among the tables of one object."""
    if wrapping := _WRAPPING.match(text):
        inner = text[wrapping.end() :].rstrip().removesuffix(b"```")
        text = b"\n" * wrapping[0].count(b"\n") + inner
    if not _MAY_BE_JSON.match(text):
        return None
    try:
        documents = _documents(text.decode())
    except RecursionError:
        raise ValueError(_NESTED) from None
    except json.JSONDecodeError as error:
        if not _SURELY_JSON.match(text):
            return None
        raise ValueError(
            f"the JSON is damaged or cut short at line {error.lineno}, column {error.colno}"
        ) from None
    document = documents[0] if len(documents) == 1 else documents
    try:
        if (table := _flat(document)) is None:
            return _with_dates(_wrapped(document, key))
    except UnicodeError:
        raise ValueError("the JSON is damaged: a key holds half of an escaped character") from None
    return _with_dates(Records(table, "JSON" if len(documents) == 1 else "JSON lines"))


def _documents(text: str) -> list[Any]:
    """One, or one for each line. Numbers stay as they are written."""
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_without_repeats
    )
    documents = []
    end = 0
    visible = re.compile(r"\S")
    while start := visible.search(text, end):
        document, end = decoder.raw_decode(text, start.start())
        documents.append(document)
    return documents


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(by_key := dict(pairs)) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the JSON repeats the key {key[:40]!r} in one object: keep one of them")
    return by_key


def _flat(document: Any) -> pd.DataFrame | None:
    """The table in any of the orientations that pandas writes, or None if it is nested."""
    match document:
        case {"schema": {"fields": _}, "data": list(rows)}:
            return _flat(rows)
        case {"data": list(rows)} if document.keys() & {"columns", "index"}:
            return _split(document, rows)
        case dict() if _are(document.values(), list) and _are_plain(document.values()):
            if len(set(map(len, document.values()))) > 1:
                raise ValueError("the JSON's lists differ in length, so they make no table")
            return pd.DataFrame(document, dtype=object)
        case dict() if _are(document.values(), dict) and _are_plain(document.values()):
            inner = next(iter(document.values()))
            # The longer side holds the rows, unless only one side is labelled by times.
            by_row = (_are_labels(document), len(document)) > (_are_labels(inner), len(inner))
            table = pd.DataFrame(document, dtype=object)
            return (table.T if by_row else table).reset_index(allow_duplicates=True)
        case dict() if _are_plain([document]) and _are_labels(document):
            return pd.DataFrame(document.items(), columns=["index", "value"], dtype=object)
        case list() if _are(document, dict) and _are_plain(document):
            return pd.DataFrame(document, dtype=object)
        case list() if _are(document, list) and _are_plain(document):
            headed = all(kind_of(str(cell)) == "text" for cell in document[0])
            return _split({"columns": document[0]} if headed else {}, document[headed:])
        case list() if _are_plain([document]):
            return pd.DataFrame({"value": document}, dtype=object)
    return None


def _split(document: dict[str, Any], rows: list[Any]) -> pd.DataFrame | None:
    """Rows as lists, with their names and labels beside them."""
    rows = [row if isinstance(row, list) else [row] for row in rows]
    width = max(map(len, rows), default=0)
    unnamed = [document.get("name") or f"column {j + 1}" for j in range(width)]
    columns = document.get("columns", unnamed)
    index = document.get("index", [])
    if not _are([columns, index], list) or not _are_plain([columns, index, *rows]):
        return None
    if any(len(row) != len(columns) for row in rows) or len(index) not in (0, len(rows)):
        raise ValueError("the JSON's lists differ in length, so they make no table")
    table = pd.DataFrame(rows, index or None, list(map(str, columns)), dtype=object)
    return table.reset_index(allow_duplicates=True) if index else table


def _wrapped(document: Any, key: str | None) -> Records:
    """A table under one key of an object, as a web service sends it beside its metadata."""
    if not isinstance(document, dict):
        raise ValueError(_NESTED)
    lists = {k: v for k, v in document.items() if isinstance(v, list) and _are_plain([v])}
    longest = max(map(len, lists.values()), default=0)
    columns = {name: cells for name, cells in lists.items() if len(cells) == longest}
    if key is None and len(columns) > 1 and _has_numbers(pd.DataFrame(columns, dtype=object)):
        others = tuple(name for name in document if name not in columns)
        return Records(pd.DataFrame(columns, dtype=object), "JSON", others)
    tables = {}
    for name, value in document.items():
        table = _flat(value) if key is None or folded(key) == folded(name) else None
        if table is not None and len(table) > 1 and _has_numbers(table):
            tables[name] = table
    if not tables:
        raise ValueError(_NESTED if key is None else f"the JSON has no flat table under {key!r}")
    if len(tables) > 1:
        raise ValueError(
            f"the nested JSON holds several tables ({names.listed(tables)}): choose with --sheet"
        )
    name, table = tables.popitem()
    return Records(table, f"JSON, under {name!r}", tuple(key for key in document if key != name))


def _with_dates(records: Records) -> Records:
    """pandas and JavaScript write a date as milliseconds since 1970."""
    table, description = records.table, records.description
    for j, name in enumerate(map(folded, table.columns)):
        timely = name in ("index", "column 1") or names.TIME.fullmatch(name)
        cells = table.iloc[:, j]
        if timely and all(re.fullmatch(r"-?\d{1,13}", str(cell)) for cell in cells):
            counts = cells.astype("int64")
            if 3e10 < counts.abs().max() < 9e12:
                table.isetitem(j, counts.to_numpy().astype("M8[ms]"))
                description = f"{records.description}, with milliseconds since 1970 as dates"
    return records._replace(table=table, description=description)


def _are(items: Any, kind: type) -> bool:
    return len(items) > 0 and all(isinstance(item, kind) for item in items)


def _are_plain(groups: Any) -> bool:
    """Whether no list or object among `groups` holds another."""
    return not any(
        isinstance(cell, dict | list)
        for group in groups
        for cell in (group.values() if isinstance(group, dict) else group)
    )


def _are_labels(keys: dict[str, Any]) -> bool:
    return all(kind_of(key) in TYPED for key in list(keys)[:20])


def _has_numbers(table: pd.DataFrame) -> bool:
    return any(kind_of(str(cell)) == "number" for cell in table[:500].to_numpy().flat)
