"""What a user should be told about an estimate."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import ModelFamily, typical_step
from hiddenstate.fitting.inputs.observed import Observed
from hiddenstate.fitting.inputs.standardised import Standardised
from hiddenstate.fitting.likelihood.information import Local
from hiddenstate.fitting.report.misfit import short_record
from hiddenstate.fitting.scan import white_noise

# A stationary series forgets its past many times over. Under a unit root, most estimates give less.
_FEWEST_MEMORIES = 10.0
_TREND_SHARE = 0.4
# Twice the log-likelihood that a fit gains over white noise, which white noise itself seldom gives.
_LEAST_EVIDENCE = 7.0
_PLAIN = 10.0


class Signs(NamedTuple):
    wandering: bool
    white: bool
    far: bool  # from the maximum


def signs(
    series: Array,
    standards: Sequence[Standardised],
    points: Array,
    local: Sequence[Local],
    at_maximum: bool,
) -> list[Signs]:
    """For standardised series of one length and spacing."""
    first, seen = standards[0], ~np.isnan(series)
    series = np.where(seen, series, 0.0)
    wandering = _wandering(series, seen, first.record.steps, first.family, points).tolist()
    if first.regression is None and not len(first.record.known_var):
        white = _white_loglikelihood(series, seen, first.family.unit(first.record.steps), points)
    else:
        white = np.array([_without_signal(first, points[0], local[0])])
    far = [False] * len(local) if at_maximum else _far(local, points, first.free)
    by_series = []
    splits = {1, 2} <= {*first.free} or (1 in first.free and len(first.record.known_var))
    for row, (at_point, least) in enumerate(zip(local, white.tolist(), strict=True)):
        # A poor estimate, or a wrong fixed variance, also gains little over white noise.
        gains_little = 2 * (at_point.loglikelihood - least) < _LEAST_EVIDENCE
        like_noise = gains_little and splits and not far[row]
        by_series.append(Signs(wandering[row], bool(like_noise), far[row]))
    return by_series


def _wandering(series: Array, seen: Any, steps: Array, family: ModelFamily, points: Array) -> Array:
    """Whether a line explains much of each series, or its memory spans much of the record."""
    times = np.cumsum(steps) if len(steps) > 1 else steps[0] * np.arange(1.0, series.shape[1] + 1)
    rates = series / steps if family.cumulative else series
    span = times[-1]
    step = typical_step(steps)
    times -= times.sum() / len(times)
    line = (rates @ times) ** 2 / ((seen @ (times * times)) * np.vecdot(rates, rates))
    law = family.law(step, *points.T[:4])
    forgotten = span / step * (1 - law.transition)
    shows = law.loading**2 * law.start_var > 0.25 * law.noise_var
    return (line > _TREND_SHARE) | (shows & (forgotten < _FEWEST_MEMORIES))


def _white_loglikelihood(series: Array, seen: Any, unit: Array, points: Array) -> Array:
    """For a likelihood ratio. Standard errors cannot tell: white noise identifies no memory."""
    count = seen.sum(axis=1)
    scaled = series - points[:, 3:4] * unit
    scaled *= seen
    scaled /= np.sqrt(unit)
    spans = count * np.log(unit[0]) if len(unit) == 1 else seen @ np.log(unit)
    return -(count * (np.log(2 * np.pi * np.vecdot(scaled, scaled) / count) + 1) + spans) / 2


def _without_signal(standard: Standardised, point: Array, local: Local) -> float:
    """The same, where error bars or regressors leave no closed form."""
    information = local.information[:3, :3]
    with np.errstate(all="ignore"):
        # The signal's variance in its standard errors. Where that is large, no fit is needed.
        clear = point[1] ** 2 * np.linalg.det(information) / np.linalg.det(information[::2, ::2])
    if clear > _PLAIN**2:
        return -np.inf
    height = white_noise(standard.record, standard.family)[0]
    return float(height - local.observed * np.log(2 * np.pi) / 2)


def _far(local: Sequence[Local], points: Array, free: list[int]) -> list[bool]:
    """Whether each score is larger than chance would make it, away from the boundary."""
    if not free:
        return [False] * len(local)
    scores = np.array([at_point.score[free] for at_point in local])
    scores[np.isin(free, (1, 2)) & (points[:, free] == 0)] = 0.0
    information = np.array([at_point.information for at_point in local])[:, free][..., free]
    inverses = np.linalg.pinv(information, hermitian=True)
    return (np.einsum("si,sij,sj->s", scores, inverses, scores) > len(free)).tolist()


def _not_stationary(family: ModelFamily, observed: Observed) -> str:
    options = ["season= (--season)", "covariates= (--covariate)"]
    if observed.terms.middle is None and not family.cumulative:
        options.insert(0, "trend=True (--trend)")
    return (
        "The series does not look stationary: it trends or wanders. The mean and the standard "
        f"errors are then not to be trusted. Model the cause with {', '.join(options[:-1])} or "
        f"{options[-1]}, or fit the differences."
    )


def warnings_for(
    family: ModelFamily, model: Any, errors: Mapping[str, float], signs: Signs, observed: Observed
) -> list[str]:
    warnings = [_not_stationary(family, observed)] if signs.wandering else []
    # Error bars that account for all of the noise are what a user expects.
    if "noise_var" in errors and model.noise_var == 0 and observed.errors is None:
        warnings.append(
            "noise_var is estimated as zero: the best fit has no observation noise. The other "
            "standard errors treat it as fixed."
        )
    if "state_sd" in errors and model.state_sd == 0:
        warnings.append(
            "state_sd is estimated as zero: the series looks like noise around a constant, so "
            f"{family.memory} has no meaning here."
        )
    elif family.memory in errors:
        memory = getattr(model, family.memory)
        if signs.white:
            warnings.append(
                f"The series cannot be told from white noise, so neither {family.memory} nor the "
                "split of its variance into signal and noise is to be trusted."
            )
        elif errors[family.memory] > (0.5 if family.on_lattice else 2 * memory):
            warnings.append(
                f"The series says little about {family.memory}: its signal looks like noise."
            )
        elif family.on_lattice and memory < -0.9999:
            warnings.append(
                "persistence is at the edge of its range: the series alternates in a fixed pattern."
            )
        if not signs.white and memory > 0:
            rate = -math.log(memory) if family.on_lattice else memory
            warnings += short_record(observed.span, math.log(2) / rate)
    if signs.far:
        warnings.append(
            "The estimate is far from the best fit, so its standard errors are too small. "
            'Prefer method "mle".'
        )
    return warnings
