"""Grids of states for levels, where the state is a Brownian motion in some coordinate."""

import math
from collections.abc import Callable

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.grid.readings import Readings
from hiddenstate.core.grid.results import Posterior

MAX_NODES = 3000
_MAX_LOWERINGS = 4


def _spacing(move: float, noise: Value) -> Value:
    """For a state that moves by `move` between readings with this noise, both as sds."""
    predicted = np.sqrt(move**2 / 2 + move * np.sqrt(move**2 / 4 + noise**2))
    return np.minimum(predicted / 5, np.maximum(noise / 0.7, move / 10))


def at_its_own_scale(
    on_nodes: Callable[..., Posterior],
    nodes_for: Callable[[float], Array],
    theta: tuple[float, float],
) -> Posterior:
    """The nodes must suit the volatility θ, which is the unknown: lower it until they agree."""
    low, high = theta
    volatility = high / 2
    posterior = on_nodes(nodes=nodes_for(volatility))
    for _ in range(_MAX_LOWERINGS):
        # A large θ is slow on close nodes, so what is ruled out goes. Nodes meant for a
        # volatility cannot rule out one that is several times smaller.
        held = posterior.thetas[posterior.probabilities > 1e-9][-1]
        high = min(max(1.3 * held, volatility / 3), high)
        if (lower := max(posterior.mean, high / 8)) > volatility / 1.3:
            break
        volatility = lower
        posterior = on_nodes(nodes=nodes_for(volatility), theta=(low, high))
    return posterior


def log_nodes(
    readings: Readings, gain: float, noise: float, volatility: float, drift: float
) -> Array:
    """For log X in Example 2, whose drift and volatility are about these."""
    unit, longest = noise / abs(gain), np.diff(readings.times).max()
    reach = min(4 * volatility * math.sqrt(longest) + max(drift, 0) * longest, 10)
    top = math.log(max(np.nanmax(readings.values / gain) + 6 * unit, 4)) + reach
    logs = np.linspace(math.log(min(unit, 1)) - 40, top, 20_000)
    gaps = _spacing(volatility * math.sqrt(readings.typical_step), unit / np.exp(logs))
    # Any wider, and the chain would need extra noise to follow the drift.
    gaps = np.minimum(gaps, volatility**2 / max(abs(drift), 1e-12))
    gaps = np.minimum(gaps, np.where(logs > -3, 0.1, 0.5))
    count = np.cumsum(1 / gaps) * (logs[1] - logs[0])
    return np.interp(np.linspace(count[0], count[-1], _limited(np.ptp(count))), count, logs)


def angle_nodes(readings: Readings, unit: float, volatility: float) -> Array:
    """For arcsin X in Example 3. `unit` is the noise ÷ the gain."""
    gap = _spacing(volatility * math.sqrt(readings.typical_step), unit)
    return np.linspace(-math.pi / 2, math.pi / 2, _limited(math.pi / gap))


def _limited(count: float) -> int:
    return int(np.clip(count, 40, MAX_NODES))
