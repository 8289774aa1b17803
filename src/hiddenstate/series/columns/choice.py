"""The use of each column."""

from typing import NamedTuple

from hiddenstate.series import names
from hiddenstate.series.columns.clock import TimeColumns, found_clock, named_clock
from hiddenstate.series.columns.evidence import Evidence
from hiddenstate.series.columns.parts import PartFinder
from hiddenstate.series.options import Options
from hiddenstate.series.table.layout import Layout
from hiddenstate.series.values.kinds import NEARLY_A_NUMBER

_MOST_LABELS = 6


class Choice(NamedTuple):
    value: int
    clock: TimeColumns
    error: int | None
    covariates: list[int]
    by: int | None
    labels: list[int]  # unused columns that may tell several series apart

    @property
    def measured(self) -> list[int]:
        return [j for j in (self.value, self.error, *self.covariates) if j is not None]

    @property
    def used(self) -> list[int]:
        groups = [] if self.by is None else [self.by]
        return sorted({*self.measured, *self.clock.parts.values(), *groups})


def choose(layout: Layout, options: Options) -> Choice:
    def asked(name: str | None, option: str) -> int | None:
        return None if name is None else layout.find(name, option)

    value, error = asked(options.column, "--column"), asked(options.error, "--error")
    by = asked(options.by, "--by")
    covariates = [layout.find(name, "--covariate") for name in options.covariate]
    given = [j for j in (value, error, by, *covariates) if j is not None]
    if twice := [j for j in given if given.count(j) > 1]:
        raise ValueError(f"the column {layout.names[twice[0]]!r} is named by two options")

    columns = [Evidence(layout, j) for j in range(len(layout.kinds))]
    # A covariate is the time as well only if its name says so.
    untimely = [j for j in covariates if not columns[j].is_called(names.TIME, names.LIKELY_TIME)]
    free = [c for c in columns if c.kind != "missing" and c.place not in (value, error, *untimely)]
    finder = PartFinder(free, None if by is None else columns[by], options.whole_steps)
    if options.time is None:
        clock = found_clock(layout, finder, value)
    else:
        clock = named_clock(options.time, layout, columns, finder)
    if value in clock.parts.values():
        raise ValueError("--column and --time name the same column")

    left = [column for column in free if column.place not in (*given, *clock.parts.values())]
    value = _only_series(left, layout, bool(clock.parts)) if value is None else value
    labels = [
        column for column in left if by is None and column.place != value and _may_label(column)
    ]
    labels.sort(key=lambda column: not column.is_called(names.GROUP))
    return Choice(value, clock, error, covariates, by, [c.place for c in labels[:_MOST_LABELS]])


def _only_series(columns: list[Evidence], layout: Layout, timed: bool) -> int:
    numeric = list(filter(_holds_numbers, columns))
    measured = [column for column in numeric if not _keeps_books(column)]
    places = [column.place for column in measured or numeric]
    # Beside a column that could not be read, the time must not pass for the series.
    if len(numeric) == 1 < len(layout.kinds) and _is_time(numeric[0]) and not timed:
        places = []
    if len(places) == 1:
        return places[0]
    problem = (
        f"several columns hold numbers ({layout.listed(places)})"
        if places
        else f"no column holds a series of numbers ({layout.listed()})"
    )
    raise ValueError(f"{problem}: choose with --column, and name the time with --time")


def _is_time(column: Evidence) -> bool:
    return column.rises and column.is_called(names.TIME, names.JULIAN)


def _holds_numbers(column: Evidence) -> bool:
    if column.kind != "text":
        return column.kind == "number"
    nearly = sum(bool(NEARLY_A_NUMBER.fullmatch(cell)) for cell in column.cells)
    return 2 * nearly > len(column.cells)


def _keeps_books(column: Evidence) -> bool:
    is_label = column.is_called(names.GROUP) and _is_whole(column) and column.is_few
    return is_label or column.is_row_number or column.repeats_the_time


def _may_label(column: Evidence) -> bool:
    return (column.kind == "text" or _is_whole(column)) and (
        column.is_few or column.is_called(names.GROUP)
    )


def _is_whole(column: Evidence) -> bool:
    return all(cell.isdecimal() for cell in column.cells)
