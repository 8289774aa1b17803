"""Values too far from their neighbours for the model to have made them."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import stdtrit

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.scalar.filters import Record
from hiddenstate.fitting.inputs.observed import Observed
from hiddenstate.fitting.inputs.standardised import Standardised
from hiddenstate.fitting.likelihood.information import Local, examine

_MOST_NAMED, _ECHO = 5, 4
_LEAST_REACH = 5.0  # in standard deviations
_FALSE_ALARMS = 0.002  # the share of Gaussian series that may get the warning
_MEAN_SIZE, _MEDIAN_SIZE = math.sqrt(2 / math.pi), 0.6745  # of a standard normal
_MEDIAN_EFFICIENCY = 0.37


def find(observed: Observed, standard: Standardised, point: Array, local: Local) -> tuple[int, ...]:
    """The rows, wildest first. Each is set aside in turn, so that it cannot blame its neighbour."""
    # A quick look, which most series pass. It allows for what a wild value adds to the mean.
    allowance = 0.75 if local.observed < 300 else 0.9
    if local.peak_ratio < allowance * _LEAST_REACH / _MEAN_SIZE:
        return ()
    record = standard.around(point)
    wild_steps: list[int] = []
    while len(wild_steps) <= _MOST_NAMED and _stands_out(local.residuals):
        worst = int(np.nanargmax(np.abs(local.residuals)))
        # A wild first value shows most in the residual after it.
        suspects = [worst, *np.flatnonzero(~np.isnan(record.x[:worst]))[-1:].tolist()]
        if standard.family.cumulative:
            suspects = [worst]
        trials = [(step, *_without(record, step, point)) for step in suspects]
        step, record, local = min(trials, key=lambda trial: np.nansum(trial[2].residuals ** 2))
        wild_steps.append(step)
    if standard.family.cumulative:
        # A wild value of the sum spoils the increment after it too.
        wild_steps = [step for step in wild_steps if step - 1 not in wild_steps]
    states = np.arange(len(observed.x) + 1)[observed.places]
    return tuple(np.searchsorted(states, np.add(wild_steps, 1)).tolist())


def by_residuals(residuals: Mapping[Hashable, Array]) -> dict[Hashable, list[int]]:
    """For each series that has any, the rows, wildest first. A wild value spoils the next few."""
    pooled = np.concatenate(list(residuals.values()))
    ends = np.cumsum([len(values) for values in residuals.values()])
    names = list(residuals)
    by_series: dict[Hashable, list[int]] = {}
    for _ in range(_MOST_NAMED + 1):
        if np.count_nonzero(np.nan_to_num(pooled)) < 5 or not _stands_out(pooled):
            break
        worst = int(np.nanargmax(np.abs(pooled)))
        # The echo of a wild value can be larger than its own residual, and has the other sign.
        if worst and pooled[worst - 1] / pooled[worst] < -0.4:
            worst -= 1
        owner = int(np.searchsorted(ends, worst, "right"))
        by_series.setdefault(names[owner], []).append(worst - int(ends[owner - 1] if owner else 0))
        pooled[worst : min(worst + _ECHO, ends[owner])] = np.nan
    return by_series


def _stands_out(residuals: Array) -> bool:
    """Student's t allows for the error of the scale, which comes from the median residual."""
    sizes = np.abs(residuals[~np.isnan(residuals)])
    # Coarse rounding, or many equal values, can put the median near zero.
    scale = max(np.median(sizes) / _MEDIAN_SIZE, np.quantile(sizes, 0.8, method="lower") / 1.2816)
    reach = -stdtrit(_MEDIAN_EFFICIENCY * len(sizes), _FALSE_ALARMS / 2 / len(sizes))
    return bool(sizes.max() > max(reach, _LEAST_REACH) * scale)


def _without(record: Record, step: int, point: Array) -> tuple[Record, Local]:
    x = record.x.copy()
    x[step] = np.nan
    return record._replace(x=x), examine(record._replace(x=x), point[:3])


def warnings(
    series: Mapping[Any, Observed], wild: Mapping[Any, Sequence[int]], lines: Mapping[Any, Any]
) -> list[str]:
    """One for each series that has wild values, by its name if it has one."""
    return [
        ("" if name is None else f"{name!r}: ") + warning(series[name], rows, lines.get(name))
        for name, rows in wild.items()
    ]


def warning(observed: Observed, rows: Sequence[int], lines: Sequence[int] | None = None) -> str:
    places = []
    for row in rows[:_MOST_NAMED]:
        line = None if lines is None else f"line {lines[observed.position(row)]}"
        places.append(f"{observed.values[row]:.6g} at {observed.describe(row, line)}")
    if len(rows) == 1:
        return (
            f"One value is wild, an outlier that sways the fit: {places[0]}. If it is a mistake, "
            "make it a gap."
        )
    more = ", and more" if len(rows) > _MOST_NAMED else ""
    return (
        f"Some values are wild, outliers that sway the fit: {', '.join(places)}{more}. Make any "
        "mistake a gap. If they are real, the noise is not Gaussian."
    )
