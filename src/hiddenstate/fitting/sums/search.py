"""The highest maximum of a sum's likelihood, with no starting values.

Each sum is reached from the fitted sums that lack one of its components. The missing one is started
at every peak of their residuals' periodogram, and at time scales from a step to the whole record.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.sums.climb import climb
from hiddenstate.fitting.sums.likelihood import residuals
from hiddenstate.fitting.sums.seeds import (
    Bump,
    beside_each_wave,
    broad_bumps,
    fast_bumps,
    peaks_of,
    starts_with,
)
from hiddenstate.fitting.sums.spectra import periodogram
from hiddenstate.fitting.sums.standard import Standard
from hiddenstate.fitting.sums.structure import Part, Structure

# What a climb may leave of the log-likelihood. A short series is cheap to take further.
_ROUGH, _FINE, _FINEST = 0.05, 1e-6, 1e-14
# A short series has more rival maxima, and each start costs less.
_SHORT = 1000
_MOST_PARTS_FROM_EVERY_SIDE = 4


class Top(NamedTuple):
    structure: Structure
    point: Array
    loglikelihood: float
    coefficients: Array

    def in_order(self, parts: tuple[Part, ...]) -> "Top":
        """The same, with its parts in another order."""
        *own, outputs = self.structure.pieces(self.point)
        order = _places(parts, self.structure.parts)
        point = np.concatenate([*(own[k] for k in order), outputs])
        return self._replace(structure=self.structure.with_parts(parts), point=point)


@dataclass
class Search:
    """It remembers every sum that it has fitted."""

    standard: Standard
    noise_only: Structure
    tops: dict[tuple[Part, ...], Top] = field(default_factory=dict)
    peaks: dict[tuple[Part, ...], list[Bump]] = field(default_factory=dict)

    def best(self, parts: tuple[Part, ...], fit_lesser: bool = True) -> Top:
        """Without `fit_lesser`, only the lesser sums that are fitted already serve as starts."""
        key = _sorted(parts)
        if key not in self.tops:
            self.tops[key] = self._climb(key, self._starts(key, fit_lesser), _ROUGH)
        return self.tops[key].in_order(parts)

    def fitted(self, parts: tuple[Part, ...]) -> Top | None:
        return self.best(parts) if _sorted(parts) in self.tops else None

    def at(self, structure: Structure, point: Array) -> Top:
        return self._climb(structure.parts, point[None], math.inf)

    def polished(self, top: Top) -> Top:
        tolerance = min(_FINEST * self.standard.count**2, _FINE)
        return self._climb(top.structure.parts, top.point[None], tolerance)

    def residuals(self, top: Top) -> Array:
        panel = self.standard.panel_for(top.structure)
        return residuals(top.structure, panel.without(top.coefficients), top.point)

    def _climb(self, parts: tuple[Part, ...], starts: Array, tolerance: float) -> Top:
        structure = self.noise_only.with_parts(parts)
        if not parts:
            # Noise alone is only a place to start from, so it needs noise even where that is held.
            structure = Structure((), (None,) * len(structure.held_outputs), structure.unknown_mean)
        limits = self.standard.reach.of(structure)
        panel, short = self.standard.panel_for(structure), self.standard.count < _SHORT
        tolerance = min(tolerance, _ROUGH / 10) if short and tolerance < math.inf else tolerance
        tops = climb(structure, panel, starts, limits, tolerance, race=True, patience=3.0 * short)
        best = tops.loglikelihood.argmax()
        return Top(structure, tops.points[best], tops.loglikelihood[best], tops.coefficients[best])

    def _starts(self, parts: tuple[Part, ...], fit_lesser: bool) -> Array:
        if not parts:
            return self.standard.first_guess[None]
        starts = []
        last = list(dict.fromkeys(parts))
        if len(parts) > _MOST_PARTS_FROM_EVERY_SIDE and fit_lesser:
            last = last[-1:]
        for part in last:
            place = parts.index(part)
            rest = parts[:place] + parts[place + 1 :]
            if not fit_lesser and rest not in self.tops:
                continue
            base = self.best(rest)
            point = self._revived(base)
            bumps = self._bumps(part, base)
            new = starts_with(
                part, base.structure, point, bumps, self.standard.reach, self._known_var
            )
            *own, outputs = base.structure.with_parts((*rest, part)).pieces(new)
            own.insert(place, own.pop())
            starts.append(np.concatenate([*own, outputs], axis=1))
        points = np.vstack(starts)
        if len(parts) == 1 and self.noise_only.outputs > 1:
            points = np.vstack([points, *self._with_each_gain_turned(points)])
        return points

    def _bumps(self, part: Part, base: Top) -> list[Bump]:
        # Two of a kind have as many rival maxima as a short series.
        thorough = self.standard.count < _SHORT or part in base.structure.parts
        shape = dict(zip(part.component.shape, part.held[1:], strict=True))
        if not shape:
            return broad_bumps(self.standard.reach, 2)
        broad = broad_bumps(self.standard.reach, 4 if thorough else 2 if "period" in shape else 3)
        if "period" not in shape and thorough and base.structure.parts:
            return broad + fast_bumps(self.standard.reach)
        if shape.get("period", 0) is not None:
            return broad
        key = base.structure.parts
        if key not in self.peaks:
            gains = np.r_[1.0, base.point[base.structure.is_gain]]
            standard = self.residuals(base) * np.sign(gains)
            merged = np.where(np.isnan(standard).all(axis=1), np.nan, np.nansum(standard, axis=1))
            spectrum = periodogram(
                self.standard.panel_for(base.structure), merged, self.standard.reach
            )
            self.peaks[key] = peaks_of(*spectrum, most=12)
        if not thorough:
            return self.peaks[key][:4] + broad
        return self.peaks[key] + broad + beside_each_wave(base.structure, base.point)

    def _revived(self, base: Top) -> Array:
        """A lesser sum may have no use for noise, which the whole one then must find again."""
        point = base.point.copy()
        noises = np.array(base.structure.roles) == "noise"
        point[noises] = np.maximum(
            point[noises], 0.05 * np.minimum(self.standard.first_guess[: noises.sum()], 1)
        )
        return point

    def _with_each_gain_turned(self, starts: Array) -> list[Array]:
        outputs = self.noise_only.outputs
        signs = np.where(np.eye(starts.shape[1])[1 - outputs :], -1.0, 1.0)
        return [starts * sign for sign in signs]

    @cached_property
    def _known_var(self) -> float:
        panel = self.standard.panel_for(self.noise_only)
        known, seen = panel.known_var, ~np.isnan(panel.x[:, 0])
        return 0.0 if known is None or not seen.any() else float(np.median(known[seen, 0]))


def _sorted(parts: tuple[Part, ...]) -> tuple[Part, ...]:
    """Those with a period come last."""
    return tuple(
        sorted(parts, key=lambda part: (len(part.held), part.component.name, str(part.held)))
    )


def _places(wanted: tuple[Part, ...], present: tuple[Part, ...]) -> list[int]:
    places: list[int] = []
    for part in wanted:
        places.append(
            next(k for k, other in enumerate(present) if other == part and k not in places)
        )
    return places
