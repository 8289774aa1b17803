"""Theorem 5.2 on ℝ² × Θ: a pendulum with two parameters, seen in two channels.

The paper's examples all have one state and one parameter. Its theorem and its algorithm do not.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai.paths import DataSets
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import root_mean_squares
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Experiment,
    Judge,
    Study,
    claim,
    combine,
    estimates,
)
from hiddenstate.zakai import Grid, ZakaiFilter
from hiddenstate.zakai.examples import Pendulum

THETA, STEP, WINDOW, PATHS = (2.0, 0.8), 0.1, 0.4, 2
MODEL = replace(Pendulum().model, observe=lambda x: [2 * x[0], x[1]])
GRID = Grid([(-3, 3), (-3, 3)], [(1, 3), (0.2, 1.4)], state_cells=[12, 10], theta_cells=3)
SIZES = [0.1, 0.001, 1e-5, 1e-7]
PLANTED_JUMPS = [1e-6, 1e-5, 1e-4, 0.001, 0.01]


class Swinging(Experiment[DataSets]):
    """The same reversed paths serve each perturbed input, so that only the input moves."""

    def __init__(self, datasets: int, steps: int) -> None:
        super().__init__("zk-pendulum", datasets, min(datasets, 100))
        self.times = STEP * np.arange(steps + 1)

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        # A config that shortens the tables shortens this too.
        return [cls(settings.small_datasets, min(max(settings.cases.sine_a.steps // 64, 4), 16))]

    def simulate(self, streams: Sequence[np.random.Generator]) -> DataSets:
        return combine([self._one(rng) for rng in streams], np.array)

    def _one(self, rng: np.random.Generator) -> DataSets:
        of_angle, x = Pendulum().simulate(self.times, THETA, rng)
        of_speed = np.cumsum(x[1, 1:] * STEP + rng.normal(0, np.sqrt(STEP), len(self.times) - 1))
        return DataSets(np.array([of_angle, np.r_[0, of_speed]]), x, rng.integers(2**63, size=()))


class Distances(NamedTuple):
    """By which the estimate of θ moves. The size of the perturbation is the second axis."""

    jump: Array
    steps: Array
    noise: Array


@estimates(Swinging)
def distances(run: Swinging, chunk: Chunk[DataSets]) -> Distances:
    data = zip(chunk.paths.y, chunk.paths.seed, strict=True)
    return combine([_distances(run.times, y, int(seed)) for y, seed in data], np.array)


def _distances(times: Array, y: Array, seed: int) -> Distances:
    def estimate(path: Array, noise: float = 1.0) -> Array:
        run = ZakaiFilter(replace(MODEL, noise=noise), GRID, paths=PATHS, window=WINDOW, rng=seed)
        run.extend(times, path)
        return run.posterior().theta_mean

    later = times > times[-1] / 2
    moved = [
        [estimate(y + size * later) for size in SIZES],
        # Y rounded to multiples of ε is a step function that lies within ε/2 of it.
        [estimate(size * np.round(y / size)) for size in SIZES],
        [estimate(y, 1 + size) for size in SIZES],
    ]
    return Distances(*np.linalg.norm(np.array(moved) - estimate(y), axis=-1))


@claim(
    "zk-robust-vector",
    title="Theorem 5.2: robust in two dimensions",
    source="Theorem 5.2",
    says="With two states, two parameters and two channels, the estimate is still continuous in "
    "the observed path, step functions included, and in α.",
    covers=["Theorem 5.2", "(1.6)", "(1.7)"],
    formula='(alpha, Y) |-> S_t^alpha (Y) \\ "is continuous on" (0, oo) times B[0, T]^m',
    why="""Algorithm 6.3 estimates the stiffness and the friction of a noisy pendulum, and the
    estimate must move no more than in proportion to a change in $Y$ or in $alpha$, as the paper's
    bound (3.16) has it for $Y$.""",
    evidence="ladders",
)
def in_two_dimensions(study: Study[Settings], judge: Judge) -> Evidence:
    _, measured = study.one(distances)

    def shrinks(quantity: str, moved: Array) -> Check:
        def with_jump(jump: float) -> Check:
            return judge.rate(quantity, SIZES, root_mean_squares(moved + jump), 1, or_steeper=True)

        planted = {jump: with_jump(jump) for jump in PLANTED_JUMPS}
        return with_jump(0).against("a jump in the estimate at the true input", planted)

    return Evidence(
        [
            shrinks("change under a jump in Y", measured.jump),
            shrinks("change under a step function", measured.steps),
            shrinks("change with α", measured.noise),
        ]
    )
