"""The experiments. Arrays have the replicate first and the rung of the ladder second."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hiddenstate import hidden_ar
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman import likelihood
from hiddenstate.core.kalman.one_step import EstimatorProcess, learning_length, stationary_one_step
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.steady import steady_moments
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.hidden_ar.law import law
from hiddenstate.hidden_ar.moments import moment_statistics
from hiddenstate.replication.engine.experiment import Arrays, Experiment, stack
from hiddenstate.replication.engine.settings import Sizes
from hiddenstate.replication.papers.hidden_ar import printed
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import (
    closing_window,
    pick,
    problem_for,
    scores_between,
    tail_of,
)

CASES = {
    "b": ["state_sd"],
    "f": ["gain"],
    "a": ["persistence"],
    "σ²": ["noise_var"],
    "(f, a)": ["gain", "persistence"],
}
# The score in the gain is a multiple of the score in state_sd.
SCORED = ["state_sd", "persistence", "noise_var"]
LAN_SHIFT = 2.0
_VALUES_A_CHUNK = 10_000_000


class OnPaths(Experiment):
    def __init__(self, name: str, settings: Settings, model: str, sizes: Sizes) -> None:
        chunk = min(_VALUES_A_CHUNK // sizes.ladder[-1], 250)
        super().__init__(f"ar-{name}-{model}", sizes.replicates, chunk)
        self.settings, self.ladder = settings, sizes.ladder
        self.model = HiddenAR(**getattr(settings.models, model).model_dump())
        self.truth = vars(self.model)
        self.symbols = Symbols.of(self.truth)

    def problem(self, case: str) -> Problem:
        return problem_for(self.truth, CASES[case], self.settings.intervals)

    def window(self, total: int) -> tuple[np.ndarray, int]:
        learning = learning_length(total, self.settings.delta)
        return closing_window(learning, total, self.settings.window, self.symbols.a)

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        x = np.empty((len(streams), self.ladder[-1]), np.float32)
        for row, rng in zip(x, streams, strict=True):
            row[:] = self.model.simulate(len(row), rng).observations
        return {"x": x}


class Long(OnPaths):
    """The one-step processes and the adaptive filters, as printed and as corrected."""

    def estimate(self, paths: Arrays) -> Arrays:
        x = paths["x"]
        rungs = [self._estimate(np.ascontiguousarray(x[:, :total])) for total in self.ladder]
        estimates = stack([rung for rung, _ in rungs])
        estimates["_processes"] = [processes for _, processes in rungs]
        learning = np.array(
            [[learning_length(total, self.settings.delta)] for total in self.ladder]
        )
        times = np.outer(self.ladder, self.settings.fractions).astype(int)
        system = differentiate(law, self.truth, SCORED)
        estimates["score"], estimates["information"] = scores_between(x, system, learning, times)
        return estimates

    def _estimate(self, x: Array) -> tuple[Arrays, dict[tuple[str, str], EstimatorProcess]]:
        total, delta = x.shape[1], self.settings.delta
        times = (np.array(self.settings.fractions) * total).astype(int)
        window, _ = self.window(total)
        at = np.union1d(times, window)
        processes = {
            (case, "corrected"): hidden_ar.one_step_process(
                x, self.problem(case), delta=delta, at=at
            )
            for case in CASES
        }
        processes["a", "printed"] = self._printed(processes["a", "corrected"], "a")
        learning, pair = learning_length(total, delta), self.problem("(f, a)")
        start = pair.clip(printed.pair_estimate(moment_statistics(x[:, :learning]), self.symbols))
        system = differentiate(law, pair.parameters(start), pair.names)
        processes["(f, a)", "printed"] = self._printed(
            stationary_one_step(x, system, start, learning, at), "(f, a)"
        )
        estimates: Arrays = {"statistics": moment_statistics(x)}
        for key, process in processes.items():
            errors = process.estimates - pick(self.truth, CASES[key[0]])
            estimates["one-step", *key] = errors[:, np.searchsorted(at, times)]
            estimates["preliminary", *key] = process.preliminary
            processes[key] = tail_of(process, window[0])
        return estimates, processes

    def _printed(self, process: EstimatorProcess, case: str) -> EstimatorProcess:
        """The same score, divided by the information as printed."""
        start = self.problem(case).parameters(process.preliminary)
        right = steady_moments(differentiate(law, start, CASES[case])).information
        formula = printed.information_a if case == "a" else printed.information_pair
        wrong = np.reshape(formula(Symbols.of(start)), right.shape)
        origin = process.preliminary[:, None]
        step = (process.estimates - origin) @ right @ np.linalg.inv(wrong)
        return process._replace(estimates=origin + step)

    def filter(self, paths: Arrays, estimates: Arrays) -> Arrays:
        x, rungs = paths["x"], []
        for total, processes in zip(self.ladder, estimates["_processes"], strict=True):
            window, kept = self.window(total)
            true = run_filter(x, differentiate(law, self.truth), window).mean
            scale = np.sqrt(window - learning_length(total, self.settings.delta))
            rung: Arrays = {}
            for key, process in processes.items():
                adaptive = hidden_ar.adaptive_filter(
                    x[:, : total + 1], self.problem(key[0]), process
                )
                errors = ((adaptive - true) * scale)[:, -kept:]
                rung["filter", *key] = (errors**2).mean(axis=1)
                if key[0] == "b":
                    rung["filter error"] = errors[:, -1]
                    rung["filter size"] = np.abs(errors).mean(axis=1)
                    rung["filter fourth"] = (errors**4).mean(axis=1)
            rungs.append(rung)
        return stack(rungs)


class LongWithMap(Long):
    """Adds the one-step estimate of b at each δ of the map."""

    def estimate(self, paths: Arrays) -> Arrays:
        x, deltas = paths["x"], self.settings.delta_map
        learning = np.array(
            [[learning_length(total, delta) for delta in deltas] for total in self.ladder]
        )
        rungs = []
        for total, lengths in zip(self.ladder, learning, strict=True):
            prefix = np.ascontiguousarray(x[:, :total])
            ends = [
                hidden_ar.one_step_process(prefix, self.problem("b"), delta=delta, at=[total])
                for delta in deltas
            ]
            rungs.append(
                {
                    "map": np.hstack([end.estimates[:, 0] for end in ends]) - self.model.state_sd,
                    "map statistic": np.stack(
                        [moment_statistics(x[:, :n])[:, 0] for n in lengths], 1
                    ),
                }
            )
        system = differentiate(law, self.truth, CASES["b"])
        score, information = scores_between(x, system, learning, np.array(self.ladder)[:, None])
        extra = {"map score": score, "map information": information}
        return super().estimate(paths) | stack(rungs) | extra


class Short(OnPaths):
    """Many shorter paths, for what has no control variate or costs many passes."""

    def estimate(self, paths: Arrays) -> Arrays:
        rungs = [self._estimate(np.ascontiguousarray(paths["x"][:, :n])) for n in self.ladder]
        return stack(rungs)

    def _estimate(self, x: Array) -> Arrays:
        problem, b = self.problem("b"), self.model.state_sd
        true = run_filter(x, differentiate(law, self.truth, problem.names))
        shifted = replace(self.model, state_sd=b + LAN_SHIFT / np.sqrt(x.shape[1]))
        mle = hidden_ar.maximum_likelihood(x, problem)
        return {
            "statistics": moment_statistics(x),
            "score": true.score[:, 0],
            "information": true.information[:, 0],
            "log ratio": shifted.loglikelihood(x) - true.loglikelihood[:, 0],
            "MLE": mle[:, 0] - b,
            "Bayes": likelihood.posterior_means(x, law, problem, mle).estimate[:, 0] - b,
        }

    def filter(self, paths: Arrays, estimates: Arrays) -> Arrays:
        x, p = paths["x"][:, : self.ladder[len(self.ladder) // 2]], self.symbols
        # §3 assumes the steady variance, which the filter has reached by the second half.
        z = ((x - p.f * self.model.filter(x).mean[:, :-1]) / np.sqrt(p.P))[:, x.shape[1] // 2 :]
        moments = {"mean": z, "variance": z**2, "fourth moment ÷ 3": z**4 / 3}
        moments |= {f"correlation at lag {lag}": z[:, lag:] * z[:, :-lag] for lag in (1, 2, 3)}
        moments["covariance of squares"] = (z[:, 1:] ** 2 - 1) * (z[:, :-1] ** 2 - 1)
        return {("innovation", name): values.mean(axis=1) for name, values in moments.items()}


class Neighbourhood(OnPaths):
    """Theorem 4: b is drawn from the uniform prior, for which the Bayes filter is the best."""

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        radius = self.settings.radius
        b = np.array([self.model.state_sd + rng.uniform(-radius, radius) for rng in streams])
        models = [replace(self.model, state_sd=value) for value in b]
        x = [
            m.simulate(self.ladder[-1], rng).observations
            for m, rng in zip(models, streams, strict=True)
        ]
        return {"b": b, "x": np.array(x, np.float32)}

    def near(self) -> Problem:
        b, radius = self.model.state_sd, self.settings.radius
        return Problem(self.problem("b").known, {"state_sd": (b - radius, b + radius)})

    def estimate(self, paths: Arrays) -> Arrays:
        x = paths["x"]
        modes = [hidden_ar.maximum_likelihood(x[:, :total], self.near()) for total in self.ladder]
        return {"b": paths["b"], "_modes": modes}

    def filter(self, paths: Arrays, estimates: Arrays) -> Arrays:
        rungs, problem, delta = [], self.problem("b"), self.settings.delta
        system = differentiate(law, {**self.truth, "state_sd": paths["b"]}, problem.names)
        for total, mode in zip(self.ladder, estimates["_modes"], strict=True):
            x = np.ascontiguousarray(paths["x"][:, :total])
            (window, kept), learning = self.window(total), learning_length(total, delta)
            true = run_filter(x, system, window).mean
            bayes = likelihood.posterior_means(x, law, self.near(), mode, at=window).state
            process = hidden_ar.one_step_process(x, problem, delta=delta, at=window)
            adaptive = hidden_ar.adaptive_filter(x, problem, process)
            score, information = scores_between(x, system, np.array([0, learning]), np.array(total))
            rungs.append(
                {
                    "Bayes": (window * (bayes - true) ** 2)[:, -kept:].mean(axis=1),
                    "adaptive": ((window - learning) * (adaptive - true) ** 2)[:, -kept:].mean(
                        axis=1
                    ),
                    "score": score,
                    "information": information,
                    "statistic": moment_statistics(x[:, :learning])[:, 0],
                }
            )
        return stack(rungs)


class Sample(OnPaths):
    """One path in full, for the figure and for the recurrent form."""

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        x, y = self.model.simulate(self.ladder[1], streams[0])
        return {"x": x[None], "y": y[None]}

    def estimate(self, paths: Arrays) -> Arrays:
        x, problem, delta = paths["x"], self.problem("b"), self.settings.delta
        process = hidden_ar.one_step_process(x, problem, delta=delta)
        recurrent = hidden_ar.one_step_process(x, problem, delta=delta, recurrent=True)
        both = {"batch": process.estimates[..., 0], "recurrent": recurrent.estimates[..., 0]}
        return {**paths, **both, "_process": process}

    def filter(self, paths: Arrays, estimates: Arrays) -> Arrays:
        adaptive = hidden_ar.adaptive_filter(paths["x"], self.problem("b"), estimates["_process"])
        return {"adaptive": adaptive, "true": self.model.filter(paths["x"]).mean}


def experiments(settings: Settings) -> list[Experiment]:
    one = settings.long.model_copy(update={"replicates": 1})
    return [
        LongWithMap("long", settings, "reference", settings.long),
        Long("long", settings, "contrast", settings.long),
        Short("short", settings, "reference", settings.short),
        Short("short", settings, "contrast", settings.short),
        Neighbourhood("neighbourhood", settings, "reference", settings.neighbourhood),
        Sample("sample", settings, "reference", one),
    ]
