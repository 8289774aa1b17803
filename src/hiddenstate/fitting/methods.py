"""The three ways to estimate, each from standardised series to points and what to say of them."""

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.core.kalman.scoring import bounded_step
from hiddenstate.fitting.family import ModelFamily, ending, free_coordinates
from hiddenstate.fitting.global_search import REACH, bounds, global_maximum
from hiddenstate.fitting.online.tracker import WARM_UP
from hiddenstate.fitting.online.whole import final_estimates

_DELTA = 0.75
_LEAST_LEARNING = 20
# In a standardised series, values closer than this differ only by rounding.
_FLAT = 1e-7


def by_likelihood(series: Array, steps: Array, family: ModelFamily, pinned: Array) -> Array:
    return global_maximum(series, steps, family, pinned).point


def by_one_step(series: Array, steps: Array, family: ModelFamily, pinned: Array) -> Array:
    """A rough start from the first T^δ points, and one scoring step from the rest.

    The step uses the information that the series holds, so that gaps are allowed.
    """
    least = max(learning_length(series.shape[1], _DELTA), _LEAST_LEARNING)
    count = _spanning(series / family.unit(steps), least)
    if count >= series.shape[1]:
        raise ValueError('the series is too short or too flat at first for one step: use "mle"')
    (early, early_steps), (late, late_steps) = _split(series, steps, count)
    if family.preliminary:
        points = family.preliminary(early, pinned)
    else:
        points = by_likelihood(early, early_steps, family, pinned)
    free = free_coordinates(pinned)
    run = family.run(
        late, late_steps, points, free, start=ending(family.run(early, early_steps, points, free))
    )
    room = (0.99 * REACH[free] * (end[free] - points[:, free]) for end in bounds(family, steps))
    # The mean is orthogonal to the rest. At a poor start the sample says otherwise, and misleads.
    is_mean = np.equal(free, 3)
    information = run.information[:, 0] * (is_mean[:, None] == is_mean)
    points[:, free] += bounded_step(
        run.score[:, 0], information, 0 * information, np.full(len(points), 1e-9), *room
    )
    return points


def by_recursion(series: Array, steps: Array, family: ModelFamily, pinned: Array) -> Array:
    warm_up = _spanning(series / family.unit(steps), WARM_UP)
    return final_estimates(series, steps, family, pinned, warm_up)


METHODS = {"mle": by_likelihood, "one-step": by_one_step, "online": by_recursion}


def _split(
    series: Array, steps: Array, count: int
) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
    early, late = (steps, steps) if len(steps) == 1 else (steps[:count], steps[count:])
    return (series[:, :count], early), (series[:, count:], late)


def _spanning(series: Array, count: int) -> int:
    """A length in which every series has `count` values that are not all equal, or all of it.

    For a cumulative series these are slopes: equal ones give unequal increments at uneven times.
    """
    length = count
    while length < series.shape[1]:
        start = series[:, :length]
        lacking = count - (~np.isnan(start)).sum(axis=1).min()
        if lacking <= 0 and (np.nanmax(start, axis=1) - np.nanmin(start, axis=1) > _FLAT).all():
            return length
        length += max(lacking, length // 50, 1)
    return series.shape[1]
