"""One stream's way from its first value to a running tracker, in its own units."""

import math
from dataclasses import dataclass, field

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.scalar.bank import Bank
from hiddenstate.fitting.family import ModelFamily, Scale
from hiddenstate.fitting.online.clock import StreamClock
from hiddenstate.fitting.online.grid import Grid
from hiddenstate.fitting.online.tracker import WARM_UP, Tracker
from hiddenstate.fitting.online.whole import begin, grid_for, plain

# The start is fitted whole at each of these counts of observations, so that estimates come early.
REFITS = (WARM_UP // 8, WARM_UP // 4, WARM_UP // 2, WARM_UP)
# Information is a fourth power of the spread. These keep it in range.
_LEAST_SPREAD, _MOST_SPREADS = 1e-70, 1e60
_TOO_FAR = "a value is too large, against the spread of the first ones, for its variance to be held"


@dataclass
class StreamProgress:
    """All that changes. A stream that is flat through its warm-up has a bank and no tracker."""

    family: ModelFamily
    pinned: Array
    clock: StreamClock = field(default_factory=StreamClock)
    kept: list[tuple[float, float]] = field(default_factory=list)  # first values, and their steps
    observed: int = 0
    refits: int = 0
    scale: Scale | None = None
    grid: Grid | None = None
    bank: Bank | None = None
    tracker: Tracker | None = None

    def take_one(self, value: float, step: float) -> None:
        """`take`, without the cost of working on arrays."""
        warming = self.refits < len(REFITS)
        due = warming and self.observed + 1 >= REFITS[self.refits]
        if due or self.tracker is None or self.scale is None:
            return self.take(np.array([value]), np.array([step]))
        level = self.scale.centre.item() * (step if self.family.cumulative else 1.0)
        standardised = (value - level) / self.scale.spread.item()
        if abs(standardised) > _MOST_SPREADS:
            raise ValueError(_TOO_FAR)
        self.tracker.take_one(standardised, step)
        self.observed += not math.isnan(value)
        if warming:
            self.kept.append((value, step))

    def take(self, values: Array, steps: Array) -> None:
        while len(values):
            if self.refits < len(REFITS):
                count = self._warm_up(values, steps)
            elif self.tracker is None:
                count = self._wait(values, steps)
            else:
                count = self._track(values, steps)
            values, steps = values[count:], steps if len(steps) == 1 else steps[count:]

    def _track(self, values: Array, steps: Array) -> int:
        if self.tracker is not None and self.scale is not None:
            series = self.scale.series(values[None], self.family.unit(steps))
            if (
                np.fmax.reduce(series[0]) > _MOST_SPREADS
                or np.fmin.reduce(series[0]) < -_MOST_SPREADS
            ):
                raise ValueError(_TOO_FAR)
            self.tracker.take(series, plain(steps))
        self.observed += len(values) - int(np.count_nonzero(np.isnan(values)))
        return len(values)

    def _warm_up(self, values: Array, steps: Array) -> int:
        """Keep values up to the next fit, and return how many were used."""
        seen = np.flatnonzero(~np.isnan(values[: 64 * WARM_UP]))
        leading_gaps = int(seen[0]) if len(seen) else min(len(values), 64 * WARM_UP)
        if not self.observed and leading_gaps:
            return leading_gaps  # They tell nothing, since the start is stationary.
        # A fit that this same call would replace is skipped.
        goal = max([REFITS[self.refits], *(n for n in REFITS if n <= self.observed + len(seen))])
        lacking = max(goal - self.observed, 1)
        count = (
            int(seen[lacking - 1]) + 1 if lacking <= len(seen) else min(len(values), 64 * WARM_UP)
        )
        values, steps = values[:count], steps[:count]
        self._track(values, steps)
        self.kept += zip(values.tolist(), np.broadcast_to(steps, count).tolist(), strict=True)
        if self.observed >= goal:
            self._fit_kept()
        return count

    def kept_series(self) -> tuple[Array, Array]:
        x, steps = np.array(self.kept).T
        apart = steps[steps > 0]
        steps = np.where(np.isnan(steps), apart[-1] if len(apart) else 1.0, steps)
        return x, steps[:1] if (steps == steps[0]).all() else steps

    def _fit_kept(self) -> None:
        x, steps = self.kept_series()
        unit = self.family.unit(steps)
        low, high = np.nanmin(x / unit), np.nanmax(x / unit)
        if high - low > _LEAST_SPREAD:
            self.scale = scale = Scale.of(x[None], unit)
            series = scale.series(x[None], unit)
            pinned = scale.inwards(self.pinned)
            self.tracker = begin(series, steps, self.family, pinned)
            self.grid, self.bank = self.tracker.grid, self.tracker.bank
        elif self.observed >= WARM_UP:
            # Centred, a flat series is all zeros, so its spread can be chosen later.
            self.scale = Scale(np.array([low]), np.ones(1))
            self.grid = grid_for(self.family, steps, self.pinned[None])
            self.bank = Bank.empty(self.grid, 1)
            self.bank.take(self.grid, 0 * x[None], steps, 0, len(x))
        else:
            return
        self.refits = sum(count <= self.observed for count in REFITS)
        if self.refits == len(REFITS):
            self.kept = []

    def _wait(self, values: Array, steps: Array) -> int:
        """Feed the bank up to the first value that differs, and start tracking there."""
        assert self.scale is not None and self.grid is not None and self.bank is not None
        unit = np.broadcast_to(self.family.unit(steps), len(values))
        offsets = values / unit - self.scale.centre
        differing = np.flatnonzero(np.abs(offsets) > _LEAST_SPREAD)
        count = int(differing[0]) + 1 if len(differing) else len(values)
        series = 0 * values[None, :count]
        if len(differing):
            series[0, -1] = np.sign(offsets[count - 1]) * unit[count - 1]
        self.bank.take(self.grid, series, plain(steps), 0, count)
        self._track(values[:count], steps[:count])
        if len(differing):
            self.scale = Scale(self.scale.centre, np.abs(offsets[count - 1 : count]))
            pinned, grid = self.scale.inwards(self.pinned), self.grid
            self.grid = Grid(grid.kind, grid.typical, grid.shortest, pinned[0])
            self.tracker = Tracker.from_bank(self.grid, pinned, self.bank)
        return count
