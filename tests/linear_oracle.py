"""Linear models with several components, and their exact posterior by a Kalman filter at each θ."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import expm


class Linear(NamedTuple):
    """dX = A(θ)X dt + σ(θ) dW from N(0, I/2), seen as HX plus noise."""

    A: object
    sigma: object
    H: np.ndarray
    noise: object

    def transition(self, theta, step):
        """Van Loan's formula for the exact step."""
        A, sigma = np.array(self.A(theta), float), np.array(self.sigma(theta), float)
        size = len(A)
        both = expm(np.block([[-A, sigma @ sigma.T], [0 * A, A.T]]) * step)
        return both[size:, size:].T, both[size:, size:].T @ both[:size, size:]

    def simulate(self, theta, times, observed, rng):
        """A row for each channel."""
        x, steps = [rng.normal(0, 0.5**0.5, self.H.shape[1])], np.diff(times, prepend=times[0])
        for step in steps[1:]:
            F, Q = self.transition(theta, step)
            x.append(rng.multivariate_normal(F @ x[-1], Q))
        signal = self.H @ np.transpose(x)
        errors = np.reshape(self.noise, (-1, 1)) * rng.standard_normal(signal.shape)
        if observed == "level":
            return signal + errors
        return np.cumsum(signal * steps + errors * np.sqrt(steps), axis=1)

    def filter(self, thetas, y, times, observed):
        """For each row of `thetas`: the log-likelihood, and the mean and variance of the last X."""
        size, noise = self.H.shape[1], np.broadcast_to(self.noise, len(y))
        mean, P = np.zeros((len(thetas), size)), np.tile(np.eye(size) / 2, (len(thetas), 1, 1))
        total, laws, latest = np.zeros(len(thetas)), {}, {}
        for k, step in enumerate(np.diff(times, prepend=times[0]).round(10)):
            if step not in laws:
                laws[step] = np.swapaxes([self.transition(theta, step) for theta in thetas], 0, 1)
            F, Q = laws[step]
            mean, P = (F @ mean[..., None])[..., 0], F @ P @ F.swapaxes(1, 2) + Q
            for channel in np.flatnonzero(~np.isnan(y[:, k])):
                value, span, before = y[channel, k], 1.0, latest.get(channel)
                latest[channel] = k
                if observed != "level":
                    if before is None:
                        continue
                    value, span = value - y[channel, before], times[k] - times[before]
                h = self.H[channel] * span
                cross, miss = P @ h, value - mean @ h
                spread = cross @ h + noise[channel] ** 2 * span
                total -= (np.log(2 * np.pi * spread) + miss**2 / spread) / 2
                mean = mean + cross * (miss / spread)[:, None]
                P = P - cross[:, :, None] * cross[:, None] / spread[:, None, None]
        return total, mean, np.diagonal(P, axis1=1, axis2=2)

    def posterior(self, box, cells, y, times, observed):
        """The mean and sd of θ, and of the last X."""
        axes = [np.linspace(*ends, 2 * cells + 1)[1::2] for ends in np.atleast_2d(box)]
        thetas = np.stack(np.meshgrid(*axes), -1).reshape(-1, len(axes))
        total, state, variance = self.filter(thetas, y, times, observed)
        weights = np.exp(total - total.max())
        weights /= weights.sum()
        mean, last = weights @ thetas, weights @ state
        sd, last_var = np.sqrt(weights @ (thetas - mean) ** 2), weights @ (variance + state**2)
        return mean, sd, last, np.sqrt(last_var - last**2)


def oscillator(sigma=((0.3, 0), (0, 1)), H=((2, 0),), noise=1.0):
    """Its parameters are the stiffness and the friction."""
    return Linear(lambda p: [[0, 1], [-p[0], -p[1]]], lambda p: sigma, np.array(H, float), noise)
