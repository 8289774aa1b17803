"""A series with its least-squares regression, centre and spread taken out, and the way back."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.scalar.filters import Record
from hiddenstate.fitting.family import ModelFamily, Scale
from hiddenstate.fitting.inputs.observed import Observed

# Variances are squares, and their information is a fourth power: these keep both in range.
_SMALLEST, _LARGEST = 1e-70, 1e70
_COLLINEAR = 1e-6


class Regression(NamedTuple):
    """The regressors as an orthogonal `basis`, on which the search is well conditioned.

    The mean and the coefficients are `offset` + `mixing` @ (a mean, and coefficients of the basis).
    """

    rest: Array  # the series less its least-squares fit
    basis: Array
    offset: Array
    mixing: Array


class Standardised(NamedTuple):
    """Its points are the four coordinates of a `ModelFamily`, then the basis's coefficients."""

    family: ModelFamily
    record: Record
    pinned: Array  # the four coordinates, NaN where free
    centre: float
    spread: float
    regression: Regression | None

    @property
    def free(self) -> list[int]:
        own = [i for i, value in enumerate(self.pinned.tolist()) if value != value]
        return own + list(range(4, 4 + self.record.regressors.shape[1]))

    def complete(self, variances: Array, coefficients: Array) -> Array:
        """Points, from their first three coordinates and from what the filters estimate."""
        held = np.full((*variances.shape[:-1], 1 - self.record.with_mean), self.pinned[3])
        return np.concatenate([variances, held, coefficients], axis=-1)

    def around(self, point: Array) -> Record:
        """The record with the point's mean and regression taken out."""
        record = self.record
        x = record.x - point[3] * self.family.unit(record.steps) if record.with_mean else record.x
        return record._replace(x=x - record.regressors @ point[4:] if len(point) > 4 else x)

    def outwards(self, points: Array) -> Array:
        """In the user's units, with the coefficients of the regressors themselves."""
        restored = points * self.factors(points.shape[-1])
        restored[..., 3] += self.centre
        if self.regression is not None:
            restored[..., 3:] = (
                self.regression.offset + restored[..., 3:] @ self.regression.mixing.T
            )
        return restored

    def factors(self, size: int) -> Array:
        return np.array([1.0, self.spread**2, self.spread**2] + [self.spread] * (size - 3))

    def unmixed(self, information: Array) -> Array:
        """Information on the regressors' own coefficients, still on the standardised scale."""
        if self.regression is None:
            return information
        inverse = np.eye(len(information))
        inverse[3:, 3:] = np.linalg.inv(self.regression.mixing)
        return inverse.T @ information @ inverse


def regress(
    observed: Observed, family: ModelFamily, fixed: Mapping[str, float]
) -> Regression | None:
    """Also refuses a series that cannot determine what is to be estimated."""
    unit, names = family.unit(observed.steps), family.free(fixed)
    own = [] if observed.columns is None else observed.terms.names(names)
    check_fittable(observed.x / unit, names + own)
    if len(observed.steps) == 1 and not observed.steps[0]:
        raise ValueError("every observation is at the same time")
    if observed.columns is None:
        return None
    seen = ~np.isnan(observed.x)
    columns = observed.on_steps(observed.columns)
    unit = np.broadcast_to(unit, len(seen))
    centres = (
        np.zeros(len(own)) if "mean" in fixed else columns[seen].sum(axis=0) / unit[seen].sum()
    )
    centred = columns - np.outer(unit, centres)
    mixing = np.eye(1 + len(own))
    mixing[1:, 1:] = orthogonal_mixing(centred[seen], columns[seen], own)
    mixing[0, 1:] = -centres @ mixing[1:, 1:]
    basis = np.ascontiguousarray(centred @ mixing[1:, 1:])
    level = fixed.get("mean", observed.x[seen].sum() / unit[seen].sum())
    fitted = (observed.x - level * unit)[seen] @ basis[seen] / seen.sum()
    rest = observed.x - basis @ fitted
    if np.ptp((rest / unit)[seen]) <= 1e-12 * np.abs(observed.x / unit)[seen].max():
        raise ValueError(f"{', '.join(own)} and the mean give the series exactly: it has no noise")
    return Regression(rest, basis, mixing[:, 1:] @ fitted, mixing)


def orthogonal_mixing(centred: Array, columns: Array, names: Sequence[str]) -> Array:
    """The matrix that makes the centred columns orthogonal, with a mean square of 1."""
    triangle = np.linalg.qr(centred, mode="r")
    # Rounding leaves something of a constant column, in proportion to its size.
    least = _COLLINEAR * np.linalg.norm(centred, axis=0) + 1e-13 * np.linalg.norm(columns, axis=0)
    if (dependent := np.abs(np.diag(triangle)) <= least).any():
        raise ValueError(
            f"{names[dependent.argmax()]!r} is constant, or a combination of the other covariates "
            "and the mean, so its effect cannot be told from theirs: leave one out"
        )
    return np.linalg.inv(triangle) * np.sqrt(len(centred))


def standardise(
    group: Sequence[Observed],
    regressions: Sequence[Regression | None],
    family: ModelFamily,
    fixed: Mapping[str, float],
) -> tuple[Array, list[Standardised]]:
    """Series of one length and spacing, as the rows of one array and each for itself."""
    steps, pairs = group[0].steps, list(zip(group, regressions, strict=True))
    rests = [
        observed.x if regression is None else regression.rest for observed, regression in pairs
    ]
    x = np.array(rests)
    scale = Scale.of(x, family.unit(steps))
    series = scale.series(x, family.unit(steps))
    pinned = scale.inwards(family.pinned(fixed))
    standards = []
    for row, (observed, regression) in enumerate(pairs):
        centre, spread = float(scale.centre[row]), float(scale.spread[row])
        record = family.record(series[row], steps, pinned[row, 3])
        if observed.errors is not None:
            record = record._replace(known_var=observed.known_var() / spread**2)
        if regression is not None:
            record = record._replace(regressors=regression.basis)
        standards.append(Standardised(family, record, pinned[row], centre, spread, regression))
    return series, standards


def check_fittable(rates: Array, free: list[str]) -> None:
    count = len(rates) - np.count_nonzero(np.isnan(rates))
    if not count:
        raise ValueError("the series is empty: every value is missing")
    if count < len(free) + 2:
        raise ValueError(
            f"the series is too short: {count} observed values, and estimating "
            f"{', '.join(free) or 'anything'} takes at least {len(free) + 2}"
        )
    low, high = float(np.fmin.reduce(rates)), float(np.fmax.reduce(rates))
    if high / 2 - low / 2 <= 2e-16 * max(abs(low), abs(high)):
        raise ValueError(f"the series is constant, or its slope is, at {low:g}: it has no variance")
    if not _SMALLEST < high / 2 - low / 2 < _LARGEST:
        raise ValueError(
            "the values are too large or too small for their variance to be held: rescale them"
        )
