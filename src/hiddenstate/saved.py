"""A fit that was saved as JSON, to be applied to other data."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import as_number
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.ergodic_ou.family import family_of as ou_family
from hiddenstate.fitting.applying import apply_model
from hiddenstate.fitting.family import ModelFamily
from hiddenstate.fitting.fit import Fit
from hiddenstate.fitting.inputs.covariates import Covariate
from hiddenstate.fitting.inputs.design import Design
from hiddenstate.fitting.inputs.observed import Options, observe
from hiddenstate.fitting.inputs.regressors import Terms
from hiddenstate.fitting.intervals.estimates import Estimate
from hiddenstate.fitting.solution import DERIVED
from hiddenstate.fitting.sums.applying import apply_sum, checked_sum
from hiddenstate.fitting.sums.fit import FORMAT_VERSION
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.hidden_ar.family import family_of as ar_family

_OF_TIME = re.compile(r"trend|season_(.+_)?(cos|sin)\d+")


@dataclass(frozen=True, eq=False)
class SavedFit:
    """The estimates of a `Fit`, without its data. `apply` gives a `Fit` again."""

    model: Any
    coefficients: Mapping[str, float]
    _family: ModelFamily | None = field(repr=False)  # None for a sum
    _design: Design | None = field(repr=False)  # None in a file from before it was stored
    _stored: Mapping[str, Any] = field(repr=False)

    @property
    def loglikelihood(self) -> float:
        return float(self._stored["loglikelihood"])

    @property
    def n_observations(self) -> int:
        return int(self._stored["n_observations"])

    @property
    def standard_errors(self) -> dict[str, float]:
        errors = self._stored.get("standard_errors", {})
        return {name: math.inf if error is None else error for name, error in errors.items()}

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._stored.get("warnings", ()))

    def parameters(self) -> pd.DataFrame:
        """Each estimate, with the standard error and the 95% interval that were stored."""
        errors, intervals, rows = self.standard_errors, self._stored.get("intervals", {}), {}
        for name, value in {**self._stored["parameters"], **self.coefficients}.items():
            low, high = intervals.get(name, (math.nan, math.nan))
            ends = -math.inf if low is None else low, math.inf if high is None else high
            rows[name] = value, errors.get(name, math.nan), *ends
        return pd.DataFrame(
            np.array(list(rows.values())), pd.Index(list(rows), name="parameter"), Estimate._fields
        )

    def to_dict(self) -> dict[str, Any]:
        """All that the file held."""
        return dict(self._stored)

    def apply(
        self, x: Any, *, times: Any = None, errors: Any = None, covariates: Any = None
    ) -> Fit[Any]:
        """As `Fit.apply`: a `Fit` of these data, with every parameter and coefficient held."""
        return self._applied(x, Options(times, errors, covariates))

    def _applied(self, x: Any, options: Options) -> Fit[Any]:
        if self._family is None:
            assert self._design is not None
            return apply_sum(self.model, self.coefficients, self._design, x, options)
        design = self._design or self._design_from(x, options, self._family)
        return apply_model(self._family, self.model, self.coefficients, design, x, options)

    @property
    def _on_lattice(self) -> bool:
        if self._family is not None:
            return self._family.on_lattice
        return self._design is not None and self._design.ruler.step is not None

    @property
    def _cumulative(self) -> bool:
        return self._family is not None and self._family.cumulative

    @property
    def _working_days(self) -> bool:
        if self._design is not None:
            return self._design.ruler.working_days
        return "working" in str(self._stored.get("time_unit"))

    @property
    def _covariates(self) -> list[str]:
        if self._design is not None:
            return [covariate.name for covariate in self._design.terms.covariates]
        return [name.removesuffix(" (covariate)") for name in self.coefficients]

    def _design_from(self, x: Any, options: Options, family: ModelFamily) -> Design:
        """An early file has no design, so the data's own times serve, if in the fit's unit."""
        unit = self._stored.get("time_unit")
        own = Options(
            options.times, working_days=self._working_days, utc_offsets=options.utc_offsets
        )
        ruler = observe(x, family, own).design().ruler
        unitless = any(str(word).startswith(("steps", "units")) for word in (unit, ruler.unit))
        if unit is not None and unit != ruler.unit and not unitless:
            raise ValueError(
                f"the fit counts time in {unit}, and these data count it in {ruler.unit}"
            )
        had_error_bars = bool(self._stored.get("read", {}).get("error_column"))
        return Design(ruler, Terms(tuple(map(Covariate, self._covariates))), had_error_bars)


def load(
    source: str | PathLike[str] | Mapping[str, Any], *, integrated: bool | None = None
) -> SavedFit:
    """Read a fit.json, or what `Fit.to_dict` gave.

    An early file of `HiddenOU` does not say whether its series was cumulative: pass `integrated`.
    """
    where = "the saved fit" if isinstance(source, Mapping) else str(source)
    stored = source if isinstance(source, Mapping) else _read(Path(source))
    if "groups" in stored and "format_version" not in stored:
        raise ValueError(
            f"{where} holds a fit for each group: load the fit.json in one group's folder"
        )
    version = stored.get("format_version")
    if (
        type(version) is not int
        or version < 1
        or "parameters" not in stored
        or "model" not in stored
    ):
        raise ValueError(
            f"{where} is not a saved fit: it lacks format_version, model or parameters"
        )
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{where} has format version {version}, and this hiddenstate reads up to "
            f"{FORMAT_VERSION}: upgrade it"
        )
    try:
        return _loaded(stored, integrated)
    except (KeyError, TypeError, AttributeError) as error:
        what = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{where} is damaged: {what}") from None
    except ValueError as error:
        raise ValueError(f"{where} cannot be loaded: {error}") from None


def _read(path: Path) -> Mapping[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not a saved fit, since it is not JSON: {error}") from None
    return stored if isinstance(stored, dict) else {}


def _loaded(stored: Mapping[str, Any], integrated: bool | None) -> SavedFit:
    parameters, coefficients = (
        {name: as_number(name, value) for name, value in stored.get(key, {}).items()}
        for key in ("parameters", "coefficients")
    )
    if stored["format_version"] > 1:
        design = Design.from_dict(stored["design"])
        model = checked_sum(
            stored["model"],
            parameters,
            coefficients,
            stored["fitted_to"],
            stored.get("channels", ()),
            design,
        )
        return SavedFit(model, coefficients, None, design, stored)
    family = _family_of(stored, integrated)
    own = Design.from_dict(stored["design"]) if "design" in stored else None
    if own is None and (timed := [name for name in coefficients if _OF_TIME.fullmatch(name)]):
        lacks = {
            "the time at which its trend is zero"
            if name == "trend"
            else "the length and the phase of its season"
            for name in timed
        }
        raise ValueError(
            f"this early file of version 1 lacks {' and '.join(sorted(lacks))}: fit again"
        )
    if own is not None:
        # A program that sorts the keys of the JSON must not change which column each belongs to.
        names = own.terms.names([*family.free({}), *DERIVED])
        coefficients = {name: coefficients[name] for name in names}
    return SavedFit(family.model_type(**parameters), coefficients, family, own, stored)


def _family_of(stored: Mapping[str, Any], integrated: bool | None) -> ModelFamily:
    if stored["model"] == "HiddenAR":
        return ar_family(HiddenAR)
    if stored["model"] != "HiddenOU":
        raise ValueError(f"there is no model {stored['model']!r}")
    known = stored.get("integrated", integrated)
    if known is None:
        raise ValueError(
            "this early file of version 1 lacks whether its series was cumulative. Pass "
            "integrated=False (--model ou), or integrated=True (--model ou-integrated)"
        )
    if integrated not in (None, known):
        raise ValueError(f"its series was {'' if known else 'not '}cumulative")
    return ou_family(HiddenOU, integrated=bool(known))
