"""Which parameters are known, and where the others may lie."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hiddenstate.core.arrays import Array, Value, as_number


@dataclass(frozen=True)
class Problem:
    """An estimation problem: known values, and an interval Θ for each unknown parameter.

    Estimates are arrays whose last axis follows the order of `unknown`.
    """

    known: Mapping[str, float]
    unknown: Mapping[str, tuple[float, float]]

    def __post_init__(self) -> None:
        known = {name: as_number(name, value) for name, value in self.known.items()}
        unknown = {name: as_interval(name, ends) for name, ends in self.unknown.items()}
        if not unknown:
            raise ValueError("name at least one unknown parameter")
        if both := known.keys() & unknown.keys():
            raise ValueError(f"{', '.join(sorted(both))} cannot be both known and unknown")
        object.__setattr__(self, "known", known)
        object.__setattr__(self, "unknown", unknown)

    @property
    def names(self) -> list[str]:
        """The unknown parameters, in the order of an estimate's last axis."""
        return list(self.unknown)

    def clip(self, estimates: Array) -> Array:
        """The nearest point of Θ."""
        low, high = np.transpose(list(self.unknown.values()))
        return np.clip(estimates, low, high)

    def parameters(self, estimates: Array) -> dict[str, Value]:
        """The known values together with the estimates, by name."""
        return {**self.known, **dict(zip(self.unknown, np.moveaxis(estimates, -1, 0), strict=True))}


def as_interval(name: str, ends: Sequence[float]) -> tuple[float, float]:
    """Two finite numbers, the lower first."""
    if np.shape(ends) != (2,):
        raise ValueError(f"{name} needs an interval (low, high), not {ends!r}")
    low, high = (as_number(f"each end of the interval for {name}", end) for end in ends)
    if low >= high:
        raise ValueError(f"the interval for {name} is empty: {low:g} is not below {high:g}")
    return low, high


def check_names(names: Iterable[str], parameters: Sequence[str]) -> None:
    """Refuse a name that the model lacks, or one given twice."""
    names = list(names)
    for name in names:
        if name not in parameters:
            raise ValueError(f"there is no parameter {name!r}; choose from {', '.join(parameters)}")
        if names.count(name) > 1:
            raise ValueError(f"{name} is named twice")
