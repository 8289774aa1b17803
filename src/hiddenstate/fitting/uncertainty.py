"""Standard errors, from the information."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import ModelFamily


def coordinate_errors(information: Array, at_zero: NDArray[np.bool_]) -> Array:
    """A coordinate at zero is treated as fixed for the others' errors, though not for its own."""
    others = _errors(information * ~(at_zero[:, :, None] | at_zero[:, None, :]))
    return np.where(at_zero, _errors(information), others) if at_zero.any() else others


def _errors(information: Array) -> Array:
    """Infinite for a coordinate that the likelihood does not depend on."""
    diagonal = np.diagonal(information, axis1=-2, axis2=-1)
    scale = np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    correlation = information / (scale[:, :, None] * scale[:, None, :])
    values, vectors = np.linalg.eigh(np.where(np.eye(scale.shape[1], dtype=bool), 1.0, correlation))
    errors = np.sqrt((vectors**2 / np.maximum(values, 1e-15)[:, None]).sum(axis=-1)) / scale
    return np.where(diagonal > 0, errors, np.inf)


def by_name(
    family: ModelFamily, model: Any, names: list[str], errors: Mapping[int, float]
) -> dict[str, float]:
    """From the coordinates to the model's own parameters."""
    named = {}
    for name in names:
        if name in ("state_sd", "gain"):
            other = abs(model.gain if name == "state_sd" else model.state_sd)
            signal_sd = abs(model.gain * model.state_sd)
            signal_sd_error = errors[1] / (2 * signal_sd) if signal_sd else math.sqrt(errors[1])
            named[name] = signal_sd_error / other
        else:
            named[name] = errors[{family.memory: 0, "noise_var": 2, "mean": 3}[name]]
    return named
