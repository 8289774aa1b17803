"""From series and a model's words to a fit."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hiddenstate.fitting.fit import HELD, Fit
from hiddenstate.fitting.inputs.observed import Options
from hiddenstate.fitting.intervals.estimates import Estimate
from hiddenstate.fitting.sums import cautions, choice, estimates, naming
from hiddenstate.fitting.sums.applying import held_on
from hiddenstate.fitting.sums.components import Component, parse
from hiddenstate.fitting.sums.fit import Sum, SumFit, assemble
from hiddenstate.fitting.sums.members import (
    CHANNELS,
    ONE,
    SERIES,
    Members,
    is_several,
    read_members,
)
from hiddenstate.fitting.sums.naming import Units, of_channel
from hiddenstate.fitting.sums.search import Search, Top
from hiddenstate.fitting.sums.solution import Solution
from hiddenstate.fitting.sums.standard import RESERVED, Standard
from hiddenstate.fitting.sums.structure import Structure
from hiddenstate.fitting.sums.uncertainty import Uncertainty

_WHITE = 0.01


def fit(
    x: Any,
    model: str = "auto",
    *,
    times: Any = None,
    errors: Any = None,
    covariates: Any = None,
    trend: bool = False,
    season: Any = None,
    fixed: Mapping[str, float] | None = None,
    working_days: bool = False,
    channels: bool = False,
) -> Fit[Sum]:
    """Fit a sum of hidden components, seen through noise, by maximum likelihood.

    `model` is a sum of ou, ar, cycle, oscillator, level and slope, such as "level+cycle". With
    "auto", a set of sums is compared, and the fit's `candidates` show how.

    `x` is one series, or a dict of several that share their parameters and have a mean each. With
    `channels=True`, they are instead readings of one hidden signal, each with its own gain, mean
    and noise. `times`, `errors` and `covariates` may then be dicts with the same keys.

    NaN is a gap. `errors` are known standard deviations, whose squares add to noise_var.
    `covariates`, a linear `trend` and a `season` are estimated jointly with the rest. `fixed` holds
    parameters by name, such as {"cycle.period": 12}. With `working_days`, Monday follows Friday.
    """
    options = Options(times, errors, covariates, trend, season, working_days)
    return fit_sum(x, model, fixed, options, channels)


def fit_sum(
    x: Any, model: str, fixed: Mapping[str, float] | None, options: Options, channels: bool = False
) -> SumFit:
    automatic = isinstance(model, str) and model.strip().lower() == "auto"
    components = () if automatic else parse(model)
    kind = CHANNELS if channels else SERIES if is_several(x) else ONE
    members = read_members(x, kind, any(component.discrete for component in components), options)
    search, structure, held = _set_up(members, components, fixed)
    if not automatic:
        _check_possible(search, structure, held)
        return _finished(search, search.polished(search.best(structure.parts)), held, None)
    tried = choice.candidates(search)
    chosen = choice.simplest_of_the_best(tried)
    return _finished(search, search.polished(chosen.top), held, choice.table(search, tried, chosen))


def _set_up(
    members: Members, components: Sequence[Component], fixed: Mapping[str, float] | None
) -> tuple[Search, Structure, dict[str, float]]:
    channels: list[Hashable] = list(members.observed) if members.kind == CHANNELS else [None]
    unscaled = Units(1.0, np.ones(len(channels)))
    names = [parameter.name for parameter in naming.parameters_of(components, channels, unscaled)]
    means = [of_channel("mean", channel) for channel in channels]
    held = naming.checked_fixed(fixed, [*names, *means], channels)
    for channel in channels:
        if held.get(of_channel("noise_var", channel)) == 0:
            for name, observed in members.observed.items():
                if channel in (None, name):
                    observed.check_noise_free()
    standard = Standard(members, {name: held[name] for name in means if name in held})
    parameters = naming.parameters_of(components, channels, standard.units)
    structure = naming.structure_for(components, parameters, held, standard.unknown_mean)
    return Search(standard, structure.with_parts(())), structure, held


def _check_possible(search: Search, structure: Structure, held: Mapping[str, float]) -> None:
    standard, names = search.standard, [part.component.name for part in structure.parts]
    if standard.fixed_means and not structure.stationary:
        raise ValueError(
            "a level or a slope starts from an unknown value, so there is no mean to fix"
        )
    if "slope" in names and standard.has_line:
        raise ValueError(
            "a slope has a straight line of its own, which cannot be told from the trend, or from "
            "a covariate that grows with time: leave one out"
        )
    if standard.count < (needed := choice.values_needed(search, structure.parts)):
        raise ValueError(
            f"the series is too short for so many parameters: {'+'.join(names)} has "
            f"{len(structure.free)} to estimate, which takes at least {needed} observed values, "
            f"and there are {standard.count}. Choose fewer components, or fix some parameters"
        )
    if "slope" in names and not standard.panel_for(structure).has_two_times():
        raise ValueError("a slope needs values at two times or more in every series")
    for part, label in zip(
        structure.parts, naming.labels_of([p.component for p in structure.parts]), strict=True
    ):
        if part.held[0] == 0 and None in part.held:
            raise ValueError(
                f"with {label}.signal_sd at 0 its other parameters have no effect: leave it out"
            )


def _finished(
    search: Search, top: Top, held: Mapping[str, float], candidates: pd.DataFrame | None
) -> SumFit:
    standard = search.standard
    if not math.isfinite(top.loglikelihood):
        raise ValueError("the fixed values leave an observation with no variance: allow some noise")
    _check_noisy(standard, top)
    top = top._replace(point=naming.slower_first(top.structure, top.point))
    uncertainty = Uncertainty(standard, top)
    offset, matrix = standard.coefficient_map(top.structure)
    coefficients = offset + matrix @ top.coefficients
    solution = Solution(
        standard.members,
        standard.channels,
        top.structure,
        standard.units,
        top.point,
        coefficients,
        uncertainty,
    )
    rows = estimates.estimated(solution) | {name: Estimate(value) for name, value in held.items()}
    warnings = cautions.of_the_estimates(search, top, solution, rows)
    if candidates is not None and not (candidates.autocorrelation_p.fillna(1) > _WHITE).any():
        warnings.append(
            f"None of the {len(candidates)} models that were tried leaves white residuals, so the "
            "best of them is still a poor one."
        )
    return assemble(solution, rows, "mle", warnings, candidates)


def _check_noisy(standard: Standard, top: Top) -> None:
    """Where the model can give the values exactly, its likelihood has no top."""
    panel = standard.panel_for(top.structure)
    roles = np.array(top.structure.roles)
    exact = ~np.isnan(panel.x) & (top.point[roles == "noise"] < 1e-10)
    if panel.known_var is not None:
        exact &= panel.known_var == 0
    if exact.any() and top.point[roles == "variance"].max() < 1e-20:
        raise ValueError("the model gives the series exactly: it has no noise")
    if (copies := exact[exact.sum(axis=1).argmax()]).sum() > 1:
        one, other = (standard.channels[k] for k in np.flatnonzero(copies)[:2])
        raise ValueError(f"the channel {other!r} is {one!r} in other units: leave one out")


def as_sum(fit: Fit[Any]) -> SumFit:
    """The fit of one hidden signal as a sum of one component, on the same series."""
    own, observed = fit.model, fit._solution.observed
    if fit._solution.family.cumulative:
        raise ValueError("a cumulative series has states only at its own times, and no components")
    on_lattice = observed.clock.on_lattice
    name, memory = ("ar", "persistence") if on_lattice else ("ou", "rate")
    lost = 1 - own.persistence**2 if on_lattice else 2 * own.rate
    values = {
        f"{name}.signal_sd": abs(own.gain) * own.state_sd / math.sqrt(lost),
        f"{name}.{memory}": getattr(own, memory),
        "noise_var": own.noise_var,
        "mean": own.mean,
    }
    members = Members(ONE, {None: observed}, fit._design)
    if fit.method == HELD:
        coefficients = zip(
            fit._design.terms.names(RESERVED), fit.coefficients.values(), strict=True
        )
        return held_on(Sum(name, values), dict(coefficients), members)
    estimated = {
        key.replace("state_sd", "signal_sd").replace("gain", "signal_sd")
        for key in fit.standard_errors
    }
    fixed = {key: value for key, value in values.items() if key.rpartition(".")[2] not in estimated}
    search, structure, held = _set_up(members, parse(name), fixed)
    parameters = naming.parameters_of(parse(name), [None], search.standard.units)
    point = np.clip(
        [parameter.inwards(values[parameter.name]) for parameter in parameters],
        *search.standard.reach.of(structure),
    )
    return _finished(search, search.at(structure, point), held, None)
