"""Records: named tuples of arrays whose first axis is the replicate.

A field may also be another record, a list of them, or a dictionary with one entry for each case.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

Record = TypeVar("Record")


def combine(records: Sequence[Record], merge: Callable[[list[Any]], Any]) -> Record:
    """A record of the same shape, with each array made from its fellows by `merge`."""
    parts: Sequence[Any] = records
    first = parts[0]
    combined: Any
    if isinstance(first, dict):
        combined = {key: combine([part[key] for part in parts], merge) for key in first}
    elif isinstance(first, tuple | list):
        fields = [combine(fellows, merge) for fellows in zip(*parts, strict=True)]
        combined = type(first)(*fields) if hasattr(first, "_fields") else type(first)(fields)
    else:
        combined = merge(list(parts))
    return combined


def each_array(record: Record, change: Callable[[Any], Any]) -> Record:
    return combine([record], lambda arrays: change(arrays[0]))


def stack(rungs: Sequence[Record]) -> Record:
    """One record a rung, as one record with the rung on the second axis."""
    return combine(rungs, lambda arrays: np.stack(arrays, axis=1))


def widened(record: Record) -> Record:
    """Long paths travel in single precision, and are worked on in double."""

    def widen(values: Any) -> Any:
        return values.astype(float) if getattr(values, "dtype", None) == np.float32 else values

    return each_array(record, widen)
