"""`hiddenstate fit`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.fitting.fit import Fit
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.series.reading import read_series
from hiddenstate.series.writing import as_json, as_text, write_folder


def fit_file(
    file: Path,
    model: str,
    method: str,
    fix: Sequence[str],
    forecast: int,
    out: Path | None,
    json: bool,
    **reading: Any,
) -> str:
    """Fit, write what was asked for, and return what to print."""
    fixed = _assignments(fix)
    series, _, notes = read_series(file, **reading)
    fit: Fit[Any]
    if model == "ar":
        fit = HiddenAR.fit(series, method, fixed=fixed)
    else:
        fit = HiddenOU.fit(series, method, fixed=fixed, integrated=model == "ou-integrated")
    fit = replace(fit, warnings=notes + fit.warnings)
    content = {**fit.to_dict(), "column": series.name}
    if out is not None:
        contents = {
            "fit.json": content,
            "summary.txt": fit.summary(),
            "parameters.csv": fit.parameters().assign(series=as_text(series.name)),
            "states.csv": fit.states(),
            "forecast.csv": fit.forecast(forecast),
            "diagnostics.csv": fit.diagnostics(),
            "fit.png": fit.plot(forecast),
        }
        write_folder(out, contents, file)
    return as_json(content) if json else fit.summary()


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
