"""The paper's estimator under each reading of (17) and (31), with the value that it tends to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.paths import Drawn, Filtered, Noise, Observed
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Example, Settings
from hiddenstate.replication.toolkit import Chunk, Study, estimates

_DENSE = 1401


class Sums(NamedTuple):
    """The two sums of `printed.sums`: replicates × rungs × (1 or the trial values) × 2."""

    once: dict[str, Array]  # on one path of X̂, for each choice of K
    again: Array  # with X̂ filtered anew at each trial θ


class DrawnSums(NamedTuple):
    once: dict[str, Array]


def trial_values(run: Filtered | Drawn) -> Array:
    return np.linspace(*run.interval, run.settings.trial_values)


@estimates(Filtered)
def filtered_sums(run: Filtered, chunk: Chunk[Observed]) -> Sums:
    """Filtering once is done at the true θ, which no user could do."""

    def sums(theta: float, factor: float) -> Array:
        path = run.paper_filter(chunk.paths, theta, factor)
        return printed.sums(path, run.step, run.stops)[:, :, None]

    once = {name: sums(run.p.theta, factor) for name, factor in LIPSCHITZ.items()}
    again = [sums(theta, LIPSCHITZ[AS_PRINTED]) for theta in trial_values(run)]
    return Sums(once, np.concatenate(again, axis=2))


@estimates(Drawn)
def drawn_sums(run: Drawn, chunk: Chunk[Noise]) -> DrawnSums:
    p, noise, once = run.p, chunk.paths.increments, {}
    for name, factor in LIPSCHITZ.items():
        gains = printed.gains_in_use(p, np.full(noise.shape[1], np.inf), factor)
        path = printed.draw(np.zeros(len(noise)), p.alpha * p.theta, gains, run.step, noise)
        once[name] = printed.sums(path, run.step, run.stops)[:, :, None]
    return DrawnSums(once)


class Reading(NamedTuple):
    name: str
    setting: int
    p: Example
    factor: float
    ladder: list[int]
    thetas: Array
    totals: Array  # replicates × rungs × (1 or θ) × the two sums
    rates: Array  # what theory gives for them, per unit of time

    @property
    def label(self) -> str:
        return f"{self.name}, setting {self.setting}"

    @property
    def is_filtered_again(self) -> bool:
        return self.rates.ndim > 1

    def drifts(self) -> Array:
        """The maximiser of (17) with γ held fixed, which is the least-squares drift."""
        return self.totals[:, :, 0, 0] / (self.p.alpha * self.totals[:, :, 0, 1])

    def martingale(self) -> tuple[Array, Array]:
        """On paths of (16): ∫ φ dV* ÷ √T, and controls.

        Those are Hermite's polynomials in the integral and its variation, which are martingales.
        """
        moved, squared = np.moveaxis(self.totals[:, :, 0], -1, 0)
        gain = printed.steady_gain(self.p, self.p.theta, self.factor)
        integral = (moved - self.p.alpha * self.p.theta * squared) / gain
        m, v = integral / np.sqrt(self.ladder), squared / self.ladder
        hermite = [m, m**2 - v, m**3 - 3 * m * v, m**4 - 6 * m**2 * v + 3 * v**2]
        return m, np.stack(hermite, axis=-1)

    def contrast(self, totals: Array, with_alpha: bool = True) -> Array:
        """Eq. (17), or without α eq. (31)."""
        return printed.contrast(self.p, self.thetas, totals, with_alpha, self.factor)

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


def readings(study: Study[Settings]) -> list[Reading]:
    """By setting: first on paths drawn from (16), and then on filtered data."""
    every = [*_drawn(study), *_filtered(study)]
    return sorted(every, key=lambda reading: reading.setting)


def drawn_as_printed(study: Study[Settings]) -> list[Reading]:
    """The reading that the proofs use, at each setting."""
    return [reading for reading in _drawn(study) if reading.factor == LIPSCHITZ[AS_PRINTED]]


def _drawn(study: Study[Settings]) -> Iterator[Reading]:
    for run, sums in study.each(drawn_sums):
        for gain, totals in sums.once.items():
            rates = oracles.drawn_rates(run.p, LIPSCHITZ[gain])
            yield _reading("drawn from (16)", gain, run, totals, rates)


def _filtered(study: Study[Settings]) -> Iterator[Reading]:
    for run, sums in study.each(filtered_sums):
        p, data = run.p, f"data from ({run.equation})"
        for gain, totals in sums.once.items():
            rates = oracles.stationary(p, run.equation, p.theta, LIPSCHITZ[gain]).rates
            yield _reading(f"filtered once, {data}", gain, run, totals, rates)
        laws = [
            oracles.stationary(p, run.equation, theta, LIPSCHITZ[AS_PRINTED])
            for theta in trial_values(run)
        ]
        rates = np.array([law.rates for law in laws])
        yield _reading(f"filtered at each θ, {data}", AS_PRINTED, run, sums.again, rates)


def _reading(how: str, gain: str, run: Filtered | Drawn, totals: Array, rates: Array) -> Reading:
    thetas = trial_values(run) if rates.ndim > 1 else np.linspace(*run.interval, _DENSE)
    name, factor = f"{how}, {gain}", LIPSCHITZ[gain]
    return Reading(name, run.setting, run.p, factor, run.ladder, thetas, totals, rates)
