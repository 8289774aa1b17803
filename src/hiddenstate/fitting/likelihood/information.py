"""The score, the information and the residuals at one point."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.scalar.filters import Record, fill_traces, stacked, workspace
from hiddenstate.core.kalman.scalar.laws import AUTOREGRESSION, CUMULATIVE, state_var_for

_BLOCK = 2000
_DIFFERENCE = 1e-7


class Local(NamedTuple):
    """In memory, state_var, noise_var, the mean and each regressor's coefficient."""

    loglikelihood: float
    observed: int  # how many values are not gaps
    score: Array
    information: Array  # the score's predictable variation
    residuals: Array  # the standardised innovations
    peak_ratio: float  # the size of the largest of those, over their mean size


def examine(record: Record, point: Array) -> Local:
    """`record.x` has its mean and regression taken out."""
    return examine_all([record], point[None])[0]


def examine_all(records: Sequence[Record], points: Array) -> list[Local]:
    """For records that differ only in x, each at its own point. Three lanes hold differences."""
    moved = np.array([_moved(*pair) for pair in zip(records, points, strict=True)])
    widths = (moved[:, 1:].diagonal(axis1=1, axis2=2) - points)[..., None]
    works, series = np.empty((len(records), *workspace(records[0]).shape)), stacked(records)
    gaps = np.isnan(series)
    (rows, length), size = gaps.shape, 4 + records[0].regressors.shape[1]
    score = np.zeros((rows, size))
    information = np.zeros((rows, size, size))
    residuals = np.empty(gaps.shape)
    counts = length - np.count_nonzero(gaps, axis=1)
    deviance = counts * math.log(2 * math.pi)
    for first in range(0, length, _BLOCK):
        traces = np.zeros((rows, 5 + size, min(_BLOCK, length - first)))
        traces[:, :4] = 1.0
        fill_traces(works, records[0], series, moved, first, traces)
        standardised, of_mean, of_spread = _slopes(traces, widths)
        residuals[:, first : first + _BLOCK] = standardised
        squares = standardised * standardised
        score += np.vecdot(of_mean, standardised[:, None])
        score[:, :3] += np.vecdot(of_spread, squares[:, None] - 1) / 2
        information += np.vecdot(of_mean[:, :, None], of_mean[:, None])
        information[:, :3, :3] += np.vecdot(of_spread[:, :, None], of_spread[:, None]) / 2
        deviance += squares.sum(axis=1) - np.log(traces[:, 0]).sum(axis=1)
    sizes = np.abs(residuals)
    peak_ratios = counts * sizes.max(axis=1) / np.maximum(sizes.sum(axis=1), 1e-300)
    residuals[gaps] = np.nan
    fields = (-deviance / 2).tolist(), counts.tolist(), score, information, residuals
    return [Local(*own) for own in zip(*fields, peak_ratios.tolist(), strict=True)]


def _slopes(traces: Array, widths: Array) -> tuple[Array, Array, Array]:
    """The standardised innovations, and derivatives that take the place of `traces[:, 1:]`.

    They are those of the prediction, standardised, and of the logarithm of its variance.
    """
    precision, of_spread = traces[:, :1], traces[:, 1:4]
    innovation, of_mean = traces[:, 4:5], traces[:, 5:]
    root, per_width = np.sqrt(precision), 1 / widths
    np.subtract(innovation, of_mean[:, :3], out=of_mean[:, :3])
    of_mean[:, :3] *= per_width
    of_mean *= root
    np.divide(precision, of_spread, out=of_spread)
    of_spread -= 1
    of_spread *= per_width
    return (innovation * root)[:, 0], of_mean, of_spread


def _moved(record: Record, point: Array) -> Array:
    """The point, and then each coordinate moved a little. A variance at zero borrows its scale."""
    memory, state_var, noise_var = point.tolist()
    noise = noise_var + _least_positive(record.known_var)
    # The state_var that is worth a noise_var of 1: over the long run, and over the shortest step.
    lasting, brief = state_var_for(record.kind, memory), 1.0
    if record.kind == AUTOREGRESSION:
        shift = -math.copysign(max(_DIFFERENCE * (1 - abs(memory)), 1e-13), memory)
    else:
        shift, pace = _DIFFERENCE * memory, 1 / _least_positive(record.steps)
        brief = lasting + pace
        if record.kind == CUMULATIVE:
            lasting, brief = memory**2 + lasting * pace, memory**2 + pace**2
    return np.array(
        [
            [memory, state_var, noise_var],
            [memory + shift, state_var, noise_var],
            [memory, state_var + _DIFFERENCE * (state_var + noise * lasting / 10), noise_var],
            [memory, state_var, noise_var + _DIFFERENCE * (noise + state_var / brief / 10)],
        ]
    )


def _least_positive(values: Array) -> float:
    positive = values[values > 0] if len(values) else values
    return float(positive.min()) if len(positive) else 0.0
