"""The time of each row in the model's own unit, and the times that come after the last."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.inputs.ruler import Ruler, kind_of
from hiddenstate.fitting.timeline import (
    DAYS_A_MONTH,
    Lattice,
    as_index,
    elapsed,
    lattice_of,
    since_epoch,
    tells_time,
)

_DAY = pd.Timedelta(days=1)
_MONDAY = pd.Timestamp("2001-01-01")
_DAYS_IN = {"day": 1.0, "week": 7.0, "month": 30.4375, "quarter": 91.3125, "year": 365.25}
_IN_WORDS = re.compile(rf"(\d+(?:\.\d+)?)? *({'|'.join(_DAYS_IN)})s?")
# A day that keeps to the sun, whatever the clocks do.
_SOLAR_DAY = "solar day"


class Instants(NamedTuple):
    """Times since a fit's origin, in its unit."""

    elapsed: Array
    local: Array  # as the local clock shows them, which a clock change moves


class Clock(NamedTuple):
    """An autoregression counts in steps. Otherwise dates count in days, and numbers as they are."""

    labels: pd.Index  # sorted, if they tell time
    on_lattice: bool
    working_days: bool = False
    utc_offsets: Array | None = None  # of each label's local clock, in seconds, if not by its zone
    held: Ruler | None = None  # of the fit that is being applied to these times

    @property
    def dated(self) -> bool:
        return isinstance(self.labels, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex)

    @property
    def axis(self) -> pd.Index:
        """The labels on which time is measured."""
        if self.working_days:
            return _without_weekends(self.labels)
        return self.labels if tells_time(self.labels) else pd.RangeIndex(len(self.labels))

    def times(self) -> Array:
        """Since the first row."""
        if not self.on_lattice:
            return elapsed(self.axis)
        if self.held is not None:
            return self.held.positions(self.axis)
        lattice = self.lattice()
        if lattice is None:
            raise ValueError(
                "the times are uneven, and an autoregression needs whole steps: use the OU model"
            )
        return lattice.positions.astype(float)

    def lattice(self) -> Lattice | None:
        axis = self.axis.unique()
        return lattice_of(axis if len(axis) > 1 else pd.RangeIndex(1))

    def ruler(self) -> Ruler:
        if self.held is not None:
            return self.held
        origin = since_epoch(self.axis[:1])[0]
        offset = self._offsets(self.labels[:1])[0]
        step = self._step_length() if self.on_lattice else None
        kind = kind_of(self.labels)
        return Ruler(kind, float(origin), step, self.unit(), self.working_days, float(offset))

    def instants(self) -> Instants:
        """Of the rows."""
        return self._instants(self.times(), self._offsets(self.labels))

    def instants_ahead(self, labels: pd.Index, horizons: Array) -> Instants:
        """Of what `ahead` or `until` gave. Where only offsets are known, the last one goes on."""
        if self.utc_offsets is not None:
            offsets = np.full(len(labels), self.utc_offsets[-1])
        elif (zone := getattr(self.labels, "tz", None)) is not None:
            offsets = self._offsets(pd.DatetimeIndex(labels).tz_convert(zone))
        else:
            offsets = np.zeros(len(labels))
        return self._instants(self.times()[-1] + horizons, offsets)

    def _instants(self, times: Array, offsets: Array) -> Instants:
        ruler = self.ruler()
        times = times + ruler.start_of(self.axis)
        # Working days, and steps of a day or more, are counted by the local calendar already.
        if self.working_days or (ruler.step or 0) >= 1:
            return Instants(times, times)
        return Instants(times, times + (offsets - ruler.utc_offset) / 86400 / (ruler.step or 1))

    def _offsets(self, labels: pd.Index) -> Array:
        if self.utc_offsets is not None:
            return self.utc_offsets[: len(labels)]
        if not isinstance(labels, pd.DatetimeIndex) or labels.tz is None:
            return np.zeros(len(labels))
        return np.asarray((labels.tz_localize(None) - labels.tz_convert(None)).total_seconds())

    def _step_length(self) -> float:
        """Steps of the calendar differ in length, so theirs is the mean over all years."""
        length = float(elapsed(self.axis)[-1] / max(self.times()[-1], 1))
        words = str(self.step())
        if self.dated and re.search("month|quarter|year", words):
            return round(length / DAYS_A_MONTH) * DAYS_A_MONTH
        return float(round(length)) if self.dated and "day" in words else length

    def step(self) -> str | None:
        """The even step that meets every label, in words, if there is one."""
        lattice = self.lattice()
        if lattice is None:
            return None
        return lattice.step.replace("day", "working day") if self.working_days else lattice.step

    def unit(self) -> str:
        if self.held is not None:
            return self.held.unit
        if self.on_lattice:
            step = str(self.step())
            if step.startswith(("a ", "an ")):
                return f"{step.split(' ', 1)[1]}s"
            if not self.dated and self.labels.name is not None and tells_time(self.labels):
                return f"steps of {step} in {self.labels.name}"
            return "steps" if step == "1" else f"steps of {step}"
        if self.dated:
            return "working days" if self.working_days else "days"
        if self.labels.name is not None and tells_time(self.labels):
            return f"units of {self.labels.name}"
        return (
            "steps" if self.axis.equals(pd.RangeIndex(len(self.labels))) else "units of the times"
        )

    def period(self, season: Any) -> float:
        """The length of a season in this unit, from a number, a word or a duration."""
        # NumPy's durations convert to floats, and lose their unit.
        if not isinstance(season, np.timedelta64):
            with suppress(TypeError, ValueError):
                return float(season)
        days = _in_days(season)
        if not self.dated:
            raise ValueError(f"the season {season!r} needs dates: give its length as a number")
        days *= 5 / 7 if self.working_days and days >= 7 else 1
        if not self.on_lattice:
            return days
        step = elapsed(self.axis)[-1] / self.times()[-1]
        # Months differ in length, so a whole number of them is only nearly so many days.
        nearly_whole = step >= 28 and abs(days / step - round(days / step)) < 0.03 * days / step
        return round(days / step) if nearly_whole and "day" not in str(self.step()) else days / step

    def keeps_to_the_clock(self, season: Any) -> bool:
        """Whether people keep this season by the clock: whole days, or an even part of a day."""
        if getattr(self.labels, "tz", None) is None or _is_solar(season):
            return False
        days = self.period(season) * (self._step_length() if self.on_lattice else 1)
        count = max(days, 1 / days)
        return bool(abs(count - round(count)) < 1e-6)

    def ahead(self, count: int) -> tuple[pd.Index, Array]:
        """The next labels, and how long after the last row they come."""
        axis, counts = self.axis.unique(), np.arange(1, count + 1)
        lattice = lattice_of(axis) if len(axis) > 1 else None
        if self.on_lattice and (lattice is None or lattice.positions[-1] != self.times()[-1]):
            labels = self.ruler().after(axis[-1], counts)
        elif lattice:
            labels = lattice.label_at(lattice.positions[-1] + counts)
        elif len(axis) == 1:
            raise ValueError("one time gives no step to forecast by: pass the times as at")
        else:
            typical = (axis[1:] - axis[:-1]).sort_values()[(len(axis) - 1) // 2]
            labels = pd.Index([axis[-1] + k * typical for k in counts])
        horizons = counts.astype(float) if self.on_lattice else elapsed(labels, axis[-1])
        return _with_weekends(labels, self.labels) if self.working_days else labels, horizons

    def until(self, at: Any) -> tuple[pd.Index, Array]:
        """As `ahead`, for labels that the user chose."""
        if self.on_lattice:
            raise ValueError("an autoregression is forecast by whole steps: pass steps, not at")
        labels, horizons = self.locate(at, "the times to forecast at")
        if not (horizons > 0).all():
            raise ValueError(f"the times to forecast at must come after {self.labels[-1]}")
        return labels, horizons

    def locate(self, at: Any, what: str = "the times in at") -> tuple[pd.Index, Array]:
        """Any labels, and how long after the last row they come."""
        at = [at] if np.ndim(at) == 0 else at
        labels = as_index(at)
        if not len(labels):
            raise ValueError(f"{what} are none: pass at least one")
        if isinstance(self.labels, pd.PeriodIndex) and labels.inferred_type == "string":
            labels = pd.PeriodIndex(at, freq=self.labels.freq)
        try:
            horizons = elapsed(self._replace(labels=labels).axis, self.axis[-1])
            if not tells_time(labels):
                raise TypeError
        except TypeError:
            raise ValueError(
                f"{what} must be of the same kind as the series' own, "
                "with a date written as 2024-01-31"
            ) from None
        if not np.isfinite(horizons).all():
            raise ValueError(f"one of {what} is missing or infinite")
        return labels, self.ruler().whole_steps(horizons) if self.on_lattice else horizons

    def shares(self, labels: pd.Index) -> bool:
        """Whether these are times of the same kind. Unnamed whole numbers may be row numbers."""
        if labels.dtype.kind in "iu" and (labels.name is None or labels.name != self.labels.name):
            return False
        if self.dated:
            return type(labels) is type(self.labels)
        return tells_time(self.labels) and labels.dtype.kind in "iuf"

    def skips_weekends(self) -> bool:
        """Whether three weeks or more of daily or finer data have every weekday and no weekend."""
        if self.working_days or not isinstance(self.labels, pd.DatetimeIndex | pd.PeriodIndex):
            return False
        counts = np.bincount(_local(self.labels).day_of_week, minlength=7)
        if counts[5:].any() or not counts[:5].all():
            return False
        days = elapsed(self.labels)
        return bool(days[-1] >= 18 and np.median(np.diff(days)) < 1.5)


def on_weekend(index: pd.Index) -> Any:
    return np.asarray(_local(index).day_of_week >= 5)


def _local(index: pd.Index) -> pd.DatetimeIndex:
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex):
        raise ValueError("working days need times that are dates")
    return index.tz_localize(None)


