"""The model class (1), and the example of §IV."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from hiddenstate.core.arrays import Array, Value, as_count, as_number, as_positive, as_series
from hiddenstate.core.functions import Coefficient, evaluate
from hiddenstate.core.grid.diffusion import Diffusion
from hiddenstate.core.grid.filter import chain_rates
from hiddenstate.core.grid.posterior import posterior
from hiddenstate.core.grid.readings import Observed, as_readings
from hiddenstate.core.grid.results import Posterior
from hiddenstate.core.kalman.simulation import Path
from hiddenstate.core.problem import as_interval
from hiddenstate.mean_reversion.invariant import Invariant, invariant_law
from hiddenstate.mean_reversion.recursions import simulate_states

# The grid of states reaches to where the invariant density has fallen by this many factors of e.
_GRID_DEPTH = 12.0
# A step of the simulation spans at most this share of the time that X takes to revert.
_STEP_SHARE = 0.04


@dataclass(frozen=True)
class MeanReversion:
    """dX = (α + μ(X)) f(X, θ) dt + g(X) dW and dY = X dt + dV, with X from its invariant law.

    `mu(x)`, `f(x, θ)` and `g(x)` are numbers or Python functions. With `mu=0` this is eq. (4).
    """

    alpha: float
    mu: Coefficient
    f: Coefficient
    g: Coefficient

    def __post_init__(self) -> None:
        as_number("alpha", self.alpha)

    def drift(self, x: Value, theta: Value) -> Array:
        """(α + μ(x)) f(x, θ). At 0, where the example's μ has a pole, it is the limit."""
        x = np.where(np.abs(x) < 1e-12, 1e-12, x)
        return (self.alpha + evaluate("mu", self.mu, x)) * evaluate("f", self.f, x, theta)

    def invariant(self, theta: float) -> Invariant:
        """The invariant law on a fine grid, or an error that says why the model is not ergodic."""
        theta = as_number("theta", theta)
        try:
            return invariant_law(lambda x: self.drift(x, theta), lambda x: evaluate("g", self.g, x))
        except ValueError as error:
            raise ValueError(f"at theta = {theta:g}, {error}") from None

    def _neighbour_covariance(self, theta: float, span: float) -> float:
        """Of the averages of X over two spans in a row.

        It comes from the eigenfunctions of the grid's chain, which is reversible.
        """
        diffusion, nodes = on_grid(self, [theta], resolution=4)
        up, down, leaving = (
            rate[:, 0] for rate in chain_rates(diffusion, nodes, np.array([theta]), 0.0)
        )
        up, down = np.maximum(up[:-1], 1e-12), np.maximum(down[1:], 1e-12)
        log_mass = np.r_[0, np.cumsum(np.log(up / down))]
        mass = np.exp(log_mass - log_mass.max())
        mass /= mass.sum()
        rates, vectors = np.linalg.eigh(np.diag(-leaving) + np.diag(np.sqrt(up * down), -1))
        loadings = (np.sqrt(mass) * (nodes - mass @ nodes)) @ vectors
        return float(np.sum((loadings * exprel(rates * span)) ** 2))

    def simulate(
        self, steps: int, step: float, theta: float, rng: np.random.Generator | int | None = None
    ) -> Path:
        """The cumulative Y and X, at the times 0, step, …, steps × step."""
        law = self.invariant(theta)
        rng = np.random.default_rng(rng)
        step = as_positive("step", step)
        x = np.empty(as_count("steps", steps) + 1)
        x[0] = np.interp(rng.random(), np.cumsum(law.probabilities) - law.probabilities / 2, law.x)
        table = np.column_stack([self.drift(law.x, theta), evaluate("g", self.g, law.x)])
        substeps = math.ceil(step * reversion_rate(self, law) / _STEP_SHARE)
        simulate_states(table, *table_axis(law), step, substeps, rng, x)
        return Path(
            np.r_[0, np.cumsum(x[1:] * step + math.sqrt(step) * rng.standard_normal(len(x) - 1))], x
        )

    def posterior(
        self,
        y: ArrayLike,
        times: ArrayLike,
        *,
        theta: tuple[float, float],
        cells: int = 60,
        gain: float = 1.0,
        noise: float = 1.0,
        observed: Observed = "cumulative",
    ) -> Posterior:
        """The exact posterior under a uniform prior, for dY = gain·X dt + noise·dV at any times.

        With `observed="level"`, `y` holds readings of gain·X + noise·N(0, 1) instead.
        """
        y, (low, high) = as_series(y), as_interval("theta", theta)
        if as_number("gain", gain) == 0:
            raise ValueError("gain cannot be 0: the observations would not see the state")
        # The very ends of the range may not be ergodic, and no cell is centred there.
        thetas = low + (high - low) * np.array([1 / 40, 1 / 2, 39 / 40])
        noise = intensity = as_positive("noise", noise)
        if observed == "level":
            step = as_readings(y, times, observed).typical_step
            law = self.invariant(thetas[1])
            rate = reversion_rate(self, law)
            step = min(step, 1 / (2 * rate))
            move = math.sqrt(2 * rate * law.variance * step)
            # The cumulative noise that tells as much. A sharper reading needs no finer a grid.
            intensity = max(noise, abs(gain) * move / 12) * math.sqrt(step)
        model, nodes = on_grid(self, thetas.tolist(), gain=gain, noise=intensity)
        model = replace(model, noise=noise)
        return posterior(model, y, times, theta=theta, nodes=nodes, cells=cells, observed=observed)


