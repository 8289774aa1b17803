"""The shapes that a system's matrices must have."""

from collections.abc import Mapping

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.linear.functions import Coefficient, as_real, call

START_MEAN, START_VAR = "the start's mean", "the start's variance"


def first_values(given: Mapping[str, Coefficient], points: Array) -> dict[str, Array]:
    """Each argument as it is written, at the first point where all of them are defined."""
    errors = []
    for point in points:
        try:
            return {name: _value(name, argument, point) for name, argument in given.items()}
        except ValueError as error:
            errors.append(error)
    raise errors[0]


def _value(name: str, argument: Coefficient, point: Array) -> Array:
    value = call(name, argument, point) if callable(argument) else as_real(name, argument)
    if not np.isfinite(value).all():
        where = f" at theta = {point.tolist()}" if callable(argument) else ""
        raise ValueError(f"{name} is not finite{where}")
    return value


def as_matrices(values: Mapping[str, Array]) -> dict[str, Array]:
    """With two axes each, and sizes that fit one another."""
    matrices = {name: _as_matrix(name, value) for name, value in values.items()}
    motion = "drift" if "drift" in values else "transition"
    states, outputs = len(matrices[motion]), len(matrices["observe"])
    of_states = f"{motion} gives {states} state{'s' * (states > 1)}"
    of_outputs = f"observe gives {outputs} output{'s' * (outputs > 1)}"
    needs = {
        motion: (states, states, "it must be square"),
        "shocks": (states, None, f"{of_states}, and it needs a row for each"),
        "observe": (None, states, f"{of_states}, and it needs a column for each"),
        "noise": (outputs, None, f"{of_outputs}, and it needs a row for each"),
        START_MEAN: (states, 1, f"{of_states}, and it needs an entry for each"),
        START_VAR: (states, states, f"{of_states}, and it needs a row and a column for each"),
    }
    for name, matrix in matrices.items():
        rows, columns, reason = needs[name]
        if matrix.shape != (rows or len(matrix), columns or matrix.shape[1]):
            raise ValueError(f"{name} has shape {values[name].shape}, but {reason}")
    return matrices


def _as_matrix(name: str, value: Array) -> Array:
    if value.ndim > 2 or not value.size:
        raise ValueError(f"{name} has shape {value.shape}, but must be a matrix")
    if value.ndim == 1 and name == START_MEAN:
        return value[:, None]
    if value.ndim == 1 and value.size > 1 and name != "observe":
        raise ValueError(
            f"{name} is a vector, which could mean a diagonal or a column; write it as a matrix"
        )
    return np.atleast_2d(value)
