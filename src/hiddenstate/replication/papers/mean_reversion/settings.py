"""The `mean_reversion` section of the config."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hiddenstate.replication.engine.settings import (
    Interval,
    PaperSettings,
    Positive,
    Sampled,
    Section,
    Share,
)


class Example(Section):
    """The example of §IV, where it is ergodic."""

    alpha: Annotated[float, Field(lt=0)]
    epsilon: Positive
    theta: Positive


class Settings(PaperSettings):
    examples: Annotated[list[Example], Field(min_length=1)]
    interval: Interval
    """The parameter set Θ, in multiples of the true θ."""
    trial_values: Annotated[int, Field(ge=5)]
    """The number of values of θ at which each path is filtered again."""
    resolution: Positive
    """How many nodes the repaired estimator's grid has in one standard deviation of the filter."""
    repair_margin: Share
    """The repaired estimator's variance must lie this close to the inverse information."""
    filtered: Sampled
    """The sizes for the paper's filter and likelihoods, on data from its models (1) and (4)."""
    drawn: Sampled
    """The sizes for those likelihoods on paths drawn from the filter's own equation (16)."""
    repair: Sampled
    """The sizes for our consistent estimators."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not 0 < self.interval[0] < 1 < self.interval[1]:
            raise ValueError("interval must be positive and hold 1")
        if self.filtered.ladder[-1] < 40:
            raise ValueError("filtered.ladder must reach 40, to measure the innovations")
        return self
