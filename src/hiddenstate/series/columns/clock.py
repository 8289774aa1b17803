"""Which columns hold the time."""

import re
from typing import NamedTuple

from hiddenstate.series import names
from hiddenstate.series.columns.evidence import Evidence
from hiddenstate.series.columns.parts import PartFinder, Parts
from hiddenstate.series.table.layout import Layout
from hiddenstate.series.values.kinds import TYPED

_YEAR = re.compile(r"(?<!\d)(1[6-9]|2[01])\d\d(?!\d)")


class Clock(NamedTuple):
    parts: dict[str, int]  # the columns by role, or none if the rows are the steps
    doubtful: bool = False  # the column may only number the rows
    passed_over: int | None = None  # a column that rises, and was not taken


def named_clock(wanted: str, layout: Layout, columns: list[Evidence], finder: PartFinder) -> Clock:
    """What --time names. A date that repeats is joined with its hour."""
    if wanted.casefold() == "none":
        return Clock({})
    if "," in wanted and not layout.named(wanted):
        listed = [columns[layout.find(name, "--time")] for name in wanted.split(",")]
        return _clock(finder.listed(listed))
    column = columns[layout.find(wanted, "--time")]
    if finder.repeats([column]):
        return _clock(finder.refined(column))
    return _clock(finder.with_zone({"time": column}))


def found_clock(layout: Layout, finder: PartFinder, value: int | None) -> Clock:
    """By spelling, then by name, then by the values. `value` is the column of --column."""
    others = [column for column in finder.free if column is not finder.by]
    typed = [column for column in others if column.kind in TYPED]
    written = [column for column in typed if column.kind == "date"]
    if dates := [column for column in written if not column.is_clock]:
        return _clock(finder.refined(_only(_plainest(dates), layout)))
    if value is None and len(typed) < 2:
        return _clock({"time": written[0]}) if written else _no_clock(others)
    if len(packed := [column for column in typed if column.is_packed]) == 1:
        return _clock(finder.refined(packed[0]))
    for column in finder.free:
        if "year" in (parts := finder.refined(column)):
            return _clock(parts)
    if found := written or list(filter(_is_named, typed)) or list(filter(_is_likely, typed)):
        return _clock({"time": _only(found, layout)})
    clock = _by_values(typed, value, bool(layout.headings), finder.by is not None)
    return clock if clock.parts else _no_clock(others)._replace(passed_over=clock.passed_over)


def _clock(parts: Parts, doubtful: bool = False) -> Clock:
    return Clock({role: column.place for role, column in parts.items()}, doubtful)


def _is_named(column: Evidence) -> bool:
    # T is as often a temperature.
    return column.is_called(names.TIME) and (column.name != "T" or column.runs)


def _is_likely(column: Evidence) -> bool:
    borne_out = column.runs or column.is_calendar or column.is_called(names.JULIAN)
    return column.is_called(names.LIKELY_TIME) and column.varies and borne_out


def _by_values(typed: list[Evidence], value: int | None, headed: bool, grouped: bool) -> Clock:
    """No name says which column is the time. One that comes first and runs on may be."""
    varying = [c for c in typed if c.varies and (c.rises or not c.is_called(names.GROUP))]
    measured = [column for column in varying if not column.is_row_number]
    spare = len(measured) > (value is None)
    if spare and (dated := [c for c in measured if c.is_calendar and c.runs]):
        leads = dated[0] is measured[0] and (value is None or dated[0].place < value)
        return _clock({"time": dated[0]}, doubtful=not leads)
    if grouped or (spare and measured[0].rises):
        varying = measured
    if len(varying) <= (value is None) or not (first := varying[0]).runs:
        return Clock({})
    if first.is_row_number:
        return _clock({"time": first}, doubtful=True)
    if value is not None and value < first.place:
        return Clock({}, passed_over=first.place)
    if not headed or first.is_unnamed:
        return _clock({"time": first}, doubtful=first.place > 0 and not grouped)
    if value is None and (len(varying) > 2 or varying[1].rises):
        return Clock({})
    return _clock({"time": first}, doubtful=value is not None)


def _no_clock(columns: list[Evidence]) -> Clock:
    """Taking the rows as steps would hide the gaps and the order of times that are not read."""
    for column in columns:
        if column.kind != "text" or not column.varies:
            continue
        with_years = sum(bool(_YEAR.search(cell)) for cell in column.cells)
        if column.is_called(names.TIME) or 2 * with_years > len(column.cells):
            raise ValueError(
                f"the column {column.name!r} looks like times, but the spelling "
                f"{column.cells[0][:40]!r} is not known: write them as 2024-01-31, "
                "or pass --time none"
            )
    return Clock({})


def _only(found: list[Evidence], layout: Layout) -> Evidence:
    if len(found) > 1:
        raise ValueError(
            f"several columns look like times ({layout.listed([c.place for c in found])}): choose "
            "with --time, list the parts of one time as in --time YEAR,MONTH, or pass --time none"
        )
    return found[0]


def _plainest(dates: list[Evidence]) -> list[Evidence]:
    """Without a date that never changes, or the local copy of a universal time."""
    dates = [column for column in dates if column.varies] or dates
    return [column for column in dates if "local" not in column.name.lower()] or dates
