"""A hidden state with two components, for which the library's scalar filter does not serve.

    dY = θ R Y dt + ε b dV,    dX = f Y₁ dt + ε σ dW,    R = [[0, 1], [−1, 0]].

Arrays have the replicate last here, so that the small matrices are worked on for all at once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg import expm

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.small_noise.settings import Oscillator

ROTATION = np.array([[0.0, 1.0], [-1.0, 0.0]])
_DEGREE = 12
_COMPLEX_STEP = 1e-30


class Filter(NamedTuple):
    """The first column of `means` is m. Any others are its derivatives in the start."""

    means: Value
    variance: Value  # over ε²


class Model:
    def __init__(self, design: Oscillator, steps_per_unit: int) -> None:
        self.design, self.step = design, 1 / steps_per_unit
        times = design.learning, design.restart, design.end
        self.learning, self.restart, self.steps = (round(t * steps_per_unit) for t in times)
        # The law is an entire function of θ, so a short series gives it to the last digit.
        self._centre, self._radius = (
            np.mean(design.theta_interval),
            np.ptp(design.theta_interval) / 2,
        )
        nodes = chebyshev.chebpts1(_DEGREE + 1)
        laws = [np.hstack(self.exact_law(self._centre + self._radius * node)) for node in nodes]
        self._series = chebyshev.chebfit(nodes, np.reshape(laws, (len(nodes), -1)), _DEGREE).T

    def exact_law(self, theta: float) -> tuple[Array, Array]:
        """The mean of (Y, ΔX) after a step as a map of Y, and its variance over ε² (Van Loan)."""
        design, drift = self.design, np.zeros((3, 3))
        drift[:2, :2], drift[2, 0] = theta * ROTATION, design.gain
        noise = np.diag([design.state_sd, design.state_sd, design.noise_sd]) ** 2
        blocks = expm(self.step * np.block([[-drift, noise], [np.zeros((3, 3)), drift.T]]))
        transition = blocks[3:, 3:].T
        return transition[:, :2], transition @ blocks[:3, 3:]

    def law(self, theta: Value) -> tuple[Value, Value]:
        """The same for each replicate's θ."""
        basis = chebyshev.chebvander((theta - self._centre) / self._radius, _DEGREE)
        both = (self._series @ basis.T).reshape(3, 5, -1)
        return both[:, :2], both[:, 2:]

    def simulate(self, epsilon: float, streams: Sequence[np.random.Generator]) -> Array:
        """The increments of X, by step and replicate."""
        transition, variance = self.exact_law(self.design.theta)
        draws = np.stack([rng.standard_normal((self.steps, 3)) for rng in streams], axis=-1)
        path = epsilon * np.linalg.cholesky(variance) @ draws
        state = np.array(self.design.start)[:, None]
        for step in path:
            step += transition @ state
            state = step[:2]
        return path[:, 2]

    def preliminary(self, increments: Array) -> Array:
        """(Y₁(0), Y₂(0), θ) from three equal blocks of the learning interval, at rate ε.

        Without noise their increments follow a sinusoid, so u₁ + u₃ = 2 u₂ cos θw, for width w.
        """
        length = self.learning // 3
        first, second, third = increments[: 3 * length].reshape(3, length, -1).sum(axis=1)
        width, cosine = length * self.step, np.clip((first + third) / (2 * second), -1, 1)
        theta = self.clip(np.arccos(cosine) / width)
        angles = np.multiply.outer(theta, [width, 2 * width])
        seen = np.stack([np.sin(angles), 1 - np.cos(angles)], axis=-1)
        reached = np.stack([first, first + second], axis=-1) * theta[:, None] / self.design.gain
        return np.vstack([np.linalg.solve(seen, reached[..., None])[..., 0].T, theta])

    def clip(self, theta: Array) -> Array:
        return np.clip(theta, self.design.theta_interval[0], self.design.theta_interval[1])

    def one_step(self, increments: Array, preliminary: Array) -> Array:
        """(20) with the empirical information, by step from the restart on."""
        count = increments.shape[-1]
        law = self.law(preliminary[2] + 1j * _COMPLEX_STEP)
        means = np.concatenate(
            [preliminary[:2, None], np.eye(2)[..., None] * np.ones(count)], axis=1
        )
        state = Filter(means + 0j, np.zeros((2, 2, count), complex))
        score, information, estimates = np.zeros((3, count)), np.zeros((3, 3, count)), []
        for k, increment in enumerate(increments):
            state, prediction, spread = _advance(state, law, increment)
            if k >= self.learning:
                gradient = np.vstack([prediction[1:].real, prediction[0].imag / _COMPLEX_STEP])
                weights = gradient / spread.real
                score += weights * (increment - prediction[0].real)
                information += weights[:, None] * gradient
            if k + 1 >= self.restart:
                move = np.linalg.solve(information.T, score.T[..., None])[..., 0]
                estimates.append(preliminary + move.T)
        return np.array(estimates)

    def filter(self, increments: Array, estimates: Array) -> Array:
        """m at the end, by (24)-(27): at the first estimate, and after the restart the latest."""
        theta = self.clip(estimates[:, 2])
        law = self.law(theta[0])
        state = Filter(estimates[0, :2, None], np.zeros((2, 2, theta.shape[1])))
        for k, increment in enumerate(increments, start=-self.restart):
            if k >= 0:
                law = self.law((theta[k] + theta[k + 1]) / 2)
            state, _, _ = _advance(state, law, increment)
        return state.means[:, 0]


def _advance(
    state: Filter, law: tuple[Value, Value], increment: Array
) -> tuple[Filter, Value, Value]:
    """One Kalman step, with the increment's predictions and its variance."""
    transition, noise = law
    predicted = np.einsum("ij...,jk...->ik...", transition, state.means)
    carried = np.einsum("ij...,jk...->ik...", transition, state.variance)
    joint = np.einsum("ik...,lk...->il...", carried, transition) + noise
    gain = joint[:2, 2:] / joint[2, 2]
    means = predicted[:2] - gain * predicted[2]
    means[:, 0] += gain[:, 0] * increment
    return Filter(means, joint[:2, :2] - gain * joint[2, :2]), predicted[2], joint[2, 2]
