"""Which columns hold the time."""

import re
from typing import NamedTuple

from hiddenstate.series import names
from hiddenstate.series.columns.evidence import Evidence
from hiddenstate.series.columns.parts import PartFinder, Parts
from hiddenstate.series.table.layout import Layout
from hiddenstate.series.times.spelling import MONTHS
from hiddenstate.series.values.column import UNCALCULATED
from hiddenstate.series.values.kinds import TYPED, kind_of

_LIKE_A_TIME = re.compile(
    rf"(?<!\d)(1[6-9]|2[01])\d\d(?!\d)|^\d\d?[-/:]\d\d|^\d\d?[- ]({'|'.join(MONTHS)})",
    re.IGNORECASE,
)


class TimeColumns(NamedTuple):
    parts: dict[str, int]  # the columns by role, or none if the rows are the steps
    doubtful: bool = False  # the column may only number the rows
    passed_over: int | None = None  # a column that rises, and was not taken


def named_clock(
    wanted: str, layout: Layout, columns: list[Evidence], finder: PartFinder
) -> TimeColumns:
    """What --time names. A date that repeats is joined with its hour."""
    if wanted.casefold() == "none":
        return TimeColumns({})
    if "," in wanted and not layout.named(wanted):
        listed = [columns[layout.find(name, "--time")] for name in wanted.split(",")]
        return _clock(finder.listed(listed))
    column = columns[layout.find(wanted, "--time")]
    if finder.repeats([column]):
        return _clock(finder.refined(column))
    return _clock(finder.with_zone({"time": column}))


def found_clock(layout: Layout, finder: PartFinder, value: int | None) -> TimeColumns:
    """By spelling, then by name, then by the values. `value` is the column of --column."""
    others = [column for column in finder.free if column is not finder.by]
    typed = [column for column in others if column.kind in TYPED]
    written = [column for column in typed if column.kind == "date"]
    if dates := [column for column in written if not column.is_clock]:
        return _clock(finder.refined(_only(_plainest(dates), layout)))
    has_spare = value is not None or len(typed) > 1
    if has_spare and len(packed := [column for column in typed if column.is_packed]) == 1:
        return _clock(finder.refined(packed[0]))
    for column in finder.free:
        if "year" in (parts := finder.refined(column)):
            return _clock(parts)
    if not has_spare:
        return _clock({"time": written[0]}) if written else _no_clock(others)
    if written and (counted := [column for column in typed if column.counts_days]):
        return _clock({"time": counted[0], "clock": _only(written, layout)})
    grouped = finder.by is not None
    likely = [column for column in typed if _is_likely(column, grouped)]
    if candidates := written or list(filter(_is_named, typed)) or likely:
        return _clock({"time": _only(candidates, layout)})
    clock = _by_values(typed, value, bool(layout.headings), grouped)
    return clock if clock.parts else _no_clock(others)._replace(passed_over=clock.passed_over)


def _clock(parts: Parts, doubtful: bool = False) -> TimeColumns:
    return TimeColumns({role: column.place for role, column in parts.items()}, doubtful)


def _is_named(column: Evidence) -> bool:
    # T is as often a temperature.
    return column.is_called(names.TIME) and (column.name != "T" or column.runs)


def _is_likely(column: Evidence, grouped: bool) -> bool:
    runs = column.runs and (grouped or not column.is_few)
    borne_out = runs or column.is_calendar or column.is_called(names.JULIAN)
    return column.is_called(names.LIKELY_TIME) and column.varies and borne_out


def _by_values(
    typed: list[Evidence], value: int | None, headed: bool, grouped: bool
) -> TimeColumns:
    """No name says which column is the time. One that comes first and runs on may be."""
    varying = [c for c in typed if c.varies and not (c.is_few and c.is_called(names.GROUP))]
    measured = [column for column in varying if not column.is_row_number]
    has_spare = len(measured) > (value is None)
    if has_spare and (dated := [c for c in measured if c.is_calendar and c.runs]):
        leads = dated[0] is measured[0] and (value is None or dated[0].place < value)
        return _clock({"time": dated[0]}, doubtful=not leads)
    if grouped or (has_spare and measured[0].rises):
        varying = measured
    if len(varying) <= (value is None) or not (first := varying[0]).runs:
        return TimeColumns({})
    if first.is_row_number:
        return _clock({"time": first}, doubtful=True)
    if value is not None:
        return _before_value(varying, value, headed, grouped)
    is_only = len(varying) == 2 and (not headed or first.is_unnamed or not varying[1].rises)
    return _clock({"time": first}) if is_only and first.rises else TimeColumns({})


def _before_value(varying: list[Evidence], value: int, headed: bool, grouped: bool) -> TimeColumns:
    first, *others = varying
    if first.counts_by_ones and others and others[0].place < value and others[0].rises:
        first = others[0]
    if first.place == 0 and (not headed or first.is_unnamed) and (first.rises or grouped):
        return _clock({"time": first})
    if first.is_few and not grouped:
        return TimeColumns({})
    if first.place < value and first.rises:
        return _clock({"time": first}, doubtful=True)
    return TimeColumns({}, passed_over=first.place)


def _no_clock(columns: list[Evidence]) -> TimeColumns:
    """Taking the rows as steps would hide the gaps and the order of times that are not read."""
    for column in columns:
        if column.kind != "text" or not column.varies:
            continue
        starts_as_time = column.is_called(names.TIME) or kind_of(column.cells[0]) == "date"
        if starts_as_time and (formulas := [c for c in column.cells if c.startswith("=")]):
            raise ValueError(f"column {column.name!r}: {formulas[0][:40]!r} {UNCALCULATED}")
        like = sum(bool(_LIKE_A_TIME.search(cell)) for cell in column.cells)
        if column.is_called(names.TIME) or 2 * like > len(column.cells):
            raise ValueError(
                f"the column {column.name!r} looks like times, but the spelling "
                f"{column.cells[0][:40]!r} is not known: write them as 2024-01-31, "
                "or pass --time none"
            )
    return TimeColumns({})


def _only(candidates: list[Evidence], layout: Layout) -> Evidence:
    if any(column.cells != candidates[0].cells for column in candidates):
        listed = layout.listed([column.place for column in candidates])
        raise ValueError(
            f"several columns look like times ({listed}): choose "
            "with --time, list the parts of one time as in --time YEAR,MONTH, or pass --time none"
        )
    return candidates[0]


def _plainest(dates: list[Evidence]) -> list[Evidence]:
    """Without a date that never changes, or the local copy of a universal time."""
    dates = [column for column in dates if column.varies] or dates
    return [column for column in dates if "local" not in column.name.lower()] or dates
