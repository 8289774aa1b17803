"""Dense Gaussian computations, which share no code with the recursions that they check."""

import numpy as np
from scipy.stats import multivariate_normal


def joint_law(law, steps):
    """Means and covariance of (x[1..n], y[0..n]), as linear maps of independent shocks."""
    F, H, Q, C, R, offset = (np.broadcast_to(field, steps) for field in law[:6])
    shocks = np.zeros((2 * steps + 1, 2 * steps + 1))
    shocks[0, 0] = np.ravel(law[7])[0]
    basis = np.eye(len(shocks))
    y, y_mean, x, x_mean = [basis[0]], [np.ravel(law[6])[0]], [], []
    for k in range(steps):
        u, e = 2 * k + 1, 2 * k + 2
        shocks[u : e + 1, u : e + 1] = [[Q[k], C[k]], [C[k], R[k]]]
        x.append(H[k] * y[k] + basis[e])
        x_mean.append(offset[k] + H[k] * y_mean[k])
        y.append(F[k] * y[k] + basis[u])
        y_mean.append(F[k] * y_mean[k])
    maps = np.array(x + y)
    return np.array(x_mean + y_mean), maps @ shocks @ maps.T


def condition(law, x):
    """The log-likelihood, and the mean and variance of every state given all of x."""
    steps, seen = len(x), np.flatnonzero(~np.isnan(x))
    mean, covariance = joint_law(law, steps)
    observed = covariance[np.ix_(seen, seen)]
    cross = covariance[steps:, seen]
    weights = np.linalg.solve(observed, cross.T).T
    return (
        multivariate_normal.logpdf(x[seen], mean[seen], observed),
        mean[steps:] + weights @ (x[seen] - mean[seen]),
        np.diag(covariance)[steps:] - (weights * cross).sum(axis=1),
    )


def slope(function, value, step=1e-4):
    """A derivative to fourth order."""
    at = [np.asarray(function(value + k * step)) for k in (-2, -1, 1, 2)]
    return (at[0] - 8 * at[1] + 8 * at[2] - at[3]) / (12 * step)
