"""A sum on other data, with every parameter and coefficient held."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from hiddenstate.fitting.fit import HELD
from hiddenstate.fitting.inputs.design import Design
from hiddenstate.fitting.inputs.observed import Options
from hiddenstate.fitting.intervals.estimates import Estimate
from hiddenstate.fitting.sums import estimates, naming
from hiddenstate.fitting.sums.components import parse
from hiddenstate.fitting.sums.fit import Sum, SumFit, assemble
from hiddenstate.fitting.sums.members import (
    CHANNELS,
    ONE,
    SERIES,
    Members,
    read_members,
)
from hiddenstate.fitting.sums.naming import Units, of_channel
from hiddenstate.fitting.sums.solution import Solution
from hiddenstate.fitting.sums.standard import RESERVED, raw_track, step_of


def apply_sum(
    model: Sum, coefficients: Mapping[str, float], design: Design, x: Any, options: Options
) -> SumFit:
    """With every parameter and coefficient held. Series that had a mean each get new ones."""
    members = read_members(x, model.fitted_to, design.ruler.step is not None, options, design)
    return held_on(model, coefficients, members)


def checked_sum(
    words: str,
    parameters: Mapping[str, float],
    coefficients: Mapping[str, float],
    fitted_to: str,
    channels: Sequence[str],
    design: Design,
) -> Sum:
    """From stored values, which must be all that the model needs, and in range."""
    if fitted_to not in (ONE, SERIES, CHANNELS):
        raise ValueError(f"fitted_to cannot be {fitted_to!r}")
    components = parse(words)
    outputs: list[Hashable] = [*channels] if channels else [None]
    names = [
        parameter.name
        for parameter in naming.parameters_of(
            components, outputs, Units(1.0, np.ones(len(outputs)))
        )
    ]
    naming.checked_fixed({name: parameters[name] for name in names}, names, outputs)
    terms = design.terms.names(RESERVED)
    if fitted_to == CHANNELS or (
        fitted_to == ONE and all(component.stationary for component in components)
    ):
        terms.append("mean")
    for name in (of_channel(term, channel) for channel in outputs for term in terms):
        if name not in parameters and name not in coefficients:
            raise KeyError(name)
    if any(component.discrete for component in components) != (design.ruler.step is not None):
        raise ValueError(f"its design does not count time as {words} does")
    return Sum(words, parameters, fitted_to, tuple(channels))


def held_on(model: Sum, coefficients: Mapping[str, float], members: Members) -> SumFit:
    components = parse(model.name)
    channels = _channels_among(model, members)
    tracks = [raw_track(observed, 0) for observed in members.observed.values()]
    if any(np.isnan(track.x).all() for track in tracks):
        raise ValueError("the series is empty: every value is missing")
    values = {**model.parameters, **coefficients}
    # The model sets the scale, since the data may be one value, or constant.
    step = step_of(tracks, members.on_lattice)
    first = naming.parameters_of(components, channels, Units(step, np.ones(len(channels))))
    sizes = [
        parameter.inwards(values[parameter.name])
        for parameter in first
        if parameter.name.endswith("_sd")
    ]
    spread = math.sqrt(sum(sizes) + values[of_channel("noise_var", channels[0])]) or 1.0
    units = Units(step, np.full(len(channels), spread))
    parameters = naming.parameters_of(components, channels, units)
    unknown_mean = model.fitted_to == SERIES and "mean" not in values
    structure = naming.structure_for(components, parameters, values, unknown_mean)
    terms = ["mean", *members.design.terms.names(RESERVED)]
    linear = np.array([values.get(of_channel(term, c), 0.0) for c in channels for term in terms])
    solution = Solution(members, channels, structure, units, structure.held, linear, None)
    if "slope" in solution.labels and not solution.whole[0].has_two_times():
        raise ValueError("a slope needs values at two times or more in every series")
    if not math.isfinite(solution.loglikelihood):
        raise ValueError("the fit has no noise, so it cannot explain two readings at one time")
    rows = {name: Estimate(values[name]) for name in estimates.estimated(solution)}
    return assemble(solution, rows, HELD, [])


def _channels_among(model: Sum, members: Members) -> list[Hashable]:
    """The model's channels, under the keys that these data give them. Some may be absent."""
    if model.fitted_to != CHANNELS:
        return [None]
    keys = {str(name): name for name in members.observed}
    if strangers := [name for name in keys if name not in model.channels]:
        raise ValueError(
            f"the fit has no channel {strangers[0]!r}: it has {', '.join(model.channels)}"
        )
    return [keys.get(name, name) for name in model.channels]
