"""One Kalman filter for each node of the grid, and so the likelihood of all the past at each.

A filter's gains do not depend on the data, the mean or the scale. So a few sums for each node give
the exact likelihood at any mean and scale, and series with the same gaps share the gains.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np
from numba import uint64

from hiddenstate.core.arrays import Array, aligned_zeros
from hiddenstate.core.compiling.kernels import entry, inlined, inner
from hiddenstate.core.kalman.scalar.laws import CUMULATIVE, signal_law, state_var_for

LATEST = 400
# The rows of `Bank.shared`, of each series in `Bank.own`, and the entries of `Bank.tally`.
VARIANCE, LEVEL, INFORMATION, LOG_DETERMINANT, PRODUCT = range(5)
MEAN, SQUARES, CROSS = range(3)
COUNT, WEIGHT, SQUARED_WEIGHT, WAITED = range(4)
# A log at each step would cost more than the rest, so variances are multiplied up, within range.
_HUGE = 1e100
_LOG_HUGE = math.log(_HUGE)
# A tile takes so many steps while it is in the cache, and a series four of them in registers.
_AT_ONCE = 12
# Nodes are worked on in tiles, whose rows lie at offsets that are known when compiling. Only then
# can the compiler tell that they do not overlap, and use vector instructions.
_LANES = 64
_ROW = 2440  # of the laws: room for the largest grid, and a tile more
MOST_NODES = _ROW - _LANES


class Nodes(Protocol):
    """Models on a grid, by memory and then by their variances."""

    @property
    def kind(self) -> int: ...

    @property
    def shape(self) -> tuple[int, int]: ...

    @property
    def memory(self) -> Array: ...

    @property
    def variances(self) -> Array:
        """The state_var of each node, and in a second row its noise_var."""


class Bank(NamedTuple):
    """Its arrays change in place."""

    shared: Array  # (tiles, 5 rows of lanes). LEVEL is the filter's mean for a series of ones
    own: Array  # (tiles, series, 3 rows). CROSS sums the innovations against those of the ones
    tally: Array  # WAITED is the time since the last observation
    latest: Array  # (series, LATEST): a ring of observations, from which a filter can start again
    spans: Array  # the time before each of them

    @classmethod
    def empty(cls, grid: Nodes, series: int) -> "Bank":
        memory = np.repeat(grid.memory, grid.shape[1])
        variance = grid.variances[0] / state_var_for(grid.kind, memory)
        assert len(variance) <= MOST_NODES
        tiles = math.ceil(len(variance) / _LANES)
        shared = np.zeros((tiles, 5, _LANES))
        shared[:, VARIANCE] = np.pad(variance, (0, -len(variance) % _LANES)).reshape(tiles, -1)
        shared[:, PRODUCT] = 1
        own = np.zeros((tiles, series, 3 * _LANES))
        latest = np.zeros((series, LATEST))
        return cls(shared.reshape(tiles, -1), own, np.zeros(4), latest, np.zeros(LATEST))

    def sums(self, grid: Nodes) -> tuple[Array, Array, Array, Array]:
        """By node: each series' squares and cross sums, the information, the log-determinant."""
        tiles, series, nodes = *self.own.shape[:2], math.prod(grid.shape)
        own = self.own.reshape(tiles, series, 3, _LANES)[:, :, SQUARES:].transpose(2, 1, 0, 3)
        squares, cross = own.reshape(2, series, -1)[..., :nodes]
        shared = self.shared.reshape(tiles, 5, _LANES).transpose(1, 0, 2).reshape(5, -1)[:, :nodes]
        return squares, cross, shared[INFORMATION], shared[LOG_DETERMINANT]

    def take(
        self, grid: Nodes, x: Array, steps: Array, first: int, last: int, weight: float = 1.0
    ) -> None:
        """Add the columns of x from `first` to `last`. Call `close` before the weight changes."""
        room = (
            aligned_zeros((6 * _ROW,)),
            aligned_zeros((_AT_ONCE * 3 * _LANES,)),
            np.empty((len(x), _AT_ONCE)),
        )
        _take(grid.kind, grid.memory, grid.variances, x, steps, first, last, weight, *self, *room)

    def skip(self, steps: Array, first: int, last: int) -> None:
        """Let these steps pass as a gap."""
        skipped = steps[0] * (last - first) if len(steps) == 1 else steps[first:last].sum()
        self.tally[WAITED] += skipped

    def close(self, weight: float = 1.0) -> None:
        """Bring the log-determinant up to date."""
        shared = self.shared.reshape(-1, 5, _LANES)
        shared[:, LOG_DETERMINANT] += weight * np.log(shared[:, PRODUCT])
        shared[:, PRODUCT] = 1

    def recalled(self) -> tuple[Array, Array]:
        """The latest observations and their spans, oldest first."""
        count = int(self.tally[COUNT])
        order = np.arange(max(count - LATEST, 0), count) % LATEST
        return self.latest.take(order, axis=1), self.spans[order]


