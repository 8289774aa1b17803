"""§3: the Kalman filter's variance and its innovations."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.records import each_array
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import mean
from hiddenstate.replication.papers.hidden_ar import oracles
from hiddenstate.replication.papers.hidden_ar.comparing import formula_points
from hiddenstate.replication.papers.hidden_ar.paths import Series, Short
from hiddenstate.replication.papers.hidden_ar.settings import Settings


@claim("ar-riccati", source="(26), (27)", says="The filter's variance γ(t) tends to γ*.")
def riccati(study: Study[Settings], judge: Judge) -> Evidence:
    compare = judge.at_points(formula_points(study.settings))
    return Evidence([compare("γ*", lambda p: p.gamma, oracles.iterated_variance)])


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


@claim("ar-innovations", source="§3", says="The innovations are independent standard normals.")
def white(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, found in study.each(innovations):
        for predicted, averages in ((0.0, found.mean_zero), (1.0, found.mean_one)):
            for name, values in averages.items():
                checks.append(judge.near(f"{name}, {run.label}", mean(values), predicted))
    return Evidence(checks)
