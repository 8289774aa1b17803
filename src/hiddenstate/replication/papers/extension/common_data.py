"""Ours: seven estimators of the rate of dX = −θX dt + b dW, from the same dY = X dt + dV."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.special import exprel

from hiddenstate import ergodic_ou, mean_reversion
from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.problem import Problem
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.replication.papers.ergodic_ou import printed as ou
from hiddenstate.replication.papers.extension.settings import Common, Settings
from hiddenstate.replication.toolkit import (
    Chunk,
    Experiment,
    Judge,
    Study,
    estimates,
    mean,
    stack,
    table,
)
from hiddenstate.zakai import Diffusion, Grid
from hiddenstate.zakai.reversal import Reversal
from hiddenstate.zakai.stored import StoredPaths

_TRIAL_VALUES = 24


class Integrals(NamedTuple):
    y: Array
    seed: Indices  # of Algorithm 6.3's own draws


class CommonData(Experiment[Integrals]):
    def __init__(self, settings: Common) -> None:
        super().__init__("ex-common", settings.replicates, 64)
        self.p, self.step = settings, 1 / settings.steps_per_unit
        self.interval = settings.interval[0], settings.interval[1]
        self.linear = mean_reversion.MeanReversion(
            -1.0, 0.0, lambda x, theta: theta * x, settings.state_sd
        )

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings.common)]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Integrals:
        model = HiddenOU(self.p.rate, self.p.state_sd, 1.0)
        times = self.step * np.arange(self.p.lengths[-1] * self.p.steps_per_unit + 1)
        y = np.array([model.simulate(times, rng, integrated=True)[0] for rng in streams])
        return Integrals(y, np.array([rng.integers(2**63) for rng in streams]))


class Rates(NamedTuple):
    by_method: dict[str, Array]  # replicates × lengths


@estimates(CommonData)
def rates(run: CommonData, chunk: Chunk[Integrals]) -> Rates:
    rngs = [np.random.default_rng(seed) for seed in chunk.paths.seed]
    store, rungs = _stored_paths(run, rngs[0]), []
    for length in run.p.lengths:
        y = np.ascontiguousarray(chunk.paths.y[:, : length * run.p.steps_per_unit + 1])
        algorithm = np.array([result.final.theta_mean for result in store.run_all(y, rngs)])
        rungs.append(Rates(_without_draws(run, y) | {"Algorithm 6.3": algorithm}))
    return stack(rungs)


def _without_draws(run: CommonData, y: Array) -> dict[str, Array]:
    x, step = np.diff(y), run.step
    problem = Problem({"state_sd": run.p.state_sd, "noise_var": 1.0}, {"rate": run.interval})
    process = ergodic_ou.one_step_process(x, step, problem, at=[x.shape[1]], whole_time=True)
    online = HiddenOU.fit_many(
        y,
        "online",
        fixed={**problem.known, "gain": 1.0, "mean": 0.0},
        times=step * np.arange(y.shape[1]),
        integrated=True,
    )
    moments = ergodic_ou.moment_estimate(x, step, problem)[:, 0]
    on_grid = mean_reversion.estimate(
        run.linear, y, step, theta=run.interval, guess=moments, resolution=2
    )
    return {
        "Kalman MLE": ergodic_ou.maximum_likelihood(x, step, problem)[:, 0],
        "grid filter MLE": on_grid.estimate,
        "online": np.array([fit.model.rate for fit in online]),
        "moments": moments,
        "one-step": problem.clip(process.estimates[:, 0])[:, 0],
        "Wei's (17)": _wei(run, y),
    }


def _wei(run: CommonData, y: Array) -> Array:
    """With the sharp K(θ) = θ, and X̂ filtered at each trial θ."""
    thetas, heights = np.linspace(*run.interval, _TRIAL_VALUES), []
    for theta in thetas:
        path, gains = mean_reversion.fixed_gain_filter(
            run.linear, y, run.step, theta, lipschitz=theta, steady=True
        )
        drift = -theta * path[:, :-1]
        heights.append(np.vecdot(drift, np.diff(path) - drift * run.step / 2) / gains[0] ** 2)
    return thetas[np.argmax(heights, axis=0)]


def _stored_paths(run: CommonData, rng: np.random.Generator) -> StoredPaths:
    """With the exact reversed process, and the largest R of Tables II and III."""
    b, reach = run.p.state_sd, 5 * run.p.state_sd / np.sqrt(2 * run.p.rate)
    model = Diffusion(
        lambda t, x, theta: -theta * x,
        b,
        lambda x: x,
        lambda x, theta: np.exp(-theta * (x / b) ** 2),
        autonomous=True,
    )
    grid = Grid((-reach, reach), run.interval, 40, _TRIAL_VALUES)

    def step(t: float, x: Array, theta: Array, ds: float, dB: Array) -> Array:
        return x * np.exp(theta * ds) + b * np.sqrt(exprel(2 * theta * ds)) * dB

    reversal = Reversal(step, lambda t, x, theta: theta)
    return StoredPaths(model, reversal, grid, run.step, 2, 50, "nearest", 12, rng)


@table("common", "Seven estimators of one rate on the same data.")
def comparison(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    run, by_estimator = study.one(rates)
    p, rows = run.p, []
    information = ou.information_f(ou.Symbols(1.0, p.state_sd, p.rate, 1.0))
    for method, estimated in by_estimator.by_method.items():
        for length, errors in zip(p.lengths, (estimated - p.rate).T, strict=True):
            bias = mean(errors / p.rate)
            risk = mean(errors**2 * length * information)
            rows.append((method, length, bias.value, bias.stderr, risk.value, risk.stderr))
    columns = ["method", "T", "relative_bias", "bias_stderr", "ratio", "stderr"]
    return pd.DataFrame(rows, columns=columns)
