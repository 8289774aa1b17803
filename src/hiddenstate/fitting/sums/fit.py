"""The result of fitting a sum of components."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.fitting.fit import Fit
from hiddenstate.fitting.inputs.design import Design
from hiddenstate.fitting.inputs.observed import Observed, Options
from hiddenstate.fitting.intervals.estimates import Estimate
from hiddenstate.fitting.report import summary, wild_values
from hiddenstate.fitting.sums import bands, cautions, estimates
from hiddenstate.fitting.sums.members import CHANNELS, ONE
from hiddenstate.fitting.sums.naming import of_channel
from hiddenstate.fitting.sums.solution import Solution
from hiddenstate.fitting.sums.standard import RESERVED

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 2


@dataclass(frozen=True)
class Sum:
    """A sum of components, with the value of each of its parameters by name."""

    name: str  # such as "level+cycle"
    parameters: Mapping[str, float]
    fitted_to: str = ONE  # or "several series", or "channels"
    channels: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False)
class SumFit(Fit[Sum]):
    """Where there are several series or channels, each table has their names as an outer index."""

    _solution: Solution = field(repr=False)  # type: ignore[assignment]
    _rows: Mapping[str, Estimate] = field(default_factory=dict, repr=False)

    def states(
        self, level: float = 0.95, *, at: Any = None, covariates: Any = None
    ) -> pd.DataFrame:
        return bands.states(self._solution, level, at, covariates)

    def components(self, level: float = 0.95, *, at: Any = None) -> pd.DataFrame:
        return bands.components(self._solution, level, at)

    def forecast(
        self,
        steps: int | None = None,
        level: float = 0.95,
        *,
        at: Any = None,
        covariates: Any = None,
        errors: Any = None,
    ) -> pd.DataFrame:
        return bands.forecast(self._solution, level, steps, at, covariates, errors)

    def plot(self, forecast: int = 10, *, at: Any = None, covariates: Any = None) -> "Figure":
        """The signal with a forecast, each component, the spectra and the residuals."""
        from hiddenstate.fitting.sums.plot import plot_sum

        return plot_sum(
            self._solution, self.states(), self.components(), self._ahead(forecast, at, covariates)
        )

    def _heading(self) -> dict[str, Any]:
        heading: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "model": self.model.name,
            "fitted_to": self.model.fitted_to,
        }
        if self.model.fitted_to == CHANNELS:
            heading["channels"] = list(self.model.channels)
        if self.candidates is not None:
            table = self.candidates.reset_index().astype(object)
            heading["candidates"] = table.where(table.notna(), None).to_dict("records")
        return heading

    def summary(self) -> str:
        tried = "" if self.candidates is None else f"{summary.candidates(self.candidates)}\n\n"
        return tried + super().summary()

    def _applied(self, x: Any, options: Options) -> "SumFit":
        from hiddenstate.fitting.sums.applying import apply_sum  # which imports this module

        return apply_sum(self.model, self.coefficients, self._design, x, options)

    @property
    def _design(self) -> Design:
        return self._solution.members.design

    @property
    def _names(self) -> tuple[str, str | None]:
        members = self._solution.members
        if None in members.observed:
            return self.model.name, members.first.name
        return self.model.name, f"{len(members.observed)} {members.kind.removeprefix('several ')}"

    @property
    def _model_values(self) -> dict[str, float]:
        return dict(self.model.parameters)

    @property
    def _series(self) -> Mapping[Any, Observed]:
        return self._solution.members.observed

    @property
    def _wild(self) -> Mapping[Any, Sequence[int]]:
        return wild_values.by_residuals(self._solution.residuals)

    def _residuals(self) -> tuple[Array, int]:
        return np.concatenate(list(self._solution.residuals.values())), len(
            self._solution.structure.free
        )

    def _parameters(self, level: float) -> dict[str, Estimate]:
        return estimates.with_intervals(self._solution, self._rows, level)

    def _derived(self, level: float) -> dict[str, Estimate]:
        return estimates.derived(self._solution, self._parameters(level))


def assemble(
    solution: Solution,
    rows: dict[str, Estimate],
    method: str,
    warnings: list[str],
    candidates: pd.DataFrame | None = None,
) -> SumFit:
    members = solution.members
    terms = members.design.terms.names(RESERVED)
    own = [of_channel(term, channel) for channel in solution.channels for term in terms]
    model = Sum(
        "+".join(component.name for component in solution.components),
        {name: row.estimate for name, row in rows.items() if name not in own},
        members.kind,
        tuple(str(channel) for channel in solution.channels if channel is not None),
    )
    return SumFit(
        model,
        {
            name: row.standard_error
            for name, row in rows.items()
            if not math.isnan(row.standard_error)
        },
        solution.loglikelihood,
        int(np.count_nonzero(~np.isnan(solution.whole[0].x))),
        method,
        (*members.notes(), *warnings, *cautions.of_the_residuals(solution)),
        {name: rows[name].estimate for name in own},
        solution,
        candidates,
        rows,
    )
