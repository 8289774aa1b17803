"""A linear Gaussian system, with its derivatives in the parameters."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array

_AXES = (4, 4, 4, 4, 3, 2, 3)


class StateSpace(NamedTuple):
    """y[t] = transition·y[t−1] + shock and x[t] = offset + observe·y[t] + noise.

    The last axis of each field holds its value and then its derivatives. The first five fields
    have a first axis of time, of length 1 where they are constant. The start is the state before
    the first step. With `steps`, the first two fields are a constant drift and the shock's
    covariance per unit of time, and the filter takes the exact step over each time.
    For a batch of systems, any of the first seven fields has one more leading axis.
    """

    transition: Array  # (time, states, states, 1 + parameters)
    shock_cov: Array
    observe: Array  # (time, outputs, states, 1 + parameters)
    noise_cov: Array  # (time, outputs, outputs, 1 + parameters)
    offset: Array  # (time, outputs, 1 + parameters)
    start_mean: Array  # (states, 1 + parameters)
    start_cov: Array
    unknown: Array | None = None  # (states, any number): directions of the start with a flat prior
    steps: Array | None = None  # (time,): how long each step takes; 0 is allowed
    start_at_first: bool = False  # whether the start is the state at the first row itself

    def values(self) -> "StateSpace":
        """Without the derivatives."""
        return StateSpace._make([*(field[..., :1] for field in self[:7]), *self[7:]])

    def member(self, index: int) -> "StateSpace":
        """One system of a batch."""
        pairs = zip(self[:7], _AXES, strict=True)
        return StateSpace._make(
            [*(f[index] if f.ndim > axes else f for f, axes in pairs), *self[7:]]
        )

    @property
    def is_batch(self) -> bool:
        return any(field.ndim > axes for field, axes in zip(self[:7], _AXES, strict=True))

    def checked(self, length: int, outputs: int) -> list[Array]:
        """The first seven fields with a batch axis. The kernel tests no index, so this must."""
        fields = [f if f.ndim > axes else f[None] for f, axes in zip(self[:7], _AXES, strict=True)]
        states, width = self.start_mean.shape[-2:]
        square = (states, states)
        shapes = square, square, (outputs, states), (outputs, outputs), (outputs,)
        for name, field, shape in zip(self._fields, fields, shapes, strict=False):
            if field.shape[2:] != (*shape, width):
                raise ValueError(f"{name} has the shape {field.shape[2:-1]}, and needs {shape}")
            if 1 != field.shape[1] < length:
                raise ValueError(f"{name} has {field.shape[1]} steps, but the series has {length}")
        if fields[6].shape[1:] != (*square, width):
            raise ValueError(f"start_cov needs the shape {square}")
        if self.steps is not None:
            if fields[0].shape[1] != 1 or fields[1].shape[1] != 1:
                raise ValueError("a system in continuous time needs a constant drift and shock")
            if len(self.steps) != 1 and len(self.steps) < length:
                raise ValueError(f"there are {len(self.steps)} steps, but the series has {length}")
        return fields


def stationary_cov(transition: Array, shock_cov: Array, continuous: bool = False) -> Array:
    """The solution P of FPF′ + Q = P, or in continuous time of AP + PA′ + B = 0.

    Each matrix is (..., states, states, 1 + parameters). The system must be stable.
    """
    transition, shock_cov = np.broadcast_arrays(transition, shock_cov)
    *batch, states, _, _ = transition.shape
    matrix, slopes, identity = transition[..., 0], transition[..., 1:], np.eye(states)

    def kronecker(left: Array, right: Array) -> Array:
        return np.einsum("...ik,...jl->...ijkl", left, right).reshape(*batch, states**2, -1)

    # In terms of F − I, which keeps its digits near a unit root.
    change = matrix if continuous else matrix - identity
    operator = kronecker(change, identity) + kronecker(identity, change)
    if not continuous:
        operator += kronecker(change, change)

    def solve(right: Array) -> Array:
        flat = right.reshape(*batch, states**2, -1)
        solution = np.linalg.solve(-operator, flat).reshape(right.shape)
        return (solution + solution.swapaxes(-2, -3)) / 2

    cov = solve(shock_cov[..., :1])
    if not slopes.size:
        return cov
    carried = cov[..., 0] if continuous else cov[..., 0] @ matrix.mT
    moved = np.einsum("...ikp,...kj->...ijp", slopes, carried)
    gradient = solve(shock_cov[..., 1:] + moved + moved.swapaxes(-2, -3))
    return np.concatenate([cov, gradient], axis=-1)
