"""The hidden OU model as the general estimators see it."""

from typing import Any

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.ergodic_ou.law import integrated_law, sampled_law
from hiddenstate.fitting.family import Family


def family_of(model_type: Any, integrated: bool) -> Family:
    law = integrated_law if integrated else sampled_law
    return Family(model_type, "rate", law, _memory_range, cumulative=integrated)


def _memory_range(steps: Array) -> tuple[Array, float, float]:
    """From a memory of a thousand typical steps to one shorter than the closest pairs of times."""
    typical, short = float(np.median(steps)), float(np.quantile(steps, 0.02))
    slowest, fastest = 1e-3 / typical, 4 / max(short, typical / 1e4)
    grid = np.geomspace(slowest, fastest, round(1.5 * np.log(fastest / slowest)))
    return grid, 1e-9 / typical, 25 * fastest
