"""The rows that name the columns, in a comment or not."""

import re

from hiddenstate.series.names import TIME
from hiddenstate.series.source.encoding import folded
from hiddenstate.series.source.rows import COMMENT_MARKS
from hiddenstate.series.source.separators import SPACES
from hiddenstate.series.source.spacing import names_in
from hiddenstate.series.table.head import Head
from hiddenstate.series.times.spelling import is_clock
from hiddenstate.series.values.kinds import TYPED


def header_of(table: Head, separator: str) -> tuple[list[list[str]], int]:
    """The rows of names and units, and the first row of data."""
    block, start = _header_rows(table, separator)
    headings = [_completed(table.rows[k], table, separator) for k in block]
    if all(map(table.is_title, block)):
        first = table.lines[min(start, len(table.lines) - 1)]
        comments = [text for line, text in table.comments.items() if line < first]
        headings = _in_comments(comments, table, separator) or headings
    _check_named(headings, table)
    return headings, start


def _header_rows(table: Head, separator: str) -> tuple[list[int], int]:
    """The rows of names, and the first row of data."""
    rows = range(len(table.rows))
    start = next((k for k in rows if table.is_clean(k)), None)
    if start is None:
        texts = [
            cell
            for k in rows
            for cell, kind in zip(table.rows[k], table.cells[k], strict=True)
            if kind == "text"
        ]
        example = (
            f": see {texts[-1][:40]!r}. If it stands for a gap, pass it to --missing"
            if texts
            else ""
        )
        raise ValueError(f"no row holds only numbers and dates where the others do{example}")
    above = [k for k in range(start) if table.is_filled(k)]
    headed = [k for k in above if table.has_text(k) and not table.has_data(k)]
    if all(map(table.is_title, headed)):
        headed = _with_numbers_for_names(table, above, start) or headed
    # What lies between the names and the first clean row is data, to be read or refused.
    start = headed[-1] + 1 if headed else next(iter(above), start)
    block = [k for k in headed if all(i in headed or _is_rule(table, i) for i in range(k, start))]
    if len(table.typed) == 1 and len(block) > 1:
        last = table.rows[block[-1]][table.typed[0]]
        if (
            re.search(r"\d", last)
            and not re.search(r"[^\W\d]{2}.* .* ", last)
            and not _are_widths(table.rows[block[-1]])
        ):
            start = block.pop()
    if separator == SPACES:
        block = [k for k in block if table.usual - 1 <= len(table.rows[k]) <= table.widest + 1]
    return block, start


def _with_numbers_for_names(table: Head, above: list[int], start: int) -> list[int]:
    """Names such as `date,2020`, and the `,0` of a pandas Series."""
    row = table.rows[start]
    if len(row) > 1 and row == ["", *map(str, range(len(row) - 1))] and table.kinds[0] in TYPED:
        return [start]
    named = [k for k in above if not table.is_title(k) and len(table.rows[k]) >= table.usual]
    return [k for k in named[:1] if len(table.typed) > 1 and table.found(k)[0][0] == "text"]


def _is_rule(table: Head, k: int) -> bool:
    return table.is_filled(k) and set(table.cells[k]) == {"missing"}


def _are_widths(row: list[str]) -> bool:
    """The line of formats in the USGS's files, such as 5s 20d 14n."""
    return len(row) > 1 and all(re.fullmatch(r"\d+[sdn]", cell) for cell in row)


def _completed(names: list[str], table: Head, separator: str) -> list[str]:
    """A row of names, with a blank for a column that by custom has none."""
    dense = [j for j in range(table.usual) if not table.is_sparse(j)]
    if len(names) < 2 - (separator == SPACES) or not dense or len(names) > dense[-1]:
        return names
    last = next(table.rows[k] for k in reversed(range(len(table.rows))) if table.is_clean(k))
    if len(names) == dense[-1]:
        # A space splits one written time into its date and its clock.
        for j in range(1, len(last) * (separator == SPACES)):
            if table.kinds[j - 1] == "date" and is_clock(last[j]):
                return [*names[:j], "clock", *names[j:]]
        # R names no column of row numbers.
        shifted = len(last) > 1 and (
            table.kinds[1] == "date" or not TIME.fullmatch(folded(names[0]))
        )
        if (
            last[0].strip().isdecimal()
            and shifted
            and (separator != "," or table.kinds[1] == "date")
        ):
            return ["", *names]
    return names


def _check_named(headings: list[list[str]], table: Head) -> None:
    """Numbers beyond the header's end may be the decimals of the column before."""
    named = max(map(len, headings), default=0)
    beyond = [j for j in range(named, table.usual) if not table.is_sparse(j)]
    if named > 1 and any(table.kinds[j] != "text" for j in beyond):
        raise ValueError(
            "the rows have more cells than the header has names: name every column, "
            "and put a number with a comma in quotes"
        )


def _in_comments(comments: list[str], table: Head, separator: str) -> list[list[str]]:
    """The last run of comments that have a name for each column."""
    block: list[list[str]] = []
    for comment in reversed(comments[-50:]):
        text = comment.lstrip(COMMENT_MARKS)
        names = [name.strip(' "') for name in text.split(separator)]
        if separator == SPACES or not table.usual <= len(names) <= table.widest:
            names = names_in(text, table.usual) or names_in(text, table.widest)
        is_prose = any(
            name.endswith((":", "=")) or not re.search(r"[^\W\d]|^$|%", name) for name in names
        )
        if any(names) and not is_prose:
            block.insert(0, names)
        elif block:
            break
    return block[-1:] if table.usual == 1 else block
