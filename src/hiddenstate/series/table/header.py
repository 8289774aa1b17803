"""The rows that name the columns, in a comment or not."""

import re
from bisect import bisect

from hiddenstate.series.names import TIME
from hiddenstate.series.source.encoding import folded
from hiddenstate.series.source.rows import COMMENT_MARKS
from hiddenstate.series.source.separators import SPACES
from hiddenstate.series.source.spacing import names_in
from hiddenstate.series.table import prose
from hiddenstate.series.table.head import Head
from hiddenstate.series.times.spelling import is_clock
from hiddenstate.series.values.kinds import TYPED, kind_of


def header_of(table: Head, separator: str) -> tuple[list[list[str]], int]:
    """The rows of names and units, and the first row of data."""
    block, start = _header_rows(table, separator)
    headings = [_completed(table.rows[k], table, separator) for k in block]
    first = _first_clean_row(table)
    line, commented = _in_comments(table, table.lines[first], separator)
    below = not block or line > table.lines[block[-1]]
    untitled = [row for k, row in zip(block, headings, strict=True) if not table.is_title(k)]
    if commented and (not untitled or (below and _is_better(commented, untitled, table))):
        headings = commented
        # All that stands above the header is a preamble, even if it has numbers in it.
        start = max(start, bisect(table.lines, line))
    _check_named(headings, table)
    return headings, start


def _is_better(commented: list[list[str]], plain: list[list[str]], table: Head) -> bool:
    """Whether a comment is the header, and not the units of the plain lines above it."""
    full = [row for row in plain if table.usual <= len(row) and not prose.is_legend(row)]
    timed = any(map(prose.names_a_time, commented))
    return not full or (timed and not any(map(prose.names_a_time, full)))


def _header_rows(table: Head, separator: str) -> tuple[list[int], int]:
    """The data start at the first row that is like the rest. Titles above are skipped."""
    start = _first_clean_row(table)
    above = [k for k in range(start) if table.is_filled(k)]
    headed = [k for k in above if table.has_text(k) and not table.has_data(k)]
    if separator == SPACES:
        headed = [k for k in above if k in headed or _is_remark(table, k)]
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
        times = table.years + table.dates
        if all(prose.is_sentence(table.rows[k], times, bool(table.years)) for k in block):
            block = []
    # The lines of a legend may run up to the header, with no blank line between.
    while len(block) > 1 and _is_legend(table, block[0], block[-1]):
        block.pop(0)
    explaining = [k for k in block[:-1] if _explains(table.rows[k], table.rows[block[-1]])]
    return [k for k in block if k > max(explaining, default=-1)], start


def _explains(row: list[str], header: list[str]) -> bool:
    """Whether it starts with the name of a later column, as `T air temperature` does."""
    return bool(re.search(r"[^\W\d]", row[0])) and row[0] in header[1:] and row[0] != header[0]


def _is_remark(table: Head, k: int) -> bool:
    """Whether it is a sentence with a number in it, such as `Revised in May 2020`."""
    held = [kind for kind, _ in table.kinds_in(k)]
    return held[:2] == ["text", "text"] and 2 * held.count("text") > len(held)


def _is_legend(table: Head, k: int, last: int) -> bool:
    row = table.rows[k]
    return prose.is_legend(row) or len(row) + 1 < table.usual <= len(table.rows[last])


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
    return [k for k in named[:1] if len(table.typed) > 1 and table.kinds_in(k)[0][0] == "text"]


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


def _in_comments(table: Head, before: int, separator: str) -> tuple[int, list[list[str]]]:
    """The last run of comments that have a name for each column, and the line on which it ends."""
    comments = [(line, text) for line, text in table.comments.items() if line < before]
    block: list[list[str]] = []
    last, far = 0, False
    for line, comment in reversed(comments[-50:]):
        text = comment.lstrip(COMMENT_MARKS)
        names = [name.strip(' "') for name in text.split(separator)]
        if separator == SPACES or not table.usual <= len(names) <= table.widest:
            names = names_in(text, table.usual) or names_in(text, table.widest)
        if any(names) and not _is_prose(names, text, table, far):
            block.insert(0, names)
            last = max(last, line)
        elif block:
            break
        # With other words between a comment and the data, more is needed to make it the header.
        far = far or (not block and bool(re.search(r"\w", text)))
    return last, block[-1:] if table.usual == 1 else block


def _is_prose(names: list[str], text: str, table: Head, far: bool) -> bool:
    if any(name.endswith((":", "=")) or not re.search(r"[^\W\d]|^$|%", name) for name in names):
        return True
    words = text.split()
    aligned = 2 * len(re.findall(r"\S(?:\t|  )", text)) >= len(words)
    if aligned or re.search(r"(?i)^\s*(columns?|fields?)\s*:|\S[,;|]\S", text):
        return False
    # Beside dates, a lone column of numbers cannot be mistaken for another.
    in_doubt = far or bool(table.years) or (bool(table.dates) and len(table.typed) > 2)
    # In `Ozone, monthly means` a comma parts the names, but they read as a phrase.
    return (words == names or in_doubt) and prose.is_sentence(
        words, table.years + table.dates, in_doubt
    )
