"""Error bars and covariates that carry labels, matched to the rows of a series."""

from typing import Any

import pandas as pd

from hiddenstate.fitting.timeline import as_index


def covers(given: Any, labels: pd.Index | None) -> bool:
    """Whether it is a pandas object with one row for each of the labels."""
    if labels is None or not isinstance(given, pd.Series | pd.DataFrame):
        return False
    return given.index.equals(labels) or bool(
        given.index.is_unique and labels.isin(given.index).all()
    )


def aligned(given: Any, labels: pd.Index | None, times: Any) -> Any:
    """A pandas object goes by the series' labels or by its `times`, and else by position."""
    if not isinstance(given, pd.Series | pd.DataFrame):
        return given
    # Whole numbers may be row numbers, which only happen to be among the times.
    timed = times is not None and given.index.dtype.kind not in "iu"
    for index in (labels, as_index(times) if timed else None):
        if covers(given, index):
            return given if given.index.equals(index) else given.reindex(index)
    if labels is None or any(i.equals(pd.RangeIndex(len(i))) for i in (given.index, labels)):
        return given
    raise ValueError(
        "the errors or covariates lack some of the series' labels: give them its index, or pass "
        "an array"
    )
