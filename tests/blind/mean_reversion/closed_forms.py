"""Closed forms for Wei's paper.

Example of section IV: dX = theta (alpha X + eps) / sqrt(1 + X^2) dt + eps dW, so that
f = theta phi, phi(x) = x / sqrt(1 + x^2), m = eps^2. The Lipschitz constant is K = k theta:
k = 1 is sharp, k = 2 is printed, and k = -1 stands for |alpha| in place of alpha < 0.
"""

import numpy as np
from scipy.optimize import brentq


def invariant_law(alpha, eps, theta, reduced=False):
    """Nodes and weights of the invariant law of (1), or of (4) if reduced."""
    u = np.linspace(-7, 7, 4001)  # x = sinh u
    log_w = 2 * theta / eps**2 * (alpha * np.cosh(u) + (0 if reduced else eps) * u)
    w = np.exp(log_w - log_w.max()) * np.cosh(u)
    return np.sinh(u), w / w.sum()


def steady_gain(a, m):
    """Equation (12), with a = K alpha."""
    return a + np.sqrt(a * a + m)


def riccati_printed(t, a, m):
    """Equation (11) as printed."""
    d = np.sqrt(a * a + m)
    e = np.exp(-2 * d * t)
    return (d + a) * (m - e) / (m + (d + a) / (d - a) * e)


def riccati_from_zero(t, a, m):
    """Solution of (10) from gamma(0) = 0: (11) with its two free-standing m replaced by 1."""
    d = np.sqrt(a * a + m)
    e = np.exp(-2 * d * t)
    return (d + a) * (1 - e) / (1 + (d + a) / (d - a) * e)


def argmax_of_29(alpha, eps, theta0, k):
    """Maximiser of (29), which is proportional to theta (theta0 - theta / 2) / gamma(theta)^2."""

    def slope(theta):
        log_gain_slope = k * alpha / np.hypot(k * alpha * theta, eps)
        return theta0 - theta - 2 * log_gain_slope * theta * (theta0 - theta / 2)

    return brentq(slope, 0, 2 * theta0, xtol=1e-14)


def theorem_3_variances(alpha, eps, theta0, k):
    """Asymptotic variances when the path really solves (16) with a Wiener V*.

    Returns the printed one, that of (17) with gamma frozen (about theta0), and that of
    (17) as printed (about argmax_of_29, by the delta method).
    """
    gain = steady_gain(k * theta0 * alpha, eps**2)
    gain_slope = gain * k * alpha / np.hypot(k * alpha * theta0, eps)
    x, w = invariant_law(alpha, gain, theta0, reduced=True)
    phi2 = w @ (x * x / (1 + x * x))
    frozen = gain**2 / (alpha**2 * phi2)
    delta = (
        argmax_of_29(alpha, eps, theta0 + 1e-5, k) - argmax_of_29(alpha, eps, theta0 - 1e-5, k)
    ) / 2e-5
    return gain**2 / (phi2 * (gain - 2 * theta0 * gain_slope) ** 2), frozen, delta**2 * frozen
