"""Fast passes of steady filters over long paths, with the score in any parameters.

The innovations of a steady filter are e = (1 − φB)/(1 − ρB) x, where B is the lag. A model enters
the likelihood only through φ, ρ and the variance of e, so a few sums serve every parameter. Once
the filter has forgotten its start, they agree with `run_filter`.

The filter forgets, so a long stretch is cut into pieces that run side by side in vector lanes, each
after a run-in that leaves only rounding of its start.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices, Value, outer
from hiddenstate.core.functions import derivative
from hiddenstate.core.kalman.steady import steady_filter
from hiddenstate.core.kalman.system import LawOf
from hiddenstate.fitting.likelihood.lanes import LANES, entry, inner, load, store

_SUMS, _STATES = 6, 3
_BLOCK = 32  # steps of every lane that are laid side by side at a time
_FORGOTTEN = 1e-18


class Sums(NamedTuple):
    """Over a stretch. u is −∂e/∂φ and g is ∂e/∂ρ. The axes are the replicate, filter and stop."""

    steps: Array
    ee: Array
    eu: Array
    eg: Array
    uu: Array
    ug: Array
    gg: Array


class Pass(NamedTuple):
    law_of: LawOf
    parameters: Mapping[str, Array]  # each (replicates, filters, 1)
    innovation_var: Array
    stops: Indices
    sums: Sums
    mean: Array  # the filter at each stop

    def between(self, first: ArrayLike, last: ArrayLike) -> Self:
        """For stretches (first, last] between stops, which broadcast to (filters, stretches)."""
        starts, ends = (self._places(each) for each in np.broadcast_arrays(first, last))

        def at(values: Array, places: Indices) -> Array:
            return np.take_along_axis(values, places, axis=-1)

        sums = Sums._make(at(values, ends) - at(values, starts) for values in self.sums)
        return self._replace(stops=self.stops[:0], sums=sums, mean=at(self.mean, ends))

    @property
    def loglikelihood(self) -> Array:
        spread = self.innovation_var
        return -(self.sums.steps * np.log(2 * math.pi * spread) + self.sums.ee / spread) / 2

    def score(self, names: Sequence[str]) -> Array:
        """With the parameter on a last axis."""
        sums, spread = self.sums, self.innovation_var
        terms = sums.eu / spread, -sums.eg / spread, (sums.ee / spread - sums.steps) / 2
        return (np.array(terms)[..., None] * self._slopes(names)).sum(axis=0)

    def information(self, names: Sequence[str]) -> Array:
        """The score's predictable variation."""
        sums, spread = self.sums, self.innovation_var
        transition, decay, variance = self._slopes(names)
        cross = outer(transition, decay)
        terms = (
            (sums.uu / spread, outer(transition, transition)),
            (-sums.ug / spread, cross + cross.mT),
            (sums.gg / spread, outer(decay, decay)),
            (sums.steps / 2, outer(variance, variance)),
        )
        return np.sum([weight[..., None, None] * matrix for weight, matrix in terms], axis=0)

    def _slopes(self, names: Sequence[str]) -> Array:
        def along(name: str) -> Array:
            def shape(value: Value) -> Array:
                return _shape(self.law_of, {**self.parameters, name: value})

            return np.asarray(derivative(shape, self.parameters[name], scale=0.1))

        return np.stack([along(name) for name in names], axis=-1)

    def _places(self, steps: Indices) -> Indices:
        if not np.isin(steps, self.stops).all():
            raise ValueError("a stretch must begin and end at stops of the pass")
        return np.searchsorted(self.stops, np.atleast_2d(steps))[None]


