"""What the user has said about a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hiddenstate.series.values.missing import Missing


@dataclass(frozen=True)
class Options:
    """The flags of the same names, and what the model asks of the times."""

    column: str | None = None
    time: str | None = None
    error: str | None = None
    covariate: Sequence[str] = ()
    by: str | None = None
    missing: Sequence[str] = ()
    decimal: str | None = None
    day_first: bool | None = None
    year_first: bool = False
    working_days: bool = False
    encoding: str | None = None
    sheet: str | None = None
    whole_steps: bool = False  # the model needs evenly spaced times
    repeats: bool = False  # the model allows several readings at one time

    def __post_init__(self) -> None:
        if self.year_first and self.day_first is not None:
            raise ValueError("pass only one of --day-first, --month-first and --year-first")

    @property
    def date_order(self) -> str | None:
        """The field that comes first in 01/02/03."""
        if self.day_first is None:
            return "year" if self.year_first else None
        return "day" if self.day_first else "month"

    @property
    def names(self) -> list[str]:
        """Every column that was asked for."""
        asked = (self.column, *(self.time or "").split(","), self.error, self.by, *self.covariate)
        return [name for name in asked if name]

    @cached_property
    def gaps(self) -> Missing:
        return Missing(self.missing)
