"""§1 and §3: the Kalman filter, its start, its stability and its innovations."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.records import each_array
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact, mean
from hiddenstate.replication.papers.hidden_ar import oracles, printed
from hiddenstate.replication.papers.hidden_ar.comparing import formula_points
from hiddenstate.replication.papers.hidden_ar.filtering.recurrent import both_forms
from hiddenstate.replication.papers.hidden_ar.paths import Series, Short
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings

_ENOUGH_TO_FORGET = 400


@claim(
    "ar-riccati",
    source="(26), (27)",
    says="The filter's variance γ(t) tends to γ*.",
    covers=["(27)", "(26)", "(4)"],
    formula="gamma_*^2 + (sigma^2 (1 - a^2) slash f^2 - b^2) gamma_* = b^2 sigma^2 slash f^2",
    why="The closed form is compared with the recursion (26), run until it has stopped moving.",
)
def riccati(study: Study[Settings], judge: Judge) -> Evidence:
    compare = judge.at_points(formula_points(study.settings))
    return Evidence([compare("γ*", lambda p: p.gamma, oracles.iterated_variance)])


@claim(
    "ar-forgetting",
    source="§1, §3",
    says="The filter forgets wrong initial values.",
    covers=["§1, initial values", "(3)", "(25)", "(28)"],
    formula="m(theta.alt, t) - m_t (theta.alt) -> 0",
    why="""We start (25) and (26) far from the truth, and the steady filter (28) too. Each must end
    at the conditional mean that Gaussian conditioning on the whole series gives.""",
)
def forgetting(study: Study[Settings], judge: Judge) -> Evidence:
    x, points = study.one(both_forms)[1].x[0, :_ENOUGH_TO_FORGET], formula_points(study.settings)
    exact_means = [oracles.dense_filter(x, p) for p in points]
    starts = {
        "(25) from m = 50, γ = 0": lambda p: (50, 0),
        "(25) from m = −50, γ = 1000": lambda p: (-50, 1000),
        "(28) from m = 50": lambda p: (50, p.gamma),
    }
    checks = []
    for name, start in starts.items():
        ends = [printed.kalman_filter(x, p, *start(p)) for p in points]
        checks.append(judge.formula(name, ends, exact_means))
    return Evidence(checks)


@claim(
    "ar-other-timing",
    source="(8), (9)",
    says="The usual model, in which X sees the present state, is this one with the state shifted.",
    covers=["(8)", "(9)"],
    formula="X_t = f Y_t + sigma w_t, quad EE(Y_t | X^t) = m_t slash a",
    why="""The paper refers to a textbook for the link. Shifting $Y$ by one step leaves the law of
    $X$ as it is, and so every estimator; we check the filter that results against Gaussian
    conditioning.""",
)
def other_timing(study: Study[Settings], judge: Judge) -> Evidence:
    x = study.one(both_forms)[1].x[0, :60]

    def shifted(p: Symbols) -> float:
        return printed.kalman_filter(x, p, 0, p.b**2 / (1 - p.a**2)) / p.a

    compare = judge.at_points([p for p in formula_points(study.settings) if p.a])
    return Evidence(
        [compare("filter of (8), (9)", shifted, partial(oracles.dense_filter, x, delay=0))]
    )


@claim(
    "ar-stability",
    source="(31)",
    says="The filter's decay A is below 1 in size, all over the parameter set.",
    covers=["(31)"],
    formula="abs(A) < (2 abs(a)) / (1 + a^2) < 1",
    why="We take the largest ratio of $abs(A)$ to its bound on a grid with the set's corners.",
)
def stability(study: Study[Settings], judge: Judge) -> Evidence:
    axes = {name: np.linspace(low, high, 6) for name, (low, high) in study.settings.intervals}
    grid = Symbols.of(dict(zip(axes, np.meshgrid(*axes.values()), strict=True)))
    decay, bound = np.abs(oracles.iterated_decay(grid)), 2 * np.abs(grid.a) / (1 + grid.a**2)
    largest = (decay[bound > 0] / bound[bound > 0]).max()
    compare = judge.at_points(formula_points(study.settings))
    return Evidence(
        [
            judge.at_most("largest |A| ÷ its bound", exact(largest), 1),
            compare("A", lambda p: p.A, oracles.iterated_decay),
        ]
    )


class Innovations(NamedTuple):
    """Averages over a path, by name, of what has mean one and of what has mean zero."""

    mean_one: Mapping[str, Array]
    mean_zero: Mapping[str, Array]


@filters(Short)
def innovations(run: Short, chunk: Chunk[Series]) -> Innovations:
    x, p = chunk.paths.x[:, : run.ladder[len(run.ladder) // 2]], run.symbols
    residuals = x - p.f * run.model.filter(x).mean[:, :-1]
    # §3 assumes the steady variance, which the filter has reached by the second half.
    z = residuals[:, x.shape[1] // 2 :] / np.sqrt(p.P)
    squares = z**2
    one = {"variance": squares, "fourth moment ÷ 3": squares**2 / 3}
    zero = {"mean": z} | {
        f"correlation at lag {lag}": z[:, lag:] * z[:, :-lag] for lag in (1, 2, 3)
    }
    zero["covariance of squares"] = (squares[:, 1:] - 1) * (squares[:, :-1] - 1)
    return each_array(Innovations(one, zero), lambda values: values.mean(axis=1))


@claim(
    "ar-innovations",
    source="§3",
    says="The innovations are independent standard normals.",
    covers=["§3, innovations"],
    formula="zeta_t = (X_t - f m_(t - 1)) slash sqrt(sigma^2 + f^2 gamma_*)",
    why="We measure their moments and serial correlations on paths drawn by (1) and (2).",
)
def white(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, found in study.each(innovations):
        for predicted, averages in ((0.0, found.mean_zero), (1.0, found.mean_one)):
            for name, values in averages.items():
                checks.append(judge.near(f"{name}, {run.label}", mean(values), predicted))
    return Evidence(checks)
