"""`hiddenstate fit`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hiddenstate.core.progress import progress
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.fitting.fit import Fit
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.series.reading import Reading, read_series
from hiddenstate.series.times.steps import steadied
from hiddenstate.series.writing import as_json, folder_names, one_line, write_folder


@dataclass(frozen=True)
class Fitted:
    """A fit, with what was read for it."""

    fit: Fit[Any]
    reading: Reading

    def to_dict(self) -> dict[str, Any]:
        read = self.reading.account.to_dict()
        return {**self.fit.to_dict(), "column": self.reading.series.name, "read": read}

    def summary(self) -> str:
        return f"{self.reading.account}\n\n{self.fit.summary()}"

    def parameters(self) -> pd.DataFrame:
        return self.fit.parameters().assign(series=str(self.reading.series.name))

    def files(self, steps: int) -> dict[str, Callable[[], Any]]:
        fit = self.fit
        return {
            "fit.json": self.to_dict,
            "summary.txt": self.summary,
            "parameters.csv": self.parameters,
            "states.csv": fit.states,
            "forecast.csv": partial(fit.forecast, steps),
            "diagnostics.csv": fit.diagnostics,
            "fit.png": partial(fit.plot, steps),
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


def fit_file(
    file: Path,
    model: str,
    method: str,
    fix: Sequence[str],
    forecast: int,
    out: Path | None,
    json: bool,
    **flags: Any,
) -> str:
    """Fit, write what was asked for, and return what to print."""
    settings = {"method": method, "fixed": _assignments(fix)}
    reading = read_series(file, whole_steps=model == "ar", repeats=model == "ou", **flags)
    fit_one = partial(_fit, model=model, settings=settings)
    result = fit_one(reading) if reading.groups is None else _fit_groups(reading, fit_one)
    if out is not None:
        write_folder(out, result.files(forecast), file)
    return as_json(result.to_dict()) if json else result.summary()


def _fit(reading: Reading, model: str, settings: dict[str, Any]) -> Fitted:
    if model == "ar":
        index, notes = steadied(reading.series.index)
        reading = replace(
            reading, series=reading.series.set_axis(index), notes=(*reading.notes, *notes)
        )
    series = reading.series.rename(one_line(reading.series.name))
    fit: Fit[Any]
    if model == "ar":
        fit = HiddenAR.fit(series, **settings)
    else:
        fit = HiddenOU.fit(series, **settings, integrated=model == "ou-integrated")
    return Fitted(replace(fit, warnings=reading.notes + fit.warnings), reading)


def _fit_groups(reading: Reading, fit_one: Callable[[Reading], Fitted]) -> FittedGroups:
    codes, names = pd.factorize(reading.groups)
    members = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    result = FittedGroups({}, {})
    for name, places in progress(zip(names, members, strict=True), "fitting", len(names)):
        try:
            result.fits[name] = fit_one(reading.rows(places))
        except ValueError as error:
            result.skipped[name] = str(error)
    if not result.fits:
        raise ValueError(f"no group could be fitted. For {names[0]!r}, {result.skipped[names[0]]}")
    return result


def _assignments(texts: Sequence[str]) -> dict[str, float]:
    fixed: dict[str, float] = {}
    for text in texts:
        name, _, value = text.partition("=")
        name = name.strip().lower().replace("-", "_")
        if name in fixed:
            raise ValueError(f"--fix names {name} twice")
        try:
            fixed[name] = float(value)
        except ValueError:
            raise ValueError(f"--fix takes NAME=VALUE, such as mean=0, not {text!r}") from None
    return fixed
