"""The `zakai` section of the config."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hiddenstate.replication.engine.settings import (
    Count,
    Interval,
    PaperSettings,
    Positive,
    Section,
    Share,
)

Sets = Annotated[int, Field(ge=3)]
Cells = Annotated[int, Field(ge=2)]


class Reading(Section):
    """What Algorithm 6.3 leaves open."""

    lookup: Literal["nearest", "linear"]
    extra_steps: Literal[-1, 0, 1]
    """Steps in a window beyond δ/Δt. The strict inequality of step 2.3 gives 1."""
    outside: Literal["zero", "end cell", "zero past the centres"] = "zero"
    """The density beyond the grid, which ends at A and B or at its outermost centres."""
    root: Literal["zero", "absolute", "clamped", "dropped"] = "zero"
    """What becomes of √(1 − ξ²) in (7.9), or of the path, where |ξ| ≥ 1."""
    signal: Literal["later end", "earlier in C"] = "later end"
    """The end of a step at which (6.6) reads h. The second is a slip, in the sum of C alone."""
    nodes: Literal["centres", "lower edges"] = "centres"
    """Where the grid's points lie in the cells of (7.4). The second is a slip."""


class Row(Section):
    state_cells: Cells
    theta_cells: Cells
    paths: Count
    mean: float
    """As printed."""
    sd: Positive
    """As printed."""
    our_datasets: Sets | None = None
    """How many we run, where that is more than the case's."""


class Case(Section):
    """The rows of a table that share a model, and so their data sets."""

    theta: float
    gain: Positive
    horizon: Positive
    steps: Annotated[int, Field(ge=64)]
    datasets: Sets
    window: Cells
    """δ/Δt."""
    state: Interval
    thetas: Interval
    rows: Annotated[list[Row], Field(min_length=2)]


class Cases(Section):
    drift_zero: Case
    drift_half: Case
    gbm_a: Case
    gbm_b: Case
    sine_a: Case
    sine_b: Case


class Settings(PaperSettings):
    cases: Cases
    readings: Annotated[dict[str, Reading], Field(min_length=1)]
    reading: str
    """The reading of Algorithm 6.3 that all the tables use, by its name in `readings`. The others
    are run on the first row of each case."""
    explanation: str = "slip"
    """The reading that the search found best. It is run on every row of Table I too."""
    gbm_datasets: Sets = 3
    """The least number of data sets for any row of Table II, whose outliers are rare."""
    high_share: Share = 0.12
    """This share of Table II's paths, those that climb highest, gives a third of our data sets."""
    exact_datasets: Sets
    """The number of data sets on which the exact posterior is computed."""
    bias_datasets: Sets
    """The number of data sets for the bias and the coverage of Algorithm 6.3 in Example 3."""
    exact_cells: Annotated[int, Field(ge=10)]
    hopeless: Positive
    """A θ this far behind in log-density is dropped. More is allowed where a θ can recover."""
    shortcut_share: Annotated[float, Field(gt=0, le=1)]
    """The share of T over which the plain algorithm is run beside the fast one."""
    small_datasets: Sets
    """The number of data sets for the claims other than the tables."""
    peak_level: Share
    """The "peak" of final remark 2 is the central interval of this probability."""
    peak_coverage: Share
    """Our standard for how often it should hold the true θ. The verdict asks only for a half."""
    figure_cells: Cells
    """The number of cells of θ in Figures 2, 4 and 6."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in ("reading", "explanation"):
            if getattr(self, key) not in self.readings:
                raise ValueError(f"{key} must be one of {', '.join(self.readings)}")
        if (
            max(self.bias_datasets, *(case.datasets for _, case in self.cases))
            > self.exact_datasets
        ):
            raise ValueError("exact_datasets must be at least every other count of data sets")
        return self
