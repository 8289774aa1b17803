"""The error of an estimated sum: standard errors, profile intervals and draws for the bands."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, ndtr, ndtri

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.sums.likelihood import Evaluation, evaluate
from hiddenstate.fitting.sums.profile import profile_ends
from hiddenstate.fitting.sums.search import Top
from hiddenstate.fitting.sums.standard import Standard
from hiddenstate.fitting.uncertainty import coordinate_errors

# A variance that is this small a share of its standard error is reported as zero.
_ZERO = 1e-3
_MOST_DRAWS, _FEWEST_DRAWS, _VALUES_IN_ALL = 64, 8, 400_000
# In a direction that the data leave open, the draws spread this far in the logarithm.
_WIDEST = 1.5


class Draws(NamedTuple):
    points: Array
    coefficients: Array  # each output's mean and coefficients in a row, in the user's units
    weights: Array


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Its linear values are the outputs' means and coefficients, and then the series' own means."""

    standard: Standard
    top: Top
    _ends: dict[float, Array] = field(default_factory=dict)

    @cached_property
    def local(self) -> Evaluation:
        structure, point, _, coefficients = self.top
        return evaluate(
            structure, self.standard.panel_for(structure), point[None], True, coefficients
        )

    @cached_property
    def at_zero(self) -> NDArray[np.bool_]:
        """For each free coordinate."""
        structure = self.top.structure
        is_variance = np.isin(structure.roles, ("variance", "noise"))[structure.free]
        return is_variance & (self.local.information[0].diagonal() < _ZERO**2)

    @cached_property
    def relative_errors(self) -> Array:
        """Of the free coordinates; a gain's is absolute. A component of size 0 has no shape."""
        structure, idle = self.top.structure, self.at_zero.copy()
        owners = np.searchsorted(structure.first_coordinates, structure.free, "right")
        is_part = owners <= len(structure.parts)
        shapeless = np.isin(owners, owners[idle & is_part]) & ~idle
        information = self.local.information * ~(shapeless[:, None] | shapeless)
        return coordinate_errors(information, idle[None])[0] if len(idle) else np.empty(0)

    @cached_property
    def cov(self) -> Array:
        """Of the free coordinates' logarithms, bounded in the directions that are left open."""
        information = self.local.information[0]
        return np.linalg.inv(information + np.eye(len(information)) / _WIDEST**2)

    def ends(self, level: float) -> Array:
        """(2, free): the least and the most of each free coordinate."""
        if level not in self._ends:
            self._ends[level] = profile_ends(
                self.standard, self.top, self.cov, self.relative_errors, level
            )
        return self._ends[level]

    @cached_property
    def linear(self) -> tuple[Array, Array]:
        """The estimates and their standard errors."""
        means, errors = self._linear_moments(self.local)
        return means[0], errors[0]

    def linear_ends(self, level: float) -> Array:
        """Quantiles of their normal laws, mixed over the draws of the other parameters."""
        _, evaluation, weights, _ = self._drawn
        means, errors = self._linear_moments(evaluation)
        wanted = np.array([[1 - level], [1 + level]]) / 2
        by_draw = means + ndtri(wanted)[..., None] * errors
        low, high = by_draw.min(axis=1), by_draw.max(axis=1)
        for _ in range(40):
            middle = (low + high) / 2
            below = weights @ ndtr((middle[:, None] - means) / np.maximum(errors, 1e-300)) < wanted
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return low

    @cached_property
    def draws(self) -> Draws:
        points, evaluation, weights, normals = self._drawn
        roots = np.linalg.cholesky(np.linalg.inv(evaluation.coefficient_information))
        offset, matrix = self.standard.coefficient_map(self.top.structure)
        coefficients = evaluation.coefficients + (roots @ normals[..., None])[..., 0]
        return Draws(points, offset + coefficients @ matrix.T, weights)

    @cached_property
    def _drawn(self) -> tuple[Array, Evaluation, Array, Array]:
        """Points from a normal law, less those that the likelihood rules out.

        The weights integrate the coefficients out, since a slow signal can hide in them.
        """
        structure, point, height, coefficients = self.top
        free = structure.free
        count = int(np.clip(_VALUES_IN_ALL // self.standard.count, _FEWEST_DRAWS, _MOST_DRAWS))
        normals = _balanced_normals(count // 2, len(free) + len(coefficients))
        moves = normals[:, : len(free)] @ np.linalg.cholesky(self.cov).T
        own = np.where(structure.is_gain[free], point[free] + moves, point[free] * np.exp(moves))
        lifted = np.abs(normals[:, : len(free)]) * point[free] * self.relative_errors / 2
        points = np.tile(point, (len(normals), 1))
        points[:, free] = np.where(self.at_zero & np.isfinite(lifted), lifted, own)
        points = np.clip(points, *self.standard.reach.of(structure))
        points[0] = point
        evaluation = evaluate(structure, self.standard.panel_for(structure), points)
        kept = 2 * (height - evaluation.loglikelihood) < chdtri(max(len(free), 1), 1e-3)
        evaluation = Evaluation._make(field[kept] for field in evaluation)
        volumes = -np.linalg.slogdet(evaluation.coefficient_information)[1] / 2
        weights = np.exp(np.minimum(volumes - volumes[0], 3.0))
        return points[kept], evaluation, weights / weights.sum(), normals[kept, len(free) :]

    def _linear_moments(self, evaluation: Evaluation) -> tuple[Array, Array]:
        standard, structure = self.standard, self.top.structure
        offset, matrix = standard.coefficient_map(structure)
        cov = np.linalg.inv(evaluation.coefficient_information)
        means = offset + evaluation.coefficients @ matrix.T
        variances = np.einsum("ic,bcd,id->bi", matrix, cov, matrix)
        if structure.has_constant:
            spread = standard.units.spreads[0]
            slopes = spread * evaluation.start_slopes[:, :, 0] + matrix[0]
            own = means[:, :1] + standard.centres + spread * evaluation.starts[..., 0]
            spreads = spread**2 * evaluation.start_cov[..., 0, 0] + np.vecdot(slopes @ cov, slopes)
            means, variances = np.hstack([means, own]), np.hstack([variances, spreads])
        return means, np.sqrt(variances)


def _balanced_normals(pairs: int, size: int) -> Array:
    """Zero, and then fixed pairs of opposite draws, with a covariance near the identity."""
    left, _, right = np.linalg.svd(np.random.default_rng(0).normal(size=(pairs, size)), False)
    half = left @ right
    half /= np.sqrt((half**2).sum(axis=0) / (pairs + 0.5))
    return np.vstack([np.zeros(size), half, -half])
