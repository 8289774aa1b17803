"""The fast path for long series: once the filter has settled, a few sums serve every parameter.

With c = x − offset, a steady filter predicts c by w·u, where u' = ρu + c, ρ is its decay and w is
loading × gain. The prediction's derivative is ẇu + wρ̇z, where z' = ρz + u. So one pass that sums
the products of u, z and the innovation e gives the score in any number of parameters.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices, outer
from hiddenstate.core.compiling.kernels import entry, inlined
from hiddenstate.core.kalman.recursion import as_stops, pair_up, run_filter
from hiddenstate.core.kalman.steady import Settled, settle
from hiddenstate.core.kalman.system import LinearSystem
from hiddenstate.core.lanes import Lanes, four, store

# A filter has forgotten its start when this share of it is left.
_FORGOTTEN = 1e-18
# On fewer settled steps than this, the fast path costs more to set up than it saves.
_LEAST_SETTLED = 300
_SUMS = 7


class Totals(NamedTuple):
    """The fields of `FilterRun` that estimators read, after each requested number of steps."""

    mean: Array
    observed: Array
    loglikelihood: Array
    score: Array
    information: Array


def filter_totals(
    x: Array,
    system: LinearSystem,
    at: ArrayLike | None = None,
    rows: Indices | None = None,
    with_information: bool = True,
) -> Totals:
    """What `run_filter` gives, by the fast path wherever the filter has settled.

    Without the information, whose matrices are then empty, a pass is a quarter shorter.
    """

    def exact(series: Array, stops: ArrayLike) -> Totals:
        run = run_filter(series, system, stops, rows)
        information = run.information if with_information else run.information[..., :0, :0]
        return Totals(run.mean, run.observed, run.loglikelihood, run.score, information)

    stops = as_stops(at, x.shape[-1])
    if stops[-1] < _LEAST_SETTLED or system.coefficients.shape[-3] > 1:
        return exact(x, stops)
    with np.errstate(all="ignore"):
        settled = settle(system)
    head = _steps_to_settle(settled)
    if stops[-1] < head + _LEAST_SETTLED:
        return exact(x, stops)
    early = stops[stops < head]
    from_head = np.append(int(head), stops[len(early) :])
    later = _steady_totals(x, settled, settled, from_head, rows, with_information)
    if np.isnan(later.loglikelihood[..., -1]).any():  # a gap unsettles the filter
        return exact(x, stops)
    first = exact(x[..., : int(head)], np.append(early, head))
    batch = (slice(None),) * (later.mean.ndim - 1)

    def joined(name: str) -> Array:
        exactly, steadily = getattr(first, name), getattr(later, name)
        after = steadily[*batch, 1:]
        if name != "mean":
            after = after + (exactly[*batch, -1:] - steadily[*batch, :1])
        return np.concatenate([exactly[*batch, :-1], after], len(batch))

    return Totals._make(map(joined, Totals._fields))


def steady_totals(
    x: Array,
    system: LinearSystem,
    at: ArrayLike | None = None,
    rows: Indices | None = None,
    with_information: bool = True,
    slopes_from: LinearSystem | None = None,
) -> Totals:
    """For the steady filter from m = 0, on a series without gaps and with a known offset.

    With `slopes_from`, the derivatives are that system's, and only the innovations are this one's.
    """
    own = settle(system)
    other = settle(slopes_from) if slopes_from else own
    return _steady_totals(x, own, other, as_stops(at, x.shape[-1]), rows, with_information)


def _steady_totals(
    x: Array,
    own: Settled,
    for_slopes: Settled,
    stops: Indices,
    rows: Indices | None,
    with_information: bool,
) -> Totals:
    law, steady = own.law, own.filter
    slope_decay, by_u, by_z, by_spread = _prediction_slopes(for_slopes)
    size = by_u.shape[-1] if with_information else 0
    filters = np.concatenate([law.offset, law.loading * steady.gain, steady.decay, slope_decay], -1)
    pairs = pair_up(x, filters.shape[:-1], rows)
    series = np.asarray(x, dtype=float).reshape(-1, x.shape[-1])
    series.flags.writeable = False  # one compiled version serves read-only series too
    sums = _sum_products(series, filters.reshape(-1, 4), pairs.reshape(-1, 2), stops, size > 0)
    v, ee, eu, ez, uu, uz, zz = sums.reshape(_SUMS, *pairs.shape[:-1], len(stops))

    spread, steps = steady.innovation_var, np.broadcast_to(stops.astype(float), ee.shape)
    squares = ee / spread
    terms = np.stack([eu / spread, ez / spread, (squares - steps) / 2], axis=-1)
    score = terms @ np.stack([by_u, by_z, by_spread], axis=-2)
    information = np.zeros((*ee.shape, size, size))
    if size:
        for weight, matrix in (
            (uu / spread, outer(by_u, by_u)),
            (uz / spread, outer(by_u, by_z) + outer(by_z, by_u)),
            (zz / spread, outer(by_z, by_z)),
            (steps / 2, outer(by_spread, by_spread)),
        ):
            information += weight[..., None, None] * matrix[..., None, :, :]
    loglikelihood = -(steps * np.log(2 * math.pi * spread) + squares) / 2
    return Totals(steady.gain * v, steps, loglikelihood, score, information)


def _prediction_slopes(settled: Settled) -> tuple[Array, Array, Array, Array]:
    """ρ, and for each parameter ẇ, wρ̇ and the slope of the log of the innovations' variance."""
    law, slope, steady, change = settled
    by_u = slope.loading * steady.gain + law.loading * change.gain
    by_z = law.loading * steady.gain * change.decay
    return steady.decay, by_u, by_z, change.innovation_var / steady.innovation_var


