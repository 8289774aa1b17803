"""The `ergodic_ou` section of the config."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hiddenstate.replication.engine.settings import (
    Count,
    Fractions,
    Interval,
    Lengths,
    PaperSettings,
    Positive,
    Replicates,
    Rising,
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


class ManyPaths(Section):
    multiple: Count = 100
    """How many replicates there are for each one of `multi_step`. At least 2000 are drawn."""
    ladder: Lengths = Field(default=[250, 1000, 4000, 16000])
    """The spectral method meets direct simulation at the last two."""


class Spectral(Section):
    multiple: Count = 130
    """How many replicates there are for each one of `multi_step`. At least 2000 are drawn."""
    ladder: Rising[Annotated[float, Field(ge=1e4, le=1e24)]] = Field(
        default=[1e7, 1e8, 1e10, 1e12, 1e15, 1e18, 1e21, 1e24]
    )
    """The sizes beyond direct simulation."""


class Recursion(Section):
    replicates: Replicates = 16
    length: Annotated[int, Field(ge=100)] = 256
    """The length of those paths, in units of time."""
    ladder: Lengths = Field(default=[16, 64, 256, 512])
    """Samples in a unit of time. Each divides the last."""


class Atlas(Section):
    rates: Rising[Positive] = Field(default=[0.3, 0.45, 0.6, 0.9, 1.2, 1.6])
    """The rates in the atlas. The model's own is added, and any outside `intervals.rate` are left
    out."""
    noise_vars: Rising[Positive] = Field(default=[0.05, 0.25, 1.0, 4.0])
    """The noise variances in the atlas. The model's own is added."""
    deltas: Rising[Share] = Field(default=[0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9])


class Settings(PaperSettings):
    model: Parameters
    contrast: Parameters = Parameters(rate=1.4, state_sd=1.7, noise_var=2.0, gain=2.5)
    """A second model, far from 1 in every parameter, so that a wrong power would show."""
    formula_points: Annotated[list[Parameters], Field(min_length=1)]
    """The parameter values at which each formula is compared with an independent computation."""
    intervals: Intervals
    """The interval of each parameter. Together they make the parameter set Θ."""
    delta: Share
    """The exponent δ. Of a record of length T, the first T^δ gives the preliminary estimate."""
    pair_delta: Share
    """The δ when two parameters are unknown. It is larger, since they are harder to learn."""
    two_step_delta: Share
    three_step_delta: Share
    two_step_inner_delta: Share = 0.4
    """A second δ for the two-step process, well inside its range."""
    three_step_inner_delta: Share = 0.3
    """The same for the three-step process."""
    remainder_delta: Share = 0.9
    """The δ at which the remainder in the proof of Theorem 1 is measured."""
    start_variances: Rising[Annotated[float, Field(ge=0)]] = Field(default=[0.0, 10.0])
    """The variances d² of the first state, for the paths that do not start from the stationary
    law."""
    fractions: Fractions
    """The shares τ of the record at which errors are measured, at the times t = τT."""
    window: Count
    """The length of time over which a filter's squared error is averaged."""
    long: Sampled
    """The sizes for the one-step processes, the MLE and the adaptive filter."""
    multi_step: Sampled
    """The sizes for the two- and three-step processes, which need longer paths."""
    variation: Sizes
    """The sizes for the quadratic variation. Its ladder counts the samples in one unit of time."""
    many: ManyPaths = ManyPaths()
    """The sizes for limits in law, which need many paths but not long ones."""
    spectral: Spectral = Spectral()
    """The sizes at which the two- and three-step processes are drawn from a binned periodogram, in
    place of a path."""
    recursion: Recursion = Recursion()
    """The sizes for the recurrent system (3.6)-(3.8) as printed, which is run at ever finer
    steps."""
    atlas: Atlas = Atlas()
    """The parameter values for the atlas, which maps how long a record must be."""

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
        if any(self.recursion.ladder[-1] % count for count in self.recursion.ladder):
            raise ValueError("each size in recursion.ladder must divide the last")
        deltas = self.two_step_delta, self.two_step_inner_delta
        if self.many.ladder[0] ** min(*deltas, self.three_step_inner_delta) < 2:
            raise ValueError("many.ladder starts too low: learning takes 2 units of time or more")
        return self
