"""The preliminary estimators, from the increments of X over whole units of time."""

from collections.abc import Callable

import numpy as np

from hiddenstate.core.arrays import Array, Value, as_positive
from hiddenstate.core.problem import Problem
from hiddenstate.ergodic_ou.law import integral_variance, mean_decay

_BISECTIONS = 60


def steps_per_unit(step: float) -> int:
    count = round(1 / as_positive("step", step))
    if count < 1 or abs(count * step - 1) > 1e-9:
        raise ValueError(f"a unit of time must be a whole number of steps, but step is {step:g}")
    return count


def moment_statistics(increments: Array, step: float, mean: float = 0.0) -> Array:
    """S_K of §2 and R_K of §6.1, on the last axis."""
    count = steps_per_unit(step)
    units = increments.shape[-1] // count
    if units < 2:
        raise ValueError("the series is too short: the moments need 2 units of time")
    whole = increments[..., : units * count].reshape(*increments.shape[:-1], units, count)
    unit = whole @ np.ones(count) if count > 1 else whole[..., 0]
    if mean:
        unit = unit - mean
    products = [
        np.vecdot(unit, unit) / units,
        np.vecdot(unit[..., 1:], unit[..., :-1]) / (units - 1),
    ]
    if np.isnan(products[0]).any():
        raise ValueError("the paper's estimators need a series without gaps; use fit()")
    return np.stack(products, axis=-1)


def _lag_one(rate: Value) -> Value:
    """Ξ ÷ a²b²."""
    return mean_decay(rate) ** 2 / (2 * rate)


def _lag_zero(rate: Value) -> Value:
    """(Φ − σ²) ÷ a²b²."""
    return integral_variance(rate) + _lag_one(rate)


def solve_moments(statistics: Array, problem: Problem) -> Array:
    """§2, §4, §5 (corrected) and §6.1, each estimate kept in its interval."""
    if others := set(problem.names) - {"rate", "state_sd", "gain"}:
        raise ValueError(
            f"the paper's estimators need {', '.join(sorted(others))} known; use fit()"
        )
    values: dict[str, Value] = dict(problem.known)
    signal, lagged = statistics[..., 0] - values["noise_var"], statistics[..., 1]
    scale = next((name for name in ("gain", "state_sd") if name in problem.unknown), None)
    if "rate" in problem.unknown:

        def too_low(rate: Array) -> Array:
            if scale:
                return _lag_one(rate) * signal > _lag_zero(rate) * lagged
            return (values["gain"] * values["state_sd"]) ** 2 * _lag_zero(rate) > signal

        values["rate"] = _bisect(too_low, *problem.unknown["rate"], signal.shape)
    if scale:
        other = abs(values["state_sd" if scale == "gain" else "gain"])
        size = np.sqrt(np.maximum(signal, 0) / _lag_zero(values["rate"])) / other
        values[scale] = np.sign(problem.unknown[scale][1]) * size
    return problem.clip(np.stack([values[name] for name in problem.names], axis=-1))


def _bisect(
    too_low: Callable[[Array], Array], low: Value, high: Value, shape: tuple[int, ...]
) -> Array:
    """With no root inside, this ends at the nearer bound, as the paper's definition does."""
    low, high = np.full(shape, low), np.full(shape, high)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = np.where(too_low(middle), (middle, high), (low, middle))
    return (low + high) / 2
