"""A wide table as a long one, with a row for each cell that holds a value."""

import re
from dataclasses import replace
from itertools import pairwise, permutations
from typing import NamedTuple, TypeAlias

from hiddenstate.series.names import listed
from hiddenstate.series.options import Options
from hiddenstate.series.source.encoding import folded
from hiddenstate.series.source.rows import Source
from hiddenstate.series.table.skipped import Skipped
from hiddenstate.series.values.column import as_written
from hiddenstate.series.values.kinds import TYPED, kind_of
from hiddenstate.series.wide.header import across_of, month_number
from hiddenstate.series.wide.rows import Line, WideRows

_VALUE = "value"


class Reshaping(NamedTuple):
    description: str
    skipped: Skipped
    unused_columns: list[str]
    notes: list[str]


# The long table, the options with its names for the value and the time, and what was done.
Long: TypeAlias = tuple[Source, Options, Reshaping]
# The rows of one series, by their group and their own part of the time.
RowsByKey: TypeAlias = dict[tuple[str, ...], Line]


def lengthened(source: Source, options: Options) -> Long | None:
    """None unless the table is wide. To name one of its columns is to take that column alone."""
    if (options.time or "").casefold() == "none":
        return None
    head = [(0, source.header), *source.head()] if source.header else source.head()
    across = across_of(head, source.separator, options.column)
    if across is None or _place_of(options.column, across.header) is not None:
        return None
    table = WideRows(source, across, options.gaps, head)
    if across.role not in ("year", "time") and table.down is None:
        return None
    return _Reshaper(table, options).long()


def _place_of(name: str | None, header: list[str]) -> int | None:
    """Of the column that an option names, by its name or by its number."""
    for spellings in (list(map(folded, header)), [str(j + 1) for j in range(len(header))]):
        if name and folded(name) in spellings:
            return spellings.index(folded(name))
    return None


