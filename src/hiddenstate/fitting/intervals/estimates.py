"""The parameters and what follows from them, each with its standard error and its interval."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import typical_step
from hiddenstate.fitting.intervals.edges import Edge, allowed_points
from hiddenstate.fitting.intervals.posterior import Draws
from hiddenstate.fitting.solution import DERIVED, Solution


class Estimate(NamedTuple):
    """All but the first are NaN for a value that was fixed."""

    estimate: float
    standard_error: float = math.nan
    low: float = math.nan
    high: float = math.nan


def check_level(level: float) -> None:
    if not 0 < level < 1:
        raise ValueError(f"level must lie strictly between 0 and 1, not {level}")


def parameters(
    solution: Solution,
    values: Mapping[str, float],
    errors: Mapping[str, float],
    draws: Draws,
    edges: Sequence[Edge],
    level: float,
) -> dict[str, Estimate]:
    check_level(level)
    allowed = solution.named(allowed_points(solution, edges, level))
    linear = {"mean", *solution.coefficient_names()}
    lasting = _for_the_mean(solution, draws)
    estimates = {name: Estimate(value) for name, value in values.items()}
    for name, drawn in solution.named(draws.points).items():
        ends = [values[name], *(lasting if name in linear else draws).quantiles(drawn, level)]
        if name in ("state_sd", "gain", "noise_var"):
            ends += allowed[name].tolist()
        estimates[name] = Estimate(values[name], errors[name], float(min(ends)), float(max(ends)))
    return estimates


def derived(
    solution: Solution, draws: Draws, edges: Sequence[Edge], level: float
) -> dict[str, Estimate]:
    check_level(level)
    values = _derived(solution, solution.estimate())
    drawn = _derived(solution, draws.points)
    allowed = _derived(solution, allowed_points(solution, edges, level))
    estimates = {}
    for i, (name, error) in enumerate(zip(DERIVED, _errors(solution), strict=True)):
        ends = [values[i], *draws.quantiles(drawn[i], level)]
        if name != "half_life":
            ends += allowed[i].tolist()
        estimates[name] = Estimate(float(values[i]), error, float(min(ends)), float(max(ends)))
        if max(ends) - min(ends) <= 1e-12 * values[i]:
            estimates[name] = Estimate(float(values[i]))
    return estimates


def _for_the_mean(solution: Solution, draws: Draws) -> Draws:
    """The posterior for the mean and the coefficients, which have a prior of their own.

    It is flat in the signal's share. It leans to a long memory, since a slow signal hides in the
    mean of a short record. But it stops short of a memory as long as the record, which no record
    rules out and which leaves the mean unbounded. The constants were chosen for the interval score,
    in simulations of 60 and 120 points.
    """
    observed, memory = solution.observed, draws.points[:, 0]
    forgotten = observed.span * (1 - memory if solution.family.on_lattice else memory)
    forgotten = np.minimum(forgotten, 2 * len(observed.x))
    share = np.clip(_derived(solution, draws.points)[2], 1e-12, 1 - 1e-12)
    to_flat_share = np.sqrt(share * (1 - share))
    lean = forgotten**-0.25 / (1 + (1.5 / forgotten) ** 6)
    weights = draws.weights * to_flat_share * lean
    return draws._replace(weights=weights / weights.sum())


def _derived(solution: Solution, points: Array) -> Array:
    """The half-life, the signal's stationary sd, and its share of an observation's variance."""
    family, observed = solution.family, solution.observed
    memory, state_var, noise_var = points.T[:3]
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
