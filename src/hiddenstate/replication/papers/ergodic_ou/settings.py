"""The `ergodic_ou` section of the config."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hiddenstate.replication.engine.settings import (
    Count,
    Fractions,
    Interval,
    PaperSettings,
    Positive,
    Sampled,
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
    delta: Share
    """The learning interval is T^δ."""
    pair_delta: Share
    """Longer, since two parameters are harder to learn from the moments."""
    two_step_delta: Share
    three_step_delta: Share
    fractions: Fractions
    """The τ of t = τT."""
    window: Count
    """Units of time over which a filter's squared error is averaged."""
    long: Sampled
    """The one-step processes, the MLE and the adaptive filter."""
    multi_step: Sampled
    """The two- and three-step processes, which need longer paths."""
    variation: Sizes
    """The quadratic variation. The ladder counts the samples in one unit of time."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        intervals = self.intervals.model_dump()
        check_inside("model", self.model.model_dump(), intervals)
        if min(low for low, _ in intervals.values()) <= 0:
            raise ValueError("intervals must hold positive values only")
        check_learning(self.long.ladder[0], self.delta, self.fractions)
        if self.multi_step.ladder[0] ** min(self.two_step_delta, self.three_step_delta) < 2:
            raise ValueError(
                "multi_step.ladder starts too low: learning takes 2 units of time or more"
            )
        if any(self.variation.ladder[-1] % count for count in self.variation.ladder):
            raise ValueError("each size in variation.ladder must divide the last")
        return self
