"""Stationary law of (X, Xhat) for Wei's filter (13) on the example of section IV.

The pair is a diffusion: dXhat = [alpha theta phi(Xhat) + gamma (X - Xhat)] dt + gamma dV.
Its generator is discretised by central differences on sinh-spaced grids, and the moments
are Richardson-extrapolated. Data come from (1), or from (4) if reduced. K = k theta, and
k = -1 stands for |alpha| in place of alpha < 0.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve


def steady_gain(alpha, eps, theta, k):
    """Equation (12)."""
    return k * theta * alpha + np.hypot(k * theta * alpha, eps)


def jump_rates(u, scale, drift, noise, step):
    """Up and down rates in u of the diffusion x = scale sinh(u), reflected at the ends."""
    variance = (noise / (scale * np.cosh(u))) ** 2
    speed = drift / (scale * np.cosh(u)) - variance * np.tanh(u) / 2
    up, down = (variance / step + speed) / (2 * step), (variance / step - speed) / (2 * step)
    return np.where(u < u.max(), up, 0).ravel(), np.where(u > u.min(), down, 0).ravel()


def grid_moments(alpha, eps, theta0, theta, gain, reduced, n):
    """Stationary moments on one n by n grid; e = X - Xhat."""
    axis = np.linspace(-3.4, 3.4, n)
    u, v = np.meshgrid(axis, axis, indexing="ij")
    scale = min(eps, gain)
    x, z = eps * np.sinh(u), scale * np.sinh(v)
    phi = z / np.hypot(1, z)
    drift = theta0 * (alpha * x + (0 if reduced else eps)) / np.hypot(1, x)
    xu, xd = jump_rates(u, eps, drift, eps, axis[1] - axis[0])
    zu, zd = jump_rates(v, scale, alpha * theta * phi + gain * (x - z), gain, axis[1] - axis[0])
    forward = sparse.diags(
        [-(xu + xd + zu + zd), xu[:-n], xd[n:], zu[:-1], zd[1:]], [0, -n, n, -1, 1]
    )
    pin = np.zeros(n * n)
    pin[n * n // 2] = 1
    p = spsolve((forward + sparse.diags(pin)).tocsc(), pin)
    return np.array([p @ q.ravel() for q in ((x - z) ** 2, x - z, phi * (x - z), phi**2)]) / p.sum()


def moments(alpha, eps, theta0, theta, gain, reduced, n=41):
    """E e^2, E e, E phi(Xhat) e, E phi(Xhat)^2, for data at theta0 and a filter at theta."""
    coarse, fine = (
        grid_moments(alpha, eps, theta0, theta, gain, reduced, size) for size in (n, 2 * n - 1)
    )
    return (4 * fine - coarse) / 3


def frozen_limit(alpha, eps, theta0, theta, k, reduced):
    """Limit of the maximiser of (17) when the path and gamma are both held at theta."""
    gain = steady_gain(alpha, eps, theta, k)
    _, _, cross, phi2 = moments(alpha, eps, theta0, theta, gain, reduced)
    return theta + gain * cross / (alpha * phi2)


def refiltered_contrast(alpha, eps, theta0, theta, k, reduced):
    """Limit of (17) / t when the filter is run afresh at the candidate theta."""
    gain = steady_gain(alpha, eps, theta, k)
    _, _, cross, phi2 = moments(alpha, eps, theta0, theta, gain, reduced)
    return (alpha * theta / gain) ** 2 * phi2 / 2 + alpha * theta * cross / gain
