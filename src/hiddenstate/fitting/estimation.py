"""From series and fixed parameters to fits."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.core.progress import progress
from hiddenstate.fitting import uncertainty
from hiddenstate.fitting.family import Family
from hiddenstate.fitting.fit import Fit
from hiddenstate.fitting.global_search import search
from hiddenstate.fitting.inputs.observed import Observed, Options, observe
from hiddenstate.fitting.inputs.standardised import Regression, Standardised, regress, standardise
from hiddenstate.fitting.likelihood.information import Local, examine
from hiddenstate.fitting.methods import METHODS
from hiddenstate.fitting.report import cautions, wild_values
from hiddenstate.fitting.solution import Solution

_VALUES_A_GROUP = 200_000


class _Task(NamedTuple):
    family: Family
    method: str
    fixed: dict[str, float]
    options: Options


class _Prepared(NamedTuple):
    observed: Observed
    regression: Regression | None


def fit_one(
    family: Family, x: Any, method: str, fixed: Mapping[str, float] | None, options: Options
) -> Fit[Any]:
    task = _task(family, method, fixed, options)
    return _fit_group(task, [_prepare(task, x)])[0]


def fit_many(
    family: Family,
    many: Any,
    method: str,
    fixed: Mapping[str, float] | None,
    options: Options,
    on_error: str,
) -> Any:
    """Series of one length and spacing are fitted together."""
    task, named = _task(family, method, fixed, options), isinstance(many, pd.DataFrame | Mapping)
    if on_error not in ("raise", "skip"):
        raise ValueError(f'on_error is "raise" or "skip", not {on_error!r}')
    if isinstance(many, pd.DataFrame) and not many.columns.is_unique:
        raise ValueError("the columns must have different names")
    series = dict(many.items() if named else enumerate(many))
    fits, skipped = {}, []
    for key, outcome in _outcomes(task, series):
        if isinstance(outcome, Fit):
            fits[key] = outcome
        elif on_error == "raise":
            raise ValueError(f"series {key!r}: {outcome}") from None
        else:
            skipped.append(f"series {key!r}: {outcome}")
    if skipped:
        heading = f"skipped {len(skipped)} of {len(series)} series"
        warnings.warn("\n".join([heading, *skipped]), stacklevel=3)
    if named:
        return {key: fits[key] for key in series if key in fits}
    return [fits.get(key) for key in series]


def with_lines(fit: Fit[Any], lines: Sequence[int]) -> Fit[Any]:
    """The fit with a wild value named by its line in a file, from the line of each row as given."""
    observed, wild = fit._solution.observed, fit._solution.wild
    if not wild:
        return fit
    by_row, by_line = (
        wild_values.warning(observed, wild),
        wild_values.warning(observed, wild, lines),
    )
    return replace(fit, warnings=tuple(by_line if w == by_row else w for w in fit.warnings))


def _task(
    family: Family, method: str, fixed: Mapping[str, float] | None, options: Options
) -> _Task:
    if method not in METHODS:
        raise ValueError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    extras = options.errors, options.covariates, options.season
    if method != "mle" and (options.trend or any(extra is not None for extra in extras)):
        raise ValueError('errors, covariates, a trend and a season need the method "mle"')
    return _Task(family, method, family.resolve(fixed), options)


def _prepare(task: _Task, x: Any) -> _Prepared:
    observed = observe(x, task.family, task.options)
    regression = regress(observed, task.family, task.fixed)
    if task.fixed.get("noise_var") == 0 and not observed.steps.all():
        exact = ~np.isnan(observed.x) & (observed.errors is None or observed.errors == 0)
        if not np.diff(observed.clock.times()[exact]).all():
            raise ValueError("noise_var cannot be 0: two readings at one time differ only by noise")
    return _Prepared(observed, regression)


def _outcomes(
    task: _Task, series: Mapping[Any, Any]
) -> Iterator[tuple[Any, Fit[Any] | ValueError]]:
    prepared, groups = {}, defaultdict(list)
    for key, x in series.items():
        try:
            prepared[key] = _prepare(task, x)
        except ValueError as error:
            yield key, error
            continue
        each = prepared[key].observed
        # The other methods learn on a stretch that depends on the gaps, as a season's waves do.
        alone = each.columns is not None or (task.method != "mle" and np.isnan(each.x).any())
        groups[len(each.x), each.steps.tobytes(), alone and len(prepared)].append(key)
    parts = []
    for (length, *_), keys in groups.items():
        size = max(_VALUES_A_GROUP // length, 1)
        parts += [keys[first : first + size] for first in range(0, len(keys), size)]
    for keys in progress(parts, "fitting"):
        yield from zip(keys, _tried(task, [prepared[key] for key in keys]), strict=True)


def _tried(task: _Task, group: Sequence[_Prepared]) -> Sequence[Fit[Any] | ValueError]:
    """If a group fails, each series is tried alone, to find the one at fault."""
    try:
        return _fit_group(task, group)
    except ValueError as error:
        return [error] if len(group) == 1 else [_tried(task, [each])[0] for each in group]


def _fit_group(task: _Task, group: Sequence[_Prepared]) -> list[Fit[Any]]:
    family, observed = task.family, [each.observed for each in group]
    series, standards = standardise(observed, [g.regression for g in group], family, task.fixed)
    points, free = _estimate(task, series, standards), standards[0].free
    pairs = list(zip(standards, points, strict=True))
    local = [examine(standard.around(point), point[:3]) for standard, point in pairs]
    information = np.array(
        [s.unmixed(each.information) for s, each in zip(standards, local, strict=True)]
    )
    at_zero = np.zeros(points.shape, bool)
    at_zero[:, 1:3] = points[:, 1:3] == 0
    errors = np.zeros(points.shape)
    if free:
        errors[:, free] = uncertainty.coordinate_errors(
            information[:, free][..., free], at_zero[:, free]
        )
    signs = cautions.signs(series, standards, points, local, task.method == "mle")
    return [
        _assemble(task, *each)
        for each in zip(observed, standards, points, local, errors, signs, strict=True)
    ]


def _estimate(task: _Task, series: Array, standards: Sequence[Standardised]) -> Array:
    """A standardised point for each series."""
    pinned = np.array([standard.pinned for standard in standards])
    if not standards[0].free:
        return pinned
    if task.method != "mle":
        return METHODS[task.method](series, standards[0].record.steps, task.family, pinned)
    found = search([standard.record for standard in standards], task.family, pinned[:, :3]).point
    return found if standards[0].record.with_mean else np.insert(found, 3, pinned[:, 3], axis=1)


def _assemble(
    task: _Task,
    observed: Observed,
    standard: Standardised,
    point: Array,
    local: Local,
    errors: Array,
    signs: cautions.Signs,
) -> Fit[Any]:
    family, fixed = task.family, task.fixed
    wild = wild_values.find(observed, standard, point, local)
    solution = Solution(
        observed, standard, point, local.information, fixed, task.method == "mle", wild
    )
    values, names = solution.estimate().tolist(), solution.coefficient_names()
    model, spreads = (
        family.model(values[:4], fixed),
        (errors * standard.factors(len(point))).tolist(),
    )
    named = uncertainty.by_name(family, model, family.free(fixed), dict(enumerate(spreads)))
    named.update(zip(names, spreads[4:], strict=True))
    found = [wild_values.warning(observed, wild)] if wild else []
    found += cautions.warnings_for(family, model, named, signs, observed)
    return Fit(
        model,
        named,
        local.loglikelihood - local.observed * math.log(standard.spread),
        local.observed + family.cumulative,
        task.method,
        (*observed.notes, *found),
        dict(zip(names, values[4:], strict=True)),
        solution,
    )
