"""Fisher information of Wei's model (1), section IV example, and the limit of the EKF estimator.

The log likelihood is int pi dY - int pi^2 dt / 2 with pi = E[X | past of Y], so the information
per unit of time is E (d pi / d theta)^2. The innovation likelihood of any other predictor m(theta)
tends to a constant minus E (pi - m(theta))^2 / 2. Data, grid filter and extended Kalman filter
all use the same Euler model, so results are off the continuous ones by O(dt).
"""

import numpy as np


def unit_drift(x, alpha, eps):
    """Drift of (1) divided by theta."""
    return (alpha * x + eps) / np.sqrt(1 + x * x)


def simulate(alpha, eps, theta, paths, steps, dt, rng):
    """States and increments of Y from (1), each of shape (steps, paths)."""
    x = np.zeros((steps, paths))
    for i in range(1, steps):
        x[i] = (
            x[i - 1]
            + theta * unit_drift(x[i - 1], alpha, eps) * dt
            + eps * dt**0.5 * rng.standard_normal(paths)
        )
    return x, x * dt + dt**0.5 * rng.standard_normal(x.shape)


def exact_filter(dy, alpha, eps, theta, dt):
    """The predictor pi and its derivative in theta, by Bayes' rule on a grid."""
    grid = eps * np.arange(-5, 10, dt**0.5)
    drift = unit_drift(grid, alpha, eps)[:, None]
    jump = grid - grid[:, None] - theta * drift * dt
    kernel = np.exp(-(jump**2) / (2 * eps**2 * dt))
    kernel /= kernel.sum(1, keepdims=True)
    kernel_slope = kernel * jump * drift / eps**2
    p = np.tile(kernel[np.abs(grid).argmin()], (dy.shape[1], 1))
    dp, pi, pi_slope = np.zeros_like(p), np.empty_like(dy), np.empty_like(dy)
    for i, y in enumerate(dy):
        total = p.sum(1, keepdims=True)
        p, dp = p / total, dp / total
        dp -= p * dp.sum(1, keepdims=True)
        pi[i], pi_slope[i] = p @ grid, dp @ grid
        weight = np.exp(y[:, None] * grid - grid**2 * dt / 2)
        p, dp = (p * weight) @ kernel, (dp * weight) @ kernel + (p * weight) @ kernel_slope
    return pi, pi_slope


def ekf_loss(dy, pi, alpha, eps, thetas, dt, burn):
    """Mean of (pi - m)^2 per theta and path; m is the extended Kalman filter of (1)."""
    theta = thetas[:, None]
    m = np.zeros((len(thetas), dy.shape[1]))
    variance, loss = np.zeros_like(m), np.zeros_like(m)
    for i, y in enumerate(dy):
        if i >= burn:
            loss += (pi[i] - m) ** 2
        variance = variance / (1 + variance * dt)
        m = m + variance * (y - m * dt)
        slope = theta * (alpha - eps * m) / (1 + m * m) ** 1.5
        m = m + theta * unit_drift(m, alpha, eps) * dt
        variance = (1 + slope * dt) ** 2 * variance + eps**2 * dt
    return loss / (len(dy) - burn)


def minimiser(thetas, loss):
    """Minimiser of the polynomial through the losses."""
    fine = np.linspace(thetas[0], thetas[-1], 20001)
    return fine[np.polynomial.Polynomial.fit(thetas, loss, len(thetas) - 1)(fine).argmin()]
