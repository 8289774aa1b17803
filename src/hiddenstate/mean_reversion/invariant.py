"""The invariant law of a diffusion on the line, by quadrature."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value

Function = Callable[[Array], Array]

# Dense near 0 and reaching a million. An even count leaves out 0, where μ may have a pole.
_LINE = 0.01 * np.sinh(np.linspace(-19.1, 19.1, 2000))
_POINTS = 2048
# The law is cut where its density has fallen by this many factors of e.
_DEPTH = 40.0


class Invariant(NamedTuple):
    """On an even grid that holds all but a negligible part of the mass."""

    x: Array
    log_density: Array  # 0 at the mode

    @property
    def probabilities(self) -> Array:
        density = np.exp(self.log_density)
        return density / density.sum()

    def expect(self, values: Value) -> float:
        return float(np.sum(self.probabilities * values))

    @property
    def variance(self) -> float:
        return self.expect((self.x - self.expect(self.x)) ** 2)


def invariant_law(drift: Function, diffusion: Function) -> Invariant:
    """The density is exp(∫ 2b/g²)/g². It is the ergodic law if it is finite and X is recurrent."""
    pull, log_density = _log_density(drift, diffusion, _LINE)
    peak = log_density.argmax()
    for side, end, inner in (("−∞", 0, 100), ("+∞", -1, -101)):
        # Over the last factor of seven in x, the mass per factor must be small and still falling.
        mass = log_density[[end, inner]] + np.log(np.abs(_LINE[[end, inner]]))
        if pull[end] - pull[inner] > np.log(_LINE[end] / _LINE[inner]):
            raise ValueError(f"the model is not ergodic: the drift carries X off to {side}")
        if mass[0] > min(mass[1], log_density[peak] - 5):
            raise ValueError(f"the model is not ergodic: too little drift pulls X back from {side}")
    x = _LINE
    for _ in range(2):
        held = np.flatnonzero(log_density > log_density.max() - _DEPTH)
        x = np.linspace(x[max(held[0] - 1, 0)], x[min(held[-1] + 1, len(x) - 1)], _POINTS)
        log_density = _log_density(drift, diffusion, x)[1]
    law = Invariant(x, log_density - log_density.max())
    if law.probabilities.max() > 0.1:
        raise ValueError("the invariant law's tails are too heavy for a grid to resolve its centre")
    return law


def _log_density(drift: Function, diffusion: Function, x: Array) -> tuple[Array, Array]:
    """∫ 2b/g² by Simpson's rule, and the logarithm of the density."""
    points = np.stack([x[:-1], (x[1:] + x[:-1]) / 2, x[1:]])
    noise = diffusion(points)
    if noise.min() <= 0 <= noise.max():
        raise ValueError("g must not vanish: the model would not be ergodic on the whole line")
    pieces = np.diff(x) * (np.array([1, 4, 1]) @ (2 * drift(points) / noise**2)) / 6
    # Summing outwards from the middle keeps the huge values of the tails out of it.
    middle = len(x) // 2
    pull = np.r_[-np.cumsum(pieces[:middle][::-1])[::-1], 0, np.cumsum(pieces[middle:])]
    return pull, pull - np.log(diffusion(x) ** 2)
