"""Ours: the online estimator's risk, beside the paper's one-step process and the MLE."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.fitting.family import Scale
from hiddenstate.fitting.methods import METHODS
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.hidden_ar.family import family_of
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.drawing.panels import log_scale
from hiddenstate.replication.drawing.style import COLOURS, GREY, MARKERS, panels
from hiddenstate.replication.papers.extension.settings import Online, Settings
from hiddenstate.replication.papers.hidden_ar import oracles
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.stationary.measuring import pick, problem_for
from hiddenstate.replication.toolkit import (
    Chunk,
    Estimate,
    Evidence,
    Experiment,
    Judge,
    Results,
    Study,
    claim,
    estimates,
    figure,
    means,
    score_controls,
    stack,
    table,
)

UNKNOWN = ["persistence", "state_sd", "noise_var"]
_LABELS = {"one-step": "the paper's one-step process", "online": "online", "mle": "MLE"}


class Series(NamedTuple):
    x: Array


class OnModel(Experiment[Series]):
    """Series from a hidden AR. Model 0 is the one at which the target is judged."""

    def __init__(self, settings: Online, index: int) -> None:
        replicates = settings.other_replicates if index else settings.target_replicates
        super().__init__(f"ex-online-{index}", replicates, 250)
        self.settings, self.index = settings, index
        self.parameters = [settings.target, *settings.others][index]
        self.model = HiddenAR(**self.parameters.model_dump())

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings.online, index) for index in range(1 + len(settings.online.others))]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Series:
        length = self.settings.lengths[-1]
        return Series(np.array([self.model.simulate(length, rng).observations for rng in streams]))


class Errors(NamedTuple):
    """The length of the series is the second axis."""

    by_method: Mapping[str, Array]
    score: Array  # at the truth, for the control variates
    information: Array


@estimates(OnModel)
def errors(run: OnModel, chunk: Chunk[Series]) -> Errors:
    return stack([_errors(run, chunk.paths.x[:, :length]) for length in run.settings.lengths])


def _errors(run: OnModel, x: Array) -> Errors:
    truth = vars(run.model)
    problem = problem_for(truth, UNKNOWN, run.settings.intervals)
    process = hidden_ar.one_step_process(x, problem, delta=run.settings.delta, at=[x.shape[1]])
    estimated = {"one-step": problem.clip(process.estimates[:, 0])}
    for method in ("online", "mle"):
        estimated[method] = _estimates(x, method, problem.known)
    true = run_filter(x, differentiate(law, truth, UNKNOWN))
    by_method = {method: values - pick(truth, UNKNOWN) for method, values in estimated.items()}
    return Errors(by_method, true.score[:, 0], true.information[:, 0])


def _estimates(x: Array, method: str, known: Mapping[str, float]) -> Array:
    """Those of `HiddenAR.fit_many`, without its errors and warnings, which cost as much again."""
    family, step = family_of(HiddenAR), np.ones(1)
    scale, fixed = Scale.of(x, step), family.resolve(known)
    points = METHODS[method](
        scale.series(x, step), step, family, scale.inwards(family.pinned(fixed))
    )
    models = [family.model(point, fixed) for point in scale.outwards(points).tolist()]
    return np.array([pick(vars(model), UNKNOWN) for model in models])


def _information(model: HiddenAR) -> Array:
    return oracles.whittle(Symbols.of(vars(model)), [oracles.SYMBOL[name] for name in UNKNOWN])


def joint_loss(model: HiddenAR, errors: Array) -> Array:
    """eᵀIe / 3, whose mean is at least 1 / T by the Cramér-Rao bound."""
    return np.vecdot(errors @ _information(model), errors) / len(UNKNOWN)


def _risks(run: OnModel, measured: Errors, method: str) -> dict[str, list[Estimate]]:
    """T × MSE over its Cramér-Rao bound at each length: jointly, and for each parameter."""
    bounds, own = np.diag(np.linalg.inv(_information(run.model))), measured.by_method[method]
    squares = {"joint": joint_loss(run.model, own)}
    squares |= {name: own[..., j] ** 2 / bounds[j] for j, name in enumerate(UNKNOWN)}
    controls = score_controls(measured.score, measured.information)
    lengths = np.array(run.settings.lengths)
    return {name: means(values * lengths, controls) for name, values in squares.items()}


@claim(
    "ex-online",
    title="The online estimator is near the bound",
    main=True,
    source="ours",
    says="The online estimator's joint risk for three parameters is within the target factor of "
    "the Cramér-Rao bound.",
    evidence="online",
)
def target(study: Study[Settings], judge: Judge) -> Evidence:
    run, measured = study.each(errors)[0]
    checks = {
        name: [
            judge.at_most(f"{name}, T = {length}", risk, run.settings.target_ratio)
            for length, risk in zip(run.settings.lengths, risks, strict=True)
        ]
        for name, risks in _risks(run, measured, "online").items()
    }
    return Evidence(checks["joint"], context=[check for name in UNKNOWN for check in checks[name]])


@claim(
    "ex-online-mle",
    title="The online estimator keeps up with the MLE",
    source="ours",
    says="On the longest series, the online estimator's joint risk is within the stated factor of "
    "the MLE's at every model, faint signals included.",
    why="Both risks are measured on the same series.",
    evidence="online",
)
def beside_the_mle(study: Study[Settings], judge: Judge) -> Evidence:
    longest, shorter = [], []
    for run, measured in study.each(errors):
        model = f"a = {run.model.persistence:g}, σ² = {run.model.noise_var:g} (model {run.index})"
        risks = (
            means(joint_loss(run.model, measured.by_method[method])) for method in ("online", "mle")
        )
        *early, last = (
            judge.at_most(f"{model}, T = {length}", online.over(mle), run.settings.mle_ratio)
            for length, online, mle in zip(run.settings.lengths, *risks, strict=True)
        )
        longest.append(last)
        shorter += early
    return Evidence(longest, context=shorter)


@table("online", "Risk of the one-step process, the online estimator and the MLE over the bound.")
def risk_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for run, measured in study.each(errors):
        model = {"model": run.index, **run.parameters.model_dump(exclude={"gain"})}
        for method in measured.by_method:
            for name, risks in _risks(run, measured, method).items():
                for length, risk in zip(run.settings.lengths, risks, strict=True):
                    where = {"method": method, "T": length, "of": name}
                    rows.append(model | where | {"ratio": risk.value, "stderr": risk.stderr})
    return pd.DataFrame(rows)


@figure("online", "The online estimator beside the one-step process and the MLE.")
def plot(results: Results) -> Figure:
    table = results.table("online").query("of == 'joint'")
    figure, axes = panels(1, table["T"].nunique(), height=2.9, sharey=True)
    for panel, (length, rows) in zip(axes, table.groupby("T"), strict=True):
        panel.axhline(1, color=GREY, lw=0.6)
        for index, (method, runs) in enumerate(rows.groupby("method", sort=False)):
            panel.errorbar(
                runs.model + 0.2 * (index - 1),
                runs.ratio,
                2 * runs.stderr,
                fmt=MARKERS[index],
                color=COLOURS[index],
                lw=0.7,
                label=_LABELS[str(method)],
            )
        labels = [f"{a:g}\n{s:g}" for a, s in zip(runs.persistence, runs.noise_var, strict=True)]
        panel.set_xticks(np.arange(len(runs)), labels)
        panel.set(title=f"$T$ = {length:,}", xlabel="persistence, and below it the noise variance")
    log_scale(axes[0])
    axes[0].set_ylabel("joint risk ÷ its bound")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
