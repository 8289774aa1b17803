"""Where the paper's filter and estimator really go, from stationary laws. Nothing is simulated."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.sparse.linalg import spsolve

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.mean_reversion import printed
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Example

_LINE = np.sinh(np.linspace(-7, 7, 20_001)) / 4
_STATE_NODES, _FILTER_NODES = 70, 130


class Stationary(NamedTuple):
    """Long-run averages for the paper's filter."""

    rates: Array  # of the two sums in `printed.sums`, per unit of time
    error: float  # E(X − X̂)²
    bias: float  # E(X − X̂)


def _expect(log_density: Array, values: Value) -> float:
    weights = np.exp(log_density - log_density.max()) * np.gradient(_LINE)
    return float(np.sum(weights * values) / weights.sum())


def drift(p: Example, equation: int, x: Array) -> Array:
    """Of (1) or of (4)."""
    return p.theta * (p.alpha * x + (p.epsilon if equation == 1 else 0)) / np.sqrt(1 + x**2)


@cache
def mean_from_zero(p: Example, equation: int, time: float) -> float:
    """E X at `time`, from the backward equation."""
    reach = (abs(p.alpha) + p.epsilon) * p.theta * time + 6 * p.epsilon * np.sqrt(time)
    x = np.linspace(-reach, reach, 121)
    generator = _generator(x, drift(p, equation, x), p.epsilon).toarray()
    return float(expm(time * generator)[len(x) // 2] @ x)


def state_log_density(p: Example, equation: int, x: Array = _LINE) -> Array:
    """The invariant density of (1) or of (4), in closed form."""
    shift = p.epsilon * np.arcsinh(x) if equation == 1 else 0.0
    return 2 * p.theta / p.epsilon**2 * (p.alpha * np.sqrt(1 + x**2) + shift)


def state_moment(p: Example, equation: int, power: int) -> float:
    return _expect(state_log_density(p, equation), _LINE**power)


def state_average(p: Example, function: Callable[[Array], Array]) -> float:
    """Of a function of φ(X₀), under (4)."""
    return _expect(state_log_density(p, 4), function(printed.shape(_LINE)))


def filter_average(
    p: Example, function: Callable[[Array], Array], factor: float = LIPSCHITZ[AS_PRINTED]
) -> float:
    """Of a function of φ(Z), where Z has the invariant law of (16)."""
    gain = printed.steady_gain(p, p.theta, factor)
    log_density = 2 * p.alpha * p.theta * np.sqrt(1 + _LINE**2) / gain**2
    return _expect(log_density, function(printed.shape(_LINE)))


@cache
def drawn_rates(p: Example, factor: float) -> Array:
    """The two sums per unit of time on paths of (16)."""
    return filter_average(p, np.square, factor) * np.array([p.alpha * p.theta, 1])


def contrast_curvature(p: Example) -> float:
    """Of the limit (41) over E φ², at the true θ, by Cauchy's integral on a small circle."""
    offsets = 0.1 * p.theta * np.exp(2j * np.pi * np.arange(32) / 32)
    theta = p.theta + offsets
    heights = theta * (p.theta - theta / 2) / printed.steady_gain(p, theta) ** 2
    return float(2 * (heights / offsets**2).mean().real)


def solved_gain(lipschitz: float, alpha: float, m: float, t: Array) -> Array:
    """Eq. (10) from 0, solved numerically."""

    def flow(_: float, gamma: Array) -> Array:
        return 2 * lipschitz * alpha * gamma - gamma**2 + m

    return solve_ivp(flow, (0, t[-1]), [0.0], "DOP853", t, rtol=1e-12, atol=1e-14).y[0]


@cache
def stationary(p: Example, equation: int, trial: float, factor: float) -> Stationary:
    """The joint law of X and of X̂ filtered at `trial`, from their Fokker-Planck equation."""
    gamma = printed.steady_gain(p, trial, factor)
    log_density = state_log_density(p, equation)
    held = _LINE[log_density > log_density.max() - 11]
    x = _stretched(held[0], held[-1], _LINE[log_density.argmax()], 2.0, _STATE_NODES)[:, None]
    # X̂ stays near where its drift vanishes, given the most extreme X.
    rest = np.interp(held[[0, -1]], _LINE - p.alpha * trial * printed.shape(_LINE) / gamma, _LINE)
    reach = 4 * gamma / np.sqrt(gamma - p.alpha * trial / 2)
    z = _stretched(rest[0] - reach, rest[1] + reach, 0.0, reach / 2, _FILTER_NODES)[None]
    pull = p.alpha * trial * printed.shape(z) + gamma * (x - z)
    generator = sparse.kron(
        _generator(x[:, 0], drift(p, equation, x[:, 0]), p.epsilon), sparse.eye(z.size)
    )
    generator += sparse.block_diag([_generator(z[0], row, gamma) for row in pull])
    # One step of inverse iteration, at a shift far below the slowest rate.
    shifted = 1e-9 * sparse.eye(pull.size) - generator.T
    mass = spsolve(shifted.tocsc(), np.ones(pull.size)).reshape(pull.shape)
    mass /= mass.sum()
    phi = printed.shape(z)
    rates = np.array([(mass * phi * pull).sum(), (mass * phi**2).sum()])
    return Stationary(rates, (mass * (x - z) ** 2).sum(), (mass * (x - z)).sum())


def _stretched(low: float, high: float, centre: float, scale: float, count: int) -> Array:
    ends = np.arcsinh((np.array([low, high]) - centre) / scale)
    return centre + scale * np.sinh(np.linspace(ends[0], ends[1], count))


def _generator(nodes: Array, speed: Array, noise: float) -> sparse.dia_matrix:
    """Central differences, with reflecting ends."""
    gaps = np.diff(nodes)
    below, above = np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]]
    up = np.maximum(noise**2 + speed * below, 0) / (above * (above + below))
    down = np.maximum(noise**2 - speed * above, 0) / (below * (above + below))
    up[-1] = down[0] = 0
    return sparse.diags([down[1:], -up - down, up[:-1]], [-1, 0, 1])
