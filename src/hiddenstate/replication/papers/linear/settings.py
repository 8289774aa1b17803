"""The `linear` section of the config. Every key has a default."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hiddenstate.replication.engine.settings import (
    Count,
    Interval,
    Lengths,
    PaperSettings,
    Positive,
    Replicates,
    Rising,
    Section,
    Share,
)


class SystemReplicates(Section):
    """By system. The risk is noisiest with complex roots."""

    complex_roots: Replicates = 384
    two_outputs: Replicates = 96
    continuous_time: Replicates = 96

    @model_validator(mode="before")
    @classmethod
    def _one_number_serves_all(cls, given: object) -> object:
        return dict.fromkeys(cls.model_fields, given) if isinstance(given, int) else given


class Conjecture(Section):
    """The paper's process and its adaptive filter, on three systems."""

    replicates: SystemReplicates = SystemReplicates()
    ladder: Lengths = Field(default=[1000, 4000, 16000, 64000])
    """Lengths of the series. Each is a prefix of the longest."""
    delta: Share = 0.8
    """The exponent δ. Of a record of length T, the first T^δ gives the preliminary estimate."""
    window: Count = 40
    """The number of steps over which the filter's loss is averaged. It first settles for as
    many."""

    @model_validator(mode="after")
    def _window_fits(self) -> Self:
        if self.ladder[0] - self.ladder[0] ** self.delta < 2 * self.window + 1:
            raise ValueError("two windows must fit after the first size's learning interval")
        return self


class CureReplicates(Section):
    """By the unknown parameter. The risk is noisiest for a persistence near a unit root."""

    state_sd: Replicates = 32
    persistence: Replicates = 128
    near_unit_root: Replicates = 320


class Cure(Section):
    """The hidden AR chapter's atlas, with gain and state_sd 1, measured on paths."""

    replicates: CureReplicates = CureReplicates()
    near_unit_root: Share = 0.9
    """A persistence at least this large in size counts as near a unit root."""
    ladder: Lengths = Field(default=[250, 1000, 4000, 16000])
    """Lengths of the series. Each is a prefix of the longest."""
    persistence: Rising[float] = Field(default=[-0.9, -0.5, -0.2, 0.2, 0.5, 0.7, 0.9])
    noise_var: Rising[Positive] = Field(default=[0.25, 0.5, 1.0, 2.0])
    persistence_interval: Interval = Field(default=[-0.95, 0.95])
    state_sd_interval: Interval = Field(default=[0.2, 3.0])
    delta: Share = 0.75
    """The exponent δ of the learning interval T^δ, for the process in the paper's form."""
    recipe_delta: Share = 0.9
    """The same exponent for our recipe, which also uses the score of the learning interval."""
    factor: Annotated[float, Field(gt=1)] = 2.0
    """The factor by which the risk of the paper's form, with a likelihood start, may exceed the
    bound."""

    @model_validator(mode="after")
    def _inside(self) -> Self:
        low, high = self.persistence_interval
        if not -1 < low < self.persistence[0] <= self.persistence[-1] < high < 1:
            raise ValueError("persistence_interval must hold every persistence, within (-1, 1)")
        if not 0 < self.state_sd_interval[0] < 1 < self.state_sd_interval[1]:
            raise ValueError("state_sd_interval must be positive and hold 1")
        return self


class Settings(PaperSettings):
    batches: Count = 1
    """How many jobs share the replicates. It changes no result."""
    conjecture: Conjecture = Conjecture()
    cure: Cure = Cure()
