"""The MLE of θ, alone or together with the initial value."""

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices, as_number
from hiddenstate.core.kalman.scoring import maximise
from hiddenstate.small_noise.least_squares import check_identified, least_squares, rounding_units
from hiddenstate.small_noise.model import SmallNoise, index_of
from hiddenstate.small_noise.system import Law
from hiddenstate.small_noise.unknowns import Unknowns, pose

_SCAN_NODES = 17


def maximum_likelihood(
    model: SmallNoise,
    x: ArrayLike,
    times: ArrayLike,
    *,
    theta: ArrayLike,
    start_sd: ArrayLike | None = None,
    start: ArrayLike | None = None,
    after: float = 0.0,
    guess: ArrayLike | None = None,
) -> Array:
    """The MLE of θ in its intervals, for Y(0) ~ N(start, start_sd²). `start` is 0 unless given.

    Without `start_sd`, `start` holds intervals too, and the result is the MLE of (Y(0), θ).
    As in Remark 2, it uses the path from time `after` on, given the path before. The climb starts
    from `guess`, or else from a search of the intervals.
    """
    if start is None and start_sd is None:
        raise ValueError("give start_sd for a random start, or intervals in start to estimate it")
    record, unknowns = pose(model, x, times, 0.0 if start is None else start, start_sd, theta)
    sampled, batch = record.sampled, record.increments.shape[:-2]
    law = sampled.law()
    series = record.increments.reshape(-1, *record.increments.shape[-2:])
    stops = [index_of(sampled.times, as_number("after", after)), series.shape[1]]
    if stops[0] == stops[1]:
        raise ValueError("no observation is left after that time")
    is_the_papers = sampled.form.is_scalar and unknowns.prior is not None
    if not is_the_papers:
        check_identified(sampled, unknowns)
    if guess is not None:
        first = unknowns.as_points("guess", guess, batch)
    elif is_the_papers:
        first = _best_of_a_grid(law, unknowns, series, stops)
    else:
        first = least_squares(record, unknowns)
    units = rounding_units(series, law)

    def objective(points: Array, rows: Indices) -> tuple[Array, Array, Array]:
        sums = unknowns.system(law, points).likelihood(series, stops, rows)
        value, score, information = (((part[:, 1] - part[:, 0]).T / units[rows]).T for part in sums)
        return value, score, information

    best = maximise(objective, first.reshape(len(series), -1), unknowns.low, unknowns.high).point
    is_a_number = unknowns.prior and not sampled.form.has_vector_theta
    return best.reshape(batch if is_a_number else (*batch, -1))


def _best_of_a_grid(law: Law, unknowns: Unknowns, series: Array, stops: list[int]) -> Array:
    nodes = np.linspace(unknowns.low, unknowns.high, _SCAN_NODES)
    scan = unknowns.system(law, nodes, differentiated=False).likelihood(series[:, None], stops)
    return nodes[np.diff(scan.value)[..., 0].argmax(axis=-1)]
