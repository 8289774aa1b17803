"""Where the table starts in a file, and which of its columns are the series and the time."""

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from hiddenstate.series.cells import kind_of

_TIME_NAME = re.compile(
    r"t|(date|time|year|month|quarter|week|day|period|datetime|timestamp|"
    r"datum|zeit|jahr|ds)s?([ _(\[].*)?|.*[ _](date|time)"
)
_YEAR = re.compile(r"(?<!\d)(1[6-9]|2[01])\d\d(?!\d)")
_WITH_UNIT = re.compile(r"^\s*-?\d[\d.,]*\s*[^\d\s]{1,4}\s*$")
_TYPED = ("number", "date")


class Layout(NamedTuple):
    start: int  # the first row of data
    names: list[str]
    headings: list[list[str]]  # the rows of text just above the data
    kinds: list[str]
    sample: list[list[str]]

    def find(self, wanted: str, option: str) -> int:
        """A column by its name, in any letter case, or by its number from 1."""
        for same in (str.strip, _folded):
            found = {
                j
                for row in self.headings
                for j, name in enumerate(row)
                if same(name) == same(wanted)
            }
            if len(found) == 1:
                return found.pop()
            if found:
                raise ValueError(
                    f"several columns are named {wanted!r}: pass its number to {option}"
                )
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        raise ValueError(
            f"there is no column {wanted!r} for {option}; the columns are {self.listed()}"
        )

    def listed(self, columns: list[int] | None = None) -> str:
        return ", ".join(repr(self.names[j]) for j in columns or range(len(self.names)))

    def choose(self, column: str | None, time: str | None) -> tuple[int, int | None]:
        value = None if column is None else self.find(column, "--column")
        if time is None:
            clock = self._time_column(value)
            if clock is None:
                self._refuse_unread_times(value)
        else:
            clock = None if time.casefold() == "none" else self.find(time, "--time")
        numeric = [
            j
            for j, kind in enumerate(self.kinds)
            if j != clock and (kind == "number" or (kind == "text" and self._mostly(j, _WITH_UNIT)))
        ]
        # An unnamed first column beside a time is a row number.
        numeric = [j for j in numeric if j or clock is None or not self._unnamed(0)] or numeric
        if value is None and len(numeric) != 1:
            problem = (
                f"several columns hold numbers ({self.listed(numeric)})"
                if numeric
                else f"no column holds a series of numbers ({self.listed()})"
            )
            raise ValueError(f"{problem}: choose with --column, and name the time with --time")
        if value is not None and value == clock:
            raise ValueError("--column and --time name the same column")
        return numeric[0] if value is None else value, clock

    def _time_column(self, value: int | None) -> int | None:
        typed = [j for j, kind in enumerate(self.kinds) if kind in _TYPED and j != value]
        dated = [j for j in typed if self.kinds[j] == "date"]
        if value is None and len(typed) < 2:
            return dated[0] if dated else None
        found = dated or [j for j in typed if _TIME_NAME.fullmatch(_folded(self.names[j]))]
        if len(found) > 1:
            raise ValueError(
                f"several columns look like times ({self.listed(found)}): choose with --time, "
                "or pass --time none. If the time is split between them, join it in one column"
            )
        if found or not typed or not self._rises(typed[0]):
            return found[0] if found else None
        if (
            value is None
            and len(typed) == 2
            and (not self.headings or self._unnamed(typed[0]) or not self._rises(typed[1]))
        ):
            return typed[0]
        if value is not None and typed[0] == 0:
            if self._unnamed(0) or not self.headings:
                return 0
            raise ValueError(
                f"the column {self.names[0]!r} rises like a time: pass it to --time, "
                "or pass --time none"
            )
        return None

    def _refuse_unread_times(self, value: int | None) -> None:
        """Taking the rows as steps would hide their gaps and their order."""
        for j, kind in enumerate(self.kinds):
            named = _TIME_NAME.fullmatch(_folded(self.names[j]))
            varies = len({row[j] for row in self.sample}) > 1
            if kind == "text" and j != value and varies and (named or self._mostly(j, _YEAR)):
                raise ValueError(
                    f"the column {self.names[j]!r} looks like times, but the spelling "
                    f"{self.sample[0][j][:40]!r} is not known: write them as 2024-01-31, "
                    "or pass --time none"
                )

    def _mostly(self, j: int, pattern: re.Pattern[str]) -> bool:
        return 2 * sum(bool(pattern.search(row[j])) for row in self.sample) > len(self.sample)

    def _unnamed(self, j: int) -> bool:
        return bool(self.headings) and not any(row[j].strip() for row in self.headings)

    def _rises(self, j: int) -> bool:
        try:
            values = [float(row[j].replace(",", ".")) for row in self.sample]
        except ValueError:
            return False
        return values == sorted(values) and values[0] < values[-1]


