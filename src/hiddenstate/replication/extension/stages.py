"""The experiments. Arrays have the replicate first and the length second."""

from collections.abc import Sequence

import numpy as np
from scipy.special import exprel

from hiddenstate import ergodic_ou, hidden_ar, mean_reversion
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.experiment import Arrays, Experiment, stack
from hiddenstate.replication.extension.settings import Common, Online, Settings
from hiddenstate.replication.stationary import pick, problem_for
from hiddenstate.zakai import Diffusion, Grid
from hiddenstate.zakai.reversal import Reversal
from hiddenstate.zakai.stored import StoredPaths

UNKNOWN = ["persistence", "state_sd", "noise_var"]
_TRIAL_VALUES = 24


class Estimators(Experiment):
    """Three parameters of a hidden AR, by the paper's one-step process, online, and by the MLE."""

    def __init__(self, settings: Online, index: int) -> None:
        replicates = settings.other_replicates if index else settings.target_replicates
        super().__init__(f"ex-online-{index}", replicates, 250)
        self.settings = settings
        self.model = HiddenAR(**[settings.target, *settings.others][index].model_dump())

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        return {
            "x": np.array(
                [self.model.simulate(self.settings.lengths[-1], rng)[0] for rng in streams]
            )
        }

    def estimate(self, paths: Arrays) -> Arrays:
        return stack([self._errors(paths["x"][:, :length]) for length in self.settings.lengths])

    def _errors(self, x: Array) -> Arrays:
        truth = vars(self.model)
        problem = problem_for(truth, UNKNOWN, self.settings.intervals)
        process = hidden_ar.one_step_process(x, problem, delta=self.settings.delta, at=[x.shape[1]])
        estimates = {"one-step": problem.clip(process.estimates[:, 0])}
        for method in ("online", "mle"):
            fits = HiddenAR.fit_many(x, method, fixed=problem.known)
            estimates[method] = np.array([pick(vars(fit.model), UNKNOWN) for fit in fits])
        run = run_filter(x, differentiate(law, truth, UNKNOWN))
        errors = {method: values - pick(truth, UNKNOWN) for method, values in estimates.items()}
        return errors | {"score": run.score[:, 0], "information": run.information[:, 0]}


class CommonData(Experiment):
    """The rate of dX = −θX dt + b dW, from dY = X dt + dV."""

    def __init__(self, settings: Common) -> None:
        super().__init__("ex-common", settings.replicates, 64)
        self.p, self.step = settings, 1 / settings.steps_per_unit
        self.interval = settings.interval[0], settings.interval[1]
        self.linear = mean_reversion.MeanReversion(
            -1.0, 0.0, lambda x, theta: theta * x, settings.state_sd
        )

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        model = HiddenOU(self.p.rate, self.p.state_sd, 1.0)
        times = self.step * np.arange(self.p.lengths[-1] * self.p.steps_per_unit + 1)
        y = np.array([model.simulate(times, rng, integrated=True)[0] for rng in streams])
        return {"y": y, "seed": np.array([rng.integers(2**63) for rng in streams])}

    def estimate(self, paths: Arrays) -> Arrays:
        rngs = [np.random.default_rng(seed) for seed in paths["seed"]]
        store = self._store(rngs[0])
        rungs = []
        for length in self.p.lengths:
            y = np.ascontiguousarray(paths["y"][:, : length * self.p.steps_per_unit + 1])
            algorithm = [
                store.run(row, rng).final.theta_mean for row, rng in zip(y, rngs, strict=True)
            ]
            rungs.append(self._estimates(y) | {"Algorithm 6.3": np.array(algorithm)})
        return stack(rungs)

    def _estimates(self, y: Array) -> Arrays:
        x, step = np.diff(y), self.step
        problem = Problem({"state_sd": self.p.state_sd, "noise_var": 1.0}, {"rate": self.interval})
        process = ergodic_ou.one_step_process(x, step, problem, at=[x.shape[1]], whole_time=True)
        online = HiddenOU.fit_many(
            y,
            "online",
            fixed={**problem.known, "gain": 1.0, "mean": 0.0},
            times=step * np.arange(y.shape[1]),
            integrated=True,
        )
        moments = ergodic_ou.moment_estimate(x, step, problem)[:, 0]
        return {
            "Kalman MLE": ergodic_ou.maximum_likelihood(x, step, problem)[:, 0],
            "grid filter MLE": mean_reversion.estimate(
                self.linear, y, step, theta=self.interval, guess=moments, resolution=2
            ).estimate,
            "online": np.array([fit.model.rate for fit in online]),
            "moments": moments,
            "one-step": problem.clip(process.estimates[:, 0])[:, 0],
            "Wei's (17)": self._wei(y),
        }

    def _wei(self, y: Array) -> Array:
        """With the sharp K(θ) = θ, and X̂ filtered at each trial θ."""
        thetas, heights = np.linspace(*self.interval, _TRIAL_VALUES), []
        for theta in thetas:
            path, gains = mean_reversion.fixed_gain_filter(
                self.linear, y, self.step, theta, lipschitz=theta, steady=True
            )
            drift = -theta * path[:, :-1]
            heights.append(np.vecdot(drift, np.diff(path) - drift * self.step / 2) / gains[0] ** 2)
        return thetas[np.argmax(heights, axis=0)]

    def _store(self, rng: np.random.Generator) -> StoredPaths:
        """With the exact reversed process, and the largest R of Tables II and III."""
        b, reach = self.p.state_sd, 5 * self.p.state_sd / np.sqrt(2 * self.p.rate)
        model = Diffusion(
            lambda t, x, theta: -theta * x,
            b,
            lambda x: x,
            lambda x, theta: np.exp(-theta * (x / b) ** 2),
            autonomous=True,
        )
        grid = Grid((-reach, reach), self.interval, 40, _TRIAL_VALUES)

        def step(t: float, x: Array, theta: Array, ds: float, dB: Array) -> Array:
            return x * np.exp(theta * ds) + b * np.sqrt(exprel(2 * theta * ds)) * dB

        return StoredPaths(
            model,
            Reversal(step, lambda t, x, theta: theta),
            grid,
            self.step,
            2,
            50,
            "nearest",
            12,
            rng,
        )


def experiments(settings: Settings) -> list[Experiment]:
    online = [
        Estimators(settings.online, index) for index in range(1 + len(settings.online.others))
    ]
    return [*online, CommonData(settings.common)]