def _steps_to_settle(settled: Settled) -> float:
    """Infinite where the fast path does not apply."""
    if settled.law_slopes.offset.any():
        return math.inf
    slowest = np.abs(settled.filter.decay).max(initial=_FORGOTTEN)
    return math.ceil(math.log(_FORGOTTEN) / math.log(slowest)) + 2 if slowest < 1 else math.inf


def _sum_products(
    series: Array, filters: Array, pairs: Indices, stops: Indices, with_information: bool
) -> Array:
    """The seven sums, for each pair of a series and a filter, and for each stop."""
    groups = -(-len(pairs) // 4)
    in_fours = np.resize(pairs, (groups, 4, 2))
    out = np.empty((groups, len(stops), _SUMS, 4))
    _fill_sums(series, filters, in_fours, stops, with_information, out.reshape(-1, 4))
    return out.transpose(2, 0, 3, 1).reshape(_SUMS, 4 * groups, len(stops))[:, : len(pairs)]


@entry
def _fill_sums(
    series: Array,
    filters: Array,
    in_fours: Indices,
    stops: Indices,
    with_information: bool,
    out: Array,
) -> None:
    """Four pairs take hardly longer than one. v is the u of the filter that makes innovations."""
    row = 0
    for group in range(len(in_fours)):
        pairs = in_fours[group]
        a, b = series[pairs[0, 0]], series[pairs[1, 0]]
        c, d = series[pairs[2, 0]], series[pairs[3, 0]]
        one_series = pairs[0, 0] == pairs[1, 0] == pairs[2, 0] == pairs[3, 0]
        offset, weight = _of_four(filters[:, 0], pairs), _of_four(filters[:, 1], pairs)
        decay, slope_decay = _of_four(filters[:, 2], pairs), _of_four(filters[:, 3], pairs)
        zero = four(0.0, 0.0, 0.0, 0.0)
        sums = zero, zero, zero, zero, zero, zero, zero, zero, zero
        first = np.uint64(0)
        for stop in stops:
            steps = range(first, np.uint64(stop))
            # One likelihood has a loop of its own: four reads of its series cost a third more.
            if one_series and not with_information:
                for k in steps:
                    sums = _step(a[k] - offset, weight, decay, slope_decay, sums, False)
            else:
                for k in steps:
                    centred = four(a[k], b[k], c[k], d[k]) - offset
                    sums = _step(centred, weight, decay, slope_decay, sums, with_information)
            first = np.uint64(stop)
            for total in sums[2:]:
                store(out, row, total)
                row += 1


@inlined
def _step(
    centred: Lanes, weight: Lanes, decay: Lanes, slope_decay: Lanes, sums: Any, all_sums: bool
) -> Any:
    u, z, v, ee, eu, ez, uu, uz, zz = sums
    e = centred - weight * v
    ee, eu, ez = ee + e * e, eu + e * u, ez + e * z
    if all_sums:
        uu, uz, zz = uu + u * u, uz + u * z, zz + z * z
    u, z, v = slope_decay * u + centred, slope_decay * z + u, decay * v + centred
    return u, z, v, ee, eu, ez, uu, uz, zz


@inlined
def _of_four(values: Array, pairs: Indices) -> Lanes:
    return four(values[pairs[0, 1]], values[pairs[1, 1]], values[pairs[2, 1]], values[pairs[3, 1]])
