"""Times that could be read in two ways, which would give different fits."""

from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from hiddenstate.series.values.column import Column

Repeats: TypeAlias = Literal["never", "a few", "freely"]


def row_numbers(column: Column, index: pd.Index, number: int) -> list[str]:
    """For a column that may only number the rows. If it counts by ones, it makes no difference."""
    steps = np.diff(index) if index.dtype.kind in "if" else np.array([np.nan])
    if (steps == 1).all():
        return []
    if steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-6, atol=0):
        return [
            f"The column {column.name!r} rises by {steps[0]:g} a row, and was taken as the time. "
            "If it is not, pass --time none."
        ]
    raise ValueError(
        f"the column {column.name!r} rises like a time, but may be row numbers or the like: pass "
        f"--time none to take the rows as steps, or --time {number} to take it as the time"
    )


def repeats(
    column: Column, index: pd.Index, groups: Any, pooled: str | None, allowed: Repeats
) -> list[str]:
    """`pooled` names a column that looks like groups."""
    if index.is_monotonic_increasing and index.is_unique:
        return []
    again = (index if groups is None else pd.MultiIndex.from_arrays([groups, index])).duplicated()
    if not again.any():
        return []
    first = int(again.argmax())
    if allowed == "never":
        advice = (
            f"For several series, pass --by {pooled!r} to `fit`"
            if pooled
            else "Keep one row for it, use --model ou, or pass --time none to take rows as steps"
        )
        raise column.fault(first, f"is a repeated time. {advice}")
    if allowed == "a few" and not pooled and again.mean() > 0.4:
        raise column.fault(
            first,
            f"is a repeated time, as many are. If they are readings at one time, pass --time "
            f"{column.name!r}. If not, list the time's parts, as in --time DATE,HOUR, or pass --by",
        )
    return [
        f"Rows that repeat a time were taken as further readings of the same state "
        f"({again.sum()}, from line {column.lines[first]})."
    ]
