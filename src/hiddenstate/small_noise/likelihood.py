"""The MLE when the initial value is random."""

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Indices, as_number
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.scoring import maximise
from hiddenstate.small_noise.adaptive import random_start_problem
from hiddenstate.small_noise.model import SmallNoise, as_record, index_of, step_law

_SCAN_NODES = 17
_USUAL_TOLERANCE = 1e-10


def maximum_likelihood(
    model: SmallNoise,
    x: ArrayLike,
    times: ArrayLike,
    *,
    start_sd: float,
    theta: tuple[float, float],
    after: float = 0.0,
    guess: ArrayLike | None = None,
) -> Array:
    """The MLE of θ in its interval, for Y(0) ~ N(0, start_sd²).

    As in Remark 2, it uses the path from time `after` on, given the path before. The climb starts
    from `guess`, or from the best point of a coarse grid.
    """
    increments, grid = as_record(x, times)
    problem, law = random_start_problem(start_sd, theta), step_law(model, grid)
    series = increments.reshape(-1, increments.shape[-1])
    stops = [index_of(grid, as_number("after", after)), series.shape[1]]
    if stops[0] == stops[1]:
        raise ValueError("no observation is left after that time")
    start_var = problem.known["start_var"]
    # With little noise, rounding blurs the likelihood long before the climb's usual tolerance.
    rounding = np.finfo(float).eps * np.sqrt(series**2 @ (1 / law.noise_var))
    units = np.maximum(rounding / _USUAL_TOLERANCE, 1)

    def objective(points: Array, rows: Indices) -> tuple[Array, Array, Array]:
        system = law.system(points, start_var=start_var, names=["theta"])
        run, unit = run_filter(series, system, stops, rows), units[rows, None]
        value, score, information = (
            np.diff(part.reshape(-1, 2)) / unit
            for part in (run.loglikelihood, run.score, run.information)
        )
        return value[:, 0], score, information[..., None]

    nodes = np.linspace(*theta, _SCAN_NODES)[:, None]
    if guess is None:
        scan = run_filter(series[:, None], law.system(nodes, start_var=start_var), stops)
        guess = nodes[np.diff(scan.loglikelihood)[..., 0].argmax(axis=-1)]
    start = problem.clip(np.broadcast_to(np.reshape(guess, (-1, 1)), (len(series), 1)))
    return maximise(objective, start, nodes[0], nodes[-1]).point.reshape(increments.shape[:-1])
