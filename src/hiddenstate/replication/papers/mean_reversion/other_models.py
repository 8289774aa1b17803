"""Models of the form (4) beside the paper's example, on which to try what we say in general."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np

from hiddenstate import mean_reversion
from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.mean_reversion import printed
from hiddenstate.replication.papers.mean_reversion.paths import Observed, Remembering
from hiddenstate.replication.papers.mean_reversion.settings import Settings
from hiddenstate.replication.toolkit import Chunk, Experiment, filters


class Case(NamedTuple):
    name: str
    alpha: float
    f: Callable[[Value], Value]
    lipschitz: float
    g: Callable[[Value], Value] | float = 1.0
    slope: float | None = None  # of a linear f


def _wavy(x: Value) -> Value:
    return x / 3 + 2 * np.sin(x) / 3


def _varying(x: Value) -> Value:
    return 1.5 + np.tanh(x) / 2


_CASES = (
    Case("f = x, α = −1, K = 1", -1.0, lambda x: x, 1.0, slope=1.0),
    Case("f = 3x, α = −0.2, K = 3, g varies", -0.2, lambda x: 3 * x, 3.0, _varying, slope=3.0),
    Case("f = x, α = −1, K = 2", -1.0, lambda x: x, 2.0, 0.7, slope=1.0),
    Case("f = −x, α = 1, K = 1", 1.0, np.negative, 1.0, slope=-1.0),
    Case("f = −x, α = 0.1, K = 1", 0.1, np.negative, 1.0, slope=-1.0),
    Case("f rises and levels off, α = −0.5", -0.5, printed.shape, 1.0),
    Case("f falls and levels off, α = 0.5", 0.5, lambda x: -printed.shape(x), 1.0),
    Case("f is wavy, α = −1, g varies", -1.0, _wavy, 1.0, _varying),
    Case("f is wavy, α = 0.3, g varies", 0.3, lambda x: -_wavy(x), 1.0, _varying),
)


class OtherModel(Experiment[Observed]):
    def __init__(self, settings: Settings, index: int) -> None:
        sizes, case = settings.filtered, _CASES[index]
        super().__init__(f"mr-other-model-{index}", sizes.replicates, 16)
        self.case, self.step = case, 1 / (2 * sizes.steps_per_unit)
        self.steps = 2 * sizes.steps_per_unit * sizes.ladder[-2]
        self.model = Remembering(case.alpha, 0.0, lambda x, theta: theta * case.f(x), case.g)

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings, index) for index in range(len(_CASES))]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Observed:
        paths = [self.model.simulate(self.steps, self.step, 1.0, rng) for rng in streams]
        return Observed(*map(np.array, zip(*paths, strict=True)))


class Averages(NamedTuple):
    """Over time, for each path."""

    error: Array  # (X − X̂)² for the filter (16)
    noise: Array  # g²(X)
    extended_error: Array


@filters(OtherModel)
def other_errors(run: OtherModel, chunk: Chunk[Observed]) -> Averages:
    (y, x), case = chunk.paths, run.case
    fixed = mean_reversion.fixed_gain_filter(
        run.model, y, run.step, 1.0, lipschitz=case.lipschitz, start=x[:, 0], steady=True
    )
    extended = mean_reversion.extended_filter(run.model, y, run.step, 1.0)
    g = case.g(x) if callable(case.g) else np.full_like(x, case.g)
    squares = (x - fixed.mean) ** 2, g**2, (x - extended.mean) ** 2
    return Averages(*(squared.mean(axis=1) for squared in squares))
