"""Algorithm 6.3 of Deck and Theting (2004), literally, with the three examples of section 7.

The paper does not say how u is read between or beyond grid points in (6.7), nor what
sqrt(1 - y^2) is for |y| > 1. Here: `lookup` chooses the first, u is 0 outside [A, B],
and the root is 0. The prior is folded into u(0), as in section 7.
"""

from collections import namedtuple

import numpy as np

Model = namedtuple("Model", "h c step p0")  # step(xi, theta, ds, dB) advances (4.12)


def example_1():
    """(7.2), (7.3); p0 is N(0, 1/4)."""
    return Model(
        h=lambda x: x,
        c=lambda th: 0 * th,
        step=lambda x, th, ds, dB: x - th * ds + dB,
        p0=lambda x: np.exp(-2 * x**2),
    )


def example_2(nu=None):
    """(7.5), (7.6); p0 is N(1, 1/4). nu=None is Case A, nu=0.03125 is Case B."""

    def drift(th):
        return th**2 / 2 if nu is None else nu

    return Model(
        h=lambda x: x,
        c=lambda th: th**2 - drift(th),
        step=lambda x, th, ds, dB: x * np.exp((1.5 * th**2 - drift(th)) * ds + th * dB),
        p0=lambda x: np.exp(-2 * (x - 1) ** 2),
    )


def example_3(gain=1.0):
    """(7.8), and (7.9) by the printed Milstein scheme. gain=1 is Case A, 10 is Case B."""

    def milstein(y, th, ds, dB):
        root = np.sqrt(np.maximum(1 - y**2, 0))
        return y - 1.5 * th**2 * y * ds + th * root * dB - 0.5 * th**2 * y * (dB**2 - ds)

    return Model(
        h=lambda x: gain * x,
        c=lambda th: -(th**2) / 2,
        step=milstein,
        p0=lambda x: 1.0 * (np.abs(x) <= 1),
    )


def midpoints(low, high, count):
    """(7.4)."""
    return low + (np.arange(count) + 0.5) * (high - low) / count


def read_off_grid(u, x, xi, lookup):
    """u(t_nhat, xi, theta_j) in (6.7); u is (M_X, M_theta), xi is (R, M_X, M_theta)."""
    place = (xi - x[0]) / (x[1] - x[0])
    inside = (place >= -0.5) & (place < len(x) - 0.5)
    place = np.clip(place, 0, len(x) - 1)
    j = np.arange(u.shape[1])
    if lookup == "nearest":
        return inside * u[np.floor(place + 0.5).astype(int), j]
    if lookup == "linear":
        i = np.minimum(place.astype(int), len(x) - 2)
        return inside * ((i + 1 - place) * u[i, j] + (place - i) * u[i + 1, j])
    raise ValueError("lookup is 'nearest' or 'linear'")


def reversed_paths(model, x, theta, R, steps, dt, rng):
    """Step 2.1.1: xi_0, ..., xi_steps, independent for every grid point."""
    xi = [np.broadcast_to(x[:, None], (R, len(x), len(theta)))]
    for _ in range(steps):
        xi.append(model.step(xi[-1], theta, dt, np.sqrt(dt) * rng.standard_normal(xi[0].shape)))
    return xi


def exponent(model, xi, theta, dY, dt, alpha):
    """(6.6), term by term; dY holds the window's increments, oldest first."""
    h = [model.h(point) for point in xi]
    total = 0.0
    for k in range(1, len(xi)):
        total = total + (model.c(theta) - h[k - 1] ** 2 / (2 * alpha**2)) * dt
        total = total + (h[k] * dY[-k] - dY[-k] * (h[k] - h[k - 1])) / alpha**2
    return total


def algorithm_6_3(
    Y, dt, model, x, theta, R, delta_steps, rng, lookup="nearest", alpha=1.0, every_step=True
):
    """Return the estimates (6.8) at t_0..t_N and the final weights (7.1).

    Y is the path at t_0..t_N, and delta = delta_steps * dt. Step 2.3 tests "> delta", so a
    window has delta_steps + 1 steps. every_step=False leaves NaN at the times that feed
    nothing later; the law of the other estimates is unchanged.
    """
    dY = np.diff(Y)
    u = stored = np.outer(model.p0(x), np.ones(len(theta)))
    estimates = np.full(len(Y), np.nan)
    estimates[0] = theta.mean()
    n_hat = 0  # step 1
    for n in range(1, len(Y)):  # step 2
        restart = n - n_hat > delta_steps
        if not (every_step or restart or n == len(dY)):
            continue
        xi = reversed_paths(model, x, theta, R, n - n_hat, dt, rng)  # step 2.1.1
        star = exponent(model, xi, theta, dY[n_hat:n], dt, alpha)
        start = read_off_grid(stored, x, xi[-1], lookup)
        star = np.where(start > 0, star, -np.inf)
        u = np.mean(start * np.exp(star - star.max()), axis=0)  # (6.7); the shift cancels
        estimates[n] = u.sum(axis=0) @ theta / u.sum()  # step 2.2
        if restart:  # step 2.3
            n_hat, stored = n, u / u.sum()  # the cell area cancels too
    return estimates, u.sum(axis=0) / u.sum()
