"""`HiddenAR.fit`: the estimators applied to a series of unknown scale."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_series
from hiddenstate.core.fit import Fit
from hiddenstate.core.fitting import (
    check_fittable,
    describe_fit,
    fit_by_likelihood,
    free_parameters,
    resolve_fixed,
)
from hiddenstate.core.global_search import Family
from hiddenstate.core.kalman import run_filter
from hiddenstate.core.one_step import learning_length, one_step_update
from hiddenstate.core.problem import Problem
from hiddenstate.core.system import differentiate
from hiddenstate.hidden_ar.law import law, variance_law
from hiddenstate.hidden_ar.moments import estimate_by_moments

_POSITIVE_GRID = np.array([0.1, 0.35, 0.6, 0.8, 0.9, 0.96, 0.99, 0.999])
_LIMIT = 1 - 1e-9
_DELTA = 0.75


def fit_series(
    model_type: Any, x: ArrayLike, method: str, fixed: Mapping[str, float] | None
) -> Fit[Any]:
    grid = np.r_[-_POSITIVE_GRID[::-1], _POSITIVE_GRID]
    family = Family(model_type, "persistence", variance_law, grid, (-_LIMIT, _LIMIT))
    methods = {"mle": fit_by_likelihood, "one-step": _fit_one_step}
    if method not in methods:
        raise ValueError(f"there is no method {method!r}; choose from {', '.join(methods)}")
    x, fixed = as_series(x), resolve_fixed(family, fixed)
    free = free_parameters(family, fixed)
    check_fittable(x, free)
    if fixed.get("persistence") == 0 or fixed.get("state_sd") == 0:
        typical = {"persistence": 0.5, "state_sd": 1.0, "noise_var": 1.0}
        model_type(**{**typical, **fixed}).fisher_information(free)
    return methods[method](x, family, fixed)


def _fit_one_step(x: Array, family: Family, fixed: Mapping[str, float]) -> Fit[Any]:
    """Eq. (39) at t = T, with the information that the series holds, so that gaps are allowed."""
    problem = _scaled_problem(x, family, fixed)
    learning = learning_length(len(x), _DELTA)
    preliminary = estimate_by_moments(x[: max(learning, 4)], problem)
    system = differentiate(law, problem.parameters(preliminary), problem.names)
    run = run_filter(x, system, [learning, len(x)])
    raw = one_step_update(
        preliminary, run.score[1] - run.score[0], run.information[1] - run.information[0]
    )
    estimate = problem.clip(raw)
    warnings = [
        f"The one-step estimate of {name} left its range and was moved back to the edge."
        for name, moved in zip(problem.names, estimate != raw, strict=True)
        if moved
    ]
    model = family.model_type(**problem.parameters(estimate))
    return describe_fit(x, family, model, fixed, "one-step", warnings)


def _scaled_problem(x: Array, family: Family, fixed: Mapping[str, float]) -> Problem:
    """The paper needs a bounded Θ. This one is wide, and follows the scale of the series."""
    spread = float(np.nanstd(x))
    signal = np.array([0.02, 3.0]) * spread
    ranges = {
        "persistence": (-0.995, 0.995),
        "state_sd": signal / abs(fixed.get("gain", 1.0)),
        "gain": signal / (fixed.get("state_sd") or 1.0),
        "noise_var": signal**2,
        "mean": (np.nanmin(x), np.nanmax(x)),
    }
    free = free_parameters(family, fixed)
    return Problem(fixed, {name: (ranges[name][0], ranges[name][1]) for name in free})
