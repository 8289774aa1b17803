"""Planted errors: a check that holds is judged again with the paper's side falsified."""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.judge import Plant

# An error of size e multiplies and divides a value by 1 + e, or adds and subtracts e.
SIZES = (
    *(1e-7, 1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175),
    *(0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1.0, 2.0, 4.0, 10.0),
)
# A check that needs a larger error than this is reported as weak.
WEAK = 0.2
# The trial that shows whether a value under test enters a check at all.
PROBE = 1.2
_ROUNDING = 1e-10

# The same check, from the claim's work done again with a planted error. None if it has gone.
Retry: TypeAlias = Callable[[Plant], Check | None]


class Detection(NamedTuple):
    size: float  # infinite if no planted error was caught
    planted: str


def smallest_caught(check: Check, under_test: Sequence[str], retry: Retry) -> Detection:
    """The check's resolving power. Where several values are under test, the weakest counts.

    An error is caught when the whole interval leaves the band. A check with two sides must catch
    it in both directions, and a bound in the one that asks for more.
    """
    if check.falsified:
        return Detection(_among_given(check), check.falsehood)
    entering = [what for what in under_test if differs(check, retry(Plant(what, PROBE)))]
    if entering:
        return max(
            Detection(_by_retrial(check, what, retry), f"{what} scaled") for what in entering
        )
    subject = {"rate": "exponent", "formula": "formula", "agreement": "spectral value"}
    planted = f"{subject.get(check.kind, 'prediction')} {check.planting}"
    return Detection(_least(check, lambda size, sign: _mispredicted(check, size, sign)), planted)


def _among_given(check: Check) -> float:
    """The least size from which every larger one is caught too."""
    least = math.inf
    for size in sorted(check.falsified, reverse=True):
        if check.falsified[size].outcome_at_the_top != "fails":
            break
        least = size
    return least


def _by_retrial(check: Check, what: str, retry: Retry) -> float:
    return _least(check, lambda size, sign: retry(Plant(what, (1 + size) ** sign)))


def _least(check: Check, falsify: Callable[[float, int], Check | None]) -> float:
    is_bound = math.inf in check.band[:2]

    def caught(size: float) -> bool:
        trials = (falsify(size, sign) for sign in (1, -1))
        failed = (trial is not None and trial.outcome_at_the_top == "fails" for trial in trials)
        return any(failed) if is_bound else all(failed)

    place = bisect.bisect_left(SIZES, True, key=caught)
    return SIZES[place] if place < len(SIZES) else math.inf


def _mispredicted(check: Check, size: float, sign: int) -> Check:
    if check.points is not None:
        formula = check.points.formula * (1 + size) ** sign
        return replace(check, points=check.points._replace(formula=formula))
    if check.planting == "shifted":
        return replace(check, predicted=check.predicted + sign * size)
    return replace(check, predicted=check.predicted * (1 + size) ** sign)


def differs(check: Check, other: Check | None) -> bool:
    """By more than rounding, which depends on the processor."""
    if other is None:
        return False
    sides = (side.points or (side.predicted, side.measured) for side in (check, other))
    ours, theirs = map(np.asarray, sides)
    rounding = _ROUNDING * np.abs(np.nan_to_num(ours)).max()
    return not np.allclose(ours, theirs, rtol=0, atol=rounding, equal_nan=True)
