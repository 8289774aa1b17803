"""The rows that name the columns, in a comment or not."""

import re

from hiddenstate.series.names import TIME
from hiddenstate.series.source.encoding import folded
from hiddenstate.series.source.rows import COMMENT_MARKS
from hiddenstate.series.source.separators import SPACES
from hiddenstate.series.source.spacing import names_in
from hiddenstate.series.table.head import Head
from hiddenstate.series.times.spelling import is_clock
from hiddenstate.series.values.kinds import TYPED, kind_of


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
    """The data start at the first row that is like the rest. Titles above are skipped."""
    start = _first_clean_row(table)
    above = [k for k in range(start) if table.is_filled(k)]
    headed = [k for k in above if table.has_text(k) and not table.has_data(k)]
    if all(map(table.is_title, headed)):
        headed = _with_numbers_for_names(table, above, start) or headed
    # What lies between the names and the first clean row is data, to be read or refused.
    start = headed[-1] + 1 if headed else next(iter(above), start)
    block = [k for k in headed if all(i in headed or _is_rule(table, i) for i in range(k, start))]
    if len(table.typed) == 1 and len(block) > 1 and _is_spoilt_data(table, block[-1]):
        start = block.pop()
    if separator == SPACES:
        # A sentence falls into words too, but seldom into one for each column.
        block = [k for k in block if table.usual - 1 <= len(table.rows[k]) <= table.widest + 1]
        block = [k for k in block if set(range(k, block[-1])) <= set(block)]
    return block, start


def _first_clean_row(table: Head) -> int:
    for k in range(len(table.rows)):
        if table.is_clean(k):
            return k
    texts = [cell for row in table.rows for cell in row if kind_of(cell) == "text"]
    example = f": see {texts[-1][:40]!r}" if texts else ""
    raise ValueError(f"no row holds only numbers and dates where the others do{example}")


def _is_spoilt_data(table: Head, k: int) -> bool:
    """Whether a row under the names is a first value with words in it, such as `about 3`."""
    cell = table.rows[k][table.typed[0]]
    is_sentence = re.search(r"[^\W\d]{2}.* .* ", cell)
    return bool(re.search(r"\d", cell)) and not is_sentence and not _are_widths(table.rows[k])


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
    """A row of names that is one short, with a name for the column that by custom has none."""
    dense = [j for j in range(table.usual) if not table.is_sparse(j)]
    if len(names) < (1 if separator == SPACES else 2) or dense[-1:] != [len(names)]:
        return names
    row = next(table.rows[k] for k in reversed(range(len(table.rows))) if table.is_clean(k))
    if separator == SPACES:
        # A space splits one written time into its date and its clock.
        for j in range(1, table.usual):
            if table.kinds[j - 1] == "date" and is_clock(row[j]):
                return [*names[:j], "clock", *names[j:]]
    # R gives the rows' names no heading. With commas, the extra cell may be a number's decimals.
    labelled = row[0].strip().isdecimal() or table.kinds[0] == "text"
    shifted = (
        separator != ","
        and table.kinds[len(names)] in TYPED
        and not TIME.fullmatch(folded(names[0]))
    )
    return ["", *names] if labelled and (table.kinds[1] == "date" or shifted) else names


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