def _without_weekends(index: pd.Index) -> pd.Index:
    if (weekend := on_weekend(index)).any():
        raise ValueError(f"{index[weekend][0]} is on a weekend, so these are not working days")
    since = _local(index) - _MONDAY
    return pd.TimedeltaIndex(since - pd.to_timedelta(since.days // 7 * 2, unit="D"))


def _with_weekends(working: Any, like: pd.Index) -> pd.Index:
    dates = _MONDAY + working + pd.to_timedelta(working.days // 5 * 2, unit="D")
    if isinstance(like, pd.PeriodIndex):
        return dates.to_period(like.freq)
    zone = getattr(like, "tz", None)
    return dates.tz_localize(zone, ambiguous=np.ones(len(dates), bool), nonexistent="shift_forward")


def _is_solar(season: Any) -> bool:
    return str(season).strip().lower() == _SOLAR_DAY


def _in_days(season: Any) -> float:
    if _is_solar(season):
        return 1.0
    if words := _IN_WORDS.fullmatch(str(season).strip().lower()):
        return float(words[1] or 1) * _DAYS_IN[words[2]]
    try:
        return float(pd.Timedelta(season) / _DAY)
    except (TypeError, ValueError):
        raise ValueError(
            f"a season is a number, a duration such as 12h, or one of {', '.join(_DAYS_IN)}; "
            f"not {season!r}"
        ) from None
