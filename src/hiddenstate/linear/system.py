"""A linear Gaussian system whose matrices depend on a parameter."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_count, as_times
from hiddenstate.core.kalman.general.filter import FilterRun
from hiddenstate.core.kalman.recursion import Filtered
from hiddenstate.core.kalman.simulation import Path
from hiddenstate.linear.functions import Coefficient
from hiddenstate.linear.information import check_identified, moments
from hiddenstate.linear.model import Model
from hiddenstate.linear.observations import Observations, as_point, observations, spans_of
from hiddenstate.linear.runs import no_likelihood, run, smoothed
from hiddenstate.linear.shapes import START_MEAN, START_VAR
from hiddenstate.linear.simulation import draw
from hiddenstate.linear.steady import Moments


@dataclass(frozen=True, kw_only=True, eq=False)
class System:
    """Y[t] = transition Y[t−1] + shocks v[t], seen as X[t] = observe Y[t] + noise w[t].

    v and w are independent standard normal vectors. Each argument is a matrix, or a plain function
    of the vector theta that returns one.

    With `drift` in place of `transition`, dY = drift Y dt + shocks dV is seen at the `times` that
    each call gives. With `integrated` too, X is cumulative: dX = observe Y dt + noise dW.

    `start` is the law of Y at the first row: "stationary", "unknown", or a pair (mean, variance).
    """

    transition: Coefficient | None = None
    drift: Coefficient | None = None
    shocks: Coefficient
    observe: Coefficient
    noise: Coefficient
    start: Literal["stationary", "unknown"] | tuple[Coefficient, Coefficient] = "stationary"
    integrated: bool = False

    def __post_init__(self) -> None:
        if (self.transition is None) == (self.drift is None):
            raise ValueError(
                "give either transition, in discrete time, or drift, in continuous time"
            )
        if self.integrated and self.drift is None:
            raise ValueError("an integrated observation is in continuous time, so it needs a drift")
        is_word = isinstance(self.start, str) and self.start in ("stationary", "unknown")
        if not is_word and not (isinstance(self.start, tuple | list) and len(self.start) == 2):
            raise ValueError(
                f'start must be "stationary", "unknown" or (mean, variance), not {self.start!r}'
            )

    def simulate(
        self,
        steps: int | None = None,
        theta: ArrayLike = (),
        rng: np.random.Generator | int | None = None,
        *,
        times: ArrayLike | None = None,
    ) -> Path:
        """An exact draw of X and Y, a row for each step. `rng` is a generator or a seed.

        With `times`, `steps` may be left out. An unknown start, and a cumulative X, start at 0.
        """
        model, point = self._at(theta)
        if steps is None and times is not None:
            steps = len(as_times(times, repeats=True))
        count = as_count("steps", steps)
        return draw(model, point, spans_of(times, count, model), count, np.random.default_rng(rng))

    def loglikelihood(
        self, x: ArrayLike, theta: ArrayLike = (), *, times: ArrayLike | None = None
    ) -> float | Array:
        """The exact log-likelihood, constants included. NaN is a gap, in any output.

        An unknown start is integrated out. A cumulative X gives that of its increments.
        """
        model, points, seen = self._on(x, theta, times)
        values = _checked(run(model, points, seen), model).loglikelihood[:, 0]
        return values if seen.is_batch else float(values[0])

    def score(self, x: ArrayLike, theta: ArrayLike, *, times: ArrayLike | None = None) -> Array:
        """The gradient of the log-likelihood in theta."""
        model, points, seen = self._on(x, theta, times)
        result = run(model, points, seen, derivatives=True)
        if not np.isfinite(result.score).all():
            _checked(run(model, points, seen), model)
            raise ValueError(f"the system is not differentiable at theta = {points[0].tolist()}")
        return seen.as_given(result.score[:, 0])

    def filter(
        self, x: ArrayLike, theta: ArrayLike = (), *, times: ArrayLike | None = None
    ) -> Filtered:
        """The mean and the variance of Y at each row, given the rows up to that one."""
        model, points, seen = self._on(x, theta, times)
        result = _checked(run(model, points, seen, at=np.arange(1, seen.length + 1)), model)
        return _of_the_states(result.mean, result.cov, model, seen)

    def smooth(
        self, x: ArrayLike, theta: ArrayLike = (), *, times: ArrayLike | None = None
    ) -> Filtered:
        """The mean and the variance of Y at each row, given all the rows."""
        model, points, seen = self._on(x, theta, times)
        _checked(run(model, points, seen), model)
        return _of_the_states(*smoothed(model, points[0], seen), model, seen)

    def fisher_information(self, theta: ArrayLike, *, times: ArrayLike | None = None) -> Array:
        """The information on theta per time step, once the start is forgotten.

        At uneven `times` it is the mean over their steps.
        """
        return self._moments(theta, times).information[0]

    def adaptive_risk(self, theta: ArrayLike, *, times: ArrayLike | None = None) -> float:
        """tr(I⁻¹ E[ṁᵀṁ]): the limit of t·E|m* − m|² after t rows, which extends eq. (53)."""
        information, sensitivity = self._moments(theta, times)
        return float(np.trace(np.linalg.solve(information[0], sensitivity[0].sum(axis=-1))))

    def _at(self, theta: ArrayLike) -> tuple[Model, Array]:
        point = as_point(theta)
        model = model_of(self, point[None])
        model.check(point)
        return model, point

    def _on(
        self, x: ArrayLike, theta: ArrayLike, times: ArrayLike | None
    ) -> tuple[Model, Array, Observations]:
        model, point = self._at(theta)
        return model, point[None], observations(x, times, model)

    def _moments(self, theta: ArrayLike, times: ArrayLike | None) -> Moments:
        model, point = self._at(theta)
        if not len(point):
            raise ValueError("theta is empty, so there is nothing to be informed about")
        steady = moments(model, point[None], spans_of(times, None, model))
        check_identified(steady.information, np.maximum(np.abs(point), 1), f"at {point.tolist()}")
        return steady


def model_of(system: System, points: Array) -> Model:
    """The system with its shapes checked, at the first of these points where it is defined."""
    if not isinstance(system, System):
        raise ValueError(f"system must be a linear.System, not {type(system).__name__}")
    motion = "transition" if system.drift is None else "drift"
    given = {name: getattr(system, name) for name in (motion, "shocks", "observe", "noise")}
    if not isinstance(system.start, str):
        given[START_MEAN], given[START_VAR] = system.start
    start = system.start if isinstance(system.start, str) else "given"
    return Model(given, points, start, system.integrated)


def _checked(result: FilterRun, model: Model) -> FilterRun:
    if not np.isfinite(result.loglikelihood[:, -1]).all():
        raise no_likelihood(model)
    return result


def _of_the_states(mean: Array, variance: Array, model: Model, seen: Observations) -> Filtered:
    own = slice(model.states)
    return Filtered(seen.as_given(mean[..., own]), seen.as_given(variance[..., own, own]))
