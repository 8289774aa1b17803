"""From a user's series and fixed parameters to a `Fit`, for any `Family`."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hiddenstate.core.arrays import Array, as_number
from hiddenstate.core.fit import Fit
from hiddenstate.core.global_search import COORDINATES, Family, global_maximum
from hiddenstate.core.kalman import run_filter
from hiddenstate.core.problem import check_names
from hiddenstate.core.signal_model import parameter_names
from hiddenstate.core.system import differentiate


def resolve_fixed(family: Family, fixed: Mapping[str, float] | None) -> dict[str, float]:
    """The fixed parameters, with gain at 1 unless state_sd is fixed in its place."""
    check_names(fixed or {}, parameter_names(family.model_type))
    fixed = {name: as_number(name, value) for name, value in (fixed or {}).items()}
    if not fixed.get("state_sd"):
        fixed.setdefault("gain", 1.0)
    # Any valid values for the rest let the model check the fixed ones.
    family.model_type(**{family.memory: 0.5, "state_sd": 1.0, "noise_var": 1.0, **fixed})
    return fixed


def free_parameters(family: Family, fixed: Mapping[str, float]) -> list[str]:
    return [name for name in parameter_names(family.model_type) if name not in fixed]


def check_fittable(x: Array, free: list[str]) -> None:
    """Refuse a series that cannot determine the free parameters."""
    if not free:
        raise ValueError("every parameter is fixed, so there is nothing to fit")
    observed = x[~np.isnan(x)]
    if len(observed) < len(free) + 2:
        raise ValueError(
            f"the series is too short: {len(observed)} observed values, and estimating "
            f"{', '.join(free)} takes at least {len(free) + 2}"
        )
    if observed.min() == observed.max():
        raise ValueError(f"the series is constant (always {observed[0]:g}): it has no variance")


def fit_by_likelihood(x: Array, family: Family, fixed: Mapping[str, float]) -> Fit[Any]:
    """The exact maximum likelihood fit."""
    pinned = _to_coordinates(family, fixed)
    centre = pinned.get("mean", float(np.nanmean(x)))
    centred = {**pinned, "mean": 0.0} if "mean" in pinned else pinned
    found = global_maximum((x - centre)[None], family, centred)
    memory, signal_var, noise_var, shift = found.point[0]
    parameters = {family.memory: memory, "noise_var": noise_var, "mean": centre + shift}
    warnings = [] if found.converged[0] else ["The search for the maximum did not converge."]
    if "gain" in fixed:
        parameters["state_sd"] = math.sqrt(signal_var) / abs(fixed["gain"])
    elif signal_var > 0:
        parameters["gain"] = math.sqrt(signal_var) / fixed["state_sd"]
    else:
        raise ValueError("the best gain is 0: the series shows no signal. Fix gain, not state_sd")
    model = family.model_type(**{**parameters, **fixed})
    return describe_fit(x, family, model, fixed, "mle", warnings)


def describe_fit(
    x: Array,
    family: Family,
    model: Any,
    fixed: Mapping[str, float],
    method: str,
    warnings: list[str],
) -> Fit[Any]:
    """Add the likelihood, and standard errors from the information in this series."""
    free = free_parameters(family, fixed)
    at_zero = [name for name in ("state_sd", "noise_var") if name in free and not vars(model)[name]]
    warnings = warnings + [
        f"{name} is estimated as zero, the edge of its range, and has no standard error. "
        "The other standard errors treat it as fixed."
        for name in at_zero
    ]
    signal_sd = model.gain * model.state_sd
    slopes = {
        family.memory: ("memory", 1.0),
        "state_sd": ("state_var", 2 * signal_sd * model.gain),
        "gain": ("state_var", 2 * signal_sd * model.state_sd),
        "noise_var": ("noise_var", 1.0),
        "mean": ("mean", 1.0),
    }
    system = differentiate(family.law_of, _to_coordinates(family, vars(model)), COORDINATES)
    run = run_filter(x, system)
    regular = [name for name in free if name not in at_zero]
    index = [COORDINATES.index(slopes[name][0]) for name in regular]
    errors = _standard_errors(run.information[0][np.ix_(index, index)])
    by_name = {name: e / abs(slopes[name][1]) for name, e in zip(regular, errors, strict=True)}
    if method != "mle":
        distance = (
            run.score[0, index]
            @ np.linalg.lstsq(run.information[0][np.ix_(index, index)], run.score[0, index])[0]
        )
        if distance > len(index):
            warnings.append(
                "This estimate is more than a standard error from the maximum of the likelihood, "
                'so its standard errors are too small. Prefer method="mle" at this length.'
            )
    return Fit(
        model=model,
        standard_errors={name: float(by_name.get(name, math.nan)) for name in free},
        loglikelihood=float(run.loglikelihood[0]),
        n_observations=int(run.observed[0]),
        method=method,
        warnings=tuple(warnings),
    )


def _standard_errors(information: Array) -> Array:
    """Infinite for a parameter that the likelihood does not depend on."""
    errors = np.full(len(information), np.inf)
    informed = np.diag(information) > 0
    scale = np.sqrt(np.diag(information)[informed])
    correlation = information[np.ix_(informed, informed)] / np.outer(scale, scale)
    values, vectors = np.linalg.eigh(correlation)
    errors[informed] = np.sqrt((vectors**2 / np.maximum(values, 1e-16)).sum(axis=1)) / scale
    return errors


def _to_coordinates(family: Family, parameters: Mapping[str, float]) -> dict[str, float]:
    names = {family.memory: "memory", "noise_var": "noise_var", "mean": "mean"}
    coordinates = {names[name]: value for name, value in parameters.items() if name in names}
    if {"gain", "state_sd"} <= parameters.keys():
        coordinates["state_var"] = (parameters["gain"] * parameters["state_sd"]) ** 2
    return coordinates
