"""The tables that a `Fit` offers."""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtr

from hiddenstate.core.arrays import Array, as_count
from hiddenstate.core.kalman.innovations import innovations, smooth
from hiddenstate.fitting.family import Family
from hiddenstate.fitting.observed import Observed
from hiddenstate.fitting.timeline import as_index, elapsed, lattice_of, tells_time

_LAGS = 10


def _reach(level: float) -> float:
    if not 0 < level < 1:
        raise ValueError(f"level must lie strictly between 0 and 1, not {level}")
    return NormalDist().inv_cdf((1 + level) / 2)


def parameters(model: Any, errors: Mapping[str, float], level: float) -> pd.DataFrame:
    """Wald intervals: in atanh for persistence, in the logarithm for rate, else cut at 0."""
    rows = {}
    for name, value in vars(model).items():
        error = errors.get(name, math.nan)
        ends = _reach(level) * error * np.array([-1.0, 1.0])
        if name == "persistence":
            ends = np.tanh(math.atanh(value) + ends / (1 - value**2))
        elif name == "rate":
            with np.errstate(over="ignore"):
                ends = value * np.exp(ends / value)
        else:
            ends = value + ends if name == "mean" else np.maximum(value + ends, 0)
        rows[name] = [value, error, *ends]
    table = pd.DataFrame.from_dict(
        rows, orient="index", columns=["estimate", "standard_error", "low", "high"]
    )
    return table.rename_axis("parameter")


def residuals(family: Family, model: Any, observed: Observed) -> Array:
    passed = innovations(observed.x, family.system(observed.steps, family.pinned(vars(model))))
    return (observed.x - passed.prediction) / np.sqrt(passed.variance)


def states(family: Family, model: Any, observed: Observed, level: float) -> pd.DataFrame:
    system = family.system(observed.steps, family.pinned(vars(model)))
    passed, places = innovations(observed.x, system), observed.places
    columns = {"observed": observed.values}
    for name, (mean, variance) in {
        "filtered": passed.filtered,
        "smoothed": smooth(observed.x, system, passed),
    }.items():
        columns |= _band(name, model.mean + mean[places], variance[places], level)
    surprise = (observed.x - passed.prediction) / np.sqrt(passed.variance)
    return pd.DataFrame(
        {**columns, "residual": np.r_[np.nan, surprise][places]}, index=observed.index, copy=False
    )


def forecast(
    family: Family, model: Any, observed: Observed, steps: int, at: Any, level: float
) -> pd.DataFrame:
    """Each forecast is one long step of the model from the last filtered state."""
    labels, horizons = _ahead(family, observed.index, as_count("steps", steps), at)
    point = family.pinned(vars(model))
    last, law = family.run(observed.x, observed.steps, point), family.law(horizons, *point)
    mean = law.offset + law.loading * last.mean + (observed.values[-1] if family.cumulative else 0)
    columns = _band("forecast", mean, law.loading**2 * last.variance + law.noise_var, level)
    return pd.DataFrame(columns, index=labels.rename(observed.index.name))


def _ahead(family: Family, index: pd.Index, steps: int, at: Any) -> tuple[pd.Index, Array]:
    index = index if tells_time(index) else pd.RangeIndex(len(index))
    if at is not None:
        if family.on_lattice:
            raise ValueError("an autoregression is forecast by whole steps: pass steps, not at")
        at = [at] if np.ndim(at) == 0 else at
        labels = as_index(at)
        if isinstance(index, pd.PeriodIndex) and labels.inferred_type == "string":
            labels = pd.PeriodIndex(at, freq=index.freq)
        try:
            horizons = elapsed(labels, index[-1])
        except TypeError:
            raise ValueError(
                "the times to forecast at must be of the same kind as the series' own, "
                "with a date written as 2024-01-31"
            ) from None
        if not (horizons > 0).all():
            raise ValueError(f"the times to forecast at must come after {index[-1]}")
        return labels, horizons
    counts = np.arange(1, steps + 1)
    if lattice := lattice_of(index):
        labels = lattice.label_at(lattice.positions[-1] + counts)
    else:
        typical = (index[1:] - index[:-1]).sort_values()[(len(index) - 1) // 2]
        labels = pd.Index([index[-1] + k * typical for k in counts])
    return labels, counts.astype(float) if family.on_lattice else elapsed(labels, index[-1])


def _band(name: str, mean: Array, variance: Array, level: float) -> dict[str, Array]:
    sd = np.sqrt(np.maximum(variance, 0))
    reach = _reach(level) * sd
    return {name: mean, f"{name}_sd": sd, f"{name}_low": mean - reach, f"{name}_high": mean + reach}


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
