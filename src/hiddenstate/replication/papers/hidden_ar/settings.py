"""The `hidden_ar` section of the config."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hiddenstate.replication.engine.settings import (
    Count,
    Fractions,
    Interval,
    PaperSettings,
    Positive,
    Rising,
    Section,
    Share,
    Sizes,
    check_inside,
    check_learning,
)


class Parameters(Section):
    persistence: Annotated[float, Field(gt=-1, lt=1)]
    state_sd: Positive
    noise_var: Positive
    gain: Positive


class Intervals(Section):
    persistence: Interval
    state_sd: Interval
    noise_var: Interval
    gain: Interval


class Models(Section):
    reference: Parameters
    contrast: Parameters
    """A second model. None of its parameters is 1, so a missing factor would show."""


class Spectral(Section):
    """The binned periodogram. It has as many replicates as `short`."""

    bins: Annotated[int, Field(ge=8)] = 40
    shared: Rising[Annotated[int, Field(ge=10)]] = Field(default=[4000, 16000], min_length=2)
    """The lengths at which the spectral method must agree with direct simulation. They are scaled
    up if the first is shorter than the first rung of `long`."""
    multiple: Count = 4
    """How many paths of those lengths are drawn for each replicate of `short`. They are compared
    with twice as many periodograms."""
    ladder: Rising[Annotated[float, Field(ge=10, le=1e24)]] = Field(
        default=[1e8, 1e10, 1e12, 1e14, 1e17, 1e20]
    )
    """The lengths by which it extends a ladder."""


class Atlas(Section):
    """The region, around the reference model. Values outside `intervals` are left out."""

    persistence: Rising[float] = Field(default=[-0.9, -0.5, -0.2, 0.2, 0.5, 0.7, 0.9])
    noise_var: Rising[Positive] = Field(default=[0.25, 0.5, 1.0, 2.0])
    deltas: Rising[Annotated[float, Field(ge=0.5, lt=1)]] = Field(
        default=[0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]
    )


class Settings(PaperSettings):
    models: Models
    formula_points: Annotated[list[Parameters], Field(min_length=1)]
    """The parameter values at which each formula is compared with an independent computation."""
    intervals: Intervals
    """The interval of each parameter. Together they make the parameter set Θ."""
    delta: Share
    """The exponent δ. Of a record of length T, the first T^δ gives the preliminary estimate."""
    delta_map: Rising[Share]
    fractions: Fractions
    """The shares v of the record at which errors are measured, at the times t = vT."""
    window: Count
    """The number of steps over which a filter's squared error is averaged."""
    radius: Positive
    """The radius ν of the neighbourhood over which Theorem 4 takes the worst risk."""
    long: Sizes
    """The sizes for the one-step processes, the adaptive filters and the moment estimators."""
    short: Sizes
    """The sizes for the statistics, the innovations, local normality, the MLE and the Bayes
    estimator."""
    neighbourhood: Sizes
    """The sizes for the lower bound on the worst risk in a neighbourhood."""
    spectral: Spectral = Spectral()
    atlas: Atlas = Atlas()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        intervals = self.intervals.model_dump()
        for name, model in self.models:
            check_inside(f"models.{name}", model.model_dump(), intervals)
            if model.persistence == 0:
                raise ValueError(f"models.{name}.persistence cannot be 0: Theorem 3 is void there")
        for name, (low, high) in intervals.items():
            if (low <= -1 or high >= 1) if name == "persistence" else low <= 0:
                raise ValueError(f"intervals.{name} reaches values that the model does not allow")
        if self.radius >= self.models.reference.state_sd:
            raise ValueError("radius must be below models.reference.state_sd")
        check_learning(self.long.ladder[0], self.delta, self.fractions)
        return self
