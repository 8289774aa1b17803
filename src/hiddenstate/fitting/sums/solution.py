"""A sum at its estimates, on the series that it was fitted or applied to."""

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.fitting.sums.components import Component
from hiddenstate.fitting.sums.likelihood import evaluate, residuals
from hiddenstate.fitting.sums.members import CHANNELS, Members
from hiddenstate.fitting.sums.naming import Parameter, Units, labels_of, parameters_of
from hiddenstate.fitting.sums.panel import Panel, Track, lay_out
from hiddenstate.fitting.sums.standard import raw_track
from hiddenstate.fitting.sums.structure import Structure
from hiddenstate.fitting.sums.uncertainty import Uncertainty


class Extra(NamedTuple):
    """Rows of a series that hold no value."""

    times: Array
    regressors: Array


class Placed(NamedTuple):
    """Where a series' rows are in a panel, and what was taken from each."""

    output: int
    rows: Indices
    regression: Array  # with the mean
    centre: float  # what an unknown start has absorbed


@dataclass(frozen=True, eq=False)
class Solution:
    members: Members
    channels: list[Hashable]  # [None] if there are none
    structure: Structure
    units: Units
    point: Array
    coefficients: Array  # each output's mean and coefficients in a row, in the user's units
    uncertainty: Uncertainty | None  # None where every value is held

    @property
    def components(self) -> list[Component]:
        return [part.component for part in self.structure.parts]

    @property
    def labels(self) -> list[str]:
        return labels_of(self.components)

    @cached_property
    def parameters(self) -> list[Parameter]:
        return parameters_of(self.components, self.channels, self.units)

    @cached_property
    def tracks(self) -> dict[Hashable, Track]:
        apart = self.members.kind == CHANNELS
        return {
            name: raw_track(observed, self.channels.index(name) if apart else 0)
            for name, observed in self.members.observed.items()
        }

    def groups(self) -> Iterator[list[Hashable]]:
        """The names of the series that are filtered together."""
        if self.members.kind == CHANNELS:
            yield list(self.tracks)
        else:
            yield from ([name] for name in self.tracks)

    def laid_out(
        self, groups: list[list[Hashable]], coefficients: Array, extra: Mapping[Hashable, Extra]
    ) -> tuple[Panel, dict[Hashable, Placed]]:
        """In standard units, with the regression at these coefficients taken out."""
        by_output = coefficients.reshape(len(self.channels), -1).copy()
        absorbs = bool(self.structure.unknown_states) and self.members.kind != CHANNELS
        by_output[0, 0] *= not absorbs
        tracks, taken = {}, {}
        for name in (name for group in groups for name in group):
            track = self.tracks[name].extended(*extra[name]) if name in extra else self.tracks[name]
            regression = track.regressors @ by_output[track.output]
            spread = self.units.spreads[track.output]
            rest = track.x - regression
            centre = float(np.nanmean(rest)) if absorbs else 0.0
            known_var = None if track.known_var is None else track.known_var / spread**2
            times, none = track.times / self.units.step, track.regressors[:, :0]
            tracks[name] = Track(track.output, times, (rest - centre) / spread, known_var, none)
            taken[name] = regression, centre
        panel = lay_out(
            [[tracks[name] for name in group] for group in groups],
            len(self.channels),
            self.members.on_lattice,
        )
        pairs = zip(tracks.items(), panel.rows, strict=True)
        return panel, {
            name: Placed(track.output, rows, *taken[name]) for (name, track), rows in pairs
        }

    @cached_property
    def whole(self) -> tuple[Panel, dict[Hashable, Placed]]:
        return self.laid_out(list(self.groups()), self.coefficients, {})

    @cached_property
    def residuals(self) -> dict[Hashable, Array]:
        """For each row of each series."""
        panel, placed = self.whole
        standardised = residuals(self.structure, panel, self.point)
        return {
            name: np.where(
                np.isnan(self.tracks[name].x), np.nan, standardised[rows.rows, rows.output]
            )
            for name, rows in placed.items()
        }

    @cached_property
    def loglikelihood(self) -> float:
        """An unknown start is integrated over the user's units."""
        panel, (step, spreads) = self.whole[0], self.units
        height = evaluate(self.structure, panel, self.point[None]).loglikelihood[0]
        starts = [spreads[0] / step**order for order in range(len(self.structure.unknown_states))]
        counts = np.count_nonzero(~np.isnan(panel.x), axis=0)
        return float(
            height - counts @ np.log(spreads) + len(panel.ends) * sum(map(math.log, starts))
        )
