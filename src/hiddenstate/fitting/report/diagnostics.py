"""Tests of the residuals."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtr

from hiddenstate.core.arrays import Array

_LAGS = 10
_TESTS = ("autocorrelation", "normality", "constant variance")


class Autocorrelation(NamedTuple):
    correlations: Array  # from lag 1 on, along the last axis
    statistic: Array
    p_value: Array


def diagnostics(residuals: Array, estimated: int) -> pd.DataFrame:
    """Ljung-Box, Jarque-Bera, and the variance of the last third over that of the first."""
    z = residuals[~np.isnan(residuals)]
    rows = [(math.nan, math.nan)] * len(_TESTS)
    if len(z) > 1 and z.std() > 0:
        ljung_box = autocorrelation_test(z, estimated)
        rows = [(ljung_box.statistic.item(), ljung_box.p_value.item()), _jarque_bera(z), _thirds(z)]
    return pd.DataFrame(rows, pd.Index(_TESTS, name="test"), ["statistic", "p_value"])


def autocorrelation_test(z: Array, estimated: int) -> Autocorrelation:
    """Ljung and Box's, on residuals without gaps along the last axis. NaN if they are all equal."""
    count = z.shape[-1]
    lags = np.arange(1, min(max(_LAGS, 2 * estimated), count // 2) + 1)
    centred = z - z.sum(axis=-1, keepdims=True) / count
    products = np.empty((*z.shape[:-1], len(lags) + 1))
    for lag in range(len(lags) + 1):
        products[..., lag] = np.vecdot(centred[..., lag:], centred[..., : count - lag])
    squares = products[..., :1]
    correlations = products[..., 1:] / np.where(squares > 0, squares, np.nan)
    statistic = count * (count + 2) * np.vecdot(correlations**2, 1 / (count - lags))
    # One of the estimated parameters is only the scale.
    freedom = len(lags) - max(estimated - 1, 0)
    p_value = chdtrc(freedom, statistic) if freedom > 0 else statistic * math.nan
    return Autocorrelation(correlations, statistic, p_value)


def _jarque_bera(z: Array) -> tuple[float, float]:
    standard = (z - z.mean()) / z.std()
    squares = standard * standard
    skewness, kurtosis = squares @ standard / len(z), squares @ squares / len(z)
    statistic = len(z) * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24)
    return statistic, chdtrc(2, statistic)


def _thirds(z: Array) -> tuple[float, float]:
    third = max(len(z) // 3, 1)
    ratio = z[-third:] @ z[-third:] / max(float(z[:third] @ z[:third]), 1e-300)
    below = fdtr(third, third, ratio)
    return float(ratio), 2 * min(below, 1 - below)
