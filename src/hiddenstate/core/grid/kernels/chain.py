"""A scalar diffusion as a birth-and-death chain with the same drift and variance at each node
(Kushner and Dupuis, 2001). It is faster than the stencil, and no mass is ever negative.
"""

import math
from collections.abc import Sequence

import numpy as np

from hiddenstate.core.arrays import Array, Indices, aligned_zeros
from hiddenstate.core.elementary import exponentiate, take_logarithms
from hiddenstate.core.grid.kernels.chain_loops import GROUP, MARGIN, advance_lanes
from hiddenstate.core.grid.kernels.weights import LEAST_EXPONENT
from hiddenstate.core.grid.model import Model

_FIELDS = 8


class Chain:
    """A lane is one θ and one series. Several series take the lanes in turn."""

    weights_a_call = 65_536  # which stay in the cache
    least_exponent = LEAST_EXPONENT

    def __init__(
        self,
        model: Model,
        axes: Sequence[Array],
        thetas: Array,
        absorbing: Sequence[bool],
        mass: Array,
        signals: Array,
        reported: Array,
    ) -> None:
        self._model, self._thetas = model, thetas
        (self._nodes,), (self._absorbing,) = axes, absorbing
        self._mass = _in_groups(_padded(mass.T))
        self._values = np.array([_padded(reported[0]), _padded(signals[0])])
        self._held: tuple[Array, Array] | None = None

    def hold(self, t: float) -> None:
        """Use the coefficients of this time from now on."""
        self._held = self._rates(t)

    def keep(self, lanes: Indices) -> None:
        self._thetas, self._mass = self._thetas[:, lanes], _in_groups(_by_lane(self._mass, lanes))
        if self._held:
            self._held = _with_fastest(_by_lane(self._held[0], lanes))

    def move(self, steps: Array, exponents: Array, t: float | None, moments: bool) -> Array:
        """With the coefficients at t, or with those held."""
        rates = self._held if t is None else self._rates(t)
        assert rates is not None
        lanes = self._thetas.shape[1]
        fields = np.zeros((len(steps), _FIELDS if moments else 1, len(self._mass), GROUP))
        exponentiate(exponents.reshape(-1))
        advance_lanes(self._mass, *rates, self._values, exponents, steps, lanes, fields)
        take_logarithms(fields.reshape(len(steps), -1), len(self._mass) * GROUP)
        return fields.reshape(*fields.shape[:2], -1)[..., :lanes].T

    def _rates(self, t: float) -> tuple[Array, Array]:
        """For each node: of arriving from below, of arriving from above, and of leaving."""
        up, down, leaving = rates_of(self._model, self._nodes, self._thetas, t, self._absorbing)
        rates = np.zeros((self._mass.shape[1], 3, self._thetas.shape[1]))
        inside = rates[MARGIN:-MARGIN]
        inside[1:, 0], inside[:-1, 1], inside[:, 2] = up[:-1], down[1:], leaving
        return _with_fastest(rates)


def _with_fastest(rates: Array) -> tuple[Array, Array]:
    return _in_groups(rates), rates[:, 2].max(axis=1)


def _in_groups(values: Array) -> Array:
    """The lanes are cut into groups, which become the first axis. The last lane fills its group."""
    *others, lanes = values.shape
    groups = math.ceil(lanes / GROUP)
    filled = values.take(np.arange(groups * GROUP), axis=-1, mode="clip")
    grouped = aligned_zeros((groups, *others, GROUP))
    grouped[:] = np.moveaxis(filled.reshape(*others, groups, GROUP), -2, 0)
    return grouped


def _by_lane(grouped: Array, lanes: Indices) -> Array:
    return np.moveaxis(grouped[lanes // GROUP, ..., lanes % GROUP], 0, -1)


def rates_of(
    model: Model, nodes: Array, thetas: Array, t: float, absorbing: bool
) -> tuple[Array, Array, Array]:
    """For each node and θ: the rates of moving up, of moving down, and of leaving."""
    points = nodes[None, :, None], thetas[:, None]
    drift = model.drift(t, *points)[0]
    variance = model.covariance(t, *points)[0, 0]
    gaps = np.diff(nodes)
    around = np.concatenate([gaps[:1], gaps, gaps[-1:]])[:, None]
    below, above = around[:-1], around[1:]
    # Where the drift outweighs the noise, the least extra variance keeps both rates positive.
    spread = np.maximum(variance, np.maximum(drift * above, -drift * below))
    up = (spread + drift * below) / (above * (above + below))
    down = (spread - drift * above) / (below * (above + below))
    up[0] = np.maximum(variance[0] / gaps[0] + drift[0], 0) / gaps[0]
    down[-1] = np.maximum(variance[-1] / gaps[-1] - drift[-1], 0) / gaps[-1]
    up[-1] = down[0] = 0.0
    leaving = up + down
    if absorbing:
        up[[0, -2]] = down[[1, -1]] = 0.0
    return up, down, leaving


def _padded(values: Array) -> Array:
    """Empty nodes at each end, so that the loops need no special case."""
    padded = np.zeros((len(values) + 2 * MARGIN, *values.shape[1:]))
    padded[MARGIN:-MARGIN] = values
    return padded