def example(alpha: float = -1.0, epsilon: float = 1.0) -> MeanReversion:
    """§IV: μ = ε/x, f = θx/√(1 + x²) and g = ε. It is ergodic only where αθ < 0."""
    epsilon = as_positive("epsilon", epsilon)
    return MeanReversion(
        alpha, lambda x: epsilon / x, lambda x, theta: theta * x / np.sqrt(1 + x**2), epsilon
    )


def table_axis(law: Invariant) -> tuple[float, float]:
    """The first x of a table on the law's grid, and its rows per unit of x."""
    return law.x[0], (len(law.x) - 1) / (law.x[-1] - law.x[0])


def reversion_rate(model: MeanReversion, law: Invariant) -> float:
    """That of the linear model with the same variance and the same mean g²."""
    return law.expect(evaluate("g", model.g, law.x) ** 2) / (2 * law.variance)


def on_grid(
    model: MeanReversion,
    thetas: Sequence[float],
    resolution: float = 4.0,
    gain: float = 1.0,
    noise: float = 1.0,
) -> tuple[Diffusion, Array]:
    """The model for the grid filter, and nodes that serve all of `thetas`.

    There are `resolution` nodes to a standard deviation of the filter, and fewer in the tails.
    """
    laws, precision = [model.invariant(theta) for theta in thetas], (gain / noise) ** 2
    x = np.unique(np.concatenate([law.x[law.log_density > -_GRID_DEPTH] for law in laws]))
    density = np.zeros_like(x)
    for theta, law in zip(thetas, laws, strict=True):
        rate = reversion_rate(model, law)
        depth = -np.interp(x, law.x, law.log_density, -np.inf, -np.inf)
        variance = (
            2
            * rate
            * law.variance
            / (math.sqrt(rate**2 + 2 * precision * rate * law.variance) + rate)
        )
        density = np.maximum(
            density, resolution / np.sqrt(variance * (1 + np.minimum(depth, 1e3) / 2))
        )
        # Wider than this, the chain would need extra noise to follow the drift.
        following = 1.2 * np.abs(model.drift(x, theta)) / evaluate("g", model.g, x) ** 2
        density = np.maximum(density, np.where(depth < _GRID_DEPTH, following, 0))
    count = np.r_[0, np.cumsum(np.diff(x) * density[1:])]
    nodes = np.interp(np.linspace(0, count[-1], max(round(count[-1]), 8)), count, x)

    def initial(states: Array, theta: Array) -> Array:
        g = evaluate("g", model.g, states)
        slope = 2 * model.drift(states, theta) / g**2
        pieces = (slope[1:] + slope[:-1]) / 2 * np.diff(states, axis=0)
        pull = np.cumulative_sum(pieces, axis=0, include_initial=True)
        return np.exp(pull - pull.max(axis=0)) / g**2

    diffusion = Diffusion(
        lambda t, x, theta: model.drift(x, theta),
        lambda t, x, theta: evaluate("g", model.g, x),
        lambda x: gain * x,
        initial,
        noise,
        autonomous=True,
    )
    return diffusion, nodes
