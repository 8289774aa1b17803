"""Comparing sums on one footing, and choosing among them.

A likelihood with an unknown start integrated out has an arbitrary constant, so it cannot be set
beside a stationary one. The density of the later values given the first two can: the first two fix
any unknown start, and a stationary sum's mean is treated as one too.
"""

import math
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
import pandas as pd

from hiddenstate.core.progress import progress
from hiddenstate.fitting.report.diagnostics import diagnostics
from hiddenstate.fitting.sums.components import COMPONENTS
from hiddenstate.fitting.sums.likelihood import evaluate
from hiddenstate.fitting.sums.search import Search, Top
from hiddenstate.fitting.sums.structure import Part

# `ar` is left out: it is `ou`, or with a negative persistence a cycle of two steps.
_WORDS = ("slope", "level", "ou", "oscillator", "cycle")
# For each size of sum, how many of the best get one more component.
_EXTENDED = {2: 2, 3: 1, 4: 1, 5: 0}
# A simpler sum is preferred to one whose score is better by less than this.
_NO_EVIDENCE = 2.0
VALUES_A_PARAMETER = 3


class Candidate(NamedTuple):
    top: Top
    loglikelihood: float  # given the first two values
    score: float

    @property
    def words(self) -> str:
        return "+".join(part.component.name for part in self.top.structure.parts)

    @property
    def size(self) -> int:
        return len(self.top.structure.free)


def given_the_first_two(search: Search, top: Top) -> float:
    """The log-likelihood of each series' later values, given those up to its second time."""
    standard = search.standard
    structure = replace(top.structure, unknown_mean=not standard.fixed_means)
    panel = standard.panel_for(top.structure).without(top.coefficients)
    whole, first = (evaluate(structure, p, top.point[None]) for p in (panel, panel.beginnings()))
    later = np.count_nonzero(~np.isnan(panel.x), 0) - np.count_nonzero(
        ~np.isnan(panel.beginnings().x), 0
    )
    height = float(whole.loglikelihood[0]) - float(first.loglikelihood[0])
    return height - float(later @ np.log(standard.units.spreads))


def values_needed(search: Search, parts: tuple[Part, ...]) -> int:
    """Three for each parameter of the covariance, and one for each coefficient and start."""
    structure = search.noise_only.with_parts(parts)
    panel = search.standard.panel_for(structure)
    linear = panel.regressors.shape[-1] + len(structure.unknown_states) * len(panel.ends)
    return VALUES_A_PARAMETER * len(structure.free) + linear


def candidates(search: Search) -> list[Candidate]:
    """Every sum of one or two components; then one more on the best, for as long as it helps."""
    words = [Part.free(COMPONENTS[word]) for word in _WORDS]
    sums = [parts for size in (1, 2) for parts in combinations_with_replacement(words, size)]
    tried: list[Candidate] = []
    for size, extended in _EXTENDED.items():
        sums = [parts for parts in sums if _is_possible(search, parts)]
        tried += [_judged(search, parts) for parts in progress(sums, f"sums of up to {size}")]
        tried.sort(key=lambda candidate: candidate.score)
        if not tried or len(tried[0].top.structure.parts) < size:
            break
        leaders = [c.top.structure.parts for c in tried if len(c.top.structure.parts) == size]
        grown = [(*parts, word) for parts in leaders[:extended] for word in words]
        sums = list(dict.fromkeys(tuple(sorted(parts, key=words.index)) for parts in grown))
    if not tried or math.isinf(tried[0].score):
        needed = values_needed(search, (words[1],))
        raise ValueError(
            f"the series is too short: {search.standard.count} observed values, and the simplest "
            f"model takes at least {needed}"
        )
    return tried


def simplest_of_the_best(tried: list[Candidate]) -> Candidate:
    close = [candidate for candidate in tried if candidate.score < tried[0].score + _NO_EVIDENCE]
    # Where it is hardly damped, an oscillator is a cycle, which is the plainer word.
    return min(
        close,
        key=lambda candidate: (
            candidate.size,
            candidate.score + 0.1 * candidate.words.count("oscillator"),
        ),
    )


def table(search: Search, tried: list[Candidate], chosen: Candidate) -> pd.DataFrame:
    rows = {}
    for candidate in tried:
        p_value = diagnostics(
            search.residuals(candidate.top).T.ravel(), candidate.size
        ).p_value.iloc[0]
        rows[candidate.words] = (
            candidate.size,
            candidate.loglikelihood,
            candidate.score,
            p_value,
            candidate is chosen,
        )
    columns = ["parameters", "loglikelihood", "score", "autocorrelation_p", "chosen"]
    frame = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="model"), columns)
    return frame.replace([np.inf, -np.inf], np.nan)


def _is_possible(search: Search, parts: tuple[Part, ...]) -> bool:
    standard, names = search.standard, [part.component.name for part in parts]
    wandering = [name for name in names if not COMPONENTS[name].stationary]
    if len(set(wandering)) < len(wandering) or (wandering and standard.fixed_means):
        return False
    if "slope" in names and (
        standard.has_line or not standard.panel_for(search.noise_only).has_two_times()
    ):
        return False
    return values_needed(search, parts) <= standard.count


def _judged(search: Search, parts: tuple[Part, ...]) -> Candidate:
    """By Schwarz's (1978) criterion. A period counts twice, since it is the best of many peaks."""
    top = search.best(parts, fit_lesser=len(parts) <= 2)
    loglikelihood = given_the_first_two(search, top)
    if not math.isfinite(loglikelihood) or unrepeated(top, search.standard.reach.span):
        return Candidate(top, loglikelihood, math.inf)
    charged = len(top.structure.free) + top.structure.roles.count("period")
    return Candidate(
        top, loglikelihood, charged * math.log(search.standard.count) - 2 * loglikelihood
    )


def unrepeated(top: Top, span: float) -> list[int]:
    """The parts that swing with an estimated period which is longer than the record."""
    return [
        k
        for k, (part, own) in enumerate(
            zip(top.structure.parts, top.structure.pieces(top.point), strict=False)
        )
        if part.component.shape == ("rate", "period")
        and part.held[2] is None
        and own[1] < own[2] < 2 * math.pi / span
    ]
