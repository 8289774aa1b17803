"""The online estimator as an object that takes observations as they come, and can be saved."""

import math
import os
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_series, as_times
from hiddenstate.fitting import uncertainty
from hiddenstate.fitting.family import Family, Scale, free_coordinates
from hiddenstate.fitting.online import recursion
from hiddenstate.fitting.online.stored import Progress, read_state, write_state
from hiddenstate.fitting.timeline import as_index, lattice_of, since_epoch, tells_time, time_order

_LARGEST = 1e70
# The start is fitted whole at each of these counts of observations, so that estimates come early.
_REFITS = (
    recursion.WARM_UP // 8,
    recursion.WARM_UP // 4,
    recursion.WARM_UP // 2,
    recursion.WARM_UP,
)


class OnlineEstimate(NamedTuple):
    """`state` is the signal mean + gain·Y at the last observation, and `state_sd` its error."""

    model: Any
    standard_errors: dict[str, float]
    state: float
    state_sd: float
    n_observations: int


class Estimator:
    """For any family. A subclass lists its models, and is made as `(model, fixed, integrated)`."""

    _MODELS: ClassVar[tuple[type, ...]]

    def __init__(self, family: Family, fixed: Mapping[str, float] | None) -> None:
        self._family = family
        self._fixed = self._family.resolve(fixed)
        self._free = free_coordinates(self._family.pinned(self._fixed))
        if not self._free:
            raise ValueError("every parameter is fixed: use the model's filter instead")
        self._progress = Progress(np.empty((2, 0)))

    def update(self, x: ArrayLike, times: ArrayLike | None = None) -> OnlineEstimate | None:
        """Take in one observation or several, where NaN is a gap. A refused call changes nothing.

        `times` is for HiddenOU. It defaults to the index of a Series, with dates in days, or else
        to steps of 1. The result is None for the first 49.
        """
        if times is None and isinstance(x, pd.Series):
            times = self._times_of(x.index)
        values, steps, progress = self._read(x, times)
        while len(values) and progress.refits < len(_REFITS):
            # A fit that this same call would replace is skipped.
            ahead = progress.observed + np.count_nonzero(~np.isnan(values[: 4 * recursion.WARM_UP]))
            goal = max([_REFITS[progress.refits], *(n for n in _REFITS if n <= ahead)])
            count = max(goal - progress.observed, 1)
            spans = np.broadcast_to(steps, len(values))
            progress = self._start(
                self._take(progress, values[:count], spans[:count]), values[:count], spans[:count]
            )
            values, steps = values[count:], steps if len(steps) == 1 else steps[count:]
        progress = self._take(progress, values, steps)
        estimate = self._estimate(progress)
        self._progress = progress
        return estimate

    @property
    def estimate(self) -> OnlineEstimate | None:
        """What the last `update` returned."""
        return self._estimate(self._progress)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole state as JSON, so that `load` resumes exactly."""
        setup = {"model": self._family.model_type.__name__, "integrated": self._family.cumulative}
        write_state(path, {**setup, "fixed": self._fixed}, self._progress)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        try:
            setup, progress = read_state(path)
            model = {each.__name__: each for each in cls._MODELS}[setup["model"]]
            make: Callable[..., Self] = cls
            loaded = make(model, fixed=setup["fixed"], integrated=setup["integrated"])
            loaded._progress = progress
            loaded._estimate(loaded._take(progress, np.zeros(1), np.ones(1)))
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise ValueError(f"{path} is not an online state that can be opened: {error}") from None
        return loaded

    def _times_of(self, labels: pd.Index) -> Array | None:
        index = as_index(labels)
        if not tells_time(index) or (isinstance(index, pd.RangeIndex) and index.step == 1):
            return None
        if time_order(index) is not None:
            raise ValueError("the index is out of order: sort it first")
        if not self._family.on_lattice:
            return since_epoch(index)
        # A piece of a series need not show its step, so gaps cannot be inferred.
        lattice = lattice_of(index if len(index) > 1 else pd.RangeIndex(1))
        if lattice is None or lattice.positions[-1] >= max(len(index), 1):
            raise ValueError("the index skips steps: reindex it, so that each gap is a NaN")
        return None

    def _read(self, x: ArrayLike, times: ArrayLike | None) -> tuple[Array, Array, Progress]:
        """What the filter reads and the time that each value spans, with the clock moved on."""
        values, progress = as_series(x if np.ndim(x) else np.atleast_1d(x)), self._progress
        if np.fmax.reduce(values) > _LARGEST or np.fmin.reduce(values) < -_LARGEST:
            raise ValueError("a value is too large for its variance to be held")
        if times is not None and self._family.on_lattice:
            raise ValueError("HiddenAR takes one value a step: pass NaN for a gap, and no times")
        now = -1.0 if progress.time is None else progress.time
        if times is None and not self._family.cumulative:
            return values, np.ones(1), progress._replace(time=now + len(values))
        clock = (
            now + 1 + np.arange(len(values))
            if times is None
            else as_times(np.atleast_1d(times), len(values))
        )
        if progress.time is not None and clock[0] <= now:
            raise ValueError(f"the time {clock[0]:g} does not come after {now:g}")
        progress = progress._replace(time=float(clock[-1]))
        if not self._family.cumulative:
            # The very first step has no length of its own; `_start` gives it one.
            return (
                values,
                np.diff(clock, prepend=np.nan if self._progress.time is None else now),
                progress,
            )
        seen = np.stack([values, clock])[:, ~np.isnan(values)]
        if progress.anchor is not None:
            seen = np.column_stack([progress.anchor, seen])
        increments, steps = np.diff(seen)
        return increments, steps, progress._replace(anchor=seen[:, -1] if seen.size else None)

    def _take(self, progress: Progress, values: Array, steps: Array) -> Progress:
        progress = progress._replace(
            observed=progress.observed + int(np.count_nonzero(~np.isnan(values)))
        )
        if progress.state is None or progress.scale is None or not len(values):
            return progress
        series = progress.scale.series(values[None], self._family.unit(steps))
        return progress._replace(
            state=recursion.take(progress.state, series, steps, self._family, self._free)
        )

    def _start(self, progress: Progress, values: Array, steps: Array) -> Progress:
        """Keep the first observations, and fit them whole when the next count is reached."""
        x, spans = kept = np.hstack([progress.kept, [values, steps]])
        spans = np.where(np.isnan(spans), spans[-1], spans)
        spans = spans[:1] if (spans == spans[0]).all() else spans
        unit = self._family.unit(spans)
        if progress.observed < _REFITS[progress.refits] or np.nanmin(x / unit) == np.nanmax(
            x / unit
        ):
            return progress._replace(kept=kept)
        scale = Scale.of(x[None], unit)
        pinned = scale.inwards(self._family.pinned(self._fixed))
        state = recursion.begin(scale.series(x[None], unit), spans, self._family, pinned)
        refits = sum(count <= progress.observed for count in _REFITS)
        return progress._replace(
            kept=kept if refits < len(_REFITS) else kept[:, :0],
            state=state,
            scale=scale,
            refits=refits,
        )

    def _estimate(self, progress: Progress) -> OnlineEstimate | None:
        if progress.state is None or progress.scale is None:
            return None
        state, scale = recursion.moved(progress.state, self._free), progress.scale
        model = self._family.model(scale.outwards(state.point)[0].tolist(), self._fixed)
        at_zero = ((state.point == 0) & [False, True, True, False])[:, self._free]
        errors = (
            uncertainty.coordinate_errors(state.information + state.recent, at_zero)
            * scale.factors[:, self._free]
        )
        named = uncertainty.by_name(
            self._family,
            model,
            self._family.free(self._fixed),
            dict(zip(self._free, errors[0].tolist(), strict=True)),
        )
        (mean, variance), spread = state.filter[0, 0].tolist(), float(scale.spread[0])
        count = progress.observed + self._family.cumulative
        return OnlineEstimate(
            model, named, model.mean + spread * mean, spread * math.sqrt(variance), count
        )
