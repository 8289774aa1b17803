"""Algorithm 6.3, as printed, and on ℝᵈ × Θ, with several channels, and for levels."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import (
    Array,
    Value,
    as_count,
    as_number,
    as_observations,
    as_positive,
    as_series,
)
from hiddenstate.core.grid.diffusion import Diffusion
from hiddenstate.core.grid.readings import Observed, as_channels, as_observed, as_readings
from hiddenstate.core.progress import progress
from hiddenstate.zakai.cells import Grid, Snapshot
from hiddenstate.zakai.recursion import Lookup, Recursion, Step, normalised
from hiddenstate.zakai.reversal import Reversal

# Times that differ by rounding alone count as equal in step 2.3.
_ROUNDING = 1e-9
_PATHS_A_BATCH = 30_000
# A reversed path takes steps of at most this share of the time in which the drift bends it.
_BEND_A_STEP = 0.3
_MAX_PIECES = 200


class ZakaiFilter:
    """Give it the cumulative Y with `update`, and ask for the `posterior` at any time.

    `paths` is R and `window` is δ. The paper leaves two things open. `lookup` says how the density
    is read between the centres of cells. `strict` takes the > of step 2.3 at its word, which makes
    a window one step longer than δ. `reversal` supplies an exact reversed process, if there is one.
    With `observed="level"` it takes readings of h(X) + α·N(0, 1) in place of Y.
    """

    def __init__(
        self,
        model: Diffusion,
        grid: Grid,
        *,
        paths: int,
        window: float,
        lookup: Lookup = "nearest",
        strict: bool = False,
        reversal: Reversal | None = None,
        rng: np.random.Generator | int | None = None,
        observed: Observed = "cumulative",
    ) -> None:
        if lookup not in ("nearest", "linear"):
            raise ValueError(f'lookup is "nearest" or "linear", not {lookup!r}')
        paths = as_count("paths", paths)
        self._window = as_positive("window", window) * (1 + (_ROUNDING if strict else -_ROUNDING))
        # A stream of its own for `posterior`, so that looking does not change what follows.
        self._rng, self._peek = np.random.default_rng(rng).spawn(2)
        self._observed = as_observed(observed)
        self._recursion = Recursion(model, grid, paths, lookup, reversal, observed)
        self._log_density = self._recursion.initial()
        self._edge_mass = np.zeros(())
        self._steps: list[Step] = []
        self._time: float | None = None
        self._pieces_a_unit = 0.0
        # When each channel was last seen, and its value then.
        self._last_time = self._last_y = np.full(len(self._recursion.noise), np.nan)

    def update(self, time: float, y: Value) -> None:
        """Take in Y(time), with an entry for each channel. The first call gives the origin."""
        time, channels = as_number("time", time), len(self._recursion.noise)
        if self._recursion.is_as_printed:
            y = np.array([as_number("y", y)])
        elif (y := as_observations(np.atleast_1d(y))).shape != (channels,):
            raise ValueError(f"observe gives {channels} channel(s), but y has {y.size}")
        self._take(time, y)

    def extend(self, times: ArrayLike, y: ArrayLike) -> None:
        """`update` with each pair in turn. NaN is a gap."""
        channels, is_as_printed = len(self._recursion.noise), self._recursion.is_as_printed
        # This refuses bad input whole.
        as_readings(y, times, self._observed, None if is_as_printed else channels)
        times = as_series(times)
        rows = zip(times.tolist(), as_channels(y, len(times), channels).T, strict=True)
        for time, values in progress(rows, "filtering", len(times)):
            if not (is_as_printed and math.isnan(values[0])):
                self._take(time, values)

    def posterior(self) -> Snapshot:
        now = self._log_density
        if self._steps:
            now = self._advanced(now, self._steps, self._peek)
        return self._recursion.snapshot(now, self._edge_mass)

    def _take(self, time: float, y: Array) -> None:
        is_level, start = self._observed == "level", time if self._time is None else self._time
        if time < start or (time == self._time and not is_level):
            raise ValueError(f"the time {time:g} does not come after {start:g}")
        gaps = np.isnan(y)
        if self._time is None:
            if gaps.all() and not is_level:
                return
            self._pieces_a_unit = self._pieces_needed(time)
        if is_level:
            step = Step(start, time, y, np.ones_like(y))
        else:
            step = Step(start, time, y - self._last_y, time - self._last_time)
        # Nothing is stored until all has worked, so that an error leaves the filter as it was.
        steps, log_density, edge_mass = self._steps, self._log_density, self._edge_mass
        for piece in self._pieces(step):
            steps = [*steps, piece]
            if piece.end - steps[0].start > self._window:
                steps, log_density = [], self._advanced(log_density, steps, self._rng)
                edge_mass = np.maximum(edge_mass, self._recursion.mass_at_ends(np.exp(log_density)))
        self._steps, self._log_density, self._edge_mass = steps, log_density, edge_mass
        self._time = time
        self._last_time = np.where(gaps, self._last_time, time)
        self._last_y = np.where(gaps, self._last_y, y)

    def _pieces_needed(self, time: float) -> float:
        """In a unit of time, for the paths to follow the drift. The paper cuts no step."""
        recursion = self._recursion
        if recursion.is_as_printed:
            return 0.0
        x, thetas = (
            points[:, :: points.shape[1] // 40 + 1] for points in (recursion.x, recursion.thetas)
        )
        needed = recursion.process.rate(time, x[:, None], thetas[:, :, None]) / _BEND_A_STEP
        return needed if recursion.model.written.autonomous else max(needed, 0.5 / self._window)

    def _pieces(self, step: Step) -> list[Step]:
        """A long step is cut by gaps. In the paper the origin is no step at all."""
        count = min(math.ceil((step.end - step.start) * self._pieces_a_unit), _MAX_PIECES)
        if count <= 1:
            return [] if self._time is None and self._recursion.is_as_printed else [step]
        times, gap = np.linspace(step.start, step.end, count + 1), step.given * np.nan
        gaps = [Step(times[k], times[k + 1], gap, step.spans) for k in range(count - 1)]
        return [*gaps, step._replace(start=times[-2])]

    def _advanced(self, log_density: Array, steps: list[Step], rng: np.random.Generator) -> Array:
        """Steps 2.1 and 2.3.2. Beyond the paper's setting, a few cells of θ go at a time."""
        recursion, (count, cells) = self._recursion, log_density.shape
        size = max(_PATHS_A_BATCH // (cells * recursion.paths), 1)
        size = count if recursion.is_as_printed else size

        def of_batch(part: slice) -> Array:
            shape = *log_density[part].shape, recursion.paths
            paths = recursion.reverse(steps, lambda rows: rng.standard_normal((rows, *shape)), part)
            return recursion.average(log_density[part], paths, steps)

        batches = [of_batch(slice(first, first + size)) for first in range(0, count, size)]
        return normalised(np.concatenate(batches))
