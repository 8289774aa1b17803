"""The optimal filter of a `Diffusion` on a grid of states, for many values of θ at once.

The diffusion becomes a birth-and-death chain with the same drift and variance at each node
(Kushner and Dupuis, 2001). An increment of Y is h(X)·Δt at the end of its step, plus noise.
A level is h(X) plus noise.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.functions import Coefficient, evaluate
from hiddenstate.core.grid.diffusion import Diffusion
from hiddenstate.core.grid.kernel import LEAST_EXPONENT, advance_lanes, log_weights
from hiddenstate.core.grid.readings import least_variance

_VALUES_A_BLOCK = 32_768


class GridSteps(NamedTuple):
    """For each θ, series and step. The moments are empty unless they were asked for."""

    loglikelihood: Array  # of that step's increment, given the earlier ones
    mean: Array
    second_moment: Array
    edge_mass: Array  # on the two end nodes
    forecast: Array  # the mean of h(X) − `GridFilter.centre`, before that step's observation
    forecast_second_moment: Array


class GridFilter:
    """`thetas` has a row for each value to try and a column for each series.

    The ends of the grid reflect. With `absorbing` they remove what reaches them instead. Moments
    are those of `report(X)`, which serves a model written in other coordinates.
    """

    def __init__(
        self,
        model: Diffusion,
        nodes: ArrayLike,
        thetas: Array,
        absorbing: bool = False,
        report: Coefficient | None = None,
    ) -> None:
        self.model, self.thetas, self.absorbing = model, thetas, absorbing
        self.nodes = as_nodes(nodes)
        self.signal = evaluate("observe", model.observe, self.nodes)
        self.centre = float(self.signal[np.abs(self.signal).argmin()])
        reported = evaluate("report", report, self.nodes) if report else self.nodes
        self._values = np.array([_padded(reported), _padded(self.signal - self.centre)])
        density = evaluate("initial", model.initial, self.nodes[:, None], thetas.ravel())
        mass = density * node_widths(self.nodes)[:, None]
        if (mass < 0).any() or not mass.any(axis=0).all():
            raise ValueError("the initial density must not be negative, nor zero on the whole grid")
        self._mass = _padded(mass / mass.sum(axis=0))
        self._rates: Array | None = None

    def keep(self, rows: Indices) -> None:
        """Go on with these rows of `thetas` only."""
        if len(rows) < len(self.thetas):
            lanes = np.arange(self.thetas.size).reshape(self.thetas.shape)[rows].ravel()
            self.thetas, self._mass = self.thetas[rows], self._mass.take(lanes, axis=-1)
            if self._rates is not None:
                self._rates = self._rates.take(lanes, axis=-1)
                self._fastest = self._rates[2].max(axis=1)

    def advance(self, y: Array, times: Array, moments: bool = False) -> GridSteps:
        """Take in the increments of y, which has a row for each series."""
        increments, steps = np.diff(y).T, np.diff(times)
        constants = np.log(2 * math.pi * self.model.noise**2 * steps) / 2
        return self._advance(
            lambda part: self._weights(increments[part], steps[part]), constants, times, moments
        )

    def read(self, levels: Array, times: Array) -> GridSteps:
        """Take in one series of levels, read at `times[1:]`. NaN is a gap."""
        noise_var = self.model.noise**2
        variance = np.maximum(least_variance(self.signal), noise_var)

        def weights(part: slice) -> Array:
            squares = (levels[part, None] - self.signal) ** 2 / variance
            exponent = np.nan_to_num(-(squares + np.log(variance / noise_var)) / 2)
            return np.exp(exponent.clip(LEAST_EXPONENT))[..., None]

        constants = ~np.isnan(levels) * math.log(2 * math.pi * noise_var) / 2
        return self._advance(weights, constants, times, moments=True)

    def _advance(
        self, weights_of: Callable[[slice], Array], constants: Array, times: Array, moments: bool
    ) -> GridSteps:
        steps, series = np.diff(times), self.thetas.shape[1]
        totals = np.empty((len(steps), self.thetas.size))
        extra = np.zeros((len(steps) * moments, 5, self.thetas.size))
        block = (
            max(_VALUES_A_BLOCK // (len(self.nodes) * series), 1) if self.model.autonomous else 1
        )
        for first in range(0, len(steps), block):
            part = slice(first, first + block)
            if self._rates is None or not self.model.autonomous:
                rates = chain_rates(
                    self.model,
                    self.nodes,
                    self.thetas.ravel(),
                    times[first] + steps[first] / 2,
                    self.absorbing,
                )
                self._rates = np.stack([_padded(rate) for rate in rates])
                self._fastest = self._rates[2].max(axis=1)
            advance_lanes(
                self._mass,
                self._rates,
                self._fastest,
                self._values,
                weights_of(part),
                steps[part],
                totals[part],
                extra[part],
            )
        loglikelihood = np.log(totals, out=totals)
        loglikelihood -= constants[:, None]
        parts = (loglikelihood, *extra.swapaxes(0, 1))
        return GridSteps._make(part.T.reshape(*self.thetas.shape, len(part)) for part in parts)

    def _weights(self, increments: Array, steps: Array) -> Array:
        """The likelihood of each step, node and series, without its constant."""
        rates = np.ascontiguousarray(increments / steps[:, None])
        weights = log_weights(rates, np.array(self.signal), -steps / (2 * self.model.noise**2))
        return np.exp(weights, out=weights)


def as_nodes(nodes: ArrayLike) -> Array:
    nodes = np.asarray(nodes, dtype=float)
    if nodes.ndim != 1 or len(nodes) < 5 or not (np.diff(nodes) > 0).all() or np.isinf(nodes).any():
        raise ValueError("nodes must be an array of 5 states or more, in rising order")
    return nodes


def node_widths(nodes: Array) -> Array:
    return np.diff(np.r_[nodes[0], (nodes[1:] + nodes[:-1]) / 2, nodes[-1]])


def chain_rates(
    model: Diffusion, nodes: Array, thetas: Array, t: float, absorbing: bool = False
) -> tuple[Array, Array, Array]:
    """For each node and θ: the rates of moving up, of moving down, and of leaving."""
    drift = evaluate("drift", model.drift, t, nodes[:, None], thetas)
    variance = evaluate("diffusion", model.diffusion, t, nodes[:, None], thetas) ** 2
    gaps = np.diff(nodes)
    below, above = np.r_[gaps[0], gaps][:, None], np.r_[gaps, gaps[-1]][:, None]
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
    """An empty node at each end, so that the loops need no special case."""
    padded = np.zeros((len(values) + 2, *values.shape[1:]))
    padded[1:-1] = values
    return padded
