"""The exact posterior of Example 1 in Deck and Theting (2004).

dX = theta dt + dW (7.2), X_0 ~ N(0, 1/4), and dY_n = X(t_n) dt + alpha dW_n as in (1.4) and
(6.6). The likelihood is Gaussian in theta, so a uniform prior gives a truncated Gaussian.
The cut of p0 to [A, B] (20 standard deviations or more) is ignored.
"""

import numpy as np


def likelihood(Y, dt, alpha=1.0, variance=0.25):
    """Centre and width of the likelihood, by a Kalman filter with mean level + slope * theta."""
    level = slope = score = information = 0.0
    for reading in np.diff(Y) / dt:
        slope, variance = slope + dt, variance + dt  # predict
        spread = variance + alpha**2 / dt
        score += slope * (reading - level) / spread  # score the innovation
        information += slope**2 / spread
        gain = variance / spread  # correct
        level += gain * (reading - level)
        slope, variance = slope * (1 - gain), variance * (1 - gain)
    return score / information, information**-0.5


def posterior(Y, dt, theta, alpha=1.0):
    """Weights (5.6) and mean (5.8) for a prior uniform on the points theta."""
    centre, width = likelihood(Y, dt, alpha)
    log_weights = -0.5 * ((theta - centre) / width) ** 2
    weights = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()
    return weights, weights @ theta
