"""The paths that the results share. Records have the replicate first and the rung second."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.core.kalman.simulation import simulate_system
from hiddenstate.core.kalman.steady_paths import steady_paths
from hiddenstate.core.kalman.system import LawOf, differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.ergodic_ou.law import law_over
from hiddenstate.replication.engine.experiment import AtTwoSteps, Paths
from hiddenstate.replication.engine.settings import Sampled
from hiddenstate.replication.papers.ergodic_ou import oracles
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Intervals, Settings
from hiddenstate.replication.papers.stationary.measuring import (
    WithState,
    closing_window,
    problem_for,
)
from hiddenstate.replication.toolkit import Experiment

# What is unknown, by the name that the checks give it.
CASES = {
    "f": ["rate"],
    "b": ["state_sd"],
    "a": ["gain"],
    "(f, b)": ["rate", "state_sd"],
    "(f, a)": ["rate", "gain"],
}
_VALUES_A_CHUNK, _MOST_IN_A_CHUNK = 33_000_000, 1000
# With fewer replicates, no comparison of two tails is sharp enough to matter.
LEAST_FOR_A_TAIL = 2000
# The parameter set of the contrast model reaches this factor to either side of it.
_CONTRAST_REACH = 3
# A δ below 2/3, where the remainder that the proof of Theorem 1 keeps is the larger.
_FIRST_REMAINDER_LEADS = 0.6


def formula_points(settings: Settings) -> list[Symbols]:
    points = *settings.formula_points, settings.contrast, settings.model
    return [Symbols.of(point.model_dump()) for point in points]


class Increments(NamedTuple):
    x: Array


class OnGrid(Experiment[Paths]):
    """The model and its problems at one sampling step."""

    suffix = ""  # of the names of its checks

    def __init__(self, name: str, settings: Settings, sizes: Sampled) -> None:
        self.settings, self.sizes, self.ladder = settings, sizes, sizes.ladder
        self.truth = vars(HiddenOU(**settings.model.model_dump()))
        self.symbols = Symbols.of(self.truth)
        length = 2 * sizes.steps_per_unit * self.ladder[-1]
        # The settled filter takes four series at a time.
        chunk = min(_VALUES_A_CHUNK // length, _MOST_IN_A_CHUNK)
        super().__init__(name, sizes.replicates, chunk - chunk % 4 or chunk)

    @property
    def count(self) -> int:
        """Samples in a unit of time."""
        return self.sizes.steps_per_unit * (1 + self.halved)

    @property
    def step(self) -> float:
        return 1 / self.count

    @property
    def law(self) -> LawOf:
        return law_over(self.step)

    def problem(self, case: str) -> Problem:
        return problem_for(self.truth, CASES[case], self.settings.intervals)

    def learning(self, total: int, delta: float | None = None) -> int:
        """The steps in the learning interval."""
        return self.count * learning_length(total, delta or self.settings.delta)

    def until(self, total: int, fraction: float = 1.0) -> int:
        """The steps up to t = τT."""
        return self.count * int(fraction * total)

    def window(self, total: int) -> tuple[Indices, int]:
        decay = np.exp(-self.truth["rate"] * self.step)
        length = self.count * self.settings.window
        return closing_window(self.learning(total), self.until(total), length, decay)

    def bound(self, case: str) -> Array:
        """From the information in the sampled path, which tends to the paper's."""
        return _bound(self.symbols, case, self.step)


@cache
def _bound(p: Symbols, case: str, step: float) -> Array:
    symbols = [oracles.SYMBOL[name] for name in CASES[case]]
    return np.linalg.inv(oracles.sampled_whittle(p, symbols, step))


class Stationary(OnGrid[Increments]):
    """The increments of X, with the hidden state started from its stationary law."""

    def simulate(self, streams: Sequence[np.random.Generator]) -> Increments:
        finest = self.sides()[-1]
        law = finest.law(**self.truth)
        return Increments(steady_paths(law, finest.until(self.ladder[-1]), streams))


class Halved(Stationary, AtTwoSteps[Increments]):
    def coarsen(self, paths: Increments) -> Increments:
        return Increments(paths.x[:, ::2] + paths.x[:, 1::2])


class OneStep(Stationary):
    """For the preliminary estimators, the one-step processes and the adaptive filter."""

    @property
    def remainder_deltas(self) -> list[float]:
        """Where the remainder of Theorem 1 is measured, besides the main δ."""
        return [self.settings.remainder_delta]


class Long(OneStep, Halved):
    """The reference model. It also serves the pairs, the MLE and the limit process."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("ou-long", settings, settings.long)]


class Contrast(OneStep):
    """The second model, with one unknown at a time, on twice as many paths half as dense."""

    suffix = ", contrast"

    @property
    def remainder_deltas(self) -> list[float]:
        return [_FIRST_REMAINDER_LEADS, self.settings.remainder_delta]

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        values, reach = settings.contrast.model_dump(), _CONTRAST_REACH
        around = {name: [values[name] / reach, values[name] * reach] for name in oracles.SYMBOL}
        own = settings.model_copy(
            update={"model": settings.contrast, "intervals": Intervals(**around)}
        )
        long = settings.long
        sizes = {
            "replicates": 2 * long.replicates,
            "steps_per_unit": max(long.steps_per_unit // 2, 1),
        }
        return [cls("ou-contrast", own, long.model_copy(update=sizes))]


class MultiStep(Halved):
    """For the two- and three-step processes, which need longer paths."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("ou-multi-step", settings, settings.multi_step)]


class Many(Stationary):
    """Many shorter paths, for quantiles and fourth moments."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        replicates = max(settings.many.multiple * settings.multi_step.replicates, LEAST_FOR_A_TAIL)
        sizes = {"replicates": replicates, "ladder": settings.many.ladder}
        return [cls("ou-many", settings, settings.multi_step.model_copy(update=sizes))]


class Fine(Stationary):
    """A few short paths at a very fine step, on which Euler's scheme can be trusted."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        own = settings.recursion
        sizes = {
            "replicates": own.replicates,
            "steps_per_unit": own.ladder[-1],
            "ladder": [own.length],
        }
        return [cls("ou-fine", settings, settings.long.model_copy(update=sizes))]


class Sample(OnGrid[WithState]):
    """One path with its hidden state."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("ou-sample", settings, settings.long.model_copy(update={"replicates": 1}))]

    def simulate(self, streams: Sequence[np.random.Generator]) -> WithState:
        system = differentiate(self.law, self.truth)
        x, y = simulate_system(system, self.until(self.ladder[1]), streams[0])
        return WithState(x[None], y[None])
