"""The `ergodic_ou` section of the config."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hiddenstate.replication.settings import (
    Count,
    Fractions,
    Interval,
    PaperSettings,
    Positive,
    Section,
    Share,
    Sizes,
    check_inside,
    check_learning,
)


class Parameters(Section):
    rate: Positive
    state_sd: Positive
    noise_var: Positive
    gain: Positive


class Intervals(Section):
    rate: Interval
    state_sd: Interval
    gain: Interval


class Settings(PaperSettings):
    model: Parameters
    formula_points: Annotated[list[Parameters], Field(min_length=1)]
    """Where formulas meet their oracles."""
    intervals: Intervals
    """The parameter set Θ."""
    steps_per_unit: Count
    """Samples of X in a unit of time. Everything is measured at twice as many too."""
    delta: Share
    """The learning interval is T^δ."""
    two_step_delta: Share
    three_step_delta: Share
    fractions: Fractions
    """The τ of t = τT."""
    window: Count
    """Units of time over which a filter's squared error is averaged."""
    long: Sizes
    """The ladder is in units of time."""
    variation: Sizes
    """The quadratic variation. The ladder counts the samples in one unit of time."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        intervals = self.intervals.model_dump()
        check_inside("model", self.model.model_dump(), intervals)
        if min(low for low, _ in intervals.values()) <= 0:
            raise ValueError("intervals must hold positive values only")
        check_learning(self.long.ladder[0], self.delta, self.fractions)
        if self.long.ladder[0] ** min(self.two_step_delta, self.three_step_delta) < 2:
            raise ValueError("long.ladder starts too low: learning takes 2 units of time or more")
        if any(self.variation.ladder[-1] % count for count in self.variation.ladder):
            raise ValueError("each size in variation.ladder must divide the last")
        return self
