"""What a user should be told about a fitted sum."""

import math
from collections.abc import Mapping
from itertools import combinations

import numpy as np
from scipy.special import chdtri

from hiddenstate.fitting.intervals.estimates import Estimate
from hiddenstate.fitting.report import misfit, wild_values
from hiddenstate.fitting.sums.choice import given_the_first_two, unrepeated
from hiddenstate.fitting.sums.members import SERIES
from hiddenstate.fitting.sums.search import Search, Top
from hiddenstate.fitting.sums.solution import Solution

_CHANCE = 0.05
_ENTANGLED, _LOOSE = -0.9, 0.3  # a correlation of two variances, and the relative error of each


def of_the_residuals(solution: Solution) -> list[str]:
    observed = solution.members.observed
    pooled = np.concatenate(list(solution.residuals.values()))
    warnings = wild_values.warnings(observed, wild_values.by_residuals(solution.residuals), {})
    values = np.concatenate([member.values for member in observed.values()])
    estimated = len(solution.structure.free)
    return [*warnings, *misfit.autocorrelated(pooled, estimated), *misfit.small_counts(values)]


def of_the_estimates(
    search: Search, top: Top, solution: Solution, rows: Mapping[str, Estimate]
) -> list[str]:
    idle = _idle_parts(search, top)
    warnings = [_is_idle(solution, k) for k in idle[:1]] or _entangled(solution)
    has_error_bars = solution.members.design.error_bars
    for name, row in rows.items():
        is_noise = name.partition("[")[0] == "noise_var"
        if is_noise and row.estimate == 0 and row.standard_error > 0 and not has_error_bars:
            warnings.append(
                f"{name} is estimated as zero: the best fit has no observation noise. The other "
                "standard errors treat it as fixed."
            )
    warnings += [
        f"The period of {solution.labels[k]} is longer than the record, so nothing shows that it "
        "repeats. A level or a slope says the same with fewer parameters."
        for k in unrepeated(top, search.standard.reach.span)
    ]
    for k in range(len(solution.labels)):
        if k not in idle:
            warnings += _of_the_memory(search, solution, k, rows)
    return warnings


def _idle_parts(search: Search, top: Top) -> list[int]:
    """Those without which the sum fits as well, by a likelihood ratio test. The idlest is first."""
    parts = top.structure.parts
    idle = {}
    for k, part in enumerate(parts):
        lesser = search.fitted(parts[:k] + parts[k + 1 :])
        if lesser is None or part.held[0] is not None:
            continue
        chance = chdtri(part.held.count(None), _CHANCE * (1 if part.component.shape else 2))
        ratio = 2 * (top.loglikelihood - lesser.loglikelihood)
        if top.structure.unknown_states != lesser.structure.unknown_states:
            ratio = 2 * (given_the_first_two(search, top) - given_the_first_two(search, lesser))
        if ratio < chance:
            idle[part] = ratio - chance, k
    return [k for _, k in sorted(idle.values())]


def _is_idle(solution: Solution, k: int) -> str:
    labels = solution.labels
    others = [component.name for j, component in enumerate(solution.components) if j != k]
    if not others:
        return (
            "The series cannot be told from white noise, so neither the component nor the split of "
            "the variance into signal and noise is to be trusted."
        )
    rest = ", ".join(label for j, label in enumerate(labels) if j != k)
    return (
        f"The component {labels[k]} cannot be told apart from {rest} and the noise: "
        f"{'+'.join(others)} fits about as well. Its parameters are not to be trusted."
    )


def _entangled(solution: Solution) -> list[str]:
    assert solution.uncertainty is not None
    structure, cov = solution.structure, solution.uncertainty.cov
    names = dict(zip(structure.first_coordinates, [*solution.labels, "the noise"], strict=True))
    sizes = {names[k]: place for place, k in enumerate(structure.free.tolist()) if k in names}
    errors = np.sqrt(cov.diagonal())
    return [
        f"The sizes of {one} and {other} cannot be told apart: the series fixes their sum, but "
        f"their estimates have a correlation of {correlation:.2f}."
        for (one, i), (other, j) in combinations(sizes.items(), 2)
        if (correlation := cov[i, j] / (errors[i] * errors[j])) < _ENTANGLED
        and max(errors[i], errors[j]) > _LOOSE
    ]


def _of_the_memory(
    search: Search, solution: Solution, k: int, rows: Mapping[str, Estimate]
) -> list[str]:
    label, span = solution.labels[k], search.standard.reach.span * solution.units.step
    own = {
        name.partition(".")[2]: row for name, row in rows.items() if name.startswith(f"{label}.")
    }
    if "period" in own:
        return []
    memory = own.get("rate") or own.get("persistence")
    if memory is None or math.isnan(memory.standard_error) or memory.estimate <= 0:
        return []
    rate = memory.estimate if "rate" in own else -math.log(memory.estimate)
    series = len(solution.tracks) if solution.members.kind == SERIES else 1
    if series > 1 and span * rate > 1:
        return []
    return [f"{label}: {text}" for text in misfit.short_record(span, math.log(2) / rate)]
