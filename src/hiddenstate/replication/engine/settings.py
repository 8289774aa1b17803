"""The parts of the config that the papers share."""

from itertools import pairwise
from typing import Annotated, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

Item = TypeVar("Item")


def _falling(values: list[float]) -> list[float]:
    if any(later >= earlier for earlier, later in pairwise(values)):
        raise ValueError("the values must fall")
    return values


def _rising(values: list[float]) -> list[float]:
    if any(later <= earlier for earlier, later in pairwise(values)):
        raise ValueError("the values must rise")
    return values


Positive = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(gt=0, lt=1)]
Count = Annotated[int, Field(ge=1)]
Replicates = Annotated[int, Field(ge=10)]
Interval = Annotated[list[float], Field(min_length=2, max_length=2), AfterValidator(_rising)]
Rising = Annotated[list[Item], Field(min_length=1), AfterValidator(_rising)]
Falling = Annotated[list[Share], Field(min_length=4), AfterValidator(_falling)]
Lengths = Annotated[
    list[Annotated[int, Field(ge=10)]], Field(min_length=4), AfterValidator(_rising)
]
Fractions = Rising[Annotated[float, Field(gt=0, le=1)]]


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


class Rules(Section):
    """How evidence becomes a verdict."""

    confidence: Share
    """The level of every Monte Carlo interval."""
    limit_margin: Share
    """A limit holds if the interval of measured ÷ predicted lies this close to 1."""
    slope_margin: Positive
    """A rate holds if the interval of the log-log slope lies this close to the predicted one."""
    absolute_margin: Positive
    """The margin for a correlation, a probability or a standardised mean, as a plain difference."""
    formula_tolerance: Positive
    """The largest relative difference allowed between a formula and its independent computation."""
    table_level: Share
    """The chance that a correct printed table is rejected, over all of its figures together."""


class Sizes(Section):
    replicates: Replicates
    ladder: Lengths
    """Lengths of the series. Each is a prefix of the longest."""


class Sampled(Sizes):
    """The ladder is in units of time."""

    steps_per_unit: Count
    """Samples in a unit of time. Everything is measured at twice as many too."""


class PaperSettings(Section):
    batches: Count
    """How many jobs share the replicates. It changes no result."""


def check_inside(where: str, values: dict[str, float], intervals: dict[str, list[float]]) -> None:
    """Estimates are confined to the intervals, so the truth has to lie inside them."""
    for name, (low, high) in intervals.items():
        if not low < values[name] < high:
            raise ValueError(f"{where}.{name} is {values[name]:g}, outside ({low:g}, {high:g})")


def check_learning(shortest: int, delta: float, fractions: list[float]) -> None:
    if fractions[0] * shortest < shortest**delta + 2 or fractions[-1] != 1:
        raise ValueError("fractions must start after the learning interval and end at 1")
