"""The result of fitting a model to a series."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import pandas as pd

from hiddenstate.fitting import tables
from hiddenstate.fitting.family import Family
from hiddenstate.fitting.observed import Observed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Model = TypeVar("Model")


@dataclass(frozen=True, eq=False)
class Fit(Generic[Model]):
    """A fitted model. `standard_errors` has an entry for each parameter that was estimated.

    Bands and forecasts take the estimates as true, so they are a little narrow on short series.
    """

    model: Model
    standard_errors: Mapping[str, float]
    loglikelihood: float
    n_observations: int
    method: str
    warnings: tuple[str, ...]
    _family: Family = field(repr=False)
    _observed: Observed = field(repr=False)

    def parameters(self, level: float = 0.95) -> pd.DataFrame:
        """Each estimate with its standard error and confidence interval."""
        return tables.parameters(self.model, self.standard_errors, level)

    def states(self, level: float = 0.95) -> pd.DataFrame:
        """The signal mean + gain·Y at each observation, filtered and smoothed, with bands.

        For a cumulative series the signal is its slope. `residual` is the standardised innovation.
        """
        return tables.states(self._family, self.model, self._observed, level)

    def forecast(self, steps: int = 10, level: float = 0.95, *, at: Any = None) -> pd.DataFrame:
        """The next observations, or those `at` given later times, with prediction intervals."""
        return tables.forecast(self._family, self.model, self._observed, steps, at, level)

    def diagnostics(self) -> pd.DataFrame:
        """Tests of the residuals for autocorrelation, normality and constant variance."""
        estimated = len(self.standard_errors.keys() - {"mean"})
        return tables.diagnostics(
            tables.residuals(self._family, self.model, self._observed), estimated
        )

    def summary(self) -> str:
        name = f" to {self._observed.name}" if self._observed.name else ""
        dated = isinstance(
            self._observed.index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex
        )
        lines = [
            f"{type(self.model).__name__} fitted{name} by {self.method}",
            f"{self.n_observations} observations, log-likelihood {self.loglikelihood:.4f}"
            + ". Time is in days" * (dated and not self._family.on_lattice),
            "",
            self.parameters()
            .rename(columns={"low": "95% from", "high": "to"})
            .to_string(float_format="{:.6g}".format, na_rep="fixed", index_names=False),
            "",
            self.diagnostics().to_string(
                float_format="{:.3g}".format, na_rep="-", index_names=False
            ),
        ]
        return "\n".join([*lines, *(f"\nWarning: {text}" for text in self.warnings)])

    def plot(self, forecast: int = 10) -> "Figure":
        """The series with its smoothed signal and a forecast, and the residuals."""
        from hiddenstate.fitting.plot import plot_fit

        ahead = self.forecast(forecast) if forecast else None
        return plot_fit(self.states(), ahead, self._observed.name, self._family.cumulative)

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON. A standard error that is infinite becomes None."""
        return {
            "format_version": 1,
            "model": type(self.model).__name__,
            "method": self.method,
            "parameters": dict(vars(self.model)),
            "standard_errors": {
                k: v if math.isfinite(v) else None for k, v in self.standard_errors.items()
            },
            "loglikelihood": self.loglikelihood,
            "n_observations": self.n_observations,
            "warnings": list(self.warnings),
        }

    def __str__(self) -> str:
        return self.summary()
