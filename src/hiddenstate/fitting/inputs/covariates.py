"""A user's covariates as columns of numbers. One of text is a factor, with a column for a level."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array

_MOST_LEVELS, _MOST_NAMED = 100, 8


class Covariate(NamedTuple):
    name: str
    levels: tuple[str, ...] = ()  # of a factor. The first is the baseline, and has no column

    @classmethod
    def of(cls, name: str, cells: pd.Series) -> "Covariate":
        """From the cells beside the observed values."""
        cells = cells.dropna()
        if isinstance(cells.dtype, pd.CategoricalDtype):
            levels = list(cells.cat.remove_unused_categories().cat.categories)
            if all(isinstance(level, str) for level in levels):
                return cls(name, _checked(name, levels, len(cells)))
        if cells.dtype.kind not in "OUT":
            return cls(name)
        distinct = list(cells.unique())
        words = [cell for cell in distinct if isinstance(cell, str) and not _is_number(cell)]
        if not words:
            return cls(name)
        if len(distinct) - len(words) > max(2 * len(words), 4):
            raise ValueError(
                f"the covariate {name!r} holds numbers, and also {words[0]!r}: write a gap as NaN, "
                "or make it a categorical of text if it is a factor"
            )
        return cls(name, _checked(name, sorted({str(cell) for cell in distinct}), len(cells)))

    def names(self) -> list[str]:
        return [f"{self.name}[{level}]" for level in self.levels[1:]] or [self.name]

    def columns(self, cells: pd.Series, needed: Any = True) -> Array:
        """NaN where a cell is missing. A level that is not known is refused where `needed`."""
        if not self.levels:
            try:
                if cells.dtype.kind in "Mmc":
                    raise TypeError
                return cells.to_numpy(dtype=float, na_value=np.nan)[:, None]
            except (TypeError, ValueError):
                raise ValueError(f"the covariate {self.name!r} must hold real numbers") from None
        given = cells.notna().to_numpy()
        codes = pd.Index(self.levels).get_indexer(pd.Index(cells.astype(str)))
        if (unknown := (codes < 0) & given & needed).any():
            raise ValueError(
                f"the covariate {self.name!r} has the level {cells.iloc[unknown.argmax()]!r}, "
                f"whose effect was not fitted: its levels are {_listed(self.levels)}"
            )
        indicators = codes[:, None] == np.arange(1, len(self.levels))
        return np.where((given & (codes >= 0))[:, None], indicators, np.nan)


def as_table(given: Any) -> pd.DataFrame:
    """With names of text. Unnamed columns are x1, x2 and so on."""
    if np.ndim(given) not in (1, 2) and not isinstance(given, dict):
        raise ValueError("the covariates must be a table, with a row for each observation")
    table = pd.DataFrame(given)
    if isinstance(table.columns, pd.RangeIndex) and not isinstance(given, pd.DataFrame):
        table.columns = pd.Index([f"x{k + 1}" for k in range(table.shape[1])])
    table = table.rename(columns=str)
    if not table.columns.is_unique:
        raise ValueError("the covariates must have different names")
    return table


def matched(given: Any, covariates: tuple[Covariate, ...], what: str) -> pd.DataFrame:
    """The columns of a fit's covariates in another table: by name, if that has names."""
    table = as_table(given)
    names = [covariate.name for covariate in covariates]
    if isinstance(given, dict | pd.DataFrame):
        if missing := [name for name in names if name not in table]:
            raise ValueError(f"the {what} have no column {missing[0]!r}")
        return table[names]
    if table.shape[1] != len(names):
        raise ValueError(
            f"the {what} need a column for each of {', '.join(names)}, and have {table.shape[1]}"
        )
    return table.set_axis(names, axis=1)


def as_numbers(table: pd.DataFrame, covariates: tuple[Covariate, ...], needed: Any = True) -> Array:
    columns = [covariate.columns(table[covariate.name], needed) for covariate in covariates]
    return np.hstack([np.empty((len(table), 0)), *columns])


def _checked(name: str, levels: list[str], count: int) -> tuple[str, ...]:
    if len(levels) == 1:
        raise ValueError(
            f"the covariate {name!r} is always {levels[0]!r}, so its effect cannot be told from "
            "the mean: leave it out"
        )
    if len(levels) > min(_MOST_LEVELS, max(count // 2, 2)):
        raise ValueError(
            f"the covariate {name!r} is text with {len(levels)} different values in {count} rows, "
            f"too many for a factor: {_listed(levels)}"
        )
    return tuple(levels)


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _listed(levels: Any) -> str:
    return ", ".join(map(repr, levels[:_MOST_NAMED])) + ", …" * (len(levels) > _MOST_NAMED)
