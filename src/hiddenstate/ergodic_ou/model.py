"""The hidden Ornstein-Uhlenbeck model."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_positive, as_times, is_labelled
from hiddenstate.core.kalman.recursion import Filtered, filter_path, run_filter
from hiddenstate.core.kalman.riccati import riccati
from hiddenstate.core.kalman.sampling import Sampled, sample, steps_between
from hiddenstate.core.kalman.signal_model import check_regular, check_unknown, validate
from hiddenstate.core.kalman.simulation import Path, simulate_system
from hiddenstate.core.kalman.steady import steady_moments
from hiddenstate.core.kalman.system import LinearSystem, differentiate
from hiddenstate.ergodic_ou.family import family_of
from hiddenstate.ergodic_ou.law import law_over

if TYPE_CHECKING:
    from hiddenstate.fitting.fit import Fit


@dataclass(frozen=True)
class HiddenOU:
    """A stationary state dY = −f Y dt + b dV, seen in one of two ways.

    - In noisy samples, X(t) = mean + a Y(t) + σ w(t), at any times. This is the default.
    - With `integrated=True`, as the paper's cumulative dX = (mean + a Y) dt + σ dW, eq. (1.1).

    `rate` is f, `state_sd` is b, `noise_var` is σ² and `gain` is a. Times default to the index of
    a Series, or else to 0, 1, 2, ….
    """

    rate: float
    state_sd: float
    noise_var: float
    gain: float = 1.0
    mean: float = 0.0

    def __post_init__(self) -> None:
        validate(self)
        as_positive("rate", self.rate)

    @classmethod
    def fit(
        cls,
        x: ArrayLike,
        method: str = "mle",
        *,
        fixed: Mapping[str, float] | None = None,
        times: Any = None,
        integrated: bool = False,
        errors: ArrayLike | None = None,
        covariates: Any = None,
        trend: bool = False,
        season: Any = None,
        working_days: bool = False,
    ) -> "Fit[Self]":
        """As `HiddenAR.fit`, at any `times` or on the index of a Series.

        Dates count in days. Readings at one time are noisy looks at one state.
        """
        from hiddenstate.fitting.estimation import Options, fit_one  # pandas is slow to import

        options = Options(times, errors, covariates, trend, season, working_days)
        return fit_one(family_of(cls, integrated), x, method, fixed, options)

    @classmethod
    def fit_many(
        cls,
        series: Any,
        method: str = "mle",
        *,
        fixed: Mapping[str, float] | None = None,
        times: Any = None,
        integrated: bool = False,
        covariates: Any = None,
        trend: bool = False,
        season: Any = None,
        working_days: bool = False,
        on_error: str = "raise",
    ) -> Any:
        """As `HiddenAR.fit_many`."""
        from hiddenstate.fitting.many import Options, fit_many

        options = Options(times, None, covariates, trend, season, working_days)
        return fit_many(family_of(cls, integrated), series, method, fixed, options, on_error)

    def simulate(
        self,
        times: ArrayLike,
        rng: np.random.Generator | int | None = None,
        *,
        integrated: bool = False,
    ) -> Path:
        """An exact draw of X and Y at `times`. A cumulative X starts at 0."""
        times = as_times(times, repeats=not integrated)
        system = self._system(steps_between(times, lead=not integrated), integrated)
        x, y = simulate_system(system, len(times) - integrated, np.random.default_rng(rng))
        return Path(np.r_[0.0, np.cumsum(x)], y) if integrated else Path(x, y[1:])

    def filter(
        self, x: ArrayLike, times: ArrayLike | None = None, *, integrated: bool = False
    ) -> Filtered:
        """E(Y | X so far) and its mean squared error at each time, eqs. (1.5)-(1.6), exactly.

        A cumulative series is filtered at the times where it is not NaN.
        A model holds no trend, season, covariates or error bars: for a fit's, use `Fit.apply`.
        """
        values, steps = self._sample(x, times, integrated)
        mean, variance = filter_path(values, self._system(steps, integrated))
        return Filtered(mean, variance) if integrated else Filtered(mean[1:], variance[1:])

    def loglikelihood(
        self, x: ArrayLike, times: ArrayLike | None = None, *, integrated: bool = False
    ) -> float:
        """The exact log-likelihood, of the increments if X is cumulative. NaN is a gap.

        A model holds no trend, season, covariates or error bars: for a fit's, use `Fit.apply`.
        """
        values, steps = self._sample(x, times, integrated)
        return float(run_filter(values, self._system(steps, integrated)).loglikelihood[0])

    def filter_variance(self, t: ArrayLike, start_var: float | None = None) -> Array:
        """γ(t) of the Kalman-Bucy filter, in the closed form of §3. The start is stationary."""
        start = self.state_sd**2 / (2 * self.rate) if start_var is None else start_var
        precision = self._precision()
        return riccati(-self.rate, precision, self.state_sd**2, start, np.asarray(t, dtype=float))

    def steady_variance(self) -> float:
        """The limit γ(ϑ) of `filter_variance`, §3."""
        return float(self.filter_variance(math.inf))

    def fisher_information(self, names: Sequence[str], step: float | None = None) -> Array:
        """Information per unit of time in the cumulative X: §3-5, and the cross terms of §6.1.

        X is seen continuously, or at the given `step`.
        """
        names = check_unknown(type(self), names)
        if step is None:
            information = self._continuous_information(names)
        else:
            system = differentiate(law_over(as_positive("step", step)), vars(self), names)
            information = steady_moments(system).information / step
        check_regular(vars(self), names, information)
        return information

    def _continuous_information(self, names: Sequence[str]) -> Array:
        """The innovations filter is (iω + f)/(iω + r), so all follows from ḟ and ṙ."""
        if "noise_var" in names:
            raise ValueError("a continuous X gives noise_var exactly (§1): pass a sampling step")
        f, signal = self.rate, self._precision() * self.state_sd**2
        r = math.sqrt(f**2 + signal)
        slopes = {
            "rate": (1, f / r, 0),
            "state_sd": (0, self._precision() * self.state_sd / r, 0),
            "gain": (0, signal / (self.gain * r), 0),
            "mean": (0, 0, 1),
        }
        cross, level = -1 / (f + r), (f / r) ** 2 / self.noise_var
        kernel = np.array([[1 / (2 * f), cross, 0], [cross, 1 / (2 * r), 0], [0, 0, level]])
        jacobian = np.array([slopes[name] for name in names])
        return jacobian @ kernel @ jacobian.T

    def _sample(self, x: ArrayLike, times: ArrayLike | None, integrated: bool) -> Sampled:
        if times is not None or not is_labelled(x):
            return sample(x, times, integrated)
        from hiddenstate.fitting.inputs.observed import observe

        observed = observe(x, family_of(type(self), integrated))
        return Sampled(observed.x, observed.steps)

    def _precision(self) -> float:
        return self.gain**2 / as_positive("noise_var of a continuously seen X", self.noise_var)

    def _system(self, steps: Array, integrated: bool) -> LinearSystem:
        return differentiate(law_over(steps, integrated), vars(self))
