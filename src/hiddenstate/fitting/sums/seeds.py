"""Where to start a component that is added to a fitted sum."""

import math
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.sums.limits import Reach
from hiddenstate.fitting.sums.spectra import part_spectra
from hiddenstate.fitting.sums.structure import Part, Structure

_WIDENING = 3
# A peak that promises this much less than the best one, in log-likelihood, is not tried.
_BEHIND, _BEHIND_SHARE = 4.0, 0.6


class Bump(NamedTuple):
    """A place in the spectrum that a new component could fill."""

    frequency: float
    half_width: float
    excess: float  # how much to add there, as a multiple of the present spectrum


def peaks_of(frequencies: Array, power: Array, padding: int, most: int) -> list[Bump]:
    """The bands in which the residuals have too much power, the likeliest first.

    Raising w independent ordinates to their mean m gains w(m − 1 − log m) in Whittle's likelihood.
    """
    power = power / power.mean()
    sums, spacing = np.r_[0.0, np.cumsum(power)], frequencies[0]
    bumps, width = [], 1
    while width <= max(len(power) // 3, 1):
        stride = max(width // 4, 1)
        means = (sums[width::stride] - sums[:-width:stride]) / width
        is_top = np.r_[True, means[1:] > means[:-1]] & np.r_[means[:-1] >= means[1:], True]
        tops = np.flatnonzero(is_top & (means > 1))
        for top in tops[np.argsort(-means[tops])[:most]]:
            mean, centre = means[top], (top * stride + (width + 1) / 2) * spacing
            gain = max(width / padding, 1) * (mean - 1 - math.log(mean))
            bumps.append((gain, Bump(centre, width * spacing / 3, mean - 1)))
        width *= _WIDENING if width > 1 else padding * _WIDENING
    bumps.sort(reverse=True)
    chosen: list[Bump] = []
    for gain, bump in bumps:
        if len(chosen) == most or gain < _BEHIND_SHARE * bumps[0][0] - _BEHIND:
            break
        if not any(_alike(bump, other) for other in chosen):
            chosen.append(bump)
    return chosen


def _alike(one: Bump, other: Bump) -> bool:
    """Whether a climb from the one would find what a climb from the other does."""
    narrow, wide = sorted((one.half_width, other.half_width))
    return abs(one.frequency - other.frequency) < 3 * wide and wide < 5 * narrow


def broad_bumps(reach: Reach, count: int) -> list[Bump]:
    """Spread evenly over the time scales, from a step to a good part of the record."""
    if count > 2:
        rates = np.geomspace(1.0, min(8 / reach.span, 0.2), count)
    else:
        rates = np.geomspace(1.5, min(6 / reach.span, 0.5), count + 2)[1:-1]
    return [Bump(rate, rate, 1.0) for rate in rates]


def fast_bumps(reach: Reach) -> list[Bump]:
    """A component that is all but forgotten in a step can take the place of the noise."""
    if reach.lattice_step is not None:
        return [Bump(3.0, 3.0 / reach.lattice_step, 0.7)]
    return [Bump(rate, rate, 1.5 / rate) for rate in (6.0, 60.0)]


def beside_each_wave(base: Structure, point: Array) -> list[Bump]:
    """What was fitted as one wave may be two that overlap."""
    periods = np.flatnonzero(np.array(base.roles) == "period")
    waves = [(point[k], np.clip(point[k - 1], point[k] / 20, point[k] / 4)) for k in periods]
    return [
        Bump(frequency + side * width, width, 1.0) for frequency, width in waves for side in (-2, 2)
    ]


def starts_with(
    part: Part, base: Structure, point: Array, bumps: list[Bump], reach: Reach, noise_floor: float
) -> Array:
    """Points of the sum `base` + `part`, with the new part last and one row for each bump."""
    *own, outputs = base.pieces(point)
    shapes = [shape for bump in bumps for shape in _shapes(part, bump, reach)]
    frequencies = np.array([frequency for frequency, _, _ in shapes])
    present = part_spectra(base, point, frequencies, reach).sum(axis=0) + outputs[0] + noise_floor
    alone = Structure((Part.free(part.component),) * len(shapes), (None,))
    unit = np.r_[np.concatenate([[1.0, *shape] for _, _, shape in shapes]), 1.0]
    heights = part_spectra(alone, unit, frequencies, reach).diagonal()
    rows = []
    for (_, excess, shape), wanted in zip(shapes, present / heights, strict=True):
        rows.append(np.concatenate([*own, [excess * wanted, *shape], outputs]))
    return np.array(rows)


def _shapes(part: Part, bump: Bump, reach: Reach) -> list[tuple[float, float, list[float]]]:
    """The frequency at which to size it, the excess there, and its shape's coordinates."""
    frequency = min(bump.frequency, 0.98 * reach.highest_frequency)
    wanted = {"rate": bump.half_width, "persistence": bump.half_width / 2, "period": frequency}
    held = dict(zip(part.component.shape, part.held[1:], strict=True))
    shape = [wanted[role] if value is None else value for role, value in held.items()]
    frequency = held.get("period") or frequency
    shapes = [(frequency, bump.excess, shape)]
    if "persistence" in held and held["persistence"] is None:
        shapes.append((math.pi - frequency, bump.excess, [1 / shape[0]]))
    return shapes
