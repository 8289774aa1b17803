"""What `update` returns: the tracker's outlook in the user's units, and what to beware of."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hiddenstate.fitting import uncertainty
from hiddenstate.fitting.family import ModelFamily
from hiddenstate.fitting.online.progress import StreamProgress
from hiddenstate.fitting.online.scoring import ERRORS, STATE
from hiddenstate.fitting.online.tracker import GROWTH

# The log-likelihood over white noise's that white noise itself seldom gives, as in a fit.
_LEAST_EVIDENCE = 3.5
# A χ² with four degrees of freedom exceeds this once in 200,000 times.
_SURPRISING = 30.0
# A model cannot have gain 0, so with a free gain a vanished signal is reported as this faint.
_FAINTEST = 1e-24
_CONTRADICTED = (
    "The latest values contradict the earlier ones: the series began badly, has changed, or has a "
    "wild value. The estimate is still moving, and its standard errors are too small."
)
_LIKE_NOISE = (
    "The series cannot yet be told from white noise, so neither {} nor the split of its variance "
    "into signal and noise is to be trusted."
)
_VAGUE = "The series says little about {} so far."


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


class Reporter:
    """It works in plain floats, since a small array's arithmetic would cost more than an update."""

    def __init__(self, family: ModelFamily, fixed: Mapping[str, float]) -> None:
        self._fixed, self._names = fixed, family.free(fixed)
        self._family = family._replace(model_type=partial(_unchecked, family.model_type))
        self._least_signal = 0.0 if "gain" in fixed else _FAINTEST
        # A wrong fixed variance also gains little over white noise, so then that tells nothing.
        self._tests_noise = bool(np.isnan(family.pinned(fixed)[:3]).all())

    def estimate(self, progress: StreamProgress) -> OnlineEstimate | None:
        family, tracker, scale = self._family, progress.tracker, progress.scale
        if tracker is None or scale is None:
            return None
        outlook = tracker.outlook().tolist()[0]
        memory, state_var, noise_var, mean = outlook[:ERRORS]
        of_memory, of_state_var, of_noise_var, of_mean = outlook[ERRORS:STATE]
        state, variance, distance = outlook[STATE:]
        spread = scale.spread.item()
        squared, mean = spread * spread, scale.centre.item() + mean * spread
        state_var = max(state_var, self._least_signal)
        model = family.model((memory, state_var * squared, noise_var * squared, mean), self._fixed)
        errors = {
            0: of_memory,
            1: of_state_var * squared,
            2: of_noise_var * squared,
            3: of_mean * spread,
        }
        estimate = OnlineEstimate(
            model,
            uncertainty.by_name(family, model, self._names, errors),
            model.mean + spread * state,
            spread * math.sqrt(variance),
            progress.observed + family.cumulative,
        )
        if tracker.surprise.item() > _SURPRISING or distance > GROWTH * _SURPRISING:
            estimate.warnings += (_CONTRADICTED,)
        if self._tests_noise and tracker.evidence.item() < _LEAST_EVIDENCE:
            estimate.warnings += (_LIKE_NOISE.format(family.memory),)
        elif of_memory > (0.5 if family.on_lattice else 2 * memory):
            estimate.warnings += (_VAGUE.format(family.memory),)
        return estimate


def _unchecked(model_type: type, **parameters: float) -> Any:
    """An estimate is valid by construction, and checking would take a fifth of an update."""
    model: Any = object.__new__(model_type)
    model.__dict__.update({name: parameters[name] for name in model.__dataclass_fields__})
    return model
