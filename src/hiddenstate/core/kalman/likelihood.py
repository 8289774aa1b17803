"""Maximum likelihood and Bayes estimates over the set Θ of a `Problem`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.scoring import Objective, maximise
from hiddenstate.core.kalman.settled import filter_totals
from hiddenstate.core.kalman.system import LawOf, differentiate
from hiddenstate.core.problem import Problem

# The quadrature spans this many standard errors either side of the MLE, where Θ allows.
_POSTERIOR_SPAN = 7.0
_POSTERIOR_NODES = 24
_SCAN_NODES = 7


class Posterior(NamedTuple):
    """Posterior means of the unknown parameters and of the hidden state."""

    estimate: Array
    state: Array


def likelihood_objective(
    series: Array, law_of: LawOf, problem: Problem, rows: Indices
) -> Objective:
    """The objective for `maximise`, where climb i fits `series[rows[i]]`."""

    def objective(points: Array, climbs: Indices) -> tuple[Array, Array, Array]:
        system = differentiate(law_of, problem.parameters(points), problem.names)
        run = filter_totals(series, system, rows=rows[climbs])
        return run.loglikelihood[:, 0], run.score[:, 0], run.information[:, 0]

    return objective


def maximum_likelihood(
    x: Array, law_of: LawOf, problem: Problem, start: ArrayLike | None = None
) -> Array:
    """The maximum over Θ that is reached from `start`, or from the best point of a coarse grid."""
    series = x.reshape(-1, x.shape[-1])
    low, high = np.transpose(list(problem.unknown.values()))
    if start is None:
        grid = low + (high - low) * _product((np.arange(_SCAN_NODES) + 0.5) / _SCAN_NODES, len(low))
        scan = filter_totals(series[:, None], differentiate(law_of, problem.parameters(grid)))
        starts = grid[scan.loglikelihood[..., 0].argmax(axis=-1)]
    else:
        starts = problem.clip(_as_starts(start, (*x.shape[:-1], len(low))))
    objective = likelihood_objective(series, law_of, problem, np.arange(len(series)))
    maximum = maximise(objective, starts.reshape(len(series), -1), low, high)
    return maximum.point.reshape(*x.shape[:-1], -1)


def posterior_means(
    x: Array,
    law_of: LawOf,
    problem: Problem,
    mode: Array,
    prior: Callable[..., Array] | None = None,
    at: ArrayLike | None = None,
) -> Posterior:
    """Gauss-Legendre quadrature over the part of Θ that carries the posterior.

    With `at`, steps close to the end, the state is given after each of them.
    """
    low, high = np.transpose(list(problem.unknown.values()))
    at_mode = filter_totals(x, differentiate(law_of, problem.parameters(mode), problem.names))
    information = at_mode.information[..., 0, :, :]
    ridge = np.diag(1 / (high - low) ** 2)
    errors = np.sqrt(np.diagonal(np.linalg.inv(information + ridge), axis1=-2, axis2=-1))
    left = np.maximum(mode - _POSTERIOR_SPAN * errors, low)[..., None, :]
    right = np.minimum(mode + _POSTERIOR_SPAN * errors, high)[..., None, :]
    abscissae, rule = np.polynomial.legendre.leggauss(_POSTERIOR_NODES)
    points = left + (right - left) * (_product(abscissae, len(low)) + 1) / 2
    parameters = problem.parameters(points)
    run = filter_totals(x[..., None, :], differentiate(law_of, parameters), at)
    loglikelihood = np.moveaxis(run.loglikelihood, -1, 0)
    weights = np.exp(loglikelihood - loglikelihood.max(axis=-1, keepdims=True))
    weights *= _product(rule, len(low)).prod(axis=-1)
    if prior is not None:
        density = np.asarray(prior(**{name: parameters[name] for name in problem.names}))
        if not (np.isfinite(density) & (density > 0)).all():
            raise ValueError("the prior density must be positive and finite on the intervals")
        weights *= density
    weights /= weights.sum(axis=-1, keepdims=True)
    states = (np.moveaxis(weights, 0, -1) * run.mean).sum(axis=-2)
    estimate = (weights[-1][..., None] * points).sum(axis=-2)
    return Posterior(estimate, states[..., 0] if at is None else states)


def _as_starts(start: ArrayLike, shape: tuple[int, ...]) -> Array:
    starts = np.asarray(start, dtype=float)
    if starts.shape not in (shape, shape[-1:]) or not np.isfinite(starts).all():
        raise ValueError(
            f"start needs a finite value for each unknown parameter, in the shape {shape}"
        )
    return np.broadcast_to(starts, shape)


def _product(values: Array, dimensions: int) -> Array:
    return np.stack(np.meshgrid(*[values] * dimensions), axis=-1).reshape(-1, dimensions)
