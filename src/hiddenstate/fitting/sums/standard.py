"""A fit's series in standard units, with their least-squares regression taken out."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import typical_step
from hiddenstate.fitting.inputs.observed import Observed
from hiddenstate.fitting.inputs.standardised import check_fittable, orthogonal_mixing
from hiddenstate.fitting.sums.limits import Reach
from hiddenstate.fitting.sums.members import CHANNELS, SERIES, Members
from hiddenstate.fitting.sums.naming import Units, of_channel
from hiddenstate.fitting.sums.panel import Panel, Track, lay_out
from hiddenstate.fitting.sums.structure import Structure
from hiddenstate.fitting.timeline import lattice_of

RESERVED = ("mean", "noise_var", "gain", "noise_sd")


def raw_track(observed: Observed, output: int) -> Track:
    """In the user's units. The first regressor is the constant."""
    values = observed.values if observed.clock.on_lattice else observed.x
    ones = np.ones((len(values), 1))
    return Track(
        output,
        observed.clock.instants().elapsed,
        values,
        None if observed.errors is None else observed.errors**2,
        ones if observed.columns is None else np.hstack([ones, observed.columns]),
    )


def step_of(tracks: Sequence[Track], on_lattice: bool) -> float:
    steps = np.concatenate([np.diff(track.times[~np.isnan(track.x)]) for track in tracks])
    return 1.0 if on_lattice or not steps.any() else float(typical_step(steps))


class _Regression(NamedTuple):
    """Of one output. Its mean and coefficients are `offset` + `mixing` @ those of its basis."""

    offset: Array
    mixing: Array  # in units of the spread
    spread: float
    centres: list[float]  # what else was taken from each of its series


