"""The paper's formulas at a parameter point."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.replication.papers.ergodic_ou import formulas
from hiddenstate.replication.toolkit import Formula


class Symbols(NamedTuple):
    """Each may be an array."""

    a: Value
    b: Value
    f: Value
    s: Value  # σ²

    @classmethod
    def of(cls, parameters: Mapping[str, Value]) -> "Symbols":
        return cls(*(parameters[name] for name in ("gain", "state_sd", "rate", "noise_var")))

    def value_of(self, formula: Formula, **others: Value) -> Value:
        return formula(a=self.a, b=self.b, f=self.f, sigma=np.sqrt(self.s), **others)

    @property
    def gamma(self) -> Value:
        return self.value_of(formulas.STEADY_VARIANCE)

    @property
    def model(self) -> HiddenOU:
        return HiddenOU(self.f, self.b, self.s, self.a)


def moment_limits(p: Symbols) -> Array:
    return np.array([p.value_of(formulas.SQUARE_LIMIT), p.value_of(formulas.PRODUCT_LIMIT)])


def gain_estimate(statistics: Array, p: Symbols) -> Array:
    """The preliminary estimator of §5."""
    return p.value_of(formulas.GAIN_ESTIMATE, S=statistics[..., :1])


def information_f(p: Symbols) -> Value:
    return p.value_of(formulas.INFORMATION["f"])
