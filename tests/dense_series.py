"""The sampled models as dense Gaussians, with error bars and regressors, and ways to sample."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize


def correlation(model, times, others=None):
    lags = np.abs(np.subtract.outer(times, times if others is None else others))
    return np.exp(-model.rate * lags) if hasattr(model, "rate") else model.persistence**lags


def signal_covariance(model, times, others=None):
    lasting = 2 * model.rate if hasattr(model, "rate") else 1 - model.persistence**2
    return (model.gain * model.state_sd) ** 2 / lasting * correlation(model, times, others)


def covariance(model, times, errors=0.0):
    noise = model.noise_var + np.broadcast_to(errors, len(times)) ** 2
    return signal_covariance(model, times) + np.diag(noise)


def regress(matrix, x, design):
    """The log-likelihood at the best coefficients, those, and their covariance."""
    factor = cho_factor(matrix)
    weighted = cho_solve(factor, design)
    spread = np.linalg.inv(design.T @ weighted)
    best = spread @ weighted.T @ x
    rest = x - design @ best
    deviance = 2 * np.log(np.diag(factor[0])).sum() + rest @ cho_solve(factor, rest)
    return -(deviance + len(x) * np.log(2 * np.pi)) / 2, best, spread


def ou_maximum(x, times, errors=0.0, design=None):
    """By a fine grid, in the eigenvectors of each rate's correlation, and climbs from its peaks."""
    design = np.ones((len(x), 1)) if design is None else design
    lags, known = np.abs(np.subtract.outer(times, times)), np.broadcast_to(errors, len(x)) ** 2
    rates = np.geomspace(0.01 / np.ptp(times), 10 / lags[lags > 0].min(), 50)
    ratios, rest = np.geomspace(1e-3, 1e6, 40), x - design @ np.linalg.lstsq(design, x)[0]
    heights, starts = [], []
    for rate in rates:
        values, vectors = np.linalg.eigh(np.exp(-rate * lags))
        spreads = 1 + np.outer(ratios, np.maximum(values, 0))
        scales = ((vectors.T @ rest) ** 2 / spreads).mean(axis=1)
        profile = -np.log(spreads).sum(axis=1) - len(x) * np.log(scales)
        best = profile.argmax()
        heights.append(profile[best])
        starts.append(np.log([rate, ratios[best] * scales[best], scales[best]]))

    def depth(logs):
        rate, signal, noise = np.exp(logs)
        matrix = signal * np.exp(-rate * lags) + np.diag(noise + known + 1e-12 * signal)
        return -regress(matrix, x, design)[0]

    padded = np.r_[-np.inf, heights, -np.inf]
    peaks = np.flatnonzero((padded[1:-1] > padded[:-2]) & (padded[1:-1] >= padded[2:]))
    highest = sorted(peaks, key=lambda k: -heights[k])[:3]
    return -min(minimize(depth, starts[k], bounds=[(-30, 30)] * 3).fun for k in highest)


def _bursts(rng, count):
    size = rng.integers(3, 16)
    within = 10 ** rng.uniform(-5, -1) * rng.exponential(size=count)
    return np.where(np.arange(count) % size, within, rng.exponential(size=count) + 0.1)


STEPS = {
    "even": lambda rng, count: np.ones(count),
    "random": lambda rng, count: rng.exponential(size=count),
    "bursts": _bursts,
    "seasons": lambda rng, count: np.where(
        rng.random(count) < 0.04, 200.0, rng.uniform(0.5, 1.5, count)
    ),
    "every scale": lambda rng, count: 10 ** rng.uniform(-4, 2, count),
    "widening": lambda rng, count: np.geomspace(1e-3, 100, count),
    "repeats": lambda rng, count: rng.exponential(size=count) * (np.arange(count) % 3 > 0),
}


def draw_times(kind, rng, count):
    return np.cumsum(STEPS[kind](rng, count)) * 10 ** rng.uniform(-3, 3)


def draw_rate(times, rng):
    """A memory anywhere from the record's span to its shorter steps."""
    steps = np.diff(times)
    return 1 / np.exp(
        rng.uniform(np.log(np.quantile(steps[steps > 0], 0.1)), np.log(np.ptp(times)))
    )
