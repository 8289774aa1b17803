"""The law of the model over each step of a grid, by Gauss collocation."""

import numpy as np
from numpy.polynomial import legendre

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.functions import Coefficient, derivative, evaluate
from hiddenstate.core.kalman.system import Law

_POINTS, _RULE = legendre.leggauss(4)
_NODES, _WEIGHTS = (_POINTS + 1) / 2, _RULE / 2
# Takes a function's values at the nodes to its integrals from 0 to each node.
_RUNNING = (
    legendre.legval(
        _POINTS, legendre.legint(np.linalg.inv(legendre.legvander(_POINTS, 3)), lbnd=-1)
    )
    / 2
)


class StepLaw:
    """Exact for coefficients that a cubic follows over each step."""

    def __init__(
        self,
        times: Array,
        drift: Coefficient,
        gain: Coefficient,
        noise_sd: Coefficient,
        state_sd: Coefficient,
        epsilon: float,
    ) -> None:
        self._steps = np.diff(times)
        self._nodes = times[:-1, None] + self._steps[:, None] * _NODES
        self._drift = drift
        self._gain = evaluate("gain", gain, self._nodes)
        noise = evaluate("noise_sd", noise_sd, self._nodes)
        for name, values in (("gain", self._gain), ("noise_sd", noise)):
            if values.min() <= 0 <= values.max():
                raise ValueError(f"{name} must stay away from 0 (the paper's condition A*)")
        self._noise_var = self._integral((epsilon * noise) ** 2)
        self._state_var = (epsilon * evaluate("state_sd", state_sd, self._nodes)) ** 2

    def __call__(self, start: Value, theta: Value, start_var: Value = 0.0) -> Law:
        """`theta` may differ from step to step, along its last axis."""
        transition, growth, seen = self._flow(theta)
        loading = self._integral(seen)
        # What a shock at each node adds, by the end of the step, to Y and to X.
        to_state = transition[..., None] / growth
        to_observation = (loading[..., None] - self._running(seen)) / growth
        return Law(
            transition=transition,
            loading=loading,
            state_var=self._integral(self._state_var * to_state**2),
            covariance=self._integral(self._state_var * to_state * to_observation),
            noise_var=self._integral(self._state_var * to_observation**2) + self._noise_var,
            offset=0.0,
            start_mean=start,
            start_var=start_var,
        )

    def mean_increments(self, theta: Value) -> Value:
        """The increments of X without noise, from Y(0) = 1."""
        transition, _, seen = self._flow(theta)
        return np.cumprod(transition, axis=-1) / transition * self._integral(seen)

    def _flow(self, theta: Value) -> tuple[Value, Value, Value]:
        def drift(value: Value) -> Array:
            return evaluate("drift", self._drift, np.asarray(value)[..., None], self._nodes)

        real = np.real(theta)
        rate: Value = drift(real)
        if np.iscomplexobj(theta):
            # A user's function need not take complex numbers, so its part of the step is made here.
            scale = np.maximum(np.abs(real), 0.1)
            slope = derivative(lambda shift: drift(real + shift * scale), 0.0)
            rate = rate + 1j * (np.imag(theta) / scale)[..., None] * slope
        growth = np.exp(self._running(rate))
        return np.exp(self._integral(rate)), growth, self._gain * growth

    def _integral(self, values: Value) -> Value:
        return _apply(values, _WEIGHTS) * self._steps

    def _running(self, values: Value) -> Value:
        return _apply(values, _RUNNING) * self._steps[:, None]


def _apply(values: Value, rule: Array) -> Value:
    """One large product is several times faster than one for each path."""
    return (values.reshape(-1, len(rule)) @ rule).reshape(*values.shape[:-1], *rule.shape[1:])
