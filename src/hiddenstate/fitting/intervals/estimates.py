"""The parameters and what follows from them, each with its standard error and its interval."""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import typical_step
from hiddenstate.fitting.global_search import search
from hiddenstate.fitting.intervals.posterior import Draws
from hiddenstate.fitting.likelihood.filters import factorise
from hiddenstate.fitting.solution import DERIVED, Solution


class Estimate(NamedTuple):
    """All but the first are NaN for a value that was fixed."""

    estimate: float
    standard_error: float = math.nan
    low: float = math.nan
    high: float = math.nan


def reach(level: float) -> float:
    """Half the width of a central interval of the standard normal law."""
    if not 0 < level < 1:
        raise ValueError(f"level must lie strictly between 0 and 1, not {level}")
    return NormalDist().inv_cdf((1 + level) / 2)


def evidence_against_zero(solution: Solution, draws: Draws) -> tuple[float, float]:
    """Twice the log-likelihood that is lost without the signal, and without the noise.

    A posterior's interval never reaches zero. Where the data allow zero, it is extended there.
    """
    standard, point, lost = solution.standard, solution.point, [math.inf, math.inf]
    if draws.normal:
        return lost[0], lost[1]
    log_determinant, factor = factorise(standard.record, point[None, :3])
    height = -(log_determinant[0] + factor[0, -1, -1] ** 2) / 2
    for i in {1, 2} & {*standard.free}:
        pinned = standard.pinned[:3].copy()
        pinned[i], pinned[0] = 0.0, point[0] if i == 1 else pinned[0]
        if point[i] == 0:
            lost[i - 1] = 0.0
        elif pinned[3 - i] != 0 or standard.record.known_var.any():
            lost[i - 1] = 2 * (
                height - search([standard.record], standard.family, pinned[None]).height[0]
            )
    return lost[0], lost[1]


def parameters(
    solution: Solution,
    values: Mapping[str, float],
    errors: Mapping[str, float],
    draws: Draws,
    evidence: tuple[float, float],
    level: float,
) -> dict[str, Estimate]:
    no_signal, no_noise = (bool(lost < reach(level) ** 2) for lost in evidence)
    may_vanish = {"state_sd": no_signal, "gain": no_signal, "noise_var": no_noise}
    found = {name: Estimate(value) for name, value in values.items()}
    for name, drawn in solution.named(draws.points).items():
        ends = [values[name], *draws.quantiles(drawn, level)] + [0.0] * may_vanish.get(name, False)
        found[name] = Estimate(values[name], errors[name], float(min(ends)), float(max(ends)))
    return found


def derived(
    solution: Solution, draws: Draws, evidence: tuple[float, float], level: float
) -> dict[str, Estimate]:
    no_signal, no_noise = (bool(lost < reach(level) ** 2) for lost in evidence)
    estimate = solution.estimate()[:3]
    values, drawn = _derived(solution, estimate), _derived(solution, draws.points[:, :3])
    also: list[list[float]] = [[], [0.0] * no_signal, [0.0] * no_signal]
    if no_noise and solution.observed.errors is None:
        also[2].append(1.0)
    found = {}
    for i, (name, error) in enumerate(zip(DERIVED, _errors(solution), strict=True)):
        ends = [values[i], *draws.quantiles(drawn[i], level), *also[i]]
        found[name] = Estimate(float(values[i]), error, float(min(ends)), float(max(ends)))
        if np.ptp(drawn[i]) <= 1e-12 * values[i]:
            found[name] = Estimate(float(values[i]))
    return found


def _derived(solution: Solution, points: Array) -> Array:
    """The half-life, the signal's stationary sd, and its share of an observation's variance."""
    family, observed = solution.family, solution.observed
    memory, state_var, noise_var = points.T
    step = typical_step(observed.steps)
    with np.errstate(divide="ignore"):
        rate = -np.log(np.abs(memory)) if family.on_lattice else memory
    stationary = family.law(step, memory, state_var, noise_var, 0.0).start_var
    per_state_var, per_noise_var = family.variances(step, memory)
    known = 0.0 if observed.errors is None else np.nanmean(observed.errors**2)
    signal, noise = state_var * per_state_var, noise_var * per_noise_var + known
    return np.array([math.log(2) / rate, np.sqrt(stationary), signal / (signal + noise)])


def _errors(solution: Solution) -> list[float]:
    """By the delta method. Without a signal, none of the three has a derivative."""
    free, point = solution.standard.free, solution.point
    information = solution.information[np.ix_(free, free)]
    scale: Any = np.sqrt(information.diagonal())
    if not scale.all() or point[1] == 0:
        return [math.inf] * 3
    slopes = np.zeros((3, len(free)))
    for column, i in enumerate(index for index in free if index < 3):
        moved, width = np.array([point[:3], point[:3]]), 1e-6 / scale[column]
        if i == 0:
            room = 1 - abs(point[0]) if solution.family.on_lattice else point[0]
            width = min(width, 1e-4 * room)
        moved[1, i] += width
        values = _derived(solution, moved * solution.standard.factors(3))
        slopes[:, column] = (values[:, 1] - values[:, 0]) / width / scale[column]
    correlation = information / np.outer(scale, scale)
    errors = _spread(slopes, correlation)
    if point[2] == 0 and 2 in free:
        # As for the parameters, a noise_var of zero is held, except for the share that it decides.
        others = np.not_equal(free, 2)
        errors[:2] = _spread(slopes[:2, others], correlation[np.ix_(others, others)])
    return errors


def _spread(slopes: Array, information: Array) -> list[float]:
    spectrum, vectors = np.linalg.eigh(information)
    return np.sqrt((slopes @ vectors) ** 2 @ (1 / np.maximum(spectrum, 1e-15))).tolist()
