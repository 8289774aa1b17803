"""A scalar linear system and its derivatives in the parameters."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hiddenstate.core.arrays import Array, Value

# Small enough that its square is lost against any value, so the derivative is exact.
_COMPLEX_STEP = 1e-60


class Law(NamedTuple):
    """x[k] = offset + loading·y[k-1] + e[k] and y[k] = transition·y[k-1] + u[k].

    The last axis of a field is time, of length 1 where the field is constant.
    """

    transition: Value
    loading: Value
    state_var: Value  # Var u
    covariance: Value  # Cov(u, e)
    noise_var: Value  # Var e
    offset: Value
    start_mean: Value
    start_var: Value


LawOf: TypeAlias = Callable[..., Law]


class LinearSystem(NamedTuple):
    """A law packed for the compiled recursions. Row 0 is the value, row j the j-th derivative."""

    coefficients: Array  # (..., steps or 1, 1 + parameters, the first six fields of Law)
    start: Array  # (..., 1 + parameters, mean and variance)


def differentiate(
    law_of: LawOf, parameters: Mapping[str, Value], names: Sequence[str] = ()
) -> LinearSystem:
    """The system at `parameters`, with derivatives in `names` by the complex step.

    `law_of` must be analytic in those parameters. Array parameters make a batch of systems.
    """
    values = {name: np.asarray(value, dtype=float)[..., None] for name, value in parameters.items()}
    law = law_of(**values)
    *batch, steps = np.broadcast(*values.values(), *law).shape
    coefficients = np.zeros((*batch, steps, 1 + len(names), 6))
    start = np.zeros((*batch, 1, 1 + len(names), 2))

    def store(row: int, fields: Sequence[Value]) -> None:
        for column, field in enumerate(fields):
            if field is not None:
                (coefficients if column < 6 else start)[..., row, column % 6] = field

    store(0, law)
    for row, name in enumerate(names, start=1):
        moved = law_of(**{**values, name: values[name] + 1j * _COMPLEX_STEP})
        store(row, [f.imag / _COMPLEX_STEP if np.iscomplexobj(f) else None for f in moved])
    return LinearSystem(coefficients, start[..., 0, :, :])
