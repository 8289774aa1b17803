"""Two densities for (7.8) of Deck and Theting (2004), from X_0 uniform on [-1, 1], unobserved."""

import numpy as np


def feynman_kac_density(x, t, theta):
    """(2.8) with h = 0. (7.9) stays in (-1, 1), so only c = -theta^2/2 acts: mass is lost."""
    return 0.5 * np.exp(-(theta**2) * t / 2) * (np.abs(x) < 1)


def true_density(x, t, theta, terms=200):
    """Density of sin(arcsin X_0 + theta W_t), a weak solution of (7.8), for |x| < 1."""
    angle = np.arccos(np.asarray(x, float))
    k = 2 * np.arange(1, terms + 1)
    modes = np.exp(-((k * theta) ** 2) * t / 2) / (1 - k**2) * np.cos(np.multiply.outer(angle, k))
    return (1 + 2 * modes.sum(axis=-1)) / (np.pi * np.sin(angle))
