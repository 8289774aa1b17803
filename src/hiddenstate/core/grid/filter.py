"""The optimal filter of a diffusion on a grid of states, for many values of θ at once.

An increment of Y is h(X)·Δt at the end of its step, plus noise. A level is h(X) plus noise.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices, Value
from hiddenstate.core.grid.diffusion import Diffusion
from hiddenstate.core.grid.kernels.chain import Chain, rates_of
from hiddenstate.core.grid.kernels.stencil import Stencil
from hiddenstate.core.grid.kernels.weights import log_weights
from hiddenstate.core.grid.model import UNUSED, Model, lattice
from hiddenstate.core.grid.readings import Observed, Readings, least_variance


class Steps(NamedTuple):
    """The first axis is the value of θ and the last is the step. Moments come in twos."""

    loglikelihood: Array  # of that step's reading, given the earlier ones
    negative_share: Array
    forecast: Array  # of h(X) less its centre, before the reading: 2 × channels between
    state: Array  # of what is reported, less its centre
    edge_mass: Array  # on the end nodes, with the axes between


class Filter:
    """`thetas` has a column for each value to try. The ends of an axis reflect unless they absorb.

    Moments are those of `report(X)`, which serves a model written in other coordinates.
    """

    def __init__(
        self,
        model: Model,
        axes: Sequence[Array],
        thetas: Array,
        absorbing: Sequence[bool],
        report: Callable[[Array], Array] | None = None,
    ) -> None:
        self.model = model
        self.x = lattice(axes)
        self._shape = [len(axis) for axis in axes]
        self.signals = np.array(model.observe(self.x))
        self.noise = model.noise(len(self.signals))
        reported = self.x if report is None else model.of_state("report", report, self.x)
        # Moments about a centre keep their digits when the state lies far from 0.
        self.signal_centre = _centre(self.signals)
        self.state_centre = _centre(reported)
        volumes = reduce(np.multiply.outer, map(_node_widths, axes)).ravel()
        mass = model.initial(self.x, thetas) * volumes
        mass /= mass.sum(axis=1, keepdims=True)
        centred = self.signals - self.signal_centre, reported - self.state_centre
        self._kernel = (Chain if model.is_scalar else Stencil)(
            model, axes, thetas, absorbing, mass, *centred
        )
        self.is_autonomous = True
        try:
            self._kernel.hold(0.0 if model.written.autonomous else UNUSED)
        except Exception:
            if model.written.autonomous:
                raise
            # The functions do use t. Any other fault will show again at the first step.
            self.is_autonomous = False

    def keep(self, columns: Indices) -> None:
        """Go on with these values of θ only."""
        self._kernel.keep(columns)

    def least_variance(self, observed: Observed) -> Array:
        """To which a reading is widened at each node. The chain takes increments as they are."""
        if self.model.is_scalar and observed == "cumulative":
            return np.zeros(self.signals.shape)
        return self._least_variance

    @cached_property
    def _least_variance(self) -> Array:
        return np.array([least_variance(h.reshape(self._shape)).ravel() for h in self.signals])

    def read(self, readings: Readings) -> Steps:
        values = readings.values[..., None]
        return self._steps(self._run(values, readings.spans, readings.times, readings.observed))

    def _run(
        self, values: Array, spans: Array, times: Array, observed: Observed, moments: bool = True
    ) -> Array:
        """`values` is channels × steps × series. Coefficients are held at the middle of a step."""
        seen = ~np.isnan(values[..., 0])
        steps = np.diff(times)
        noise_var = self.noise[:, None] ** 2
        values, precisions = np.where(seen[..., None], values, 0.0), seen * spans / noise_var
        at_nodes = self.signals, self.least_variance(observed), self._kernel.least_exponent
        block = max(self._kernel.weights_a_call // (self.x.shape[1] * values.shape[2]), 1)
        block, outs = block if self.is_autonomous else 1, []
        for first in range(0, len(steps), block):
            part = slice(first, first + block)
            taken = (np.ascontiguousarray(array[:, part]) for array in (values, precisions))
            middle = None if self.is_autonomous else times[first] + steps[first] / 2
            exponents = log_weights(*taken, *at_nodes)
            outs.append(self._kernel.move(steps[part], exponents, middle, moments))
        out = outs[0] if len(outs) == 1 else np.concatenate(outs, axis=-1)
        out[:, 0] -= (seen * np.log(2 * math.pi * noise_var * spans)).sum(axis=0) / 2
        return out

    def _steps(self, out: Array) -> Steps:
        in_twos = out.reshape(len(out), -1, 2, out.shape[-1]).swapaxes(1, 2)
        channels, axes = len(self.signals), len(self.x)
        return Steps(
            in_twos[:, 0, 0],
            in_twos[:, 1, 0],
            in_twos[:, :, 1 : 1 + channels],
            in_twos[:, :, 1 + channels : -axes],
            in_twos[:, 0, -axes:],
        )


class SeriesSteps(NamedTuple):
    """For each θ, series and step. The moments of X are empty unless they were asked for."""

    loglikelihood: Array
    mean: Array
    second_moment: Array


class GridFilter(Filter):
    """For many series of a scalar model. `thetas` is values to try × series."""

    def __init__(
        self, model: Diffusion, nodes: ArrayLike, thetas: Array, absorbing: bool = False
    ) -> None:
        super().__init__(Model(model), [as_nodes(nodes)], thetas.reshape(1, -1), [absorbing])
        self._lanes = thetas.shape

    def advance(self, y: Array, times: Array, moments: bool = False) -> SeriesSteps:
        """Take in the increments of y, which has a row for each series."""
        spans = np.diff(times)[None]
        rates = (np.diff(y) / spans).T[None]
        out = self._run(rates, spans, times, "cumulative", moments)
        mean = second = out[:, 0, :0]
        if moments:
            centre = self.state_centre.item()
            mean, second = self._steps(out).state.swapaxes(0, 1)
            mean, second = mean + centre, second + centre * (2 * mean + centre)
        parts = out[:, 0], mean, second
        return SeriesSteps._make(part.reshape(*self._lanes, part.shape[-1]) for part in parts)


def chain_rates(
    model: Diffusion, nodes: Array, thetas: Array, t: float
) -> tuple[Array, Array, Array]:
    """Of the chain that stands for a scalar model: up, down and out, for each node and θ."""
    return rates_of(Model(model), nodes, thetas[None], t, absorbing=False)


def as_nodes(nodes: Value) -> Array:
    nodes = np.asarray(nodes, dtype=float)
    if nodes.ndim != 1 or len(nodes) < 5 or not (np.diff(nodes) > 0).all() or np.isinf(nodes).any():
        raise ValueError("nodes must be an array of 5 states or more, in rising order")
    return nodes


def _node_widths(nodes: Array) -> Array:
    return np.diff(np.concatenate([nodes[:1], (nodes[1:] + nodes[:-1]) / 2, nodes[-1:]]))


def _centre(values: Array) -> Array:
    return np.take_along_axis(values, np.abs(values).argmin(axis=1)[:, None], axis=1)
