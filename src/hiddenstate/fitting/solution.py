"""An estimate with all that its tables need."""

from typing import Any, NamedTuple

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.family import Family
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

    @property
    def family(self) -> Family:
        return self.standard.family

    def estimate(self) -> Array:
        """The point in the user's units."""
        return self.standard.outwards(self.point)

    def named(self, points: Array) -> dict[str, Any]:
        """Each parameter and coefficient that was estimated, at points in the user's units."""
        memory, signal_var, noise_var, mean, *coefficients = points.T
        size = signal_var**0.5 / abs(self.fixed.get("gain") or self.fixed["state_sd"])
        values = {self.family.memory: memory, "state_sd": size, "gain": size}
        values |= {"noise_var": noise_var, "mean": mean}
        own = {name: values[name] for name in self.family.free(self.fixed)}
        return own | dict(zip(self.coefficient_names(), coefficients, strict=True))

    def coefficient_names(self) -> list[str]:
        if self.observed.columns is None:
            return []
        return self.observed.terms.names([*self.family.free({}), *DERIVED])


DERIVED = ("half_life", "signal_sd", "signal_share")
