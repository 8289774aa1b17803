"""A preliminary estimator for any model, which §3 of the paper leaves open.

Without noise the increments of X are M(θ)Y(0), for a matrix M that the coefficients give. They are
fitted by least squares, in units of the observation noise. Y(0) enters linearly and is solved for,
so only θ is searched (Golub and Pereyra, 1973). The error is of order ε, on any grid of times.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.scoring import maximise
from hiddenstate.small_noise.coefficients import slopes
from hiddenstate.small_noise.identification import why_singular
from hiddenstate.small_noise.model import Record, Sampled
from hiddenstate.small_noise.system import Law
from hiddenstate.small_noise.unknowns import Unknowns

_SCAN_POINTS = (128, 256, 512, 1024)  # for one parameter, two, three, and more
_SCAN_STEPS = 128
_SCAN_CHUNK = 64
_PEAKS = 4
_CLIMB_TOLERANCE = 1e-10  # that of `maximise`
# In these units the climb stops within a hundredth of a standard error.
_COARSE_UNITS = 1e6
# Two fits tie if their sums of squares are this close, and differ if this far apart in Θ.
_TIE, _APART = 1e-3, 1e-2
_RIDGE = 1e-14
_NEGLIGIBLE = 1e-10


class _Fit(NamedTuple):
    start: Array
    residual: Array


class _Curves:
    """The paths without noise, with all the steps and outputs on one axis."""

    def __init__(self, sampled: Sampled, unknowns: Unknowns) -> None:
        self.law, prior, states = sampled.matrix_law(), unknowns.prior, sampled.form.states
        self._sd = np.sqrt(self.law.noise_variances)
        self.known = prior.mean if prior else np.zeros(states)
        self.free = np.diag(prior.variance) > 0 if prior else np.ones(states, dtype=bool)

    def data(self, increments: Array) -> Array:
        return (increments / self._sd).reshape(-1, self._sd.size)

    def loadings(self, theta: Array) -> Array:
        """M(θ), with a column for each state."""
        loadings = self.law.loadings(theta) / self._sd[..., None]
        return loadings.reshape(*theta.shape[:-1], self._sd.size, -1)

    def fit(self, loadings: Array, data: Array) -> _Fit:
        shift, residual = _regress(loadings * self.free, data - loadings @ self.known)
        return _Fit(self.known + shift, residual)

    def jacobian(self, theta: Array, start: Array) -> Array:
        """In θ, with the parameter first."""
        return slopes(lambda point: np.matvec(self.loadings(point), start), theta)


def least_squares(record: Record, unknowns: Unknowns) -> Array:
    """The best of several climbs, which start from the peaks of a scan of Θ."""
    curves = _Curves(record.sampled, unknowns)
    data, (_, (low, high)) = curves.data(record.increments), unknowns.split(_ends(unknowns))
    paths, firsts = _peaks(record, unknowns)
    units = np.maximum(rounding_units(record.increments, curves.law), _COARSE_UNITS)

    def objective(theta: Array, climbs: Indices) -> tuple[Array, Array, Array]:
        loadings, unit = curves.loadings(theta), units[paths[climbs]]
        start, residual = curves.fit(loadings, data[paths[climbs]])
        # What a change in θ does to the path that no change in the start could do.
        own = _regress(loadings * curves.free, curves.jacobian(theta, start))[1].swapaxes(0, 1)
        score, curvature = np.matvec(own, residual), own @ own.mT
        value = -np.vecdot(residual, residual) / 2
        return value / unit, score / unit[:, None], curvature / unit[:, None, None]

    theta = maximise(objective, firsts, low, high).point
    loadings = curves.loadings(theta)
    start = curves.fit(loadings, data[paths]).start
    ends = theta if unknowns.prior else unknowns.clip(np.hstack([start, theta]))
    start = start if unknowns.prior else ends[:, : unknowns.starts]
    squares = ((data[paths] - np.matvec(loadings, start)) ** 2).sum(axis=-1)
    order = np.lexsort((squares, paths))
    best = order[np.searchsorted(paths[order], np.arange(len(data)))]
    is_tied = squares - squares[best][paths] < _TIE * units[paths] / _COARSE_UNITS
    _refuse_twins(
        theta[is_tied], theta[best][paths][is_tied], paths[is_tied], high - low, len(data)
    )
    return ends[best].reshape(*record.increments.shape[:-2], -1)


def check_identified(sampled: Sampled, unknowns: Unknowns, where: str = "") -> None:
    """Refuse a model whose unknowns are confounded at each of a few unrelated points."""
    curves, states = _Curves(sampled, unknowns), sampled.form.states
    low, high = _ends(unknowns)
    if unknowns.prior:
        reach = np.sqrt(np.diag(unknowns.prior.variance))
        low, high = np.r_[curves.known - reach, low], np.r_[curves.known + reach, high]
    # In the middle of wide intervals the state may explode or die at once, so try the corners too.
    shares, cause = _spread(4, len(low))[1:], "X overflows throughout the intervals"
    for point in low + (high - low) * np.vstack([shares, shares**4, 1 - shares**4]):
        start, theta = point[:states], point[states:]
        with np.errstate(all="ignore"):
            loadings = curves.loadings(theta)
            columns = np.vstack([loadings.T, curves.jacobian(theta, start)]) * (high - low)[:, None]
            size = np.linalg.norm(loadings @ start)
            if not np.isfinite(size + np.linalg.norm(columns)):
                continue
        columns[np.linalg.norm(columns, axis=1) <= _NEGLIGIBLE * size] = 0
        cause = why_singular(columns @ columns.T, sampled.form.names(), states - unknowns.starts)
        if not cause:
            return
    raise ValueError(f"the model is not identified{where}: {cause}")


def rounding_units(increments: Array, law: Law) -> Array:
    """A divisor for each path's log-likelihood.

    With little noise, rounding blurs it long before a climb's usual tolerance.
    """
    squares = (increments**2 / law.noise_variances).sum(axis=(-2, -1)).reshape(-1)
    return np.maximum(np.finfo(float).eps * np.sqrt(squares) / _CLIMB_TOLERANCE, 1)


def _ends(unknowns: Unknowns) -> Array:
    return np.array([unknowns.low, unknowns.high])


@np.errstate(all="ignore")
def _peaks(record: Record, unknowns: Unknowns) -> tuple[Indices, Array]:
    """The points that fit better than their neighbours, with the path that each belongs to."""
    sampled, increments = record
    kept = np.unique(np.linspace(0, increments.shape[-2], _SCAN_STEPS + 1).round().astype(int))
    curves = _Curves(sampled._replace(times=sampled.times[kept]), unknowns)
    data = curves.data(np.add.reduceat(increments, kept[:-1], axis=-2))
    low, high = unknowns.split(_ends(unknowns))[1]
    shares, neighbours = _scan(len(low))
    points, parts = low + (high - low) * shares, []
    for chunk in np.split(points, len(points) // _SCAN_CHUNK):
        loadings = curves.loadings(chunk)
        basis = np.linalg.qr(loadings[..., curves.free]).Q
        known = loadings @ curves.known
        explained = (data @ basis - np.vecmat(known, basis)[:, None]) ** 2
        parts.append(explained.sum(axis=-1) + 2 * known @ data.T - np.vecdot(known, known)[:, None])
    closeness = np.nan_to_num(np.vstack(parts), nan=-np.inf, posinf=-np.inf, neginf=-np.inf)
    closeness[closeness < closeness[neighbours].max(axis=1)] = -np.inf
    best = np.argsort(-closeness, axis=0)[:_PEAKS]
    ranks, paths = np.nonzero(np.isfinite(np.take_along_axis(closeness, best, axis=0)))
    return paths, points[best[ranks, paths]]


@cache
def _scan(parameters: int) -> tuple[Array, Indices]:
    """Points of the unit cube, and the nearest others to each."""
    shares = _spread(_SCAN_POINTS[min(parameters, len(_SCAN_POINTS)) - 1], parameters)
    distances = ((shares[:, None] - shares) ** 2).sum(axis=-1)
    return shares, np.argsort(distances, axis=1)[:, 1 : 1 + 6 * parameters]


def _spread(count: int, dimensions: int) -> Array:
    """An even sequence in the unit cube, whose steps are powers of a generalised golden ratio."""
    ratio = 2.0
    for _ in range(50):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return (0.5 + np.outer(np.arange(count), ratio ** -np.arange(1, dimensions + 1))) % 1


def _regress(design: Array, data: Array) -> tuple[Array, Array]:
    """Coefficients and residuals. A second pass recovers what the normal equations round away."""
    gram = design.mT @ design
    diagonal = np.diagonal(gram, axis1=-2, axis2=-1)
    ridge = np.where(diagonal > 0, _RIDGE * diagonal, 1.0)
    inverse = np.linalg.inv(gram + ridge[..., None] * np.eye(gram.shape[-1]))
    coefficients, residual = np.zeros(gram.shape[:-1]), data
    for _ in range(2):
        coefficients = coefficients + np.matvec(inverse, np.vecmat(residual, design))
        residual = data - np.matvec(design, coefficients)
    return coefficients, residual


def _refuse_twins(tied: Array, best: Array, paths: Indices, widths: Array, count: int) -> None:
    """One path may fit two values equally by chance, but not most of a batch."""
    is_twin = (np.abs(tied - best) > _APART * widths).any(axis=-1)
    if len(np.unique(paths[is_twin])) > count / 2:
        one, other = (", ".join(f"{v:.3g}" for v in points[is_twin][0]) for points in (best, tied))
        raise ValueError(
            f"the model is not identified: theta = ({one}) and theta = ({other}) fit X equally "
            "well. Narrow the intervals to hold only one"
        )
