"""Tests of the residuals."""

import math

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtr

from hiddenstate.core.arrays import Array

_LAGS = 10


def diagnostics(residuals: Array, estimated: int) -> pd.DataFrame:
    """Ljung-Box, Jarque-Bera, and the variance of the last third over that of the first."""
    z = residuals[~np.isnan(residuals)]
    count, centred = len(z), z - z.mean()
    standard, lags = centred / centred.std(), np.arange(1, min(_LAGS, count // 2) + 1)
    correlations = np.array([standard[lag:] @ standard[:-lag] for lag in lags]) / count
    box = count * (count + 2) * (correlations**2 / (count - lags)).sum()
    # One of the estimated parameters is only the scale.
    freedom = len(lags) - max(estimated - 1, 0)
    squares, third = standard * standard, max(count // 3, 1)
    bera = count * (
        (squares @ standard / count) ** 2 / 6 + (squares @ squares / count - 3) ** 2 / 24
    )
    ratio = z[-third:] @ z[-third:] / max(float(z[:third] @ z[:third]), 1e-300)
    below = fdtr(third, third, ratio)
    rows = {
        "autocorrelation": (box, chdtrc(freedom, box) if freedom > 0 else math.nan),
        "normality": (bera, chdtrc(2, bera)),
        "constant variance": (ratio, 2 * min(below, 1 - below)),
    }
    return pd.DataFrame.from_dict(
        rows, orient="index", columns=["statistic", "p_value"]
    ).rename_axis("test")
