"""From series and fixed parameters to fits."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting import uncertainty
from hiddenstate.fitting.family import ModelFamily
from hiddenstate.fitting.fit import Fit
from hiddenstate.fitting.global_search import search
from hiddenstate.fitting.inputs.observed import Observed, Options, observe
from hiddenstate.fitting.inputs.standardised import Regression, Standardised, regress, standardise
from hiddenstate.fitting.likelihood.information import Local, examine_all
from hiddenstate.fitting.methods import METHODS
from hiddenstate.fitting.report import cautions, misfit, wild_values
from hiddenstate.fitting.scan import typical_known_var
from hiddenstate.fitting.solution import Solution


class Request(NamedTuple):
    """What the user asked for, which is the same for every series."""

    family: ModelFamily
    method: str
    fixed: dict[str, float]
    options: Options


class Prepared(NamedTuple):
    observed: Observed
    regression: Regression | None


def fit_one(
    family: ModelFamily, x: Any, method: str, fixed: Mapping[str, float] | None, options: Options
) -> Fit[Any]:
    request = checked_request(family, method, fixed, options)
    return fit_group(request, [prepare(request, x)])[0]


def checked_request(
    family: ModelFamily, method: str, fixed: Mapping[str, float] | None, options: Options
) -> Request:
    if method not in METHODS:
        raise ValueError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    extras = options.errors, options.covariates, options.season
    if method != "mle" and (options.trend or any(extra is not None for extra in extras)):
        raise ValueError('errors, covariates, a trend and a season need the method "mle"')
    return Request(family, method, family.resolve(fixed), options)


def prepare(request: Request, x: Any) -> Prepared:
    observed = observe(x, request.family, request.options)
    regression = regress(observed, request.family, request.fixed)
    if request.fixed.get("noise_var") == 0:
        observed.check_noise_free()
    return Prepared(observed, regression)


def fit_group(request: Request, group: Sequence[Prepared]) -> list[Fit[Any]]:
    family, observed = request.family, [prepared.observed for prepared in group]
    series, standards = standardise(observed, [g.regression for g in group], family, request.fixed)
    points, free = _estimate(request, series, standards), standards[0].free
    if observed[0].errors is not None:
        _check_bounded(observed[0], standards[0], points[0])
    pairs = zip(standards, points, strict=True)
    local = examine_all([standard.around(point) for standard, point in pairs], points[:, :3])
    information = np.array(
        [s.unmixed(at_point.information) for s, at_point in zip(standards, local, strict=True)]
    )
    at_zero = np.zeros(points.shape, bool)
    at_zero[:, 1:3] = points[:, 1:3] == 0
    errors = np.zeros(points.shape)
    if free:
        errors[:, free] = uncertainty.coordinate_errors(
            information[:, free][..., free], at_zero[:, free]
        )
    signs = cautions.signs(series, standards, points, local, request.method == "mle")
    estimated = len(set(family.free(request.fixed)) - {"mean"})
    misfits = misfit.autocorrelated_rows(
        np.array([at_point.residuals for at_point in local]), estimated
    )
    by_series = zip(observed, standards, points, local, errors, signs, misfits, strict=True)
    return [_assemble(request, *parts) for parts in by_series]


def _estimate(request: Request, series: Array, standards: Sequence[Standardised]) -> Array:
    """A standardised point for each series."""
    pinned = np.array([standard.pinned for standard in standards])
    if not standards[0].free:
        return pinned
    if request.method != "mle":
        return METHODS[request.method](series, standards[0].record.steps, request.family, pinned)
    points = search(
        [standard.record for standard in standards], request.family, pinned[:, :3]
    ).point
    return points if standards[0].record.with_mean else np.insert(points, 3, pinned[:, 3], axis=1)


def _check_bounded(observed: Observed, standard: Standardised, point: Array) -> None:
    """With an error bar of zero, the likelihood can grow without end as both variances vanish."""
    exact = np.flatnonzero(np.asarray(observed.errors) == 0)
    signal = point[1] * standard.family.variances(1.0, point[0])[0]
    if len(exact) and not signal + point[2] > 1e-8 * typical_known_var(standard.record):
        raise ValueError(
            f"the error at {observed.describe(exact[0])} is 0, and the fit collapses onto that "
            "value: give it a positive error, or make it a gap"
        )


def _assemble(
    request: Request,
    observed: Observed,
    standard: Standardised,
    point: Array,
    local: Local,
    errors: Array,
    signs: cautions.Signs,
    misfits: list[str],
) -> Fit[Any]:
    family, fixed = request.family, request.fixed
    wild = wild_values.find(observed, standard, point, local)
    solution = Solution(
        observed, standard, point, local.information, fixed, request.method == "mle", wild
    )
    values = solution.estimate().tolist()
    names = solution.coefficient_names()
    model = family.model(values[:4], fixed)
    spreads = (errors * standard.factors(len(point))).tolist()
    named = uncertainty.by_name(family, model, family.free(fixed), dict(enumerate(spreads)))
    named.update(zip(names, spreads[4:], strict=True))
    warnings = [wild_values.warning(observed, wild)] if wild else []
    warnings += cautions.warnings_for(family, model, named, signs, observed)
    warnings += misfits + misfit.small_counts(observed.values)
    return Fit(
        model,
        named,
        local.loglikelihood - local.observed * math.log(standard.spread),
        local.observed + family.cumulative,
        request.method,
        (*observed.notes, *warnings),
        dict(zip(names, values[4:], strict=True)),
        solution,
    )
