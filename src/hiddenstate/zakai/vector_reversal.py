"""The reversed process (4.12) and the potential (2.7), for a state with several components."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.grid.vector.model import VectorModel
from hiddenstate.zakai.reversal import Reversal

# Differences are taken over this share of a cell.
_RELATIVE_STEP = 1e-3


@dataclass(frozen=True)
class VectorReversal:
    """Arrays have a row for each component. `widths` are those of a cell of states."""

    model: VectorModel
    widths: Array
    exact: Reversal | None = None

    def step(self, t: float, x: Array, theta: Array, ds: float, rng: np.random.Generator) -> Array:
        """Heun's method for the drift, since Euler's would feed energy to an oscillator."""
        if self.exact:
            state, parameter = self.model.as_given(x, theta)
            dB = np.sqrt(ds) * rng.standard_normal(state.shape)
            return np.reshape(self.exact.step(t, state, parameter, ds, dB), x.shape)
        sigma = self.model.diffusion(t - ds / 2, x, theta)
        dB = np.sqrt(ds) * rng.standard_normal((sigma.shape[1], x.shape[1]))
        shaken, drift = x + (sigma * dB).sum(axis=1), self._drift(t, x, theta)
        return shaken + (drift + self._drift(t - ds, shaken + drift * ds, theta)) * (ds / 2)

    def potential(self, t: float, x: Array, theta: Array) -> Array:
        """c = ½ Σ ∂ᵢ∂ⱼ(σσᵀ)ᵢⱼ − Σ ∂ᵢbᵢ."""
        if self.exact:
            return np.asarray(self.exact.potential(t, *self.model.as_given(x, theta)))
        potential = -self._divergence(lambda at: self.model.drift(t, at, theta), x)
        if self._noise_varies(t, x, theta):
            potential += self._divergence(lambda at: self._noise_slope(t, at, theta), x) / 2
        return potential

    def rate(self, t: float, x: Array, theta: Array) -> float:
        """How fast the drift bends paths: the largest eigenvalue of its Jacobian there."""
        slopes = [
            self._slope(lambda at: self.model.drift(t, at, theta), x, j) for j in range(len(x))
        ]
        return float(np.abs(np.linalg.eigvals(np.transpose(slopes))).max())

    def _drift(self, t: float, x: Array, theta: Array) -> Array:
        """βᵢ = Σ ∂ⱼ(σσᵀ)ᵢⱼ − bᵢ."""
        drift = -self.model.drift(t, x, theta)
        return drift + self._noise_slope(t, x, theta) if self._noise_varies(t, x, theta) else drift

    def _noise_slope(self, t: float, x: Array, theta: Array) -> Array:
        return self._divergence(lambda at: self.model.covariance(t, at, theta), x)

    def _noise_varies(self, t: float, x: Array, theta: Array) -> bool:
        if not callable(self.model.model.diffusion):
            return False
        # A shift of its own for each component, or a σ of x[0] − x[1] would look constant.
        shift = (_RELATIVE_STEP * self.widths * np.sqrt(np.arange(2, len(x) + 2)))[:, None]
        here, near = (self.model.diffusion(t, at, theta) for at in (x, x + shift))
        return not np.array_equal(here, near)

    def _divergence(self, field: Callable[[Array], Array], x: Array) -> Array:
        return np.sum([self._slope(field, x, j)[j] for j in range(len(x))], axis=0)

    def _slope(self, field: Callable[[Array], Array], x: Array, axis: int) -> Array:
        shift = np.zeros((len(x), 1))
        shift[axis] = _RELATIVE_STEP * self.widths[axis]
        return (field(x + shift) - field(x - shift)) / (2 * shift[axis])
