"""Weighted draws from the posterior, by adaptive importance sampling on evenly spread points.

The scheme is that of Cornuet, Marin, Mira and Robert (2012): each round fits a proposal to the
draws so far, and all draws are weighted against the mixture of all proposals. The mean, the
coefficients and, where it can be, the scale are integrated out exactly. Nothing is random.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, ndtr, ndtri

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.scalar.filters import coefficients, factorise
from hiddenstate.fitting.global_search import search
from hiddenstate.fitting.intervals.coordinates import Coordinates
from hiddenstate.fitting.likelihood.information import examine
from hiddenstate.fitting.solution import Solution

_DRAWS_A_ROUND, _MOST_ROUNDS, _ENOUGH = 1024, 8, 0.8
# From this length, a round is smaller. It is not needed if every relative error is below _SHARP.
_LONG, _SHARP = 20_000, 0.08
_PRIOR_PRECISION = 0.2  # roughly, in each coordinate
_LOGISTIC = 0.65  # the scale of a proposal, in standard deviations of what it is fitted to


class Draws(NamedTuple):
    points: Array  # in the user's units
    weights: Array  # their sum is 1
    normal: bool  # whether the series is so long that the estimate's normal law served

    def quantiles(self, values: Array, level: float) -> Array:
        """The central interval of a value that is given for each draw."""
        order = np.argsort(values)
        weights = self.weights[order]
        tails = [(1 - level) / 2, (1 + level) / 2]
        return np.interp(tails, np.cumsum(weights) - weights / 2, values[order])

    def thinned(self, count: int) -> tuple[Array, Array]:
        """At most `count` points that stand for all, and their weights."""
        chosen = np.searchsorted(np.cumsum(self.weights), (np.arange(count) + 0.5) / count)
        rows, repeats = np.unique(chosen, return_counts=True)
        return self.points[rows], repeats / count


class _Proposal(NamedTuple):
    """Independent logistic variables, mixed by a lower triangle."""

    centre: Array
    triangle: Array

    def draw(self, uniforms: Array) -> Array:
        return self.centre + np.log(uniforms / (1 - uniforms)) @ self.triangle.T

    def density(self, places: Array) -> Array:
        tails = np.exp(-np.abs(np.linalg.inv(self.triangle) @ (places - self.centre).T))
        return (tails / (1 + tails) ** 2).prod(axis=0) / self.triangle.diagonal().prod()


def draw(solution: Solution) -> Draws:
    standard, point, information = solution.standard, solution.point, solution.information
    if not standard.free:
        return Draws(solution.estimate()[None], np.ones(1), True)
    if not solution.is_maximum:
        maximum = search([standard.record], standard.family, standard.pinned[None, :3]).point[0]
        point = standard.complete(maximum[:3], maximum[3:])
        information = examine(standard.around(point), point[:3]).information
    coordinates = Coordinates.of(standard)
    long = len(standard.record.x) >= _LONG
    if long and (points := _normal_draws(coordinates, point, information)) is not None:
        return Draws(standard.outwards(points), np.full(len(points), 1 / len(points)), True)
    size = _DRAWS_A_ROUND // 4 if long else _DRAWS_A_ROUND
    points, weights = _sample(coordinates, point, information, size)
    return Draws(standard.outwards(points), weights, False)


def _normal_draws(coordinates: Coordinates, point: Array, information: Array) -> Array | None:
    free, on_lattice = coordinates.standard.free, coordinates.standard.family.on_lattice
    information = information[np.ix_(free, free)]
    scale = np.sqrt(information.diagonal())
    if not scale.all():
        return None
    correlation = information / np.outer(scale, scale)
    if np.linalg.eigvalsh(correlation)[0] < 1e-10:
        return None
    triangle = np.linalg.cholesky(np.linalg.inv(correlation)) / scale[:, None]
    room = np.full(len(point), np.inf)
    room[:3] = 1 - abs(point[0]) if on_lattice else point[0], point[1], point[2]
    if (np.linalg.norm(triangle, axis=1) > _SHARP * room[free]).any():
        return None
    points = np.tile(point, (4 * _DRAWS_A_ROUND, 1))
    points[:, free] += _normals(len(free))[: len(points)] @ triangle.T
    return points


def _sample(
    coordinates: Coordinates, point: Array, information: Array, size: int
) -> tuple[Array, Array]:
    standard, record = coordinates.standard, coordinates.standard.record
    sampled = coordinates.free[:-1] if coordinates.scalable else coordinates.free
    centre, proposals = _first_proposals(coordinates, point, information, sampled)
    linear = record.regressors.shape[1] + record.with_mean
    freedom = int(np.count_nonzero(~np.isnan(record.x))) - linear
    uniforms, counts = _uniforms(3)[:, : len(sampled)], [size // 2, size // 2]
    places = np.concatenate(
        [
            proposal.draw(uniforms[: size // 2] if k else uniforms[size // 2 : size])
            for k, proposal in enumerate(proposals)
        ]
    )
    rounds, mixture = [], np.empty(0)
    while True:
        new, full = places[-size:], np.tile(centre, (size, 1))
        full[:, sampled] = new
        rounds.append(_evaluate(coordinates, full, freedom))
        densities = [
            n * proposal.density(new) for n, proposal in zip(counts, proposals, strict=True)
        ]
        mixture = np.concatenate([mixture, sum(densities)])
        heights = np.concatenate([evaluated[2] for evaluated in rounds]) - np.log(mixture)
        weights = np.exp(heights - heights.max())
        weights /= weights.sum()
        effective = 1 / (weights @ weights)
        if effective >= _ENOUGH * size or len(rounds) == _MOST_ROUNDS:
            break
        proposals.append(_fitted(places, weights, effective, proposals[0]))
        counts.append(size)
        mixture += size * proposals[-1].density(places)
        places = np.concatenate([places, proposals[-1].draw(uniforms[len(places) :][:size])])
    points, factor = (np.concatenate([evaluated[k] for evaluated in rounds]) for k in range(2))
    normals = _normals(4 + linear)[: len(points), 4:]
    if coordinates.scalable:
        scale = factor[:, -1, -1, None] ** 2 / _chi_squares(freedom)[: len(points), None]
        points[:, 1:] *= scale
        normals = normals * np.sqrt(scale)
    kept = weights > 1e-9
    effects = coefficients(factor[kept], normals[kept])
    return standard.complete(points[kept], effects), weights[kept] / weights[kept].sum()


def _evaluate(coordinates: Coordinates, places: Array, freedom: int) -> tuple[Array, Array, Array]:
    """The points, their factors, and the logarithm of the posterior's density less a constant."""
    points, prior = coordinates.points(places)
    log_determinant, factor = factorise(coordinates.standard.record, points)
    diagonal = factor.diagonal(axis1=1, axis2=2)
    misfit = freedom * np.log(diagonal[:, -1]) if coordinates.scalable else diagonal[:, -1] ** 2 / 2
    with np.errstate(invalid="ignore"):
        heights = prior - log_determinant / 2 - np.log(diagonal[:, :-1]).sum(axis=1) - misfit
    # Where a regressor is lost in rounding, its pivot is no measure of anything.
    sound = np.isfinite(heights) & (diagonal.min(axis=1) > 1e-100)
    return points, factor, np.where(sound, heights, -np.inf)


