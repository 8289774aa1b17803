"""Standard errors, and what a user should be told about an estimate."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import Family

# A stationary series forgets its past many times over. Under a unit root, most estimates give less.
_FEWEST_MEMORIES = 10.0
_TREND_SHARE = 0.4
# Twice the log-likelihood that a fit gains over white noise, which white noise itself seldom gives.
_LEAST_EVIDENCE = 7.0
_NOT_STATIONARY = (
    "The series does not look stationary: it trends or wanders. The mean and the standard errors "
    "are then not to be trusted. Remove the trend, or fit the differences."
)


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
    family: Family, model: Any, names: list[str], errors: Mapping[int, float]
) -> dict[str, float]:
    """From the coordinates to the model's own parameters."""
    found = {}
    for name in names:
        if name in ("state_sd", "gain"):
            other, signal_sd = (
                abs(model.gain if name == "state_sd" else model.state_sd),
                abs(model.gain * model.state_sd),
            )
            found[name] = (
                errors[1] / (2 * signal_sd) if signal_sd else math.sqrt(errors[1])
            ) / other
        else:
            found[name] = errors[{family.memory: 0, "noise_var": 2, "mean": 3}[name]]
    return found


def wandering(series: Array, steps: Array, family: Family, points: Array) -> Array:
    """Whether a line explains much of each series, or its memory spans much of the record."""
    times, rates = (
        np.cumsum(np.broadcast_to(steps, series.shape[1])),
        np.nan_to_num(series / family.unit(steps)),
    )
    span = times[-1]
    times -= times.mean()
    line = (rates @ times) ** 2 / ((~np.isnan(series) @ times**2) * np.vecdot(rates, rates))
    law = family.law(np.median(steps), *points.T)
    forgotten = span / np.median(steps) * (1 - law.transition)
    shows = law.loading**2 * law.start_var > 0.25 * law.noise_var
    return (line > _TREND_SHARE) | (shows & (forgotten < _FEWEST_MEMORIES))


def like_white_noise(series: Array, unit: Array, mean: Array, loglikelihood: Array) -> Array:
    """A likelihood ratio test. Standard errors cannot tell: white noise identifies no memory."""
    seen = ~np.isnan(series)
    count = np.count_nonzero(seen, axis=1)
    scaled = series - mean[:, None] * unit
    scaled[~seen] = 0
    scaled /= np.sqrt(unit)
    spans = count * np.log(unit[0]) if len(unit) == 1 else seen @ np.log(unit)
    white = -(count * (np.log(2 * np.pi * np.vecdot(scaled, scaled) / count) + 1) + spans) / 2
    return 2 * (loglikelihood - white) < _LEAST_EVIDENCE


def warnings_for(
    family: Family, model: Any, errors: Mapping[str, float], trending: bool, white: bool, far: bool
) -> list[str]:
    found = [_NOT_STATIONARY] if trending else []
    if "noise_var" in errors and model.noise_var == 0:
        found.append(
            "noise_var is estimated as zero: the best fit has no observation noise. The other "
            "standard errors treat it as fixed."
        )
    if "state_sd" in errors and model.state_sd == 0:
        found.append(
            "state_sd is estimated as zero: the series looks like noise around a constant, so "
            f"{family.memory} has no meaning here."
        )
    elif family.memory in errors:
        memory = getattr(model, family.memory)
        if white:
            found.append(
                f"The series cannot be told from white noise, so neither {family.memory} nor the "
                "split of its variance into signal and noise is to be trusted."
            )
        elif errors[family.memory] > (0.5 if family.on_lattice else 2 * memory):
            found.append(
                f"The series says little about {family.memory}: its signal looks like noise."
            )
        elif family.on_lattice and memory < -0.9999:
            found.append(
                "persistence is at the edge of its range: the series alternates in a fixed pattern."
            )
    if far:
        found.append(
            "The estimate is far from the best fit, so its standard errors are too small. "
            'Prefer method "mle".'
        )
    return found
