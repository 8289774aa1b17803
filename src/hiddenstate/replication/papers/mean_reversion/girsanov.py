"""Lemma 1 and (2)-(4): dropping μ from the drift."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.example import state_squares
from hiddenstate.replication.papers.mean_reversion.paths import Filtered
from hiddenstate.replication.papers.mean_reversion.settings import Settings
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Experiment,
    Judge,
    Study,
    claim,
    estimates,
    mean,
    means,
)

_PATHS_A_REPLICATE = 100
_STEPS = 50


class Shifts(NamedTuple):
    """For many short paths of (1) from 0, on the second axis."""

    end: Array  # X at the horizon
    martingale: Array  # ∫ m dW
    variation: Array  # ∫ m² dt


class Short(Experiment[Shifts]):
    """Over a horizon short enough for the density of Q to have a small variance."""

    def __init__(self, settings: Settings, index: int) -> None:
        super().__init__(f"mr-girsanov-{index}", settings.drawn.replicates, 200)
        self.p, self.setting = settings.examples[index], index + 1
        self.horizon = min(1 / (2 * self.p.theta**2), 1.0)

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings, index) for index in range(len(settings.examples))]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Shifts:
        p, step = self.p, self.horizon / _STEPS
        normals = np.array([rng.standard_normal((_STEPS, _PATHS_A_REPLICATE)) for rng in streams])
        x, martingale, variation = np.zeros((3, len(streams), _PATHS_A_REPLICATE))
        for noise in normals.swapaxes(0, 1) * math.sqrt(step):
            m = printed.girsanov_drift(p, x)
            martingale += m * noise
            variation += m**2 * step
            x += oracles.drift(p, 1, x) * step + p.epsilon * noise
        return Shifts(x, martingale, variation)


@estimates(Short)
def shifts(run: Short, chunk: Chunk[Shifts]) -> Shifts:
    return chunk.paths


@claim(
    "mr-change-of-measure",
    title="(3): the change of measure",
    source="Lemma 1, (2), (3)",
    says="Under the measure Q of Girsanov's theorem, with μf + gm = 0, the drift loses its μ.",
    covers=["(3)", "(2)"],
    formula="mu(x) f(x, theta) + g(x) m(x) = 0",
    why="""Paths of (1) are reweighted by the density of $Q$, and the shift in the mean of $X$ is
    compared with the backward equations of (1) and (3).""",
)
def change_of_measure(study: Study[Settings], judge: Judge) -> Evidence:
    checks, size = [], judge.claimed("drift m", 1.0)
    for run, measured in study.each(shifts):
        density = np.exp(size * measured.martingale - size**2 * measured.variation / 2)
        shift = mean(((density - 1) * measured.end).mean(axis=1))
        old, new = (oracles.mean_from_zero(run.p, equation, run.horizon) for equation in (1, 4))
        checks.append(judge.ratio(f"shift in the mean, setting {run.setting}", shift, new - old))
    return Evidence(checks)


@claim(
    "mr-girsanov",
    title="(4): the theorems concern a model without μ",
    source="(4)",
    says="A hypothesis of the theorems is that the data follow the system (4), which lacks the μ "
    "of the model (1).",
    weight="scope",
    as_printed="From (4) on, the data are taken to follow the system without μ.",
    covers=["(4)"],
    formula="dif X = alpha f(X, theta) dif t + g(X) dif tilde(W)",
    correction="Eq. (4) holds under the new measure. Observed data still follow (1), and in the "
    "example their time averages differ. This limits the theorems to data from (4).",
    why="""The paper states (4) under a new measure $Q$, where it is right, and then estimates
    $theta$ in (4). For its theorems to speak of the model (1), the data would have to follow (4).
    They follow (1): a change of measure reweights paths, but does not alter the path that was
    observed. Here $Q$ also depends on the unknown $theta$, and over an infinite horizon it is
    singular to the law of the data, so no limit carries over. In the example $X$ has mean zero
    under (4) and a positive mean under (1). This limits the scope of the theorems, and
    is no error in the algebra.""",
    evidence="ladders",
)
def data_follow_the_simpler_model(study: Study[Settings], judge: Judge) -> Evidence:
    def averages(equation: int, law: int) -> list[Check]:
        return [
            judge.limit(
                f"average of X² against the law of ({law}), {run.label}",
                run.ladder,
                means(study.of(state_squares, run).average),
                oracles.state_moment(run.p, law, 2),
            )
            for run in study.runs(Filtered)
            if run.equation == equation
        ]

    return Evidence(averages(1, law=4), context=averages(1, law=1) + averages(4, law=4))
