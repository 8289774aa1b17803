"""Warnings that any model can get: from its residuals, its values and the length of its memory."""

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.report.diagnostics import autocorrelation_test

_FALSE_ALARMS = 0.01
_SMALL_COUNT, _SMALL_SHARE, _BAND_REACH = 5, 0.05, 2.5
_FEWEST_HALF_LIVES = 15
# Estimating the mean makes a record seem longer, by about 4 / ln 2 half-lives: the persistence is
# biased by −(1 + 3a)/T, as in Kendall (1954).
_HALF_LIVES_BIAS = 5.8


def autocorrelated(residuals: Array, estimated: int) -> list[str]:
    """`estimated` counts the parameters of the covariance that were fitted to these residuals."""
    return autocorrelated_rows(residuals[None, ~np.isnan(residuals)], estimated)[0]


def autocorrelated_rows(residuals: Array, estimated: int) -> list[list[str]]:
    """The same for each row. Rows without gaps are tested together."""
    if np.isnan(residuals).any():
        return [autocorrelated(row, estimated) for row in residuals]
    test = autocorrelation_test(residuals, estimated)
    return [
        [_failed_test(correlations, p_value)] if p_value < _FALSE_ALARMS else []
        for correlations, p_value in zip(test.correlations, test.p_value.tolist(), strict=True)
    ]


def _failed_test(correlations: Array, p_value: float) -> str:
    worst = int(np.abs(correlations).argmax())
    chance = f"p = {p_value:.1g}" if p_value > 1e-300 else "p < 1e-300"
    return (
        f"The residuals fail the test for autocorrelation ({chance}; the largest is "
        f"{correlations[worst]:.2f}, at lag {worst + 1}). The model misses some of the series' "
        "structure, so its intervals and forecasts are not to be trusted. Look for a season, a "
        'covariate or another component, or let the model "auto" choose.'
    )


def small_counts(values: Array) -> list[str]:
    # The first value alone settles it for most series.
    if values[0] % 1 > 0 or np.fmin.reduce(values) < 0:
        return []
    seen = values[~np.isnan(values)]
    if (seen % 1).any() or np.mean(seen <= _SMALL_COUNT) < _SMALL_SHARE:
        return []
    if seen.mean() >= _BAND_REACH * seen.std():
        return []
    return [
        "The values look like small counts, and the model takes them as Gaussian, so its bands can "
        "go below zero. Fit their square roots, sum over longer steps, or use a model of counts."
    ]


def short_record(span: float, half_life: float) -> list[str]:
    """For a stationary signal whose half-life was estimated. Both are in one unit."""
    if span >= (_FEWEST_HALF_LIVES + _HALF_LIVES_BIAS) * half_life:
        return []
    return [
        f"The record is short for its memory: it spans {span / half_life:.2g} estimated "
        "half-lives, and a short record makes the half-life seem shorter than it is. With fewer "
        f"than {_FEWEST_HALF_LIVES} true half-lives, the intervals hold the truth less often than "
        "they say, above all that of the mean."
    ]
