"""The series of a fit in standard units, laid out as the rows that the filter reads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.sampling import steps_between


class Track(NamedTuple):
    """One series or channel, with an entry for each of its rows. The rows need not be in order."""

    output: int
    times: Array
    x: Array  # NaN is a gap
    known_var: Array | None
    regressors: Array  # (rows, coefficients)

    def extended(self, times: Array, regressors: Array) -> "Track":
        """With gaps at these times, after its own rows."""
        none = np.zeros(len(times))
        return Track(
            self.output,
            np.r_[self.times, times],
            np.r_[self.x, none + np.nan],
            None if self.known_var is None else np.r_[self.known_var, none],
            np.vstack([self.regressors, regressors]),
        )


class Panel(NamedTuple):
    """Independent series follow one another. The channels of one signal lie side by side."""

    x: Array  # (rows, outputs)
    times: Array
    steps: Array  # of length 1 if they are all equal
    known_var: Array | None
    regressors: Array  # (rows, outputs, coefficients)
    ends: Indices  # of each independent series
    rows: list[Indices]  # for each track, where its entries are

    @property
    def starts(self) -> Indices:
        return np.r_[0, self.ends[:-1]]

    def has_two_times(self) -> bool:
        """Whether every series has values at two times or more."""
        return all(len(np.unique(self.times[rows])) > 1 for rows in self._first_rows())

    def beginnings(self) -> "Panel":
        """Each series as far as its second time with a value."""
        pairs = zip(self.starts, self._first_rows(), strict=True)
        kept = [np.arange(start, rows[-1] + 1) for start, rows in pairs]
        rows = np.concatenate(kept)
        return Panel(
            self.x[rows],
            self.times[rows],
            self.steps if len(self.steps) == 1 else self.steps[rows],
            None if self.known_var is None else self.known_var[rows],
            self.regressors[rows],
            np.cumsum([len(of_series) for of_series in kept]),
            [],
        )

    def _first_rows(self) -> list[Indices]:
        by_series: list[Indices] = []
        for seen in np.split(~np.isnan(self.x).all(axis=1), self.ends[:-1]):
            rows = self.starts[len(by_series)] + np.flatnonzero(seen)
            by_series.append(
                rows[: np.searchsorted(self.times[rows], self.times[rows[0]], "right") + 1]
            )
        return by_series

    def without(self, coefficients: Array) -> "Panel":
        """With the regression taken out at these coefficients."""
        return self._replace(
            x=self.x - self.regressors @ coefficients, regressors=self.regressors[..., :0]
        )


def lay_out(groups: Sequence[Sequence[Track]], outputs: int, on_lattice: bool) -> Panel:
    """Each group is a series, or the channels of one signal."""
    placed = [_rows_of(group, on_lattice) for group in groups]
    ends = np.cumsum([len(times) for times, _ in placed])
    tracks = [track for group in groups for track in group]
    rows = [
        own + end - len(times)
        for (times, of_series), end in zip(placed, ends, strict=True)
        for own in of_series
    ]
    x = np.full((ends[-1], outputs), np.nan)
    regressors = np.zeros((*x.shape, tracks[0].regressors.shape[1]))
    known_var = np.zeros(x.shape) if any(t.known_var is not None for t in tracks) else None
    for track, own in zip(tracks, rows, strict=True):
        seen = ~np.isnan(track.x)
        places = own[seen], track.output
        x[places], regressors[places] = track.x[seen], track.regressors[seen]
        if known_var is not None and track.known_var is not None:
            known_var[places] = track.known_var[seen]
    times = np.concatenate([times for times, _ in placed])
    return Panel(
        x, times, _steps([times for times, _ in placed]), known_var, regressors, ends, rows
    )


def _rows_of(group: Sequence[Track], on_lattice: bool) -> tuple[Array, list[Indices]]:
    """The times of the filter's rows, and the row of each entry of each track."""
    times = np.concatenate([track.times for track in group])
    if on_lattice:
        rows = np.rint(times - times.min()).astype(np.int64)
        merged = times.min() + np.arange(rows.max() + 1.0)
    elif len(group) == 1 and (np.diff(times) >= 0).all():
        rows, merged = np.arange(len(times)), times
    else:
        # Channels share the row of a time, but a channel's second reading there needs another.
        repeats = np.concatenate([_earlier_at_its_time(track.times) for track in group])
        order = np.lexsort((repeats, times))
        new = np.r_[True, (np.diff(times[order]) > 0) | (np.diff(repeats[order]) != 0)]
        rows = np.empty(len(times), np.int64)
        rows[order], merged = np.cumsum(new) - 1, times[order][new]
    return merged, np.split(rows, np.cumsum([len(track.times) for track in group])[:-1])


def _earlier_at_its_time(times: Array) -> Indices:
    order = np.argsort(times, kind="stable")
    counts = np.empty(len(times), np.int64)
    counts[order] = np.arange(len(times)) - np.searchsorted(times[order], times[order])
    return counts


def _steps(times_by_series: Sequence[Array]) -> Array:
    """No step is taken to the first row of a series, so any will do there."""
    own = [steps_between(times, lead=True) for times in times_by_series]
    if all(len(steps) == 1 and abs(steps[0] - own[0][0]) <= 1e-12 * steps[0] for steps in own):
        return own[0]
    pairs = zip(own, times_by_series, strict=True)
    return np.concatenate([np.broadcast_to(steps, len(times)) for steps, times in pairs])
