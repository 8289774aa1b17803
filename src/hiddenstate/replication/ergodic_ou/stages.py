"""The experiments. Arrays have the replicate first and the rung of the ladder second."""

from collections.abc import Sequence

import numpy as np

from hiddenstate import ergodic_ou
from hiddenstate.core.arrays import Array, Indices, Value
from hiddenstate.core.functions import derivative
from hiddenstate.core.kalman import likelihood
from hiddenstate.core.kalman.one_step import EstimatorProcess, learning_length
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.simulation import simulate_system
from hiddenstate.core.kalman.steady import steady_filter, steady_moments
from hiddenstate.core.kalman.system import Law, differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.ergodic_ou.law import law_over
from hiddenstate.ergodic_ou.moments import moment_statistics
from hiddenstate.replication.engine.experiment import Arrays, AtTwoSteps, Experiment, stack
from hiddenstate.replication.engine.settings import Sampled
from hiddenstate.replication.papers.ergodic_ou import printed
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import (
    closing_window,
    pick,
    problem_for,
    scores_between,
    tail_of,
)

CASES = {
    "f": ["rate"],
    "b": ["state_sd"],
    "a": ["gain"],
    "(f, b)": ["rate", "state_sd"],
    "(f, a)": ["rate", "gain"],
}
_VALUES_A_CHUNK = 16_000_000


class OnGrid:
    """The model and its problems at one sampling step."""

    def __init__(self, settings: Settings, sizes: Sampled, halved: bool) -> None:
        self.settings, self.ladder = settings, sizes.ladder
        self.count = sizes.steps_per_unit * (1 + halved)
        self.step = 1 / self.count
        self.truth = vars(HiddenOU(**settings.model.model_dump()))
        self.law = law_over(self.step)

    def problem(self, case: str) -> Problem:
        return problem_for(self.truth, CASES[case], self.settings.intervals)

    def learning(self, total: int, delta: float | None = None) -> int:
        return self.count * learning_length(total, delta or self.settings.delta)

    def times(self, total: int) -> Indices:
        return self.count * (np.array(self.settings.fractions) * total).astype(int)

    def stretches(self, x: Array, names: list[str], plan: list[tuple[float, float]]) -> Arrays:
        """For the control variates: the true score over each (T^δ, vT], and S and R before it."""
        first = np.array(
            [[self.learning(total, delta) for delta, _ in plan] for total in self.ladder]
        )
        last = self.count * np.outer(self.ladder, [v for _, v in plan]).astype(int)
        score, information = scores_between(
            x, differentiate(self.law, self.truth, names), first, last
        )
        before = np.stack(
            [moment_statistics(x[:, :end], self.step) for end in first.ravel()], axis=1
        )
        units = np.broadcast_to(first * self.step, score.shape[:3])
        return {
            "score": score,
            "information": information,
            "before": before.reshape(*units.shape, 2),
            "units": units,
        }

    def window(self, total: int) -> tuple[Indices, int]:
        decay = np.exp(-self.truth["rate"] * self.step)
        length = self.count * self.settings.window
        return closing_window(self.learning(total), self.count * total, length, decay)


