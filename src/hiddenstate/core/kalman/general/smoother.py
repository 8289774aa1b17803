"""The state at each step given the whole series, and the innovations on the way there."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.compiling.kernels import entry, inner
from hiddenstate.core.kalman.general.filter import FilterRun, run_filter, through
from hiddenstate.core.kalman.general.matrices import split
from hiddenstate.core.kalman.general.model import StateSpace


class Moments(NamedTuple):
    mean: Array  # (time, states)
    cov: Array  # (time, states, states)


@dataclass(frozen=True)
class Smoothing:
    """Each state after its step's observations. The columns are those of `FilterRun`."""

    run: FilterRun  # with a stop after every step
    column_means: Array  # (time, states, columns), smoothed
    known_cov: Array  # smoothed, were the columns' coefficients known
    innovations: Array  # (time, outputs, columns), given the earlier outputs too; NaN in a gap
    spreads: Array  # (time, outputs): their variances

    @property
    def filtered(self) -> Moments:
        return Moments(self.run.mean, self.run.cov)

    @property
    def smoothed(self) -> Moments:
        weights, cov = self.run.unknowns.weights[-1], self.run.unknowns.cov[-1]
        if math.isnan(self.run.unknowns.log_determinant[-1]):
            raise ValueError("the observations do not determine the unknown start")
        return Moments(
            self.column_means @ weights, self.known_cov + through(self.column_means, cov)
        )


def smooth(
    x: Array, model: StateSpace, known_var: Array | None = None, regressors: Array | None = None
) -> Smoothing:
    """The arguments are those of `run_filter`."""
    stops = np.arange(1, len(x) + 1)
    run, (transitions, observe, gains, innovations, spreads) = _traced(
        x, model, stops, known_var, regressors
    )
    states, columns = run.column_means.shape[1:3]
    means = run.column_means[..., 0].copy()
    cov = run.known_cov[..., 0].copy()
    room = *np.zeros((2, states, columns)), *np.zeros((3, states, states))
    _backwards(transitions, observe, gains, innovations, spreads, means, cov, room)
    return Smoothing(run, means, cov, innovations, spreads[..., 0])


def innovations_of(
    x: Array, model: StateSpace, ends: Indices, known_var: Array | None = None
) -> tuple[Array, Array]:
    """The `innovations` and `spreads` of `Smoothing` alone, for series that stop at `ends`."""
    *_, innovations, spreads = _traced(x, model, ends, known_var, None, restart=True)[1]
    return innovations, spreads[..., 0]


def _traced(
    x: Array,
    model: StateSpace,
    stops: Indices,
    known_var: Array | None,
    regressors: Array | None,
    restart: bool = False,
) -> tuple[FilterRun, list[Array]]:
    """With each step's transition, and each output's row, gain, innovations and spreads."""
    if x.ndim != 2 or model.is_batch:
        raise ValueError("the smoother takes one series and one system")
    (length, outputs), states = x.shape, len(model.start_mean)
    columns = 1 + sum(block.shape[-1] for block in (model.unknown, regressors) if block is not None)
    by_state = (outputs, states)
    shapes = [(states, states), by_state, by_state, (outputs, columns), (outputs, 3)]
    trace = np.empty((length, sum(map(math.prod, shapes))))
    run = run_filter(
        x,
        model.values(),
        stops,
        known_var=known_var,
        regressors=regressors,
        restart=restart,
        trace=trace,
    )
    pieces = split(trace, shapes)
    pieces[3][np.isnan(x)] = pieces[4][np.isnan(x)] = np.nan
    return run, pieces


@entry
def _backwards(
    transitions: Array,
    observe: Array,
    gains: Array,
    innovations: Array,
    spreads: Array,
    means: Array,
    cov: Array,
    room: tuple[Array, ...],
) -> None:
    """Turn the filtered `means` and `cov` into smoothed ones: Durbin and Koopman (2012), §6.4.

    `pull` is their r, and `weight` their N. No covariance is inverted, so one may be singular.
    """
    pull, moved_pull, weight, moved_weight, factor = room
    length, states, columns = means.shape
    for t in range(length - 1, -1, -1):
        # The mean gains Pr, and the covariance loses PNP.
        for i in range(states):
            for j in range(states):
                factor[i, j] = cov[t, i, j]
        _transform(factor, pull, moved_pull)
        _transform(factor, weight, moved_weight)
        for i in range(states):
            for column in range(columns):
                means[t, i, column] += moved_pull[i, column]
            for j in range(states):
                for k in range(states):
                    cov[t, i, j] -= moved_weight[i, k] * factor[k, j]
        for output in range(observe.shape[1] - 1, -1, -1):
            precision = spreads[t, output, 1]
            if math.isnan(precision):
                continue
            for i in range(states):
                for j in range(states):
                    identity = 1.0 if i == j else 0.0
                    factor[i, j] = identity - gains[t, output, i] * observe[t, output, j]
            _carry_back(room)
            for i in range(states):
                share = observe[t, output, i] * precision
                for column in range(columns):
                    pull[i, column] += share * innovations[t, output, column]
                for j in range(states):
                    weight[i, j] += share * observe[t, output, j]
        for i in range(states):
            for j in range(states):
                factor[i, j] = transitions[t, i, j]
        _carry_back(room)


@inner
def _carry_back(room: tuple[Array, ...]) -> None:
    """With L the `factor`, r becomes L′r and N becomes L′NL."""
    pull, moved_pull, weight, moved_weight, factor = room
    _transform(factor, pull, moved_pull)
    _transform(factor, weight, moved_weight)
    for i in range(len(pull)):
        for column in range(pull.shape[1]):
            pull[i, column] = moved_pull[i, column]
        for j in range(len(pull)):
            total = 0.0
            for k in range(len(pull)):
                total += moved_weight[i, k] * factor[k, j]
            weight[i, j] = total


@inner
def _transform(factor: Array, matrix: Array, out: Array) -> None:
    """factor′·matrix."""
    for i in range(len(matrix)):
        for j in range(matrix.shape[1]):
            total = 0.0
            for k in range(len(matrix)):
                total += factor[k, i] * matrix[k, j]
            out[i, j] = total