def layout_of(head: list[list[str]]) -> Layout:
    """The data start at the first row that is like the rest. Titles above are skipped."""
    width = Counter(len(row) for row in head if any(kind_of(cell) in _TYPED for cell in row))
    if not width:
        empty = not any(cell.strip() for row in head for cell in row)
        raise ValueError(
            "the file is empty" if empty else "the file holds no numbers: the series is empty"
        )
    rows = [row + [""] * (max(width) - len(row)) for row in head]
    cells = [[kind_of(cell) for cell in row[: max(width)]] for row in rows]
    with_data = [row for row in cells if set(row) & set(_TYPED)]
    later = with_data[len(with_data) // 3 :]
    kinds = [_commonest([row[j] for row in later]) for j in range(max(width))]
    typed = [j for j, kind in enumerate(kinds) if kind in _TYPED]

    def has_text(k: int) -> bool:
        return any(cells[k][j] == "text" for j in typed)

    def has_data(k: int) -> bool:
        return any(cells[k][j] == kinds[j] for j in typed)

    start = next((k for k in range(len(rows)) if has_data(k) and not has_text(k)), None)
    if start is None:
        example = next(cell for row in reversed(rows) for cell in row if kind_of(cell) == "text")
        raise ValueError(
            f"no row holds only numbers and dates where the others do: see {example[:40]!r}"
        )
    above = [k for k in range(start) if any(cell.strip() for cell in rows[k])]
    headed = [k for k in above if has_text(k) and not has_data(k)] or [
        k for k in above[:1] if has_text(k) and len(typed) > 1 and cells[k][typed[0]] == "text"
    ]
    # pandas heads a Series that has no name with an empty cell and a 0.
    if not headed and rows[start] == ["", *map(str, range(len(kinds) - 1))] and kinds[0] in _TYPED:
        headed = [start]
    # What lies between the names and the first clean row is data, to be read or refused.
    start = headed[-1] + 1 if headed else next(iter(above), start)
    block = [k for k in headed if set(range(k, start)) <= set(headed)]
    if (
        len(typed) == 1
        and len(block) > 1
        and re.search(r"\d", rows[block[-1]][typed[0]])
        and not re.search(r"[^\W\d]{2}.* .* ", rows[block[-1]][typed[0]])
    ):
        start = block.pop()
    # A last column with no name and few cells is a row that has spilt over, which is refused later.
    while (
        len(kinds) > 1
        and not any(rows[k][len(kinds) - 1].strip() for k in block)
        and 2 * sum(row[len(kinds) - 1] != "missing" for row in with_data) < len(with_data)
    ):
        kinds.pop()
    if 1 < max((len(head[k]) for k in block), default=0) < len(kinds):
        raise ValueError(
            "the rows have more cells than the header has names: name every column, "
            "and put a number with a comma in quotes"
        )
    headings = [rows[k][: len(kinds)] for k in block]
    best = max(
        headings,
        key=lambda row: len({cell.strip() for cell in row} - {""}),
        default=[""] * len(kinds),
    )
    names = [name.strip() or f"column {j + 1}" for j, name in enumerate(best)]
    return Layout(
        start, names, headings, kinds, [row for row in rows[start:] if any(map(str.strip, row))]
    )


def _commonest(kinds: list[str]) -> str:
    present = Counter(kind for kind in kinds if kind != "missing")
    return present.most_common(1)[0][0] if present else "missing"


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
