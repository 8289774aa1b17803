"""The series of one fit, read on one clock: a single series, several, or channels of one signal."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hiddenstate.fitting.inputs.covariates import Covariate, as_table
from hiddenstate.fitting.inputs.design import Design
from hiddenstate.fitting.inputs.observed import Observed, Options, observe

ONE, SERIES, CHANNELS = "one series", "several series", "channels"


class _Sampling(NamedTuple):
    on_lattice: bool
    cumulative: bool = False


class Members(NamedTuple):
    kind: str
    observed: dict[Hashable, Observed]  # one series has the name None
    design: Design

    @property
    def first(self) -> Observed:
        return next(iter(self.observed.values()))

    @property
    def on_lattice(self) -> bool:
        return self.design.ruler.step is not None

    def notes(self) -> list[str]:
        """A note that several series share is given once."""
        owners: dict[str, list[Hashable]] = {}
        for name, observed in self.observed.items():
            for note in observed.notes:
                owners.setdefault(note, []).append(name)
        if self.kind == ONE:
            return list(owners)
        notes = [f"{names_in_words(names)}: {note}" for note, names in owners.items()]
        return (
            notes
            if len(notes) <= 6
            else [*notes[:5], f"{len(notes) - 5} more such notes are left out."]
        )


def names_in_words(names: list[Hashable]) -> str:
    return repr(names[0]) + (f" and {len(names) - 1} more" if len(names) > 1 else "")


def is_several(x: Any) -> bool:
    return isinstance(x, Mapping) or (isinstance(x, pd.DataFrame) and x.shape[1] > 1)


def read_members(
    x: Any, kind: str, on_lattice: bool, options: Options, design: Design | None = None
) -> Members:
    """With the `design` of a fit, time and the regressors are as they were in that fit."""
    sampling = _Sampling(on_lattice)
    if not is_several(x):
        if kind == CHANNELS:
            raise ValueError("channels come as a dict of series, or as the columns of a DataFrame")
        if np.ndim(x) > 1 and not isinstance(x, pd.DataFrame):
            raise ValueError(
                f"expected one series, not the shape {np.shape(x)}: pass several as a dict"
            )
        observed = observe(x, sampling, options, design)
        return Members(kind, {None: observed}, design or observed.design())
    if isinstance(x, pd.DataFrame) and not x.columns.is_unique:
        raise ValueError("the columns must have different names")
    series = dict(x.items())
    if not series:
        raise ValueError("there are no series: the dict is empty")
    if len({str(name) for name in series}) < len(series):
        raise ValueError("the series must have names that differ as text")
    own = {name: _options_of(name, series, options) for name in series}

    def read(name: Hashable, design: Design | None) -> Observed:
        try:
            return observe(series[name], sampling, own[name], design)
        except ValueError as error:
            raise ValueError(f"series {name!r}: {error}") from None

    if design is None:
        longest = max(series, key=lambda name: np.size(series[name]))
        design = _with_every_level(read(longest, None).design(), list(own.values()))
    return Members(kind, {name: read(name, design) for name in series}, design)


def of_member(given: Any, name: Hashable, names: Mapping[Hashable, Any]) -> Any:
    """An argument is one for all of the series, or else a dict by their names."""
    by_name = isinstance(given, Mapping) and any(key in names for key in given)
    return given.get(name) if by_name else given


def _options_of(name: Hashable, series: Mapping[Hashable, Any], options: Options) -> Options:
    if isinstance(options.errors, pd.DataFrame):
        options = options._replace(errors=dict(options.errors.items()))
    for argument in ("times", "errors"):
        given = getattr(options, argument)
        if isinstance(given, Mapping) and (strangers := [k for k in given if k not in series]):
            raise ValueError(f"{argument} names {strangers[0]!r}, which is none of the series")
    if isinstance(options.times, Mapping) and name not in options.times:
        raise ValueError(f"times has no entry for the series {name!r}")
    if isinstance(options.errors, Mapping) and options.errors.get(name) is None:
        options = options._replace(errors=0.0)
    by_member = ("times", "errors", "covariates", "utc_offsets")
    return options._replace(
        **{key: of_member(getattr(options, key), name, series) for key in by_member}
    )


def _with_every_level(design: Design, options: list[Options]) -> Design:
    """A factor may have a level in one series that it lacks in another."""
    if not design.terms.covariates:
        return design
    tables = [as_table(given.covariates) for given in options if given.covariates is not None]
    pooled = pd.concat(tables, ignore_index=True).rename(columns=str)
    covariates = tuple(
        Covariate.of(covariate.name, pooled[covariate.name])
        for covariate in design.terms.covariates
    )
    return design._replace(terms=design.terms._replace(covariates=covariates))
