"""The hidden OU model as the general estimators see it."""

import math
from typing import Any

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.ergodic_ou.law import integrated_law, sampled_law
from hiddenstate.fitting.family import ModelFamily, typical_step

# Even steps do not say how many they are. Few records have more, and a climb may go slower still.
_EVEN_SPAN = 1e4


def family_of(model_type: Any, integrated: bool) -> ModelFamily:
    law = integrated_law if integrated else sampled_law
    return ModelFamily(model_type, "rate", law, _memory_range, cumulative=integrated)


def _memory_range(steps: Array) -> tuple[Array, float, float]:
    """From a memory of ten times the record's span to one shorter than its shortest step."""
    typical = float(typical_step(steps))
    if len(steps) == 1:
        span, shortest = _EVEN_SPAN * typical, typical
    else:
        span, shortest = float(steps.sum()), float(steps[steps > 0].min())
    slowest, fastest = min(0.1 / span, 1e-3 / typical), 4 / shortest
    width = math.log(fastest / slowest)
    grid = slowest * np.exp(np.linspace(0, width, round(1.5 * width)))
    return grid, min(1e-9 / typical, slowest / 1e3), 25 * fastest
