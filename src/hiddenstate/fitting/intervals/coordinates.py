"""Coordinates without bounds for the memory and the variances, and the prior in them.

The persistence and the signal's share of the variance have arcsine priors, the total variance is
flat in its logarithm, and the mean and the coefficients are flat.
"""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import typical_step
from hiddenstate.fitting.inputs.standardised import Standardised
from hiddenstate.fitting.scan import typical_known_var

_FURTHEST = 60.0  # in a logarithm


class Coordinates(NamedTuple):
    """Three columns, of which only the `free` ones count.

    The first is atanh(persistence) or log(rate). The others are the logarithms of the variances of
    signal and noise in one observation; or, if both are free, of their ratio and of their sum.
    """

    standard: Standardised
    free: list[int]
    step: float
    known: float  # the typical variance from error bars
    scales: Array  # for a rate: the steps over which its persistence has the arcsine prior
    ends: tuple[float, float]  # of the first column

    @classmethod
    def of(cls, standard: Standardised) -> "Coordinates":
        steps, family = standard.record.steps, standard.family
        scales = steps
        if len(steps) > 1:
            # Bursts of times have more than one scale, and the memory may be near any of them.
            ordered = np.sort(steps[steps > 0])
            short = ordered[len(ordered) // 10]
            long = max(ordered.mean(), ordered[len(ordered) // 2])
            scales = np.geomspace(short, long, 2 + int(np.log(long / short)))
        ends = (np.arctanh if family.on_lattice else np.log)(family.memory_range(steps)[1:])
        free = [i for i in standard.free if i < 3]
        known = typical_known_var(standard.record)
        return cls(standard, free, typical_step(steps), known, scales, tuple(ends))

    @property
    def splits(self) -> bool:
        return 1 in self.free and 2 in self.free

    @property
    def scalable(self) -> bool:
        """Whether the last column only scales the covariance, and so can be integrated out."""
        return self.splits and not self.known

    def at(self, point: Array) -> Array:
        """The coordinates of a point whose free variances are positive."""
        family = self.standard.family
        per_state_var, per_noise_var = family.variances(self.step, point[0])
        signal, noise = point[1] * per_state_var, point[2] * per_noise_var
        variances = (signal / noise, signal + noise) if self.splits else (signal or 1, noise or 1)
        memory = np.arctanh(point[0]) if family.on_lattice else np.log(point[0])
        return np.array([memory, *np.log(variances)])

    def points(self, places: Array) -> tuple[Array, Array]:
        """Rows of memory, state_var and noise_var, and the logarithm of the prior's density."""
        family, pinned = self.standard.family, self.standard.pinned
        inside = np.clip(places[:, 0], *self.ends)
        memory = np.tanh(inside) if family.on_lattice else np.exp(inside)
        if 0 not in self.free:
            memory = np.full(len(places), pinned[0])
        signal, noise = np.exp(np.clip(places[:, 1:], -_FURTHEST, _FURTHEST)).T
        if self.splits:
            signal, noise = noise * signal / (1 + signal), noise / (1 + signal)
        per_state_var, per_noise_var = family.variances(self.step, memory)
        if 1 not in self.free:
            signal = pinned[1] * per_state_var
        if 2 not in self.free:
            noise = np.full(len(places), pinned[2] * per_noise_var)
        density = self._variance_prior(signal, noise)
        if 0 in self.free:
            density = density * self._memory_prior(memory) * (inside == places[:, 0])
        points = np.column_stack([memory, signal / per_state_var, noise / per_noise_var])
        with np.errstate(divide="ignore"):
            return points, np.log(density)

    def _memory_prior(self, memory: Array) -> Array:
        if self.standard.family.on_lattice:
            return np.sqrt((1 - memory) * (1 + memory))
        decay = np.minimum(self.scales[:, None] * memory, 700)
        return (decay / np.sqrt(np.expm1(decay))).sum(axis=0)

    def _variance_prior(self, signal: Array, noise: Array) -> Array:
        """Dirichlet(½) on the shares of each free variance and of all that is known."""
        total, known, density = signal + noise + self.known, self.known + 0 * signal, 1 + 0 * signal
        for i, variance in ((1, signal), (2, noise)):
            if i in self.free:
                density *= variance / total
            else:
                known += variance
        return np.sqrt(density * known / total if known.any() else density)
