"""The paper's estimator under each reading of (17) and (31), with the value that it tends to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from hiddenstate.replication.papers.mean_reversion.stages import trial_values

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Measurements
from hiddenstate.replication.papers.mean_reversion import printed, theory
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Example, Settings

_DENSE = 1401


class Reading(NamedTuple):
    name: str
    p: Example
    factor: float
    ladder: list[int]
    thetas: Array
    totals: Array  # replicates × rungs × (1 or θ) × the two sums
    rates: Array  # what theory gives for them, per unit of time

    def contrast(self, totals: Array, with_alpha: bool = True) -> Array:
        """Eq. (17), or without α eq. (31)."""
        return printed.contrast(
            self.p, self.thetas, totals, self.p.alpha if with_alpha else 1.0, self.factor
        )

    def estimates(self, with_alpha: bool = True) -> Array:
        return peak(self.thetas, self.contrast(self.totals, with_alpha))

    def limit(self, with_alpha: bool = True) -> float:
        return float(peak(self.thetas, self.contrast(self.rates, with_alpha)))


def peak(thetas: Array, heights: Array) -> Array:
    """The vertex of a parabola through the highest point and its neighbours, or an end."""
    best = heights.argmax(axis=-1)
    inner = np.clip(best, 1, len(thetas) - 2)
    left, centre, right = (
        np.take_along_axis(heights, (inner + k)[..., None], -1)[..., 0] for k in (-1, 0, 1)
    )
    shift = (right - left) / np.maximum(2 * (2 * centre - left - right), 1e-300)
    return thetas[best] + np.where(best == inner, shift, 0) * (thetas[1] - thetas[0])


def readings(settings: Settings, data: Measurements, index: int) -> Iterator[Reading]:
    """Filtering once is done at the true θ, which no user could do."""
    p = settings.examples[index]
    trials = trial_values(settings, p.theta)
    dense = np.linspace(trials[0], trials[-1], _DENSE)
    for name, factor in LIPSCHITZ.items():
        totals = data[f"mr-drawn-{index}"]["once", name][:, :, None]
        yield Reading(
            f"drawn from (16), {name}",
            p,
            factor,
            settings.drawn.ladder,
            dense,
            totals,
            theory.drawn_rates(p, factor),
        )
    for equation in (1, 4):
        found, ladder = data[f"mr-filtered-({equation})-{index}"], settings.filtered.ladder
        for name, factor in LIPSCHITZ.items():
            rates = theory.stationary(p, equation, p.theta, factor).rates
            yield Reading(
                f"filtered once, data from ({equation}), {name}",
                p,
                factor,
                ladder,
                dense,
                found["once", name][:, :, None],
                rates,
            )
        factor = LIPSCHITZ[AS_PRINTED]
        rates = np.array([theory.stationary(p, equation, theta, factor).rates for theta in trials])
        yield Reading(
            f"filtered at each θ, data from ({equation}), {AS_PRINTED}",
            p,
            factor,
            ladder,
            trials,
            found["again"],
            rates,
        )
