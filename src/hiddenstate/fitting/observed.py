"""A user's series, checked, put in order and laid out for a `Family`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array, Indices, as_observations
from hiddenstate.core.kalman.sampling import sample
from hiddenstate.fitting.family import Family
from hiddenstate.fitting.timeline import as_index, elapsed, lattice_of, tells_time, time_order

# Variances are squares, and their information is a fourth power: these keep both in range.
_SMALLEST, _LARGEST = 1e-70, 1e70


@dataclass(frozen=True)
class Observed:
    name: str | None
    index: pd.Index
    values: Array  # as given, in the order of time
    x: Array  # what the filter reads: with gaps put in, or differenced
    steps: Array
    places: Indices | slice  # of the rows of `index` among the filter's states
    notes: tuple[str, ...]


def observe(series: Any, times: Any, family: Family) -> Observed:
    name = getattr(series, "name", None)
    if (
        isinstance(series, pd.Series)
        and pd.api.types.is_numeric_dtype(series)
        and series.dtype.kind != "c"
    ):
        values = as_observations(series.to_numpy(dtype=float, na_value=np.nan))
    else:
        values = as_observations(series)
    if values.ndim != 1:
        raise ValueError(
            f"expected one series, not the shape {values.shape}; fit_many takes several"
        )
    label = None if name is None else str(name)
    if times is None and not isinstance(series, pd.Series) and not family.cumulative:
        return Observed(
            label, pd.RangeIndex(len(values)), values, values, np.ones(1), slice(1, None), ()
        )
    index = as_index(
        times
        if times is not None
        else series.index
        if isinstance(series, pd.Series)
        else range(len(values))
    )
    if len(index) != len(values):
        raise ValueError(f"there are {len(index)} times for {len(values)} observations")
    if times is not None and not tells_time(index):
        raise ValueError("the times must be numbers, dates or periods")
    notes: tuple[str, ...] = ()
    if not tells_time(index):
        notes = (
            "The index holds neither numbers nor dates, so the rows were taken as evenly spaced.",
        )
    elif (order := time_order(index)) is not None:
        index, values, notes = (
            index[order],
            values[order],
            ("The times were out of order, and were sorted.",),
        )
    clock = index if tells_time(index) else pd.RangeIndex(len(index))
    if not family.on_lattice:
        x, steps = sample(values, elapsed(clock), family.cumulative)
        if family.cumulative:
            seen = ~np.isnan(values)
            return Observed(label, index[seen], values[seen], x, steps, slice(None), notes)
        return Observed(label, index, values, x, steps, slice(1, None), notes)
    lattice = lattice_of(clock if len(clock) > 1 else pd.RangeIndex(1))
    if lattice is None:
        raise ValueError(
            "the times are uneven, and an autoregression needs whole steps: use the OU model"
        )
    x = np.full(lattice.positions[-1] + 1, np.nan)
    x[lattice.positions] = values
    if skipped := len(x) - len(values):
        notes += (
            f"The step is {lattice.step}. Skipped steps count as gaps: {skipped} of {len(x)}.",
        )
    return Observed(label, index, values, x, np.ones(1), lattice.positions + 1, notes)


def check_fittable(x: Array, unit: Array, free: list[str]) -> None:
    """Refuse a series that cannot determine the free parameters."""
    rates = x / unit
    observed = rates[~np.isnan(rates)]
    if not len(observed):
        raise ValueError("the series is empty: every value is missing")
    if len(observed) < len(free) + 2:
        raise ValueError(
            f"the series is too short: {len(observed)} observed values, and estimating "
            f"{', '.join(free) or 'anything'} takes at least {len(free) + 2}"
        )
    low, high = observed.min(), observed.max()
    if high / 2 - low / 2 <= 2e-16 * max(abs(low), abs(high)):
        raise ValueError(f"the series is constant, or its slope is, at {low:g}: it has no variance")
    if not _SMALLEST < high / 2 - low / 2 < _LARGEST:
        raise ValueError(
            "the values are too large or too small for their variance to be held: rescale them"
        )
