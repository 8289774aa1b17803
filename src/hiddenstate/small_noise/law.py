"""The law of the model over each step of a grid, by Gauss collocation."""

from collections.abc import Sequence

import numpy as np
from numba import njit
from numpy.polynomial import legendre

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.functions import Coefficient, derivative, evaluate
from hiddenstate.core.kalman.system import LinearSystem

_ORDER = 4
_POINTS, _RULE = legendre.leggauss(_ORDER)
_NODES, _WEIGHTS = (_POINTS + 1) / 2, _RULE / 2
_INTERPOLANT = np.linalg.inv(legendre.legvander(_POINTS, _ORDER - 1))
# These take a function's values at the nodes to its integrals up to each node, and on from it.
_RUNNING = legendre.legval(_POINTS, legendre.legint(_INTERPOLANT, lbnd=-1)) / 2
_REMAINING = _WEIGHTS[:, None] - _RUNNING
_TO_NODES_AND_END = np.column_stack([_RUNNING, _WEIGHTS])


class StepLaw:
    """Exact for coefficients that a cubic follows over each step.

    The last axis of `theta` is the step, of length 1 where θ is constant. The others are a batch.
    """

    def __init__(
        self,
        times: Array,
        drift: Coefficient,
        gain: Coefficient,
        noise_sd: Coefficient,
        state_sd: Coefficient,
        epsilon: float,
    ) -> None:
        steps = np.diff(times)[:, None]
        self._nodes = times[:-1, None] + steps * _NODES
        self._drift, self._steps = drift, np.repeat(steps, _ORDER + 1, axis=1)
        gains = evaluate("gain", gain, self._nodes)
        noise = evaluate("noise_sd", noise_sd, self._nodes)
        for name, values in (("gain", gains), ("noise_sd", noise)):
            if values.min() <= 0 <= values.max():
                raise ValueError(f"{name} must stay away from 0 (the paper's condition A*)")
        shocks = evaluate("state_sd", state_sd, self._nodes)
        self._gain = gains * steps
        self._state_var = (epsilon * shocks) ** 2 * steps * _WEIGHTS
        self.noise_var = ((epsilon * noise) ** 2 * steps) @ _WEIGHTS

    def system(
        self, theta: Value, start: Value = 0.0, start_var: Value = 0.0, names: Sequence[str] = ()
    ) -> LinearSystem:
        """With derivatives in `names`, which are "start" or "theta"."""
        growth = np.exp(self._integrals(self._rate(theta)))
        row = names.index("theta") + 1 if "theta" in names else 0
        slopes = self._integrals(self._slope(theta)) if row else growth
        own = growth.shape[:-2]
        batch = np.broadcast_shapes(own, np.shape(start), np.shape(start_var))
        coefficients = np.zeros((*own, len(self._steps), 1 + len(names), 6))
        by_path = (values.reshape(-1, *self._steps.shape) for values in (growth, slopes))
        out = coefficients.reshape(-1, *coefficients.shape[-3:])
        _collocate(*by_path, self._gain, self._state_var, self.noise_var, row, out)
        if batch != own:
            coefficients = np.broadcast_to(coefficients, (*batch, *out.shape[1:])).copy()
        first = np.zeros((*batch, 1 + len(names), 2))
        first[..., 0, 0], first[..., 0, 1] = start, start_var
        if "start" in names:
            first[..., names.index("start") + 1, 0] = 1.0
        return LinearSystem(coefficients, first)

    def _rate(self, theta: Value) -> Array:
        return evaluate("drift", self._drift, np.atleast_1d(theta)[..., None], self._nodes)

    def _slope(self, theta: Value) -> Array:
        """By differences, since a user's function need not take complex numbers."""
        theta = np.atleast_1d(theta)
        scale = np.maximum(np.abs(theta), 0.1)
        return derivative(lambda shift: self._rate(theta + shift * scale), 0.0) / scale[..., None]

    def _integrals(self, values: Array) -> Array:
        """Up to each node and over the whole step. One large product is faster than many."""
        integrals = values.reshape(-1, _ORDER) @ _TO_NODES_AND_END
        return integrals.reshape(*values.shape[:-1], _ORDER + 1) * self._steps


def mean_increments(system: LinearSystem) -> Array:
    """The increments of X without noise."""
    transition, loading = (system.coefficients[..., 0, field] for field in (0, 1))
    growth = np.cumulative_prod(transition[..., :-1], axis=-1, include_initial=True)
    return system.start[..., 0, :1] * growth * loading


def mean_increments_slope(system: LinearSystem) -> Array:
    """The derivative of their logarithm in θ, for a system differentiated in θ alone."""
    relative = system.coefficients[..., 1, :2] / system.coefficients[..., 0, :2]
    growth = np.cumulative_sum(relative[..., :-1, 0], axis=-1, include_initial=True)
    return growth + relative[..., 1]


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})
def _collocate(
    growth: Array,
    slopes: Array,
    gain: Array,
    shocks: Array,
    noise_var: Array,
    row: int,
    out: Array,
) -> None:
    """Fill in the fields of Law, and in `row` their derivatives, marked d_, unless it is 0.

    `growth` is Y without noise at the nodes and at the end of a step, from 1 at its start, and
    `slopes` is the derivative of its logarithm.
    """
    for path in range(len(out)):
        for k in range(len(gain)):
            transition, d_log_transition = growth[path, k, _ORDER], slopes[path, k, _ORDER]
            loading = state_var = covariance = seen_var = 0.0
            d_loading = d_state_var = d_covariance = d_seen_var = 0.0
            for i in range(_ORDER):
                rest = d_rest = 0.0
                for j in range(_ORDER):
                    seen = gain[k, j] * growth[path, k, j] * _REMAINING[j, i]
                    rest += seen
                    d_rest += seen * slopes[path, k, j]
                seen, slope = _WEIGHTS[i] * gain[k, i] * growth[path, k, i], slopes[path, k, i]
                loading += seen
                d_loading += seen * slope
                # What a shock at this node adds, by the end of the step, to Y and to X.
                back, shock = 1 / growth[path, k, i], shocks[k, i]
                to_y, to_x = transition * back, rest * back
                d_to_y, d_to_x = to_y * (d_log_transition - slope), d_rest * back - to_x * slope
                state_var += shock * to_y * to_y
                covariance += shock * to_y * to_x
                seen_var += shock * to_x * to_x
                d_state_var += 2 * shock * to_y * d_to_y
                d_covariance += shock * (d_to_y * to_x + to_y * d_to_x)
                d_seen_var += 2 * shock * to_x * d_to_x
            if row:
                out[path, k, row, 0] = transition * d_log_transition
                out[path, k, row, 1], out[path, k, row, 2] = d_loading, d_state_var
                out[path, k, row, 3], out[path, k, row, 4] = d_covariance, d_seen_var
            out[path, k, 0, 0], out[path, k, 0, 1] = transition, loading
            out[path, k, 0, 2], out[path, k, 0, 3] = state_var, covariance
            out[path, k, 0, 4] = seen_var + noise_var[k]
