"""The columns that a series is regressed on: covariates, a trend and seasons."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.inputs.clock import Clock

_MOST_HARMONICS, _VALUES_A_HARMONIC = 6, 10
# A wave with less than this left, beside the waves before it, is one that the times cannot show.
_LEAST_NEW = 0.1


class Wave(NamedTuple):
    name: str
    frequency: float  # in radians per unit of time
    sine: bool

    def at(self, times: Array) -> Array:
        return (np.sin if self.sine else np.cos)(self.frequency * times)


class Terms(NamedTuple):
    """What is regressed on. Times count from the first row."""

    covariates: tuple[str, ...] = ()
    middle: float | None = None  # the time at which the trend is zero, if there is a trend
    waves: tuple[Wave, ...] = ()
    by_time: bool = False  # whether the covariates were labelled by the times of the series

    def names(self, taken: Sequence[str]) -> list[str]:
        """A covariate that is called as a parameter is, gets a mark."""
        own = ["trend"] * (self.middle is not None) + [wave.name for wave in self.waves]
        taken = [*taken, *own]
        return [f"{name} (covariate)" if name in taken else name for name in self.covariates] + own

    def columns(self, times: Array, covariates: Array) -> Array:
        trend = [] if self.middle is None else [times - self.middle]
        return np.column_stack([covariates, *trend, *(wave.at(times) for wave in self.waves)])

    def future_covariates(self, given: Any) -> Array:
        """Columns are matched by name, if they have names."""
        if isinstance(given, dict):
            given = pd.DataFrame(given)
        if isinstance(given, pd.DataFrame):
            given = given.rename(columns=str)
            if missing := [name for name in self.covariates if name not in given]:
                raise ValueError(f"the future covariates have no column {missing[0]!r}")
            given = given[list(self.covariates)]
        values = as_table(given)[1]
        if values.shape[1] != len(self.covariates):
            raise ValueError(
                f"the future covariates need a column for each of {', '.join(self.covariates)}, "
                f"and have {values.shape[1]}"
            )
        if not np.isfinite(values).all():
            raise ValueError("a future covariate is missing or infinite")
        return values


def as_table(covariates: Any) -> tuple[tuple[str, ...], Array]:
    """The names of the covariates, and their values with a column for each."""
    if np.ndim(covariates) not in (1, 2) and not isinstance(covariates, dict):
        raise ValueError("the covariates must be a table, with a row for each observation")
    table = pd.DataFrame(covariates)
    if isinstance(table.columns, pd.RangeIndex) and not isinstance(covariates, pd.DataFrame):
        table.columns = pd.Index([f"x{k + 1}" for k in range(table.shape[1])])
    names = tuple(str(name) for name in table.columns)
    if len(set(names)) < len(names):
        raise ValueError("the covariates must have different names")
    values = np.empty(table.shape)
    for k, (name, column) in enumerate(table.items()):
        try:
            if column.dtype.kind in "Mmc":
                raise TypeError
            values[:, k] = column.to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError):
            raise ValueError(f"the covariate {name!r} must hold real numbers") from None
    return names, values


def waves_for(season: Any, clock: Clock, times: Array) -> tuple[Wave, ...]:
    """The harmonics of each season that the `times` of the observed values can tell apart."""
    seasons = list(season) if isinstance(season, list | tuple | np.ndarray) else [season]
    count = min(max(len(times) // _VALUES_A_HARMONIC // max(len(seasons), 1), 1), _MOST_HARMONICS)
    waves, basis = [], np.ones((1, len(times)))
    for each in seasons:
        period = _checked_period(each, clock, times)
        prefix = "season" if len(seasons) == 1 else f"season_{each}"
        for harmonic, shape in np.ndindex(count, 2):
            name = f"{prefix}_{('cos', 'sin')[shape]}{harmonic + 1}"
            wave = Wave(name, 2 * math.pi * (harmonic + 1) / period, bool(shape))
            new = wave.at(times)
            new -= (basis @ new / len(times)) @ basis
            size = math.sqrt(np.mean(new**2))
            if size > _LEAST_NEW and (
                not harmonic or period >= 1.96 * (harmonic + 1) * _step(times)
            ):
                waves.append(wave)
                basis = np.vstack([basis, new / size])
    if seasons and not waves:
        raise ValueError(f"the season {season} cannot be seen: every time falls at one phase of it")
    return tuple(waves)


def _step(times: Array) -> float:
    """The step of times that are nearly even, and else 0: uneven times can show any period."""
    steps = np.diff(np.unique(times))
    shortest = float(steps.min())
    near = steps < 1.15 * shortest
    return float(steps[near].mean()) if near.mean() > 0.5 else 0.0


def _checked_period(season: Any, clock: Clock, times: Array) -> float:
    if isinstance(season, bool):
        raise ValueError("season takes the length of the season, such as 12")
    period, span = clock.period(season), times[-1] - times[0]
    if not 0 < period < math.inf:
        raise ValueError(f"the length of a season must be positive, not {season}")
    counted = f"It is counted in {clock.unit()}"
    if period > span:
        raise ValueError(f"the season {season} is longer than the series. {counted}")
    if period < 1.96 * _step(times):
        hint = "; or name it, as year or week" if clock.dated else ""
        raise ValueError(f"the season {season} is shorter than two steps. {counted}{hint}")
    return period
