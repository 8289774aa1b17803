"""Signs that the rows are not one series."""

import re

import numpy as np
import pandas as pd

from hiddenstate.series import names
from hiddenstate.series.source.encoding import folded
from hiddenstate.series.times.calendar import in_order
from hiddenstate.series.values.column import Column
from hiddenstate.series.values.kinds import is_gap

_LEAST_ROWS = 5
_CALENDAR_WORD = re.compile(r"(?i)(mon|tue|wed|thu|fri|sat|sun)(\w{0,3}day)?|jan(uary)?|true|false")


def group_column(labels: list[Column], times: pd.Index | None) -> str | None:
    """The name of the first column that looks as if it told series apart."""
    if not labels:
        return None
    tangled = times is not None and not (in_order(times) and times.is_unique)
    for column in labels:
        codes, distinct = pd.factorize(column.cells)
        if not 1 < len(distinct) <= len(codes) / _LEAST_ROWS:
            continue
        name = folded(column.name)
        if names.GROUP.fullmatch(name) or _are_names(name, distinct, codes):
            return column.name
        if tangled and times is not None and _untangles(codes, times):
            return column.name
    return None


def _are_names(name: str, distinct: np.ndarray, codes: np.ndarray) -> bool:
    odd = any(is_gap(text) or _CALENDAR_WORD.fullmatch(text.strip()) for text in distinct)
    numbers = all(text.strip().isdecimal() for text in distinct)
    sizeable = np.bincount(codes).min() >= _LEAST_ROWS
    return bool(sizeable and not (odd or numbers or names.NO_GROUP.fullmatch(name)))


def _untangles(codes: np.ndarray, times: pd.Index) -> bool:
    """Whether the times of each group run one way."""
    order = np.argsort(codes, kind="stable")
    ordered, same = times[order], np.diff(codes[order]) == 0
    later, earlier = ordered[1:] > ordered[:-1], ordered[1:] < ordered[:-1]
    return bool(later[same].all() or earlier[same].all())
