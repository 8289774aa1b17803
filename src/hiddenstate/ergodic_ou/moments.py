"""The preliminary estimators, from the increments of X over whole units of time."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from hiddenstate.core.arrays import Array, Value, as_positive
from hiddenstate.core.problem import Problem
from hiddenstate.ergodic_ou.law import integral_variance, mean_decay

# From a table this fine, Newton's method reaches rounding in these few steps.
_NODES, _NEWTON_STEPS = 1025, 2
_COMPLEX_STEP = 1e-30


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


def _moment_ratio(rate: Value) -> Value:
    """φ of §6.1."""
    return _lag_zero(rate) / _lag_one(rate)


def solve_moments(statistics: Array, problem: Problem) -> Array:
    """§2, §4, §5 (corrected) and §6.1, each estimate kept in its interval."""
    if others := set(problem.names) - {"rate", "state_sd", "gain"}:
        raise ValueError(
            f"the paper's estimators need {', '.join(sorted(others))} known; use fit()"
        )
    values: dict[str, Value] = dict(problem.known)
    signal, lagged = statistics[..., 0] - values["noise_var"], statistics[..., 1]
    scale = next((name for name in ("gain", "state_sd") if name in problem.unknown), None)
    if "rate" in problem.unknown and scale:
        # A lagged product that is not positive calls for the fastest rate.
        ratio = np.divide(signal, lagged, out=np.where(signal > 0, np.inf, 0), where=lagged > 0)
        values["rate"] = _invert(_moment_ratio, ratio, *problem.unknown["rate"])
    elif "rate" in problem.unknown:
        level = signal / (values["gain"] * values["state_sd"]) ** 2
        values["rate"] = _invert(_lag_zero, level, *problem.unknown["rate"])
    if scale:
        other = abs(values["state_sd" if scale == "gain" else "gain"])
        size = np.sqrt(np.maximum(signal, 0) / _lag_zero(values["rate"])) / other
        values[scale] = np.sign(problem.unknown[scale][1]) * size
    return problem.clip(np.stack([values[name] for name in problem.names], axis=-1))


@lru_cache(maxsize=32)
def _tabulated(monotone: Callable[[Value], Value], low: float, high: float) -> tuple[Array, Array]:
    """Its values in rising order, and where it takes them."""
    nodes = np.geomspace(low, high, _NODES)
    table = monotone(nodes)
    order = np.argsort(table)
    return table[order], nodes[order]


def _invert(monotone: Callable[[Value], Value], target: Array, low: float, high: float) -> Array:
    """With no root inside, this gives the nearer bound, as the paper's definition does."""
    table, nodes = _tabulated(monotone, low, high)
    root = np.interp(target, table, nodes)
    reachable = np.clip(target, table[0], table[-1])
    for _ in range(_NEWTON_STEPS):
        value = monotone(root * (1 + 1j * _COMPLEX_STEP))
        newton = root * (1 - (value.real - reachable) * _COMPLEX_STEP / value.imag)
        root = np.where(target == reachable, np.clip(newton, low, high), root)
    return root