class OnPaths(AtTwoSteps):
    def __init__(self, name: str, settings: Settings, sizes: Sampled) -> None:
        self.settings, self.sizes, self.ladder = settings, sizes, sizes.ladder
        self.length = 2 * sizes.steps_per_unit * self.ladder[-1]
        super().__init__(name, sizes.replicates, min(_VALUES_A_CHUNK // self.length, 100))

    def grid(self, halved: bool) -> OnGrid:
        return OnGrid(self.settings, self.sizes, halved)

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        grid = self.grid(halved=True)
        system = differentiate(grid.law, grid.truth)
        x = np.empty((len(streams), self.length), np.float32)
        for row, rng in zip(x, streams, strict=True):
            row[:] = simulate_system(system, self.length, rng).observations
        return {"x": x}

    def coarsen(self, paths: Arrays) -> Arrays:
        return {"x": paths["x"][:, ::2] + paths["x"][:, 1::2]}


class MultiStep(OnPaths):
    def estimate_at(self, paths: Arrays, halved: bool) -> Arrays:
        grid, x = self.grid(halved), paths["x"]
        rungs = [
            _multi_step(np.ascontiguousarray(x[:, : grid.count * total]), grid, total)
            for total in self.ladder
        ]
        plan = [(self.settings.two_step_delta, 1.0), (self.settings.three_step_delta, 1.0)]
        return stack(rungs) | grid.stretches(x, CASES["f"], plan)


class Long(OnPaths):
    def estimate_at(self, paths: Arrays, halved: bool) -> Arrays:
        grid, settings, rungs, processes = self.grid(halved), self.settings, [], []
        for total in self.ladder:
            x = np.ascontiguousarray(paths["x"][:, : grid.count * total])
            one_step, process = _one_step(x, grid, total)
            rungs.append(one_step | _mle(x, grid, process))
            processes.append(process)
        plan = [*((settings.delta, v) for v in settings.fractions), (settings.pair_delta, 1.0)]
        return (
            stack(rungs)
            | {"_processes": processes}
            | grid.stretches(paths["x"], CASES["(f, b)"], plan)
        )

    def filter_at(self, paths: Arrays, estimates: Arrays, halved: bool) -> Arrays:
        grid, rungs = self.grid(halved), []
        for total, process in zip(self.ladder, estimates["_processes"], strict=True):
            x, (window, kept) = paths["x"], grid.window(total)
            true = run_filter(x, differentiate(grid.law, grid.truth), window).mean
            adaptive = ergodic_ou.adaptive_filter(
                x[:, : window[-1]], grid.step, grid.problem("f"), process
            )
            scaled = window * grid.step * (adaptive - true) ** 2
            rungs.append({"filter": scaled[:, -kept:].mean(axis=1)})
        return stack(rungs)


def _one_step(x: Array, grid: OnGrid, total: int) -> tuple[Arrays, EstimatorProcess]:
    """Both divisors come from one pass: they only scale the correction."""
    times, (window, _) = grid.times(total), grid.window(total)
    estimates: Arrays = {"statistics": moment_statistics(x, grid.step)}
    for case, names in CASES.items():
        delta = grid.settings.pair_delta if len(names) == 2 else grid.settings.delta
        wanted = times[-1:] if len(names) == 2 else times
        at = np.union1d(wanted, window) if case == "f" else wanted
        process = ergodic_ou.one_step_process(x, grid.step, grid.problem(case), delta=delta, at=at)
        start = process.preliminary[:, None]
        whole = (
            start + (process.estimates - start) * (1 - grid.learning(total, delta) / at)[:, None]
        )
        for divisor, values in (("t − τ", process.estimates), ("t", whole)):
            estimates[case, divisor] = values[:, np.searchsorted(at, wanted)] - pick(
                grid.truth, names
            )
        if case == "f":
            driving = tail_of(process._replace(estimates=whole), window[0])
    return estimates, driving


def _multi_step(x: Array, grid: OnGrid, total: int) -> Arrays:
    problem, settings = grid.problem("f"), grid.settings

    def process(corrections: int, delta: float) -> EstimatorProcess:
        return ergodic_ou.multi_step_process(
            x, grid.step, problem, corrections=corrections, delta=delta
        )

    one = process(1, settings.two_step_delta)
    estimates = {
        "one step": one.estimates[:, 0, 0],
        "two steps, printed": _printed_two_step(
            x, grid, one, grid.learning(total, settings.two_step_delta)
        ),
        "two steps": process(2, settings.two_step_delta).estimates[:, 0, 0],
        "three steps": process(3, settings.three_step_delta).estimates[:, 0, 0],
    }
    return {name: values - grid.truth["rate"] for name, values in estimates.items()}


def _printed_two_step(x: Array, grid: OnGrid, one: EstimatorProcess, learning: int) -> Array:
    """§6.2 to the letter: both corrections divide by t, and ṁ stays at θ̄."""

    def predictor(rate: Array) -> Array:
        law = grid.law(**{**grid.truth, "rate": rate})
        steady = steady_filter(law)
        return np.stack(
            [steady.decay, law.loading * steady.gain, np.log(steady.innovation_var)], -1
        )

    start, steps = one.preliminary[:, 0], x.shape[1]
    moved = start + (one.estimates[:, 0, 0] - start) * (1 - learning / steps)
    second = grid.problem("f").clip(moved)
    rows = zip(
        x,
        predictor(start),
        derivative(predictor, start, scale=grid.truth["rate"]),
        predictor(second),
        strict=True,
    )
    score = np.array([printed.mixed_score(row, learning, *terms) for row, *terms in rows])
    system = differentiate(grid.law, {**grid.truth, "rate": second}, ["rate"])
    return second + score / (steps * steady_moments(system).information[:, 0, 0])


def _mle(x: Array, grid: OnGrid, process: EstimatorProcess) -> Arrays:
    """Given the same start as the one-step process, and charged for each pass of the filter."""
    passes = []

    def counted(**parameters: Value) -> Law:
        passes.append(0 if np.iscomplexobj(parameters["rate"]) else parameters["rate"].size)
        return grid.law(**parameters)

    mle = likelihood.maximum_likelihood(x, counted, grid.problem("f"), process.preliminary)
    return {"MLE": mle[:, 0] - grid.truth["rate"], "passes": np.full(len(x), sum(passes) / len(x))}


class Variation(Experiment):
    """§1: the estimator of σ² on one unit of time, sampled ever more finely."""

    def __init__(self, settings: Settings) -> None:
        super().__init__("ou-variation", settings.variation.replicates, 100)
        self.model, self.ladder = HiddenOU(**settings.model.model_dump()), settings.variation.ladder

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        times = np.linspace(0, 1, self.ladder[-1] + 1)
        return {
            "X": np.array([self.model.simulate(times, rng, integrated=True)[0] for rng in streams])
        }

    def estimate(self, paths: Arrays) -> Arrays:
        thinned = [paths["X"][:, :: self.ladder[-1] // count] for count in self.ladder]
        return stack(
            [{"noise_var": X[:, -1] ** 2 - 2 * np.vecdot(X[:, :-1], np.diff(X))} for X in thinned]
        )


class Sample(Experiment):
    """One path through the recurrent system (3.6)-(3.8)."""

    def __init__(self, settings: Settings) -> None:
        super().__init__("ou-sample", 1, 1)
        self.grid, self.total = OnGrid(settings, settings.long, False), settings.long.ladder[1]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        system = differentiate(self.grid.law, self.grid.truth)
        x, y = simulate_system(system, self.total * self.grid.count, streams[0])
        return {"x": x[None], "y": y[None]}

    def estimate(self, paths: Arrays) -> Arrays:
        grid = self.grid
        batch, recurrent = (
            ergodic_ou.one_step_process(
                paths["x"],
                grid.step,
                grid.problem("f"),
                delta=grid.settings.delta,
                recurrent=form,
                whole_time=True,
            )
            for form in (False, True)
        )
        both = {"batch": batch.estimates[..., 0], "recurrent": recurrent.estimates[..., 0]}
        return {**paths, **both, "_process": recurrent}

    def filter(self, paths: Arrays, estimates: Arrays) -> Arrays:
        grid, x = self.grid, paths["x"]
        true = run_filter(x, differentiate(grid.law, grid.truth), np.arange(x.shape[1] + 1)).mean
        adaptive = ergodic_ou.adaptive_filter(
            x, grid.step, grid.problem("f"), estimates["_process"]
        )
        return {"true": true, "adaptive": adaptive}


def experiments(settings: Settings) -> list[Experiment]:
    return [
        Long("ou-long", settings, settings.long),
        MultiStep("ou-multi-step", settings, settings.multi_step),
        Variation(settings),
        Sample(settings),
    ]
