"""The hidden AR atlas again, on paths, with a likelihood start beside the moment start."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hiddenstate import hidden_ar, linear
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.papers.linear.martingale import Martingale
from hiddenstate.replication.papers.linear.settings import Cure, Settings
from hiddenstate.replication.toolkit import (
    Chunk,
    Estimate,
    Evidence,
    Experiment,
    Judge,
    Study,
    claim,
    estimates,
    means,
    score_controls,
    table,
)

UNKNOWNS = {"b": "state_sd", "a": "persistence"}
# The paper's process; the same with a likelihood start; and that with the score of every row.
METHODS = ("moments", "likelihood", "recipe")


class Series(NamedTuple):
    x: Array


class Cell(Experiment[Series]):
    """A hidden autoregression at one point of the atlas, with one parameter unknown."""

    def __init__(self, settings: Cure, unknown: str, persistence: float, noise_var: float) -> None:
        self.settings, self.unknown, self.field = settings, unknown, UNKNOWNS[unknown]
        self.model = hidden_ar.HiddenAR(persistence, 1.0, noise_var)
        self.label = f"{unknown} at a = {persistence:g}, σ² = {noise_var:g}"
        is_near = unknown == "a" and abs(persistence) >= settings.near_unit_root
        replicates = getattr(settings.replicates, "near_unit_root" if is_near else self.field)
        point = f"lin-atlas-{persistence:g}-{noise_var:g}"
        super().__init__(f"{point}-{unknown}", replicates, 160)
        self.stream_name = point

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        cure = settings.cure
        return [cls(cure, *cell) for cell in product(UNKNOWNS, cure.persistence, cure.noise_var)]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Series:
        paths = (self.model.simulate(self.settings.ladder[-1], rng) for rng in streams)
        return Series(np.array([path.observations for path in paths], dtype=np.float32))

    @property
    def system(self) -> linear.System:
        return linear.System(
            transition=(lambda theta: theta[0]) if self.unknown == "a" else self.model.persistence,
            shocks=(lambda theta: theta[0]) if self.unknown == "b" else self.model.state_sd,
            observe=1,
            noise=math.sqrt(self.model.noise_var),
        )

    @property
    def problem(self) -> Problem:
        known = {key: value for key, value in vars(self.model).items() if key != self.field}
        return Problem(known, {self.field: getattr(self.settings, f"{self.field}_interval")})

    def delta(self, method: str) -> float:
        return self.settings.recipe_delta if method == "recipe" else self.settings.delta


class Errors(NamedTuple):
    """The rung is the second axis."""

    by_method: Mapping[str, Array]
    early: Martingale  # the true score at the end of the paper's learning interval
    whole: Martingale


@estimates(Cell)
def errors(run: Cell, chunk: Chunk[Series]) -> Errors:
    x, ladder, truth = chunk.paths.x, run.settings.ladder, getattr(run.model, run.field)
    by_method = {
        method: np.stack([_estimate(run, x[:, :T], method) - truth for T in ladder], axis=1)
        for method in METHODS
    }
    learning = [learning_length(length, run.settings.delta) for length in ladder]
    visited = np.union1d(learning, ladder)
    true = run_filter(x, differentiate(law, vars(run.model), [run.field]), visited)
    early, whole = (
        Martingale(true.score[:, at], true.information[:, at])
        for at in np.searchsorted(visited, [learning, ladder])
    )
    return Errors(by_method, early, whole)


def _estimate(run: Cell, x: Array, method: str) -> Array:
    problem, delta, length = run.problem, run.delta(method), x.shape[1]
    if method == "moments":
        return hidden_ar.one_step_process(x, problem, delta=delta, at=[length]).estimates[:, 0, 0]
    # The scalar search finds the maximum that `linear` would, in half the time.
    start = hidden_ar.maximum_likelihood(x[:, : learning_length(length, delta)], problem)
    process = linear.one_step_process(
        x[..., None],
        run.system,
        list(problem.unknown.values()),
        delta=delta,
        at=[length],
        whole_time=method == "recipe",
        preliminary=start,
    )
    return process.estimates[:, 0, 0]


def _risks(run: Cell, measured: Errors, method: str) -> list[Estimate]:
    """T × the mean squared error over its bound, at each rung."""
    information = run.model.fisher_information([run.field]).item()
    squares = measured.by_method[method] ** 2 * run.settings.ladder * information
    if method == "recipe":
        return means(squares, score_controls(*measured.whole))
    later = measured.whole.since(measured.early)
    # The start's error enters squared, and the later score has mean zero whatever came before.
    controls = [score_controls(*later), later.score * measured.early.score**2]
    return means(squares, np.concatenate(controls, axis=-1))


@claim(
    "lin-likelihood-start",
    source="ours",
    title="A likelihood start, over the atlas",
    says="Started from the MLE of the learning interval, the paper's one-step process is within "
    "the stated factor of the bound on the longest series, at every point of the atlas.",
    weight="result",
    why="Nothing but the start differs from the paper's process.",
    evidence="atlas",
)
def start_alone(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, measured in study.each(errors):
        risk = _risks(run, measured, "likelihood")[-1]
        checks.append(judge.at_most(run.label, risk, run.settings.factor))
    return Evidence(checks)


@claim(
    "lin-cure",
    source="ours",
    title="The cure, over the atlas",
    says="With a likelihood start, a longer learning interval and the score of the whole series, "
    "the one-step process reaches the bound within our ladder at every point of the atlas.",
    formula="theta.alt^star_t = hat(theta.alt)_tau + (t I(hat(theta.alt)_tau))^(-1) "
    "dot(ell)_t (hat(theta.alt)_tau)",
    evidence="atlas",
)
def recipe(study: Study[Settings], judge: Judge) -> Evidence:
    checks = []
    for run, measured in study.each(errors):
        risks = _risks(run, measured, "recipe")
        checks.append(judge.limit(run.label, run.settings.ladder, risks, 1))
    return Evidence(checks)


@table(
    "atlas", "The one-step risk over its bound, and how much less it is than the moment start's."
)
def atlas_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for (run, by_method), method in product(study.each(errors), METHODS):
        cell: dict[str, object] = {
            "persistence": run.model.persistence,
            "noise_var": run.model.noise_var,
        }
        cell |= {"method": method, "delta": run.delta(method)}
        risks, papers = (_risks(run, by_method, compared) for compared in (method, "moments"))
        for length, risk, paper in zip(run.settings.ladder, risks, papers, strict=True):
            saved = paper.minus(risk)
            measured = {"T": length, "ratio": risk.value, "stderr": risk.stderr}
            measured |= {"saved": saved.value, "saved_stderr": saved.stderr}
            rows.append({"unknown": run.unknown} | cell | measured)
    return pd.DataFrame(rows)
