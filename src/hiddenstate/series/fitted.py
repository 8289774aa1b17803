"""What `hiddenstate fit` prints and writes, for one series or for each group."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import pandas as pd

from hiddenstate.fitting.fit import Fit
from hiddenstate.fitting.sums.fit import SumFit
from hiddenstate.series.reading import Reading
from hiddenstate.series.writing import folder_names

_MOST_ACCOUNTS = 3


@dataclass(frozen=True)
class Fitted:
    """A fit, with what was read for it."""

    fit: Fit[Any]
    readings: dict[Any, Reading]  # by the names of the series; one alone has the name None
    ahead: dict[str, Any] | None  # what its forecast needs, or None if that is not known

    def to_dict(self) -> dict[str, Any]:
        by_clock = {"season_by_local_clock": self._by_local_clock}
        reads = {
            name: reading.account.to_dict() | by_clock for name, reading in self.readings.items()
        }
        if None in reads:
            return {**self.fit.to_dict(), "column": self._first.series.name, "read": reads[None]}
        return {**self.fit.to_dict(), "read_by_series": reads}

    def summary(self) -> str:
        accounts = [
            f"{reading.account}" if name is None else f"Series {name!r}\n{reading.account}"
            for name, reading in islice(self.readings.items(), _MOST_ACCOUNTS)
        ]
        if others := len(self.readings) - len(accounts):
            accounts.append(f"{others} more series were read likewise: --json has them all.")
        if self._by_local_clock:
            accounts[-1] += "\nSeason     follows the local clock, across its changes"
        return "\n\n".join([*accounts, self.fit.summary()])

    @property
    def _first(self) -> Reading:
        return next(iter(self.readings.values()))

    @property
    def _by_local_clock(self) -> bool:
        return any(observed.clock_change() is not None for observed in self.fit._series.values())

    def parameters(self) -> pd.DataFrame:
        names = dict.fromkeys(str(reading.series.name) for reading in self.readings.values())
        return self.fit.parameters().assign(series=", ".join(names))

    def _forecast(self, steps: int) -> pd.DataFrame:
        if self.ahead is None:
            # An empty table replaces the forecast of an earlier run.
            names = ["forecast", "forecast_sd", "forecast_low", "forecast_high"]
            return pd.DataFrame(columns=names, index=self._first.series.index[:0])
        return self.fit.forecast(**(self.ahead or {"steps": steps}))

    def files(self, steps: int) -> dict[str, Callable[[], Any]]:
        fit = self.fit
        drawn = {name: value for name, value in (self.ahead or {}).items() if name != "errors"}
        own: dict[str, Callable[[], Any]] = {}
        if isinstance(fit, SumFit):
            own["components.csv"] = fit.components
        if fit.candidates is not None:
            own["candidates.csv"] = fit.candidates.copy
        return own | {
            "fit.json": self.to_dict,
            "summary.txt": self.summary,
            "parameters.csv": self.parameters,
            "derived.csv": fit.derived,
            "states.csv": fit.states,
            "forecast.csv": partial(self._forecast, steps),
            "diagnostics.csv": fit.diagnostics,
            "fit.png": partial(fit.plot, steps, **drawn),
        }


@dataclass(frozen=True)
class FittedGroups:
    fits: dict[str, Fitted]
    skipped: dict[str, str]  # why each of the others could not be fitted

    def to_dict(self) -> dict[str, Any]:
        groups = {name: fitted.to_dict() for name, fitted in self.fits.items()}
        return {"groups": groups, **({"skipped": self.skipped} if self.skipped else {})}

    def summary(self) -> str:
        parts = [f"Group {name!r}\n\n{fitted.summary()}" for name, fitted in self.fits.items()]
        parts += [
            f"Warning: group {name!r} was skipped: {why}." for name, why in self.skipped.items()
        ]
        return "\n\n\n".join(parts)

    def files(self, steps: int) -> dict[str, Callable[[], Any]]:
        folders = folder_names(self.fits)

        def parameters() -> pd.DataFrame:
            return pd.concat(
                fitted.parameters().assign(group=name, folder=folders[name])
                for name, fitted in self.fits.items()
            )

        own = {
            f"{folders[name]}/{file}": content
            for name, fitted in self.fits.items()
            for file, content in fitted.files(steps).items()
        }
        return {
            "fit.json": self.to_dict,
            "summary.txt": self.summary,
            "parameters.csv": parameters,
            **own,
        }
