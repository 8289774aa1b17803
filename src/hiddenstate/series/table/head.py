"""The first rows of a file, and the kind of each of their cells."""

import re
from collections import Counter
from functools import cached_property

from hiddenstate.series.source.rows import Row
from hiddenstate.series.values.column import UNCALCULATED
from hiddenstate.series.values.kinds import TYPED
from hiddenstate.series.values.missing import Missing

_YEAR = re.compile(r"(1[6-9]|2[01])\d\d(\.\d+|\d{4})?")


class Head:
    """Rows are counted by k without the comments, and columns by j."""

    def __init__(self, head: list[Row], gaps: Missing) -> None:
        self.comments = {line: text for line, text in head if isinstance(text, str)}
        self.lines = [line for line, cells in head if isinstance(cells, list)]
        self.rows = [cells for _, cells in head if isinstance(cells, list)]
        self.cells = [[gaps.kind_of(cell) for cell in row] for row in self.rows]
        with_data = [row for row in self.cells if set(row) & set(TYPED)]
        if not with_data:
            if formulas := [cell for row in self.rows for cell in row if cell.startswith("=")]:
                raise ValueError(f"{formulas[0][:40]!r} {UNCALCULATED}")
            empty = not any(cell.strip() for row in self.rows for cell in row)
            raise ValueError(
                "the file is empty" if empty else "the file holds no numbers: the series is empty"
            )
        self.later = with_data[len(with_data) // 3 :]
        self.usual = max(Counter(map(len, self.later)).items(), key=lambda pair: pair[::-1])[0]
        self.widest = max(map(len, self.later))
        self.kinds = [self._commonest(j) for j in range(self.widest)]
        self.typed = [j for j in range(self.usual) if self.kinds[j] in TYPED]

    @cached_property
    def years(self) -> list[int]:
        """Which of the first two columns hold numbers that start with a year."""
        row = next((self.rows[k] for k in range(len(self.rows)) if self.is_clean(k)), [])
        return [j for j, cell in enumerate(row[:2]) if _YEAR.fullmatch(cell.strip())]

    @cached_property
    def dates(self) -> list[int]:
        return [j for j in self.typed if self.kinds[j] == "date"]

    def _commonest(self, j: int) -> str:
        present = Counter(row[j] for row in self.later if j < len(row) and row[j] != "missing")
        return max(present, key=lambda kind: (present[kind], kind in TYPED), default="missing")

    def kinds_in(self, k: int) -> list[tuple[str, str]]:
        """What row k holds in each column of numbers or dates, and what the column does."""
        return [(self.cells[k][j], self.kinds[j]) for j in self.typed if j < len(self.cells[k])]

    def has_text(self, k: int) -> bool:
        return any(held == "text" for held, _ in self.kinds_in(k))

    def has_data(self, k: int) -> bool:
        return any(held == kind for held, kind in self.kinds_in(k))

    def is_clean(self, k: int) -> bool:
        like = all(held in (kind, "missing") for held, kind in self.kinds_in(k))
        return like and self.has_data(k) and self.usual <= len(self.rows[k]) <= self.widest

    def is_filled(self, k: int) -> bool:
        return any(map(str.strip, self.rows[k]))

    def is_title(self, k: int) -> bool:
        return self.usual > 1 and not any(map(str.strip, self.rows[k][1:]))

    def is_sparse(self, j: int) -> bool:
        return 2 * sum(j < len(row) and row[j] != "missing" for row in self.later) < len(self.later)
