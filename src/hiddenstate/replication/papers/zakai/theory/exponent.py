"""Lemma 3.1 and the scheme (6.6): the exponent without a stochastic integral in Y."""

from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import root_mean_squares
from hiddenstate.replication.toolkit import Chunk, Evidence, Judge, Study, claim, estimates, stack

MESHES = [16, 64, 256, 1024]


class Exponent(OnCase):
    """One reversed path of (7.3) for each data set, with an h that is not linear."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [
            cls("exponent", settings, "drift_half", 50 * settings.small_datasets, steps=MESHES[-1])
        ]


class Sums(NamedTuple):
    """The mesh is the second axis."""

    ito: Array
    scheme: Array  # eq. (6.6)
    by_parts: Array  # eq. (3.1)
    covariation: Array  # Σ ΔY Δh


class Observed(NamedTuple):
    wiener: Sums  # Y is a Wiener process on a unit of time, as under the lemma's measure
    example: Sums  # Y is from Example 1, where its drift outweighs its noise


@estimates(Exponent)
def sums(run: Exponent, chunk: Chunk[DataSets]) -> Observed:
    steps = MESHES[-1]
    draws = np.array([run.rng(seed).standard_normal((2, steps + 1)) for seed in chunk.paths.seed])

    def on_meshes(y: Array, step: float) -> Sums:
        moves = draws[:, 0, 1:] * step**0.5 - run.case.theta * step
        signal = np.tanh(np.pad(np.cumsum(moves, axis=1), ((0, 0), (1, 0))))
        return stack(
            [_sums(signal[:, :: steps // mesh], y[:, :: steps // mesh]) for mesh in MESHES]
        )

    # It starts away from 0, as it does when t₀ > 0.
    wiener = draws[:, 1, :1] + np.cumsum(draws[:, 1], axis=1) / steps**0.5
    return Observed(on_meshes(wiener, 1 / steps), on_meshes(chunk.paths.y, run.step))


def _sums(h: Array, y: Array) -> Sums:
    """h runs backwards in time, and y forwards."""
    dy = np.diff(y)[:, ::-1]
    ends = h[:, 0] * y[:, -1] - h[:, -1] * y[:, 0]
    return Sums(
        np.vecdot(h[:, 1:], dy),
        np.vecdot(h[:, :-1], dy),
        ends + np.vecdot(y[:, :0:-1], np.diff(h)),
        np.vecdot(dy, np.diff(h)),
    )


@claim(
    "zk-robust-form",
    title="Lemma 3.1: the robust exponent",
    source="Lemma 3.1, (6.6)",
    says="Integration by parts removes the stochastic integral in Y, and the scheme (6.6) differs "
    "from the Itô sum only by Σ ΔY Δh, which vanishes with the step.",
    covers=["Lemma 3.1", "(3.1)", "(3.2)", "(6.6)", "§6, remark 1"],
    formula="integral_(t_0)^t h(xi_(t-s)) dif Y_s = h(x) Y_t - h(xi_(t-t_0)) Y_(t_0) \\ + "
    "integral_0^(t-t_0) Y_(t-s) dif h(xi_s)",
    why="""Both identities hold on every mesh. The paper claims no rate for $sum Delta Y Delta h$.
    For a Wiener process $Y$ it is a sum of $N$ centred terms of size $1 slash N$, so it falls as
    $N^(-1 slash 2)$. On the long record of Example 1 the drift of $Y$ adds a larger term that
    falls as $1 slash N$, and the slope is steeper.""",
    evidence="ladders",
)
def robust_form(study: Study[Settings], judge: Judge) -> Evidence:
    _, (wiener, example) = study.one(sums)
    gaps, drifting = (root_mean_squares(sums.scheme - sums.ito) for sums in (wiener, example))
    return Evidence(
        [
            judge.formula("(3.1) against the Itô sum", wiener.by_parts, wiener.ito),
            judge.formula(
                "the Itô sum less Σ ΔY Δh", wiener.ito - wiener.covariation, wiener.scheme
            ),
            judge.rate("(6.6) less the Itô sum", MESHES, gaps, -1 / 2),
        ],
        context=[judge.rate("the same with the Y of Example 1", MESHES, drifting, -1)],
    )