@dataclass(frozen=True, eq=False)
class Standard:
    members: Members
    fixed_means: Mapping[str, float]

    @property
    def channels(self) -> list[Hashable]:
        return list(self.members.observed) if self.members.kind == CHANNELS else [None]

    @cached_property
    def tracks(self) -> list[Track]:
        apart = self.members.kind == CHANNELS
        return [
            raw_track(member, k * apart) for k, member in enumerate(self.members.observed.values())
        ]

    @cached_property
    def count(self) -> int:
        return sum(int(np.count_nonzero(~np.isnan(track.x))) for track in self.tracks)

    @property
    def unknown_mean(self) -> bool:
        return self.members.kind == SERIES and not self.fixed_means

    @property
    def terms(self) -> list[str]:
        return self.members.design.terms.names(RESERVED)

    @cached_property
    def units(self) -> Units:
        spreads = np.array([regression.spread for regression in self._regressions])
        return Units(step_of(self.tracks, self.members.on_lattice), spreads)

    @property
    def centres(self) -> list[float]:
        return [centre for regression in self._regressions for centre in regression.centres]

    def panel_for(self, structure: Structure) -> Panel:
        """An unknown start takes the place of the first mean."""
        return self._panel if structure.stationary or self.unknown_mean else self._without_mean

    def coefficient_map(self, structure: Structure) -> tuple[Array, Array]:
        """Each output's mean and coefficients in a row, as offset + matrix @ the panel's own."""
        offset = np.concatenate([regression.offset for regression in self._regressions])
        matrix = block_diag(
            *(regression.spread * regression.mixing for regression in self._regressions)
        )
        return offset, matrix if self.panel_for(structure) is self._panel else matrix[:, 1:]

    @cached_property
    def first_guess(self) -> Array:
        """Noise that is all of each output's variance, and gains that match the channels' sizes."""
        variances = np.nanmean(self._panel.x**2, axis=0)
        times, first = self._panel.times, self._panel.x[:, 0]
        seen, gains = ~np.isnan(first), []
        for other, variance in zip(self._panel.x.T[1:], variances[1:], strict=True):
            agreement = np.nansum(other * np.interp(times, times[seen], first[seen]))
            gains.append(np.copysign(np.sqrt(variance / variances[0]), agreement))
        return np.r_[variances, gains]

    @cached_property
    def reach(self) -> Reach:
        panel = self._panel
        span = float((panel.times[panel.ends - 1] - panel.times[panel.starts]).max())
        if not span:
            raise ValueError("every observation is at the same time")
        steps = panel.steps[panel.steps > 0]
        seen = np.isfinite(panel.x).sum(axis=1) > 0
        if len(panel.steps) == 1 and (seen[1:] & seen[:-1]).any():
            return Reach(span, float(steps[0]), float(steps[0]))
        lattice_step = None
        times = np.unique(np.cumsum(np.broadcast_to(panel.steps, len(seen)))[seen])
        if len(times) > 1 and (lattice := lattice_of(pd.Index(times))) is not None:
            lattice_step = float((times[-1] - times[0]) / lattice.positions[-1])
        is_coarse = lattice_step is not None and lattice_step > 0.24
        return Reach(span, float(steps.min()), lattice_step if is_coarse else None)

    @cached_property
    def has_line(self) -> bool:
        """Whether the regressors make a straight line in time, as a slope's start does."""
        if not self.terms:
            return False
        tracks = self._of_output(0)
        both = [np.column_stack([t.times, t.regressors[:, 1:]])[~np.isnan(t.x)] for t in tracks]
        centred = np.vstack([block - block.mean(axis=0) for block in both])
        times, columns = centred[:, 0], centred[:, 1:] / np.linalg.norm(centred[:, 1:], axis=0)
        rest = times - columns @ np.linalg.lstsq(columns, times)[0]
        return bool(rest @ rest < 1e-10 * (times @ times))

    @cached_property
    def _panel(self) -> Panel:
        step, regressions = self.units.step, self._regressions
        ends = np.cumsum([regression.mixing.shape[1] for regression in regressions])
        tracks = []
        for track, centre in zip(self.tracks, self.centres, strict=True):
            offset, mixing, spread, _ = regressions[track.output]
            basis = np.zeros((len(track.x), ends[-1]))
            end = ends[track.output]
            basis[:, end - mixing.shape[1] : end] = track.regressors @ mixing
            x = (track.x - track.regressors @ offset - centre) / spread
            known_var = None if track.known_var is None else track.known_var / spread**2
            tracks.append(Track(track.output, track.times / step, x, known_var, basis))
        groups = [tracks] if self.members.kind == CHANNELS else [[track] for track in tracks]
        return lay_out(groups, len(regressions), self.members.on_lattice)

    @cached_property
    def _without_mean(self) -> Panel:
        return self._panel._replace(regressors=self._panel.regressors[..., 1:].copy())

    def _of_output(self, output: int) -> list[Track]:
        return [track for track in self.tracks if track.output == output]

    @cached_property
    def _regressions(self) -> list[_Regression]:
        for name, track in zip(self.members.observed, self.tracks, strict=True):
            if name is not None and np.isnan(track.x).all():
                raise ValueError(f"series {name!r} is empty: every value is missing")
        regressions = []
        for output, channel in enumerate(self.channels):
            try:
                regressions.append(
                    self._regress(self._of_output(output), of_channel("mean", channel))
                )
            except ValueError as error:
                raise ValueError(
                    error if channel is None else f"channel {channel!r}: {error}"
                ) from None
        return regressions

    def _regress(self, tracks: list[Track], mean_name: str) -> _Regression:
        values = [track.x[~np.isnan(track.x)] for track in tracks]
        columns = [track.regressors[~np.isnan(track.x), 1:] for track in tracks]
        x = np.concatenate(values)
        raw = np.vstack(columns)
        mean = self.fixed_means.get(mean_name)
        check_fittable(x, ["the noise", *self.terms])
        centres = raw.mean(axis=0) * (mean is None)
        within = np.vstack([block - block.mean(axis=0) * (mean is None) for block in columns])
        mixing = np.eye(1 + len(self.terms))
        if self.terms:
            mixing[1:, 1:] = orthogonal_mixing(within, raw, self.terms)
            mixing[0, 1:] = -centres @ mixing[1:, 1:]
        level = x.mean() if mean is None else mean
        offset = mixing[:, 1:] @ ((x - level) @ within @ mixing[1:, 1:] / len(x))
        offset[0] += level
        rests = [v - offset[0] - c @ offset[1:] for v, c in zip(values, columns, strict=True)]
        changes = np.concatenate([np.diff(rest) for rest in rests])
        spread = float(np.sqrt(np.mean(changes**2) / 2)) if len(changes) else 0.0
        if spread <= 1e-14 * np.abs(x).max():
            given = f"{', '.join(self.terms)} and the mean give" if self.terms else "a mean gives"
            raise ValueError(f"{given} the series exactly: it has no noise")
        own = [float(rest.mean()) * self.unknown_mean for rest in rests]
        has_mean = mean is None and not self.unknown_mean
        return _Regression(offset, mixing if has_mean else mixing[:, 1:], spread, own)
