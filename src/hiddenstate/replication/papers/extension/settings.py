"""The `extension` section of the config."""

import math
from typing import Annotated, Literal

from pydantic import Field

from hiddenstate.replication.engine.settings import (
    Count,
    Interval,
    PaperSettings,
    Positive,
    Replicates,
    Rising,
    Section,
    Share,
)
from hiddenstate.replication.papers.hidden_ar.settings import Intervals, Parameters

Length = Annotated[int, Field(ge=100)]


class Online(Section):
    lengths: Rising[Length]
    target: Parameters
    """The model at which the target is judged."""
    target_replicates: Replicates
    target_ratio: Positive
    """The most that T × MSE may exceed the Cramér-Rao bound by, as a factor."""
    mle_ratio: Positive = 1.5
    """The most that the online estimator's risk may exceed the MLE's by, as a factor."""
    others: list[Parameters]
    other_replicates: Replicates
    intervals: Intervals
    """The parameter set Θ of the paper's one-step process."""
    delta: Share


class Common(Section):
    """An integrated OU process with unit gain and noise: a case of three papers' models."""

    rate: Positive
    state_sd: Positive
    interval: Interval
    steps_per_unit: Count
    lengths: Rising[Length]
    replicates: Replicates


class CoverageCase(Section):
    model: Literal["ar", "ou"]
    length: Annotated[int, Field(ge=10)]
    persistence: Share
    """Over one step, or for `ou` over the mean step."""
    share: Share
    """The signal's share of the variance."""
    effort: Count = 1
    """A factor on the replicates, for a case whose coverage is expected nearer the floor."""

    @property
    def half_lives(self) -> float:
        """How many the record spans."""
        return self.length * math.log(self.persistence) / math.log(0.5)


class Coverage(Section):
    level: Share = 0.95
    floor: Share = 0.9
    """The least coverage that is claimed for an interval of that level."""
    half_lives: Positive = 15
    """A record that spans fewer half-lives than this is short."""
    short_floor: Share = 0.85
    """The least coverage that is claimed for the mean of a short record."""
    mean_coverage: Interval = Field(default=[0.92, 0.98])
    """The range that is claimed for the coverage of the mean on any other record."""
    mean_score: Positive = 6.5
    """The most that the mean's interval score may average, in true standard deviations."""
    scored_length: Count = 120
    """The length of the cases over which that score is averaged."""
    replicates: Replicates | None = None
    """The number of series for each case. By default it is `online.other_replicates`."""
    cases: list[CoverageCase] = Field(
        default=[
            CoverageCase(model="ar", length=60, persistence=0.95, share=0.5),
            CoverageCase(model="ar", length=120, persistence=0.8, share=0.5),
        ],
        min_length=1,
    )


class Settings(PaperSettings):
    online: Online
    common: Common
    coverage: Coverage = Coverage()
