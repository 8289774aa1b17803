"""A sum's parameters by name, each with its standard error and its interval."""

import math
from collections.abc import Mapping

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.intervals.estimates import Estimate, check_level
from hiddenstate.fitting.sums.members import CHANNELS, SERIES
from hiddenstate.fitting.sums.naming import of_channel
from hiddenstate.fitting.sums.solution import Solution
from hiddenstate.fitting.sums.standard import RESERVED


def linear_names(solution: Solution) -> list[str | None]:
    """Of each output's mean and coefficients, and then of each series' own mean.

    A mean that an unknown start has taken the place of is None.
    """
    terms = ["mean", *solution.members.design.terms.names(RESERVED)]
    names: list[str | None] = [
        of_channel(t, channel) for channel in solution.channels for t in terms
    ]
    if solution.structure.unknown_states and solution.members.kind != CHANNELS:
        names[0] = None
    if solution.structure.has_constant and solution.members.kind == SERIES and solution.uncertainty:
        names += [of_channel("mean", name) for name in solution.members.observed]
    return names


def estimated(solution: Solution) -> dict[str, Estimate]:
    """The values and their standard errors, which cost little. A held value has no error."""
    uncertainty, structure = solution.uncertainty, solution.structure
    pairs = zip(solution.parameters, solution.point, strict=True)
    estimates = {
        parameter.name: Estimate(float(parameter.outwards(value))) for parameter, value in pairs
    }
    errors: Array
    if uncertainty is None:
        values, errors = solution.coefficients, np.zeros(len(solution.coefficients))
    else:
        values, errors = uncertainty.linear
        for k, error, at_zero in zip(
            structure.free, uncertainty.relative_errors, uncertainty.at_zero, strict=True
        ):
            name, outwards, _ = solution.parameters[k]
            value = solution.point[k]
            unit = 1.0 if structure.is_gain[k] else value
            if at_zero:
                estimates[name] = Estimate(0.0, float(outwards(value * error)))
            else:
                slope = abs(outwards(value + 1e-20j * unit).imag) * 1e20
                estimates[name] = Estimate(estimates[name].estimate, float(slope * error))
    for label, value, error in zip(linear_names(solution), values, errors, strict=True):
        if label is not None:
            estimates[label] = Estimate(float(value), float(error) or math.nan)
    # With an unknown start, the first channel's mean only says where the others' are measured from.
    if solution.members.kind == CHANNELS and not structure.stationary:
        first = of_channel("mean", solution.channels[0])
        estimates[first] = Estimate(estimates[first].estimate)
    return estimates


def with_intervals(
    solution: Solution, rows: Mapping[str, Estimate], level: float
) -> dict[str, Estimate]:
    check_level(level)
    estimates, uncertainty = dict(rows), solution.uncertainty
    if uncertainty is None:
        return estimates
    ends: dict[str | None, Array] = dict(
        zip(linear_names(solution), uncertainty.linear_ends(level).T, strict=True)
    )
    for k, own in zip(solution.structure.free, uncertainty.ends(level).T, strict=True):
        name, outwards, _ = solution.parameters[k]
        with np.errstate(all="ignore"):
            # Only the persistence, at the far end of its coordinate, gives no number.
            ends[name] = np.nan_to_num(outwards(own), nan=-1.0, posinf=np.inf, neginf=-np.inf)
    for name, row in rows.items():
        if not math.isnan(row.standard_error):
            both = [row.estimate, *ends[name].tolist()]
            estimates[name] = row._replace(low=min(both), high=max(both))
    return estimates


@np.errstate(all="ignore")
def derived(solution: Solution, rows: Mapping[str, Estimate]) -> dict[str, Estimate]:
    """Each component's half-life, and the noise as a standard deviation."""
    estimates = {}
    for name, row in rows.items():
        label, _, kind = name.partition(".")
        value, error, low, high = np.array(row)
        if label in solution.labels and kind == "rate" and not label.startswith("oscillator"):
            estimates[f"{label}.half_life"] = math.log(2) / np.array(
                [value, value**2 / error, high, low]
            )
        elif label in solution.labels and kind == "persistence":
            nearest = 0.0 if low < 0 < high else np.minimum(abs(low), abs(high))
            sizes = np.array([abs(value), nearest, np.maximum(abs(low), abs(high))])
            life, *both = np.abs(math.log(2) / np.log(sizes))
            estimates[f"{label}.half_life"] = np.array(
                [life, life**2 * error / (math.log(2) * abs(value)), *both]
            )
    for channel in solution.channels:
        value, error, low, high = np.array(rows[of_channel("noise_var", channel)])
        spread = error / (2 * value**0.5) if value else error**0.5
        estimates[of_channel("noise_sd", channel)] = np.array(
            [value**0.5, spread, low**0.5, high**0.5]
        )
    return {name: Estimate(*row.tolist()) for name, row in estimates.items()}