def _first_proposals(
    coordinates: Coordinates, point: Array, information: Array, sampled: list[int]
) -> tuple[Array, list[_Proposal]]:
    """The maximum's coordinates, a proposal around it, and one as wide as the prior."""
    family, count = coordinates.standard.family, len(coordinates.standard.record.x)
    inside = point[:3].copy()
    for i in {1, 2} & {*coordinates.free}:
        inside[i] = max(inside[i], 0.5 / np.sqrt(information[i, i]))
    centre = coordinates.at(inside)
    moved = coordinates.points(centre + 1e-6 * np.vstack([np.zeros(3), np.eye(3)]))[0]
    jacobian = (moved[1:] - moved[0]) / 1e-6
    precision = jacobian @ information[:3, :3] @ jacobian.T + _PRIOR_PRECISION * np.eye(3)
    near = np.linalg.inv(precision)[np.ix_(sampled, sampled)]
    middle, scales = centre.copy(), np.array([1.0, 2.0, 2.0])
    middle[0] = 0.0 if family.on_lattice else -np.log(coordinates.scales).mean() - 1
    scales[0] = (
        0.5 + np.log(count) / 8
        if family.on_lattice
        else 1.5 + np.ptp(np.log(coordinates.scales)) / 4
    )
    if coordinates.splits:
        middle[1], scales[2] = 0.0, 0.7
    return centre, [
        _Proposal(centre[sampled], 1.3 * _LOGISTIC * np.linalg.cholesky(near)),
        _Proposal(middle[sampled], np.diag(scales[sampled])),
    ]


def _fitted(places: Array, weights: Array, effective: float, first: _Proposal) -> _Proposal:
    """While few draws count, the first proposal makes up for what they cannot show."""
    centre = weights @ places
    covariance = (places - centre).T * weights @ (places - centre)
    covariance += 5 / effective * first.triangle @ first.triangle.T
    return _Proposal(centre, _LOGISTIC * np.linalg.cholesky(covariance))


@lru_cache(maxsize=8)
def _uniforms(dimensions: int) -> Array:
    """Richtmyer's sequence: the fractional parts of multiples of the roots of the primes."""
    primes, candidate = [2], 3
    while len(primes) < dimensions:
        if all(candidate % prime for prime in primes):
            primes.append(candidate)
        candidate += 2
    return (
        np.outer(np.arange(1.0, _DRAWS_A_ROUND * _MOST_ROUNDS + 1), np.sqrt(primes[:dimensions]))
        % 1
    )


@lru_cache(maxsize=8)
def _normals(dimensions: int) -> Array:
    return ndtri(_uniforms(dimensions))


@lru_cache(maxsize=32)
def _chi_squares(freedom: int) -> Array:
    """Interpolated between exact quantiles, which are slow."""
    nodes = np.linspace(-4.5, 4.5, 61)
    return np.exp(np.interp(_normals(4)[:, 3], nodes, np.log(chdtri(freedom, ndtr(nodes)))))