@entry
def _take(
    kind: int,
    memory: Array,
    variances: Array,
    x: Array,
    steps: Array,
    first: int,
    last: int,
    weight: float,
    shared: Array,
    own: Array,
    tally: Array,
    latest: Array,
    spans: Array,
    laws: Array,
    terms: Array,
    values: Array,
) -> None:
    tiles = len(shared)
    k, law_span = first, -1.0
    while k < last:
        # Gather a few observations in a row that have the same law.
        held, earlier = 0, int(tally[COUNT])
        while k < last and held < _AT_ONCE:
            span = tally[WAITED] + steps[k if len(steps) > 1 else 0]
            if math.isnan(x[0, k]):
                tally[WAITED], k = span, k + 1
                continue
            if span != law_span:
                if held:
                    break
                _lay_out(kind, span, memory, variances, laws)
                law_span = span
            slot = int(tally[COUNT]) % LATEST
            for row in range(len(x)):
                values[row, held] = latest[row, slot] = x[row, k]
            spans[slot], tally[WAITED] = span, 0.0
            tally[COUNT] += 1
            held, k = held + 1, k + 1
        tally[WEIGHT] += held * weight
        tally[SQUARED_WEIGHT] += held * weight * weight
        unit = law_span if kind == CUMULATIVE else 1.0
        for tile in range(tiles if held else 0):
            law = laws[tile * _LANES :]
            for step in range(held):
                _find_gains(law, unit, weight, shared[tile], terms[step * 3 * _LANES :])
                # By the count of the whole stream, so that it does not matter how values arrive.
                if (earlier + step) % 4 == 0:
                    _keep_in_range(shared[tile], weight)
            _observe_all(law, terms, values, held, own[tile])


@inner
def _lay_out(kind: int, span: float, memory: Array, variances: Array, laws: Array) -> None:
    unit = span if kind == CUMULATIVE else 1.0
    gains = variances.shape[1] // len(memory)
    for i in range(len(memory)):
        signal = signal_law(kind, span, memory[i])
        transition, loading, fresh, covariance, seen, carried, added = signal
        for node in range(uint64(i * gains), uint64((i + 1) * gains)):
            state_var, noise = variances[0, node], unit * variances[1, node]
            laws[node], laws[uint64(_ROW) + node] = transition, loading
            laws[uint64(2 * _ROW) + node] = state_var * covariance
            laws[uint64(3 * _ROW) + node] = state_var * seen + noise
            laws[uint64(4 * _ROW) + node] = state_var * carried + transition * transition * noise
            laws[uint64(5 * _ROW) + node] = state_var * (state_var * added + fresh * noise)
    # The lanes beyond the last node see white noise.
    for node in range(variances.shape[1], variances.shape[1] + _LANES):
        for field in range(6):
            laws[field * _ROW + node] = field == 3


@inlined
def _find_gains(law: Array, unit: float, weight: float, shared: Array, terms: Array) -> None:
    """One step of a tile's variances, in the form of `laws.Step`, and of its filters of ones."""
    for lane in range(_LANES):
        transition, loading = law[lane], law[_ROW + lane]
        covariance, noise_var = law[2 * _ROW + lane], law[3 * _ROW + lane]
        carried, added = law[4 * _ROW + lane], law[5 * _ROW + lane]
        variance, level = shared[VARIANCE * _LANES + lane], shared[LEVEL * _LANES + lane]
        seen = loading * variance
        spread = loading * seen + noise_var
        precision = 1 / spread
        gain = (transition * seen + covariance) * precision
        innovation, weighted = unit - loading * level, weight * precision
        pull = innovation * weighted
        shared[VARIANCE * _LANES + lane] = (carried * variance + added) * precision
        shared[PRODUCT * _LANES + lane] *= spread
        shared[LEVEL * _LANES + lane] = transition * level + gain * innovation
        shared[INFORMATION * _LANES + lane] += innovation * pull
        terms[lane], terms[_LANES + lane], terms[2 * _LANES + lane] = gain, weighted, pull


@inner
def _keep_in_range(shared: Array, weight: float) -> None:
    for lane in range(_LANES):
        product = shared[PRODUCT * _LANES + lane]
        excess = 1.0 if product > _HUGE else -1.0 if product < 1 / _HUGE else 0.0
        back = 1 / _HUGE if excess > 0 else _HUGE if excess < 0 else 1.0
        shared[PRODUCT * _LANES + lane] = product * back
        shared[LOG_DETERMINANT * _LANES + lane] += excess * weight * _LOG_HUGE


@inlined
def _observe_all(law: Array, terms: Array, values: Array, held: int, own: Array) -> None:
    """Each series through the gains of `held` steps."""
    for row in range(len(own)):
        given, in_fours = values[row], held - held % 4
        for k in range(0, in_fours, 4):
            four = given[k], given[k + 1], given[k + 2], given[k + 3]
            _observe(law, terms[k * 3 * _LANES :], four, own[row])
        for k in range(in_fours, held):
            _observe(law, terms[k * 3 * _LANES :], (given[k],), own[row])


@inlined
def _observe(law: Array, terms: Array, values: tuple[float, ...], sums: Array) -> None:
    """Several steps at once keep the sums in registers."""
    for lane in range(_LANES):
        mean = sums[MEAN * _LANES + lane]
        squares, cross = sums[SQUARES * _LANES + lane], sums[CROSS * _LANES + lane]
        for k in range(len(values)):
            at = k * 3 * _LANES + lane
            innovation = values[k] - law[_ROW + lane] * mean
            mean = law[lane] * mean + terms[at] * innovation
            squares += innovation * innovation * terms[at + _LANES]
            cross += innovation * terms[at + 2 * _LANES]
        sums[MEAN * _LANES + lane] = mean
        sums[SQUARES * _LANES + lane], sums[CROSS * _LANES + lane] = squares, cross
