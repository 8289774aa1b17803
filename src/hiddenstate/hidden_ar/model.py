"""The hidden AR model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_count, as_observations, is_labelled
from hiddenstate.core.kalman.recursion import Filtered, filter_path, run_filter
from hiddenstate.core.kalman.signal_model import check_regular, check_unknown, validate
from hiddenstate.core.kalman.simulation import Path, simulate_system
from hiddenstate.core.kalman.steady import SteadyMoments, steady_filter, steady_moments
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.hidden_ar.family import family_of
from hiddenstate.hidden_ar.law import law

if TYPE_CHECKING:
    from hiddenstate.fitting.fit import Fit


@dataclass(frozen=True)
class HiddenAR:
    """X[t] = mean + f Y[t-1] + σ w[t] and Y[t] = a Y[t-1] + b v[t], eqs. (1)-(2).

    `persistence` is a, `state_sd` is b, `noise_var` is σ² and `gain` is f. Y starts from its
    stationary law. An array x holds X[1], …, X[T].
    """

    persistence: float
    state_sd: float
    noise_var: float
    gain: float = 1.0
    mean: float = 0.0

    def __post_init__(self) -> None:
        validate(self)
        if abs(self.persistence) >= 1:
            raise ValueError(
                "persistence must lie strictly between -1 and 1 for the state to be stationary, "
                f"but is {self.persistence:g}"
            )

    @classmethod
    def fit(
        cls,
        x: ArrayLike,
        method: str = "mle",
        *,
        fixed: Mapping[str, float] | None = None,
        times: Any = None,
        errors: ArrayLike | None = None,
        covariates: Any = None,
        trend: bool = False,
        season: Any = None,
        working_days: bool = False,
    ) -> "Fit[Self]":
        """Estimate every parameter that is not `fixed`, by "mle", "one-step" or "online".

        NaN is a gap, and so is a step that `times`, or the index of a Series, skips. The gain is
        fixed at 1, unless state_sd is fixed in its place.

        `errors` are known standard deviations, one a point, whose squares add to noise_var.
        `covariates` (a table), a linear `trend` and a `season` (its length, or a word such as
        "year") are estimated jointly with the rest. With `working_days`, Monday follows Friday.
        """
        from hiddenstate.fitting.estimation import Options, fit_one  # pandas is slow to import

        options = Options(times, errors, covariates, trend, season, working_days)
        return fit_one(family_of(cls), x, method, fixed, options)

    @classmethod
    def fit_many(
        cls,
        series: Any,
        method: str = "mle",
        *,
        fixed: Mapping[str, float] | None = None,
        times: Any = None,
        covariates: Any = None,
        trend: bool = False,
        season: Any = None,
        working_days: bool = False,
        on_error: str = "raise",
    ) -> Any:
        """`fit` for each, faster. Rows or a list give a list; a DataFrame or a dict give a dict.

        With `on_error="skip"`, a series that cannot be fitted is named in a warning, and is None in
        a list or left out of a dict.
        """
        from hiddenstate.fitting.many import Options, fit_many

        options = Options(times, None, covariates, trend, season, working_days)
        return fit_many(family_of(cls), series, method, fixed, options, on_error)

    def simulate(self, steps: int, rng: np.random.Generator | int | None = None) -> Path:
        """The observations X[1..T] and the states Y[0..T]. `rng` is a generator or a seed."""
        system = differentiate(law, vars(self))
        return simulate_system(system, as_count("steps", steps), np.random.default_rng(rng))

    def filter(self, x: ArrayLike) -> Filtered:
        """m(t) = E(Y[t] | X[1..t]) and its mean squared error γ(t) for t = 0..T, eqs. (3)-(4).

        A model holds no trend, season, covariates or error bars: for a fit's, use `Fit.apply`.
        """
        return filter_path(self._on_steps(x), differentiate(law, vars(self)))

    def loglikelihood(self, x: ArrayLike) -> float | Array:
        """The exact log-likelihood, constants included. NaN is a gap, as is a skipped label.

        A model holds no trend, season, covariates or error bars: for a fit's, use `Fit.apply`.
        """
        run = run_filter(self._on_steps(x), differentiate(law, vars(self)))
        return run.loglikelihood[..., 0][()]

    def steady_variance(self) -> float:
        """Limit γ* of the filter's mean squared error, eq. (27)."""
        return float(steady_filter(law(**vars(self))).variance)

    def fisher_information(self, names: Sequence[str]) -> Array:
        """Information per observation on the named parameters: eqs. (32)-(36), corrected."""
        return self._moments(names).information

    def adaptive_risk(self, names: Sequence[str]) -> float:
        """The least possible limit of t·E(m* − m)² when these are unknown: S*² of eq. (53)."""
        return float(self._moments(names).filter_risk)

    def _on_steps(self, x: ArrayLike) -> Array:
        if not is_labelled(x):
            return as_observations(x)
        from hiddenstate.fitting.inputs.observed import observe

        return observe(x, family_of(type(self))).x

    def _moments(self, names: Sequence[str]) -> SteadyMoments:
        names = check_unknown(type(self), names)
        moments = steady_moments(differentiate(law, vars(self), names))
        check_regular(vars(self), names, moments.information)
        return moments
