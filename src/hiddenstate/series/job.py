"""From a file to what is printed and written, for a model that is fitted or applied to it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from hiddenstate.core.progress import progress
from hiddenstate.fitting.fit import Fit
from hiddenstate.fitting.inputs.observed import Observed, Options
from hiddenstate.fitting.timeline import elapsed
from hiddenstate.series.fitted import Fitted, FittedGroups
from hiddenstate.series.reading import Reading, read_columns, read_series
from hiddenstate.series.times.steps import steadied
from hiddenstate.series.writing import as_json, one_line, write_folder

# By the names of the series. One series alone has the name None.
Readings: TypeAlias = dict[Any, Reading]

_NO_FUTURE = (
    "There is no forecast, since it needs the covariates' future values. Give them in rows "
    "with no value, for the steps right after the last reading."
)


@dataclass(frozen=True)
class Job:
    estimate: Callable[[Any, Options], Fit[Any]]
    on_lattice: bool
    cumulative: bool
    working_days: bool
    together: bool  # whether several series go into one fit
    may_be_one: bool = False  # whether one series will do for that

    def run(self, file: Path, forecast: int, out: Path | None, json: bool, **flags: Any) -> str:
        return self.report(self.read(file, **flags), file, forecast, out, json)

    def read(
        self,
        file: Path,
        column: Sequence[str],
        error: Sequence[str],
        time: str | None,
        **flags: Any,
    ) -> Readings:
        flags |= {"whole_steps": self.on_lattice, "working_days": self.working_days}
        flags["repeats"] = not (self.on_lattice or self.cumulative)
        if self.together and len(column) > 1:
            if flags["by"] is not None:
                raise ValueError("name the series either with --by, or with a --column for each")
            return read_columns(file, column, [time] if time else [], error, **flags)
        if self.together and flags["by"] is None and not self.may_be_one:
            raise ValueError(
                "--shared and --channels need several series: name the column that tells them "
                "apart with --by, or pass a --column for each"
            )
        last = {"column": column[-1] if column else None, "error": error[-1] if error else None}
        reading = read_series(file, time=time, **last, **flags)
        return {None: reading} if reading.groups is None else reading.by_group()

    def report(
        self, readings: Readings, file: Path, forecast: int, out: Path | None, json: bool
    ) -> str:
        result: Fitted | FittedGroups
        if self.together or None in readings:
            result = self._fit(readings, forecasts=out is not None)
        else:
            result = self._fit_each(readings, forecasts=out is not None)
        if out is not None:
            write_folder(out, result.files(forecast), file)
        return as_json(result.to_dict()) if json else result.summary()

    def _fit_each(self, readings: Readings, forecasts: bool) -> FittedGroups:
        result = FittedGroups({}, {})
        for name, reading in progress(readings.items(), "fitting"):
            try:
                result.fits[name] = self._fit({None: reading}, forecasts)
            except ValueError as error:
                result.skipped[name] = str(error)
        if not result.fits:
            name, why = next(iter(result.skipped.items()))
            raise ValueError(f"no group could be fitted. For {name!r}, {why}")
        return result

    def _fit(self, readings: Readings, forecasts: bool) -> Fitted:
        notes = [note for reading in readings.values() for note in reading.notes]
        readings = dict(readings)
        past = {}
        future = {}
        for name, reading in readings.items():
            if self.on_lattice:
                index, moved = steadied(reading.series.index)
                readings[name] = replace(reading, series=reading.series.set_axis(index))
                notes += moved
            past[name], future[name] = _past_and_future(readings[name])
        options = Options(
            errors=_by_name({name: part.errors for name, part in past.items()}),
            covariates=_by_name({name: _covariates(part) for name, part in past.items()}),
            utc_offsets=_by_name({name: part.utc_offsets for name, part in past.items()}),
        )
        series = {
            name: part.series.rename(one_line(part.series.name)) for name, part in past.items()
        }
        fit = self.estimate(_by_name(series), options)
        fit = fit._with_lines({name: part.lines for name, part in past.items()})
        ahead = self._ahead(fit, future) if forecasts else {}
        if ahead is None:
            notes.append(_NO_FUTURE)
        warnings = (*dict.fromkeys(notes), *fit.warnings)
        return Fitted(replace(fit, warnings=warnings), readings, ahead)

    def _ahead(self, fit: Fit[Any], future: dict[Any, Reading | None]) -> dict[str, Any] | None:
        """The arguments of a forecast from the future rows, or None if a series has none."""
        arguments: dict[str, dict[Any, Any]] = {"at": {}, "covariates": {}, "errors": {}}
        for name, rows in future.items():
            if rows is None:
                return {}
            if self.on_lattice and len(rows.series):
                rows = rows.rows(np.arange(_steps_in_turn(fit._series[name], rows)))
            if not len(rows.series):
                return None
            known = rows.errors is not None and not np.isnan(rows.errors).any()
            arguments["at"][name] = None if self.on_lattice else rows.series.index
            arguments["covariates"][name] = _covariates(rows)
            arguments["errors"][name] = rows.errors if known else None
        return {argument: _by_name(values) for argument, values in arguments.items()}


def _by_name(values: dict[Any, Any]) -> Any:
    """As a fit takes an argument: itself for one series, and None if no series has it."""
    if None in values:
        return values[None]
    return None if all(value is None for value in values.values()) else values


def _covariates(reading: Reading) -> pd.DataFrame | None:
    if reading.covariates is None:
        return None
    return reading.covariates.set_axis(reading.series.index).rename(columns=one_line)


def _past_and_future(reading: Reading) -> tuple[Reading, Reading | None]:
    """With covariates, the rows after the last value say what they will be."""
    if reading.covariates is None or reading.series.isna().all():
        return reading, None
    index = reading.series.index
    later = index > index[reading.series.notna().to_numpy()].max()
    known = np.flatnonzero(later & reading.covariates.notna().all(axis=1) & ~index.duplicated())
    return reading.rows(np.flatnonzero(~later)), reading.rows(known[index[known].argsort()])


def _steps_in_turn(observed: Observed, future: Reading) -> int:
    """How many of the future rows follow the last reading without skipping a step."""
    index = future.series.index
    expected = elapsed(observed.clock.ahead(len(index) + 1)[0], index[0])
    on_time = np.abs(expected[:-1] - elapsed(index)) < np.diff(expected).min() / 2
    return int(np.cumprod(on_time).sum())
