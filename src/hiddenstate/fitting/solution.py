"""An estimate with all that its tables need."""

from typing import Any, NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import ModelFamily
from hiddenstate.fitting.inputs.observed import Observed
from hiddenstate.fitting.inputs.standardised import Standardised


class Solution(NamedTuple):
    observed: Observed
    standard: Standardised
    point: Array  # on the standardised scale, as is the information
    information: Array
    fixed: dict[str, float]
    is_maximum: bool
    wild: tuple[int, ...]  # the rows whose values are wild
    held: Array | None = None  # the coefficients, if they are another fit's and not in the point

    @property
    def family(self) -> ModelFamily:
        return self.standard.family

    def estimate(self) -> Array:
        """The point in the user's units."""
        estimate = self.standard.outwards(self.point)
        return estimate if self.held is None else np.r_[estimate, self.held]

    def named(self, points: Array) -> dict[str, Any]:
        """Each parameter and coefficient that was estimated, at points in the user's units."""
        memory, signal_var, noise_var, mean, *coefficients = points.T
        size = signal_var**0.5 / abs(self.fixed.get("gain") or self.fixed["state_sd"])
        values = {self.family.memory: memory, "state_sd": size, "gain": size}
        values |= {"noise_var": noise_var, "mean": mean}
        own = {name: values[name] for name in self.family.free(self.fixed)}
        if self.held is not None:
            return own
        return own | dict(zip(self.coefficient_names(), coefficients, strict=True))

    def coefficient_names(self) -> list[str]:
        if self.observed.columns is None:
            return []
        return self.observed.terms.names([*self.family.free({}), *DERIVED])


DERIVED = ("half_life", "signal_sd", "signal_share")
