"""What the two stationary models share: a hidden signal with memory, seen through noise."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from functools import cache
from typing import Any

import numpy as np

from hiddenstate.core.arrays import Array, Value, as_number
from hiddenstate.core.kalman.system import Law
from hiddenstate.core.problem import Problem, check_names

DEFAULTS = {"gain": 1.0, "mean": 0.0}


@cache
def parameter_names(model_type: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(model_type))


def validate(model: Any) -> None:
    """Store each field of a frozen model as a float, and check those that both models have."""
    for name in parameter_names(model.__class__):
        object.__setattr__(model, name, as_number(name, getattr(model, name)))
    for name in ("state_sd", "noise_var"):
        if getattr(model, name) < 0:
            raise ValueError(f"{name} cannot be negative, but is {getattr(model, name):g}")
    if model.gain == 0:
        raise ValueError("gain cannot be 0: the observations would not see the state")
    if model.state_sd == 0 and model.noise_var == 0:
        raise ValueError("state_sd and noise_var cannot both be 0: nothing would be random")


def check_unknown(model_type: Any, names: Sequence[str]) -> list[str]:
    """Refuse a set of unknown parameters that no data could identify."""
    names = [names] if isinstance(names, str) else list(names)
    if not names:
        raise ValueError("name at least one parameter")
    check_names(names, parameter_names(model_type))
    if {"gain", "state_sd"} <= set(names):
        raise ValueError(
            "gain and state_sd are not identifiable together: the observations depend only on "
            "their product. Fix one of them"
        )
    return names


def complete(model_type: Any, problem: Problem) -> Problem:
    """The problem with its defaults filled in, once every point of Θ is a valid model."""
    check_unknown(model_type, problem.names)
    check_names(problem.known, parameter_names(model_type))
    defaults = {name: value for name, value in DEFAULTS.items() if name not in problem.unknown}
    problem = Problem({**defaults, **problem.known}, problem.unknown)
    if missing := set(parameter_names(model_type)) - {*problem.known, *problem.unknown}:
        raise ValueError(f"{', '.join(sorted(missing))} must be either known or unknown")
    for name, (low, high) in problem.unknown.items():
        if name in ("gain", "state_sd") and low <= 0 <= high:
            raise ValueError(f"the interval for {name} must not contain 0")
    for corner in np.transpose(list(problem.unknown.values())):
        model_type(**problem.parameters(corner))
    return problem


def check_regular(
    parameters: Mapping[str, float], names: Sequence[str], information: Array
) -> None:
    """Refuse parameters that these particular values leave unidentified."""
    scale = np.sqrt(np.diag(information))
    if (scale > 0).all() and np.linalg.eigvalsh(information / np.outer(scale, scale))[0] > 1e-15:
        return
    if parameters["state_sd"] == 0:
        reason = "with state_sd 0 there is no signal"
    else:
        reason = "without memory, the signal is white noise too and only the total variance shows"
    raise ValueError(f"{', '.join(names)}: not identifiable at these values, since {reason}")


def seen_at_once(
    transition: Value,
    fresh: Value,
    variance: Value,
    noise_var: Value,
    mean: Value,
    gain: Value = 1.0,
) -> Law:
    """A stationary state that gains the variance `fresh` in a step, and is seen at its end."""
    return Law(
        transition=transition,
        loading=gain * transition,
        state_var=fresh,
        covariance=gain * fresh,
        noise_var=gain**2 * fresh + noise_var,
        offset=mean,
        start_mean=0.0,
        start_var=variance,
    )