class _Reshaper:
    def __init__(self, table: WideRows, options: Options) -> None:
        self.table, self.options = table, options
        self.header, self.role, self.labels = table.header, table.across.role, table.across.labels
        self.by = _place_of(options.by, self.header)
        self.rows = list(table.data())
        if not self.rows:
            raise ValueError("the table has a header and no numbers: the series is empty")

    def long(self) -> Long:
        table, options = self.table, self.options
        series = self._by_key(self._rows_of_series())
        # An error bar or a covariate is a row too, unless it is a column among the labels.
        asked = filter(None, (options.error, *options.covariate))
        names = [name for name in asked if _place_of(name, self.header) not in table.sides]
        companions = [self._by_key(self._rows_called(name)) for name in names]
        used = {line for rows in (series, *companions) for line, _ in rows.values()}
        for line, _ in self.rows:
            if line not in used:
                table.skipped.add("of other series", line)

        cells, name = self._cells(series, companions), self._name(series)
        sides = {j: self._side_name(j, name) for j in table.sides}
        time = self.role if table.down is None or self.role == "year" else sides[table.down]
        by = options.by if self.by is None else sides.get(self.by, options.by)
        header = [*sides.values(), self.role, name, *names]
        unused = [n for j, n in enumerate(self.header) if n and j not in sides | self.labels]
        return (
            table.source._replace(rows=lambda: iter(cells), text=b"", header=header, is_clean=True),
            replace(options, column=name, time=options.time or time, by=by),
            Reshaping(self._described(len(series), len(cells)), table.skipped, unused, table.notes),
        )

    def _rows_of_series(self) -> list[Line]:
        """--column may name some rows, or the whole table, as `tmax` does for tmax_jan."""
        stems = re.findall(r"[^\W_]+", folded(self.header[min(self.labels)]))
        wanted = self.options.column
        if not wanted or folded(wanted) in (_VALUE, *stems):
            return self.rows
        return self._rows_called(wanted)

    def _rows_called(self, wanted: str) -> list[Line]:
        """The rows with this label, or with two labels that a comma joins."""
        target = folded(wanted).replace(", ", ",")

        def is_called(row: list[str]) -> bool:
            labels = [folded(label).replace(", ", ",") for label in self._labels_of(row)]
            pairs = permutations([label for label in labels if label in target], 2)
            return target in labels or target in map(",".join, pairs)

        if called := [(line, row) for line, row in self.rows if is_called(row)]:
            return called
        known = dict.fromkeys(label for _, row in self.rows for label in self._labels_of(row)[:1])
        advice = f"the rows are {listed(known)}" if known else "leave --column out to read them all"
        raise ValueError(
            f"{self.role}s run across the table, and no column or row with values is called "
            f"{wanted!r}: {advice}"
        )

    def _labels_of(self, row: list[str]) -> list[str]:
        sides = (row[j] for j in self.table.sides if j != self.table.down)
        return [as_written(cell) for cell in sides if cell.strip()]

    def _by_key(self, rows: list[Line]) -> RowsByKey:
        # Where days or hours run across, the rest of the time may take several columns.
        in_parts = self.role in ("day", "hour")
        by_key: RowsByKey = {}
        for line, row in rows:
            key = tuple(
                row[j].strip()
                for j in self.table.sides
                if j in (self.table.down, self.by)
                or (in_parts and (kind_of(row[j]) in TYPED or month_number(row[j])))
            )
            first, other = by_key.setdefault(key, (line, row))
            if first != line:
                raise ValueError(
                    f"{self.role}s run across the table, and lines {first} and {line} have "
                    f"values for the same times: {self._how_to_choose(other, row)}"
                )
        return by_key

    def _how_to_choose(self, row: list[str], other: list[str]) -> str:
        j = next((j for j in self.table.sides if row[j].strip() != other[j].strip()), None)
        if j is None:
            return "keep one of them"
        label = ",".join(filter(None, (self.options.column, as_written(row[j])[:200])))
        by = repr(self.header[j][:200]) if self.header[j] else j + 1
        return f"choose a series by its label, as in --column {label!r}, or fit each with --by {by}"

    def _cells(self, series: RowsByKey, companions: list[RowsByKey]) -> list[Line]:
        """The long table's rows, each with the line that its value stands on."""
        table = self.table
        shifts = self._year_shifts()
        cells = []
        for key, (line, row) in series.items():
            for j, label in self.labels.items():
                if self.options.gaps.is_empty(row[j]):
                    continue
                sides = [
                    table.time_down(row, shifts.get(j, 0)) if side == table.down else row[side]
                    for side in table.sides
                ]
                beside = [rows[key][1][j] if key in rows else "" for rows in companions]
                cells.append((line, [*sides, label, row[j], *beside]))
        if not cells:
            raise ValueError("every value is missing: the series is empty")
        if table.down is not None and self.role == "year":
            # With the months running down, the order of time is column by column.
            cells.sort(key=lambda cell: cell[1][len(table.sides)])
        return cells

    def _year_shifts(self) -> dict[int, int]:
        """Months that run from July to June, or the like, pass into another year."""
        if self.role != "month" or self.table.down is None:
            return {}
        places = list(self.labels)
        months = list(map(int, self.labels.values()))
        if months == sorted(months) or any((b - a) % 12 != 1 for a, b in pairwise(months)):
            return {}
        # A water year is named for the year in which it ends.
        ends = bool(re.search(r"water|^wy", folded(self.header[self.table.down])))
        self.table.notes.append(
            f"Each row starts in {self.header[places[0]]}, and its year was taken as the one in "
            f"which it {'ends' if ends else 'starts'}."
        )
        return {j: (month < months[0]) - ends for j, month in zip(places, months, strict=True)}

    def _name(self, series: RowsByKey) -> str:
        """The label that --column named, as the file spells it, or that of the only row."""
        labels = self._labels_of(next(iter(series.values()))[1])
        if wanted := self.options.column:
            return next((label for label in labels if folded(label) == folded(wanted)), wanted)
        return labels[0] if labels and len(series) == 1 and self.by is None else _VALUE

    def _side_name(self, j: int, series_name: str) -> str:
        name = self.header[j]
        if j == self.table.down and (self.role == "year" or not name):
            return {"year": "period", "hour": "date"}.get(self.role, "year")
        return f"{name} (label)" if name in (self.role, series_name) else name or f"column {j + 1}"

    def _described(self, rows: int, cells: int) -> str:
        empty = rows * len(self.labels) - cells
        counted = "1 row" if rows == 1 else f"{rows} rows"
        done = f"{self.role}s run across {len(self.labels)} columns of {counted}"
        left_out = f", but for {empty} with no value" if empty else ""
        return f"{done}, and each cell became a row{left_out}"
