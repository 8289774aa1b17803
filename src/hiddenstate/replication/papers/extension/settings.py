"""The `extension` section of the config."""

from typing import Annotated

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


class Settings(PaperSettings):
    online: Online
    common: Common