def steady_pass(
    x: Array,
    law_of: LawOf,
    parameters: Mapping[str, Value],
    stops: ArrayLike,
    innovations_at: Mapping[str, Value] | None = None,
) -> Pass:
    """Filter each row of x, whose mean is 0, from m = 0. The stops are sorted, and 0 is added.

    The parameters broadcast to (replicates, filters). With `innovations_at`, e is taken at these
    other parameters, and only the derivatives at the first.
    """
    steps = np.union1d(0, np.asarray(stops, dtype=np.int64))
    if steps[0] < 0 or steps[-1] > x.shape[1]:
        raise ValueError(f"the stops must lie between 0 and {x.shape[1]}")
    points = _for_each_filter(parameters, len(x))
    own = _shape(law_of, points)
    other = _shape(law_of, _for_each_filter(innovations_at, len(x))) if innovations_at else own
    shapes = np.concatenate([*own[:2], *other[:2]], axis=-1)
    slowest = np.maximum(np.abs(shapes[..., 1::2]).max(axis=(1, 2)), _FORGOTTEN)
    run_ins = np.ceil(math.log(_FORGOTTEN) / np.log(slowest)).astype(int) + 2
    count = shapes.shape[1]
    out, block = np.zeros((len(x), count, len(steps), _SUMS + 1)), np.empty((_BLOCK, LANES))
    for row, values in enumerate(x):
        series, work = (
            np.require(values, float, ["C", "W"]),
            np.zeros((count, _SUMS + _STATES, LANES)),
        )
        _accumulate(series, shapes[row], steps, run_ins[row], block, work, out[row])
    *parts, last = np.moveaxis(out, -1, 0)
    sums = Sums(np.broadcast_to(steps, last.shape), *np.cumsum(parts, axis=-1))
    mean = steady_filter(law_of(**points)).gain * last
    return Pass(law_of, points, np.exp(other[2]), steps, sums, mean)


def _for_each_filter(parameters: Mapping[str, Value], replicates: int) -> dict[str, Array]:
    *values, _ = np.broadcast_arrays(*parameters.values(), np.empty((replicates, 1)))
    return {name: value[..., None] for name, value in zip(parameters, values, strict=True)}


def _shape(law_of: LawOf, parameters: Mapping[str, Value]) -> Array:
    """φ, ρ and the log of the variance of e."""
    law = law_of(**parameters)
    steady = steady_filter(law)
    terms = law.transition, steady.decay, np.log(steady.innovation_var)
    return np.array(np.broadcast_arrays(*terms))


@entry
def _accumulate(
    x: Array, shapes: Array, stops: Indices, run_in: int, block: Array, work: Array, out: Array
) -> None:
    """The last lane ends each stretch, so it alone takes the steps that do not divide evenly."""
    for stop in range(1, len(stops)):
        first, last = stops[stop - 1], stops[stop]
        piece = (last - first) // LANES if last - first > 2 * run_in else 0
        if piece:
            _advance(x, shapes, first - run_in, piece, run_in, block, work)
            _advance(x, shapes, first, piece, piece, block, work)
            _collect(work, range(LANES), out[:, stop])
        rest = first + LANES * piece
        _advance(x, shapes, rest, np.int64(0), last - rest, block, work)
        _collect(work, range(LANES - 1, LANES), out[:, stop])


@inner
def _collect(work: Array, lanes: range, out: Array) -> None:
    for index in range(len(work)):
        for column in range(_SUMS):
            for lane in lanes:
                out[index, column] += work[index, column, lane]
        out[index, _SUMS] = work[index, _SUMS, LANES - 1]


@inner
def _advance(
    x: Array, shapes: Array, first: int, apart: int, steps: int, block: Array, work: Array
) -> None:
    """The sums over `steps` steps, in lanes that begin at `first` and lie `apart`."""
    for index in range(len(work)):
        for column in range(_SUMS):
            for lane in range(LANES):
                work[index, column, lane] = 0.0
    for done in range(0, steps, _BLOCK):
        length = min(_BLOCK, steps - done)
        for lane in range(LANES):
            start = first + lane * apart + done
            before = min(max(-start, 0), length)
            for k in range(before):
                block[k, lane] = 0.0
            for k in range(before, length):
                block[np.uint64(k), lane] = x[np.uint64(start + k)]
        for index in range(len(work)):
            _filter_block(block, length, shapes[index], work[index])


@inner
def _filter_block(block: Array, length: int, shape: Array, work: Array) -> None:
    """v is the u of the filter whose innovations are summed."""
    decay, lead = shape[1], shape[1] - shape[0]
    other_decay, other_lead = shape[3], shape[3] - shape[2]
    ee, eu, eg = load(work, 0), load(work, 1), load(work, 2)
    uu, ug, gg = load(work, 3), load(work, 4), load(work, 5)
    u, g, v = load(work, 6), load(work, 7), load(work, 8)
    for k in range(length):
        x = load(block, k)
        own, e = lead * u + x, other_lead * v + x
        ee, eu, eg = ee + e * e, eu + e * u, eg + e * g
        uu, ug, gg = uu + u * u, ug + u * g, gg + g * g
        u, g, v = decay * u + x, decay * g + own, other_decay * v + x
    for row, value in enumerate((ee, eu, eg, uu, ug, gg, u, g, v)):
        store(work, row, value)
