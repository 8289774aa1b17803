"""From series and fixed parameters to fits."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hiddenstate.core.progress import progress
from hiddenstate.fitting import uncertainty
from hiddenstate.fitting.family import Family, Scale, free_coordinates
from hiddenstate.fitting.fit import Fit
from hiddenstate.fitting.methods import METHODS
from hiddenstate.fitting.observed import Observed, check_fittable, observe

_VALUES_A_GROUP = 500_000


def fit_one(
    family: Family, x: Any, times: Any, method: str, fixed: Mapping[str, float] | None
) -> Fit[Any]:
    fixed = _checked(family, method, fixed)
    return _fit_group(family, [_prepared(family, x, times, fixed)], method, fixed)[0]


def fit_many(
    family: Family, many: Any, times: Any, method: str, fixed: Mapping[str, float] | None
) -> Any:
    """Series of one length and spacing are fitted together."""
    fixed, named = _checked(family, method, fixed), isinstance(many, pd.DataFrame | Mapping)
    if isinstance(many, pd.DataFrame) and not many.columns.is_unique:
        raise ValueError("the columns must have different names")
    prepared, groups = {}, defaultdict(list)
    for key, x in many.items() if named else enumerate(many):
        try:
            prepared[key] = each = _prepared(family, x, times, fixed)
        except ValueError as error:
            raise ValueError(f"series {key!r}: {error}") from None
        # The other methods learn on a stretch that depends on the gaps.
        alone = method != "mle" and np.isnan(each.x).any()
        groups[len(each.x), each.steps.tobytes(), alone and len(prepared)].append(key)
    parts = [
        keys[first : first + size]
        for (length, *_), keys in groups.items()
        for size in [max(_VALUES_A_GROUP // length, 1)]
        for first in range(0, len(keys), size)
    ]
    fits: dict[Any, Fit[Any]] = {}
    for keys in progress(parts, "fitting"):
        fits.update(
            zip(
                keys,
                _fit_group(family, [prepared[key] for key in keys], method, fixed),
                strict=True,
            )
        )
    return {key: fits[key] for key in prepared} if named else [fits[key] for key in prepared]


def _checked(family: Family, method: str, fixed: Mapping[str, float] | None) -> dict[str, float]:
    if method not in METHODS:
        raise ValueError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    return family.resolve(fixed)


def _prepared(family: Family, x: Any, times: Any, fixed: Mapping[str, float]) -> Observed:
    observed = observe(x, times, family)
    check_fittable(observed.x, family.unit(observed.steps), family.free(fixed))
    return observed


def _fit_group(
    family: Family, group: Sequence[Observed], method: str, fixed: Mapping[str, float]
) -> list[Fit[Any]]:
    steps, names = group[0].steps, family.free(fixed)
    x = np.stack([each.x for each in group])
    scale = Scale.of(x, family.unit(steps))
    series, pinned = scale.series(x, family.unit(steps)), scale.inwards(family.pinned(fixed))
    free = free_coordinates(pinned)
    points = METHODS[method](series, steps, family, pinned) if free else pinned
    run = family.run(series, steps, points, free)
    at_zero = ((points == 0) & [False, True, True, False])[:, free]
    errors = (
        uncertainty.coordinate_errors(run.information[:, 0], at_zero) if free else points[:, :0]
    )
    inner = run.score[:, 0] * ~at_zero
    distance = (
        np.vecdot(inner, np.matvec(np.linalg.pinv(run.information[:, 0], hermitian=True), inner))
        if method != "mle"
        else np.zeros(len(x))
    )
    trending = uncertainty.wandering(series, steps, family, points)
    white = uncertainty.like_white_noise(
        series, family.unit(steps), points[:, 3], run.loglikelihood[:, 0]
    )
    loglikelihood = run.loglikelihood[:, 0] - run.observed[:, 0] * np.log(scale.spread)
    errors, fits = (errors * scale.factors[:, free]).tolist(), []
    for row, (each, point) in enumerate(zip(group, scale.outwards(points).tolist(), strict=True)):
        model = family.model(point, fixed)
        named = uncertainty.by_name(family, model, names, dict(zip(free, errors[row], strict=True)))
        far = distance[row] > len(free)
        # A poor estimate, or a wrong fixed variance, also gains little over white noise.
        noise = white[row] and not far and {1, 2} <= {*free}
        warnings = uncertainty.warnings_for(family, model, named, trending[row], noise, far)
        count = int(run.observed[row, 0]) + family.cumulative
        fits.append(
            Fit(
                model,
                named,
                float(loglikelihood[row]),
                count,
                method,
                (*each.notes, *warnings),
                family,
                each,
            )
        )
    return fits
