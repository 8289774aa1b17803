"""Quadratic forms of a stationary Gaussian series, drawn at a cost that is free of its length.

An average of lagged products of n values is an average over frequency of g(ω) I(ω), where I is the
periodogram and g a weighting. We cut (0, π) into bins. A bin with the share w of the frequencies
holds m = nw/2 ordinates, whose mean is drawn as S(ω)·Gamma(m)/m, where S is the spectral density
(scaled to have the variance as its mean). Bins, and stretches of a series, are independent.

The r-th cumulant of a drawn form is (r − 1)! (2/n)^(r − 1) Σ w (gS)^r, which is Szegő's limit of
the true one with a sum for the integral. So there are two errors.

- The ends of a stretch are ignored: a relative error of order memory ÷ n in every cumulant.
- The sum is a midpoint rule for a smooth periodic function: a relative error of order ρ^(2·bins),
  where ρ < 1 is the modulus of the nearest pole of gS. It does not grow with n, because a form is
  drawn as its distance from its own mean.

That distance is never found by subtraction, so it keeps its digits at any n.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array

# From this shape on, a gamma variable is Wilson and Hilferty's cube of a normal one, whose first
# four cumulants are then right to about one part in the shape.
_NEARLY_NORMAL = 1e4
_LAW_NODES = np.linspace(-10, 10, 161)


class Bins(NamedTuple):
    frequency: Array
    share: Array


def bins(count: int, pole: float = 0.0) -> Bins:
    """Equal bins of (0, π), or bins that crowd where an autoregression with this pole peaks."""
    if not -1 < pole < 1:
        raise ValueError(f"the pole must lie strictly between -1 and 1, not {pole}")
    half_angle = np.pi * (np.arange(count) + 0.5) / (2 * count)
    squeeze = (1 - pole) / (1 + pole)
    width = 1 / (np.cos(half_angle) ** 2 + (squeeze * np.sin(half_angle)) ** 2)
    return Bins(2 * np.arctan(squeeze * np.tan(half_angle)), width / width.sum())


def fluctuations(rng: np.random.Generator, grid: Bins, lengths: ArrayLike) -> Array:
    """Periodogram ÷ spectrum − 1 in each bin (the last axis), for a stretch of each length."""
    ordinates = np.multiply.outer(np.asarray(lengths, dtype=float), grid.share) / 2
    if not (ordinates > 0).all():
        raise ValueError("every stretch needs a positive length")
    few = ordinates < _NEARLY_NORMAL
    drawn, shapes, many = np.empty(ordinates.shape), ordinates[few], ordinates[~few]
    drawn[few] = rng.standard_gamma(shapes) / shapes - 1
    root = rng.standard_normal(len(many)) / (3 * np.sqrt(many)) - 1 / (9 * many)
    drawn[~few] = root * (3 + root * (3 + root))
    return drawn


def form_errors(grid: Bins, weighted: Array, drawn: Array) -> Array:
    """Each form less its mean. A row of `weighted` is one form's g·S on the bins."""
    return drawn @ (weighted * grid.share).T


class FormLaw(NamedTuple):
    errors: Array
    probabilities: Array


def form_law(grid: Bins, weighted: Array, length: float) -> FormLaw:
    """The law of one positive form less its mean, as a quadrature rule, with no draw at all.

    This is Daniels's saddlepoint density, whose relative error is of order 1/length even far in
    the tails, where a mean square is often decided.
    """
    if (weighted < 0).any():
        raise ValueError("the weighting of the form must not be negative")
    relative = weighted / weighted.max()
    # The tilt must stay below 1, which it does as 1 − exp(−s).
    s = _LAW_NODES * np.sqrt(2 / (length * (grid.share @ relative**2)))
    tilt = np.outer(-np.expm1(-np.minimum(s, 30)), relative)
    excess = tilt / (1 - tilt)
    exponent = -length / 2 * ((np.log1p(-tilt) + excess) @ grid.share)
    curvature = (relative / (1 - tilt)) ** 2 @ grid.share
    density = np.exp(exponent - s) * np.sqrt(curvature)
    return FormLaw(form_errors(grid, weighted, excess), density / density.sum())
