"""The hidden AR paper's supposition (§1) that its results carry over to vectors and matrices."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate import linear
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.core.kalman.recursion import Filtered
from hiddenstate.linear import runs
from hiddenstate.linear.observations import observations
from hiddenstate.linear.system import model_of
from hiddenstate.replication.drawing.panels import ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.papers.linear import oracles
from hiddenstate.replication.papers.linear.martingale import Martingale
from hiddenstate.replication.papers.linear.settings import Conjecture, Settings
from hiddenstate.replication.papers.linear.systems import EXAMPLES, Example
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
    filters,
    means,
    stack,
    table,
)

# In standard errors of the two parameters. Three directions fix a symmetric 2 × 2 matrix.
DIRECTIONS = {"first": (1, 0), "second": (0, 1), "sum": (1, 1), "difference": (1, -1)}
FORMS = ("paper", "whole time")


class Series(NamedTuple):
    x: Array


class OnSystem(Experiment[Series]):
    def __init__(self, settings: Conjecture, example: Example) -> None:
        replicates = getattr(settings.replicates, example.name.replace(" ", "_"))
        super().__init__(f"lin-{example.name.replace(' ', '-')}", replicates, 96)
        self.settings, self.example = settings, example
        self.learning = np.array([learning_length(T, settings.delta) for T in settings.ladder])
        # The filter settles in one window, and is measured in the next.
        self.tails = np.add.outer(settings.ladder, np.arange(-2 * settings.window, 1))

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings.conjecture, example) for example in EXAMPLES]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Series:
        example, length = self.example, self.settings.ladder[-1]
        paths = (
            example.system.simulate(length, example.truth, rng, times=example.times(length))
            for rng in streams
        )
        return Series(np.array([path.observations for path in paths], dtype=np.float32))


def _process(run: OnSystem, x: Array, **options: Any) -> linear.Process:
    example, times = run.example, run.example.times(x.shape[1])
    with warnings.catch_warnings():
        # On the shortest rungs a start may lie at an end of Θ. That is part of its risk.
        warnings.filterwarnings("ignore", "the preliminary estimate")
        return linear.one_step_process(
            x, example.system, example.intervals, delta=run.settings.delta, times=times, **options
        )


class Tail(NamedTuple):
    """A process over two windows at the end of a rung, with every field by replicate."""

    estimates: Array
    preliminary: Array
    first_state: Filtered


@estimates(OnSystem, kept=False)
def tails(run: OnSystem, chunk: Chunk[Series]) -> list[Tail]:
    processes = (_process(run, chunk.paths.x[:, : steps[-1]], at=steps) for steps in run.tails)
    return [
        Tail(process.estimates, process.preliminary, process.first_state) for process in processes
    ]


class Truth(NamedTuple):
    """The filter at the true parameters, for the target and for the control variates."""

    early: Martingale  # the score at the end of the learning interval
    before_tail: Martingale
    whole: Martingale
    mean: Array  # over the last window
    sensitivity: Array  # the mean of ṁᵢᵀṁⱼ there


@estimates(OnSystem)
def truth(run: OnSystem, chunk: Chunk[Series]) -> Truth:
    example, x, window = run.example, chunk.paths.x, run.settings.window
    points = np.array([example.truth])
    visited = np.union1d(run.learning, run.tails)
    model = model_of(example.system, points)
    seen = observations(x, example.times(x.shape[1]), model)
    result = runs.run(model, points, seen, derivatives=True, at=visited)
    early, tail = np.searchsorted(visited, run.learning), np.searchsorted(visited, run.tails)
    scores = (
        Martingale(result.score[:, at], result.information[:, at])
        for at in (early, tail[:, 0], tail[:, -1])
    )
    slopes = result.mean_gradient[:, tail[:, -window:]]
    return Truth._make([*scores, result.mean[:, tail[:, -window:]], (slopes.mT @ slopes).mean(2)])


class Ends(NamedTuple):
    """The rung is the second axis."""

    preliminary: Array
    by_form: Mapping[str, Array]


@estimates(OnSystem)
def ends(run: OnSystem, chunk: Chunk[Series]) -> Ends:
    rungs = []
    for length, tail in zip(run.settings.ladder, chunk.of(tails), strict=True):
        x, start = chunk.paths.x[:, :length], tail.preliminary
        whole = _process(run, x, at=[length], whole_time=True, preliminary=start)
        by_form = {"paper": tail.estimates[:, -1], "whole time": whole.estimates[:, -1]}
        rungs.append(Ends(start, by_form))
    return stack(rungs)


class FilterLoss(NamedTuple):
    loss: Array  # the mean of (t − τ)·|m* − m|² over the last window of each rung


@filters(OnSystem)
def filter_loss(run: OnSystem, chunk: Chunk[Series]) -> FilterLoss:
    example, window, losses = run.example, run.settings.window, []
    for rung, (steps, tail) in enumerate(zip(run.tails, chunk.of(tails), strict=True)):
        process = linear.Process(steps, intervals=np.array(example.intervals), **tail._asdict())
        x, times = chunk.paths.x[:, : steps[-1]], example.times(steps[-1])
        adaptive = linear.adaptive_filter(x, example.system, process, times=times)
        squares = ((adaptive[:, -window:] - chunk.of(truth).mean[:, rung]) ** 2).sum(axis=-1)
        losses.append(((steps[-window:] - run.learning[rung]) * squares).mean(axis=1))
    return FilterLoss(np.stack(losses, axis=1))


def _risks(
    study: Study[Settings], run: OnSystem, form: str
) -> Iterator[tuple[str, list[Estimate], float]]:
    """In each direction c: the rows summed × E(cᵀe)² at each rung, and its bound cᵀI⁻¹c."""
    example = run.example
    true = study.of(truth, run)
    at_ends = study.of(ends, run)
    bound = np.linalg.inv(oracles.information(example))
    bias = oracles.step_bias(example, at_ends.preliminary)
    later = true.whole.since(true.early)
    summed = later if form == "paper" else true.whole
    rows = np.array(run.settings.ladder) - (run.learning if form == "paper" else 0)
    for name, weights in DIRECTIONS.items():
        direction = np.array(weights) / np.sqrt(np.diag(bound))
        influence = bound @ direction
        surprise = (later.score @ influence) ** 2 - later.variation @ influence @ influence
        # All have mean zero, because the start is fixed before the later score.
        controls = [
            *np.moveaxis(surprise[..., None] * (at_ends.preliminary - example.truth), -1, 0),
            (summed.score @ influence) ** 2 - summed.variation @ influence @ influence,
            (later.score @ influence) * (bias @ direction),
        ]
        squares = rows * ((at_ends.by_form[form] - example.truth) @ direction) ** 2
        yield name, means(squares, np.stack(controls, axis=-1)), float(direction @ influence)


@claim(
    "lin-one-step",
    source="ours",
    title="The one-step process for matrices",
    main=True,
    says="With complex roots, with two outputs and in continuous time, the error matrix of the "
    "one-step process attains the Cramér-Rao bound.",
    formula="T EE (theta.alt^star_T - theta.alt)(theta.alt^star_T - theta.alt)^top -> I^(-1)",
    why="""We follow the risk of each parameter, and of their standardised sum and difference, which
    together fix the matrix. The paper's form sums only $T - tau$ terms of the score, so we scale
    it by that number, whose ratio to $T$ tends to 1. The form that sums them all is scaled by $T$.
    The bound is Whittle's integral, which the library's information must also match.""",
    evidence="ladders",
)
def matrix_bound(study: Study[Settings], judge: Judge) -> Evidence:
    limits, formulas = [], []
    for run in study.runs(OnSystem):
        example = run.example
        for form in FORMS:
            for direction, risks, bound in _risks(study, run, form):
                label = f"{example.name}, {form}: {direction}"
                limits.append(judge.limit(label, run.settings.ladder, risks, bound))
        ours = example.system.fisher_information(example.truth, times=example.times(2))
        whittle = oracles.information(example)
        formulas.append(judge.formula(f"{example.name}: information", ours, whittle))
    return Evidence([*limits, *formulas])


def _filter_risks(study: Study[Settings], run: OnSystem) -> list[Estimate]:
    example, true = run.example, study.of(truth, run)
    bound = np.linalg.inv(oracles.information(example))
    sensitivity = oracles.sensitivity(example)
    score, variation = true.before_tail.since(true.early)
    starts = study.of(ends, run).preliminary
    error, bias = score @ bound, oracles.step_bias(example, starts)
    expected = np.linalg.trace(bound @ sensitivity @ bound @ variation)
    surprise = np.vecdot(error @ sensitivity, error) - expected
    # Each has mean zero given the start. In the last, ṁ has had a window to forget the score.
    controls = [
        surprise,
        *np.moveaxis(surprise[..., None] * (starts - example.truth), -1, 0),
        np.vecdot(error @ sensitivity, bias),
        np.vecdot(np.matvec(true.sensitivity - sensitivity, error), error),
    ]
    return means(study.of(filter_loss, run).loss, np.stack(controls, axis=-1))


@claim(
    "lin-adaptive",
    source="ours",
    title="The adaptive filter for matrices",
    says="On the same systems, t times the adaptive filter's extra mean squared error tends to "
    "the trace of the inverse information times the second moment of the filter's derivative.",
    formula='t EE abs(m^star_t - m_t)^2 -> "tr"(I^(-1) EE dot(m)^top dot(m))',
    why="""The library solves Lyapunov equations for this constant. It must match an integral over
    frequency, and the risk that is measured on paths, which we again scale by $t - tau$.""",
    evidence="ladders",
)
def filter_risk(study: Study[Settings], judge: Judge) -> Evidence:
    limits, formulas = [], []
    for run in study.runs(OnSystem):
        example, risks = run.example, _filter_risks(study, run)
        constant = example.system.adaptive_risk(example.truth, times=example.times(2))
        limits.append(judge.limit(example.name, run.settings.ladder, risks, constant))
        spectral = np.linalg.solve(oracles.information(example), oracles.sensitivity(example))
        formulas.append(judge.formula(f"{example.name}: constant", constant, np.trace(spectral)))
    return Evidence([*limits, *formulas])


@table("systems", "The bound on each parameter of the three systems, and the filter's constant.")
def systems_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for name, system, truth, _, step in EXAMPLES:
        times = None if step is None else [0, step]
        bound = np.linalg.inv(system.fisher_information(truth, times=times))
        errors = np.sqrt(np.diag(bound))
        rows.append(
            {
                "system": name,
                "first": truth[0],
                "second": truth[1],
                "first_bound": bound[0, 0],
                "second_bound": bound[1, 1],
                "correlation": bound[0, 1] / errors.prod(),
                "filter_risk": system.adaptive_risk(truth, times=times),
            }
        )
    return pd.DataFrame(rows)


@figure("conjecture", "The one-step process and the adaptive filter over their predicted risks.")
def plot(results: Results) -> Figure:
    figure, axes = panels(2, 2)
    for panel, example in zip(axes, EXAMPLES, strict=False):
        prefix = f"{example.name}, paper"
        curves = {way: ("lin-one-step", "printed", f"{prefix}: {way}") for way in DIRECTIONS}
        ratio_panel(panel, results, curves, f"Estimates: {example.name}")
    curves = {example.name: ("lin-adaptive", "printed", example.name) for example in EXAMPLES}
    ratio_panel(axes[-1], results, curves, "The adaptive filter")
    return figure
