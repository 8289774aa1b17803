"""The one-step processes of §2.1.2 and §2.2.1, from a preliminary estimate."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import LinearSystem
from hiddenstate.small_noise.law import StepLaw, mean_increments


class Terms(NamedTuple):
    """What each step adds to the score, in standard deviations of its innovation.

    Weights have the parameter on their first axis, which keeps the steps of a path together.
    """

    preliminary: Array
    surprise: Array
    weights: Array  # of the score
    information_weights: Array

    def deterministic(self) -> "Terms":
        """With ẏ for ṁ in the score too."""
        return self._replace(weights=self.information_weights)


class Process(NamedTuple):
    """Parameters are on the last axis, and time on the one before."""

    estimates: Array
    standard_errors: Array


def joint_terms(law: StepLaw, increments: Array, preliminary: Array) -> Terms:
    """Of (20): ṁ weights the score, and its noiseless limit ẏ gives the information."""
    system = law.system(preliminary[..., 1:], preliminary[..., 0], names=["start", "theta"])
    surprise, weights = _standardised(increments, system)
    _, limit = _standardised(mean_increments(system), system)
    return Terms(preliminary, surprise, weights, limit)


def random_start_terms(
    law: StepLaw, increments: Array, preliminary: Array, start_var: float
) -> Terms:
    """The limit of ṁ holds the unknown Y(0), so the information is the empirical one."""
    system = law.system(preliminary, start_var=start_var, names=["theta"])
    surprise, weights = _standardised(increments, system)
    return Terms(preliminary, surprise, weights, weights)


def one_step(terms: Terms, first: int, restart: int, recurrent: bool = False) -> Process:
    """The score is summed from step `first`, and the process given from step `restart` on."""

    def total(values: Array) -> Array:
        return np.cumsum(values, axis=-1)[..., restart - first - 1 :]

    limit = terms.information_weights[..., first:]
    score = terms.weights[..., first:] * terms.surprise[..., first:]
    information = limit[:, None] * limit
    inverse = _inverse(total(information))
    moves = (inverse * total(score)).sum(axis=1)
    for k in range(1, moves.shape[-1] if recurrent else 1):
        last, step = moves[..., k - 1], restart - first + k - 1
        pull = score[..., step] - (information[..., step] * last).sum(axis=1)
        moves[..., k] = last + (inverse[..., k] * pull).sum(axis=1)
    estimates = terms.preliminary[..., None, :] + np.moveaxis(moves, 0, -1)
    return Process(estimates, np.sqrt(np.abs(np.diagonal(inverse))))


def _standardised(increments: Array, system: LinearSystem) -> tuple[Array, Array]:
    """Each innovation, and the gradient of its prediction, over its standard deviation."""
    before = run_filter(increments, system, np.arange(increments.shape[-1]))
    loadings = np.moveaxis(system.coefficients[..., 1], -1, 0).copy()
    loading, mean = loadings[0], before.mean.copy()
    sd = np.sqrt(loading**2 * before.variance + system.coefficients[..., 0, 4])
    gradient = loadings[1:] * mean + loading * np.moveaxis(before.mean_gradient, -1, 0)
    return (increments - loading * mean) / sd, gradient / sd


def _inverse(information: Array) -> Array:
    """Of matrices of order 1 or 2 on the first two axes, for which LAPACK is slow."""
    if len(information) == 1:
        adjugate, determinant = np.ones_like(information), information[0, 0]
    else:
        (first, cross), (_, second) = information
        adjugate = np.array([[second, -cross], [-cross, first]])
        determinant = first * second - cross**2
    if (determinant == 0).any():
        raise ValueError("the information is singular: the drift does not depend on θ after τ")
    return adjugate / determinant
