"""What `update` returns: the tracker's outlook in the user's units, and what to beware of."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from hiddenstate.fitting import uncertainty
from hiddenstate.fitting.family import Family
from hiddenstate.fitting.online.progress import Progress
from hiddenstate.fitting.online.tracker import GROWTH, Tracker

# The log-likelihood over white noise's that white noise itself seldom gives, as in a fit.
_LEAST_EVIDENCE = 3.5
# A χ² with four degrees of freedom exceeds this once in 200,000 times.
_SURPRISING = 30.0
# A model cannot have gain 0, so with a free gain a vanished signal is reported as this faint.
_FAINTEST = 1e-24


class _Fields(NamedTuple):
    model: Any
    standard_errors: dict[str, float]
    state: float
    state_sd: float
    n_observations: int


class OnlineEstimate(_Fields):
    """`state` is the signal mean + gain·Y at the last observation, and `state_sd` its error.

    `warnings` is empty unless the estimate is not to be trusted yet. It is no part of the tuple.
    """

    warnings: tuple[str, ...] = ()


def estimate_of(
    progress: Progress, fixed: Mapping[str, float], names: list[str]
) -> OnlineEstimate | None:
    """In plain floats, since a small array's arithmetic would cost more than the update."""
    family, tracker, scale = progress.family, progress.tracker, progress.scale
    if tracker is None or scale is None:
        return None
    centre, spread = scale.centre.item(), scale.spread.item()
    memory, state_var, noise_var, mean, *errors, state, variance, distance = (
        tracker.outlook().tolist()[0]
    )
    if "gain" not in fixed:
        state_var = max(state_var, _FAINTEST)
    squared = spread * spread
    point = memory, state_var * squared, noise_var * squared, centre + mean * spread
    model = family.model(point, fixed)
    scaled = {0: errors[0], 1: errors[1] * squared, 2: errors[2] * squared, 3: errors[3] * spread}
    named = uncertainty.by_name(family, model, names, scaled)
    count = progress.observed + family.cumulative
    estimate = OnlineEstimate(
        model, named, model.mean + spread * state, spread * math.sqrt(variance), count
    )
    estimate.warnings = _warnings(family, tracker, memory, named, distance)
    return estimate


def _warnings(
    family: Family, tracker: Tracker, memory: float, errors: Mapping[str, float], distance: float
) -> tuple[str, ...]:
    found: tuple[str, ...] = ()
    if tracker.surprise.item() > _SURPRISING or distance > GROWTH * _SURPRISING:
        found += (
            "The latest values contradict the earlier ones: the series began badly, has changed, "
            "or has a wild value. The estimate is still moving, and its errors are too small.",
        )
    if family.memory not in errors:
        return found
    # A wrong fixed variance also gains little over white noise.
    both_free = "noise_var" in errors and ("state_sd" in errors or "gain" in errors)
    if both_free and tracker.evidence.item() < _LEAST_EVIDENCE:
        found += (
            f"The series cannot yet be told from white noise, so neither {family.memory} nor the "
            "split of its variance into signal and noise is to be trusted.",
        )
    elif errors[family.memory] > (0.5 if family.on_lattice else 2 * memory):
        found += (f"The series says little about {family.memory} so far.",)
    return found
