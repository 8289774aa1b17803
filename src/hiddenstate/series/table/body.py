"""The rows of data, one by one."""

from array import array
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from hiddenstate.core.progress import progress
from hiddenstate.series.columns.choice import Choice
from hiddenstate.series.options import Options
from hiddenstate.series.source.rows import Row, Source
from hiddenstate.series.table.layout import Layout
from hiddenstate.series.table.odd_rows import TOO_LONG, TOO_SHORT, TOTAL, OddRows
from hiddenstate.series.table.skipped import BLANK, COMMENT, Skipped
from hiddenstate.series.values.column import Column

_BATCH = 200
_MOST_TOTALS = 12


class Body(NamedTuple):
    columns: dict[int, Column]
    skipped: Skipped
    notes: list[str]

    def without(self, rows: Any, reason: str) -> "Body":
        lines = next(iter(self.columns.values())).lines[rows]
        skipped = self.skipped.joined(Skipped({reason: (len(lines), int(lines[0]))}))
        return Body({j: c.rows(~rows) for j, c in self.columns.items()}, skipped, self.notes)


class BodyReader:
    def __init__(self, source: Source, layout: Layout, choice: Choice, options: Options) -> None:
        self.source, self.layout, self.choice, self.options = source, layout, choice, options
        self.time = next(iter(choice.clock.parts.values()), None)
        self.odd = OddRows(layout, source.separator, options.gaps, choice.value, self.time)
        self.skipped = Skipped()
        self.flagged = array("q")
        self.blanks = array("q")
        self.notes: list[str] = []

    def read(self) -> Body:
        cells: dict[int, list[str]] = {j: [] for j in (*self.choice.used, *self.choice.labels)}
        lines = array("q")
        for batch in progress(self._batches(), "reading"):
            kept = self.kept(batch)
            lines.extend(line for line, _ in kept)
            for j, column in cells.items():
                column += [row[j] for _, row in kept]
        if not lines:
            raise ValueError("the file has no rows of data: the series is empty")
        columns = {
            j: Column(self.layout.names[j], np.array(column, dtype=object), np.asarray(lines))
            for j, column in cells.items()
        }
        return self.body(columns)

    def _batches(self) -> Iterator[list[Row]]:
        """The rows between the header and the footer. The last batch holds all of a footer."""
        rows = self.skipped.from_line(self.layout.start, self.source.rows())
        batch = list(islice(rows, _BATCH))
        while len(following := list(islice(rows, _BATCH))) == _BATCH:
            yield batch
            batch = following
        yield batch + following if self.source.is_clean else self.without_footer(batch + following)

    def without_footer(self, rows: list[Row]) -> list[Row]:
        labels = {cell for _, row in rows[: max(len(rows) - _MOST_TOTALS, 1)] for cell in row}
        while rows:
            line, row = rows[-1]
            reason = COMMENT if isinstance(row, str) else self.odd.why_closing(row, labels)
            if reason is None:
                break
            self.skipped.add(reason, line)
            if reason == TOTAL:
                self.notes.insert(0, f"Line {line} looks like a total, and was left out.")
            rows.pop()
        return rows

    def kept(self, batch: list[Row]) -> list[tuple[int, list[str]]]:
        value, width, headings = self.choice.value, self.odd.width, self.layout.headings
        kept = []
        for line, row in batch:
            if isinstance(row, str):
                self.skipped.add(COMMENT, line)
            # Nearly every row ends its value with a digit, and needs no closer look.
            elif len(row) == width and row[value][-1:].isdigit() and row not in headings:
                kept.append((line, row))
            elif not self._is_skipped(line, row):
                kept.append((line, self._at_width(line, row)))
        return kept

    def _is_skipped(self, line: int, row: list[str]) -> bool:
        if reason := self.odd.why_skipped(row):
            self.skipped.add(reason, line)
        if reason == BLANK:
            self.blanks.append(line)
        return reason is not None

    def _at_width(self, line: int, row: list[str]) -> list[str]:
        if any(map(str.strip, row[self.odd.width :])):
            if self.odd.has_spilt(row):
                raise ValueError(f"line {line} {TOO_LONG}")
            self.flagged.append(line)
        elif len(row) > len(self.choice.clock.parts) and self.odd.has_shifted(row):
            raise ValueError(f"line {line} {TOO_SHORT}")
        return self.odd.padded(row)

    def body(self, columns: dict[int, Column]) -> Body:
        """The columns, with what has been skipped and noticed on the way to them."""
        first, last = columns[self.choice.value].lines[[0, -1]]
        if self.time is None and (inner := [line for line in self.blanks if first < line < last]):
            self.notes.append(
                f"Blank lines were skipped ({len(inner)}, from line {inner[0]}). "
                "If they are gaps, pass --missing ''."
            )
        if self.flagged:
            self.notes.append(
                "Rows with a flag after the last column were used like the others "
                f"({len(self.flagged)}, from line {self.flagged[0]})."
            )
        return Body(columns, self.skipped, self.notes)
