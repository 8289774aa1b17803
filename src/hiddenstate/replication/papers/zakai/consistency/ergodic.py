"""An ergodic example: the volatility θ of dX = −X dt + θ dW, seen through dY = 2X dt + dV.

The grid filter makes no use of its linearity, which gives the bound and the limits independently.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from hiddenstate import zakai
from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai.consistency.whittle import Sampled
from hiddenstate.replication.papers.zakai.paths import DataSets
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.summaries import covers
from hiddenstate.replication.toolkit import (
    Chunk,
    Evidence,
    Experiment,
    Judge,
    Notation,
    Study,
    claim,
    estimates,
    exact,
    mean,
    means,
    table,
)

THETA, GAIN, STEP, PRIOR = 1.2, 2.0, 0.25, (0.4, 1.9)
SHARES = (1 / 8, 1 / 4, 1 / 2, 1)  # of the longest record
ASSUMED_NOISES = (0.8, 0.9, 1.1, 1.2)
LEVEL = 0.95
_NODES, _CELLS = np.linspace(-4.2, 4.2, 25), 25
_ORACLE = Sampled(GAIN, STEP)
_SHORTER_STEPS = (0.1, 0.03, 0.01, 0.003)

# With h = g·x and a true noise of 1, in continuous time. The filter forgets at the rate r.
_CONTINUOUS = Notation(positive="theta g alpha", shown={"alpha": "hat(alpha)"}).let(
    r="sqrt(1 + g**2 * theta**2)"
)
_INFORMATION = _CONTINUOUS.formula("I", "g**4 * theta**2 / (2 * r**3)")
_LIMIT = _CONTINUOUS.formula("theta_oo", "alpha / g * sqrt(r**2 / (2 * alpha**2 - 1) - 1)")
_RATE = _CONTINUOUS.formula("r", _CONTINUOUS.definitions["r"])


class Ergodic(Experiment[DataSets]):
    """Exact paths from the stationary law. The estimator takes the noise to be `assumed`."""

    def __init__(self, assumed: float, paths: int, horizon: float) -> None:
        super().__init__(f"zk-ergodic-{assumed}", paths, 50)
        self.assumed, self.stream_name = assumed, "zk-ergodic"
        shares = SHARES if assumed == 1 else SHARES[-1:]
        self.counts = [math.ceil(share * horizon / STEP) for share in shares]
        self.lengths = STEP * np.array(self.counts)
        self.times = STEP * np.arange(self.counts[-1] + 1)
        self.model = zakai.Diffusion(
            drift=lambda t, x, theta: -x,
            diffusion=lambda t, x, theta: theta,
            observe=lambda x: GAIN * x,
            initial=lambda x, theta: np.exp(-((x / theta) ** 2)),
            noise=assumed,
            autonomous=True,
        )

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        # A config that shortens the tables shortens this too.
        horizon, few = 2 * settings.cases.sine_a.horizon, settings.small_datasets
        wrong = [cls(assumed, 2 * few, horizon) for assumed in ASSUMED_NOISES]
        return [cls(1.0, 10 * few, horizon), *wrong]

    def simulate(self, streams: Sequence[np.random.Generator]) -> DataSets:
        decay, paths = math.exp(-STEP), []
        for rng in streams:
            shocks, noise = rng.standard_normal((2, len(self.times)))
            shocks[1:] *= math.sqrt(1 - decay**2)
            x = lfilter([THETA / math.sqrt(2)], [1, -decay], shocks)
            paths.append((np.cumsum(GAIN * x * STEP + math.sqrt(STEP) * noise), x))
        return DataSets.of(paths, streams)


class Posteriors(NamedTuple):
    """The length of the record is the second axis."""

    mean: Array
    sd: Array
    covers: Array
    warned: Array  # that no θ explains the series
    score: Array  # the oracle's, at the true θ


@estimates(Ergodic)
def posteriors(run: Ergodic, chunk: Chunk[DataSets]) -> Posteriors:
    def summed_up(y: Array) -> tuple[float, ...]:
        times = run.times[: len(y)]
        posterior = zakai.posterior(run.model, y, times, theta=PRIOR, nodes=_NODES, cells=_CELLS)
        holds = covers(np.array([posterior.interval(LEVEL)]), THETA).item()
        return (
            posterior.mean,
            posterior.sd,
            holds,
            any("explains" in text for text in posterior.warnings),
        )

    posterior = np.array([[summed_up(y[: n + 1]) for n in run.counts] for y in chunk.paths.y])
    scores = _ORACLE.scores(chunk.paths.y, THETA)[:, np.array(run.counts) - 1]
    return Posteriors(*np.moveaxis(posterior, -1, 0), scores)  # type: ignore[call-arg]


@claim(
    "zk-ergodic-efficiency",
    title="An ergodic model: efficient, and intervals cover",
    source="ours",
    says="For the volatility of a hidden Ornstein-Uhlenbeck process, the posterior narrows as 1/√T "
    "to the Fisher bound, its mean attains that bound, and its 95% interval covers.",
    formula=['"sd"^2 tilde 1 / (I T)', _INFORMATION, _RATE],
    why="""The model is $dif X = -X dif t + theta dif W$ and $dif Y = g X dif t + dif V$. The
    posterior comes from the grid filter, which makes no use of its linearity. The bound is
    Whittle's for the sampled series, which tends to $I$ as the step shrinks. The square of the
    Kalman filter's score serves as a control variate for the risk.""",
    evidence="ladders",
)
def efficiency(study: Study[Settings], judge: Judge) -> Evidence:
    run = study.runs(Ergodic)[0]
    summaries, lengths = study.of(posteriors, run), run.lengths.tolist()
    information = run.lengths * _ORACLE.information(THETA)
    # The control keeps the oracle's own information, so an error in the bound would still show.
    controls = (summaries.score**2 / information - 1)[..., None]
    coverage = mean(summaries.covers[:, -1])
    stderr = math.sqrt(LEVEL * (1 - LEVEL) / len(summaries.covers))
    shorter = [exact(Sampled(GAIN, step).information(THETA)) for step in _SHORTER_STEPS]
    return Evidence(
        [
            judge.limit("posterior variance", lengths, means(summaries.sd**2), 1 / information),
            judge.rate("width against T", lengths, means(summaries.sd), -1 / 2),
            judge.limit(
                "risk of its mean",
                lengths,
                means((summaries.mean - THETA) ** 2, controls),
                1 / information,
            ),
            judge.agrees("coverage of the 95% interval", LEVEL, coverage.value, stderr, 1),
            judge.limit(
                "information as the step shrinks",
                _SHORTER_STEPS,
                shorter,
                _INFORMATION(g=GAIN, theta=THETA),
            ),
        ]
    )


@claim(
    "zk-wrong-noise",
    title="A wrong noise level: a bias that stays",
    source="ours",
    says="In that ergodic model, a wrong noise level makes the estimate settle at a wrong value, "
    "the θ of greatest expected likelihood, and its intervals then miss.",
    formula=[_LIMIT, _RATE],
    why="""Theorem 5.2 makes the estimate continuous in the assumed noise $hat(alpha)$, but the bias
    does not fade with $T$. With a true noise of 1, Whittle's likelihood for a unit of time is, up
    to a constant, $-(q + (r^2 - q^2) slash (2 hat(alpha)^2 q)) slash 2$, where $q^2 = 1 + g^2
    theta^2 slash hat(alpha)^2$ at the $theta$ tried. Its peak is at $theta_oo$. Too low a noise
    inflates the volatility, and without bound as $hat(alpha)^2$ falls to a half. The runs are
    judged against the same limit for the sampled series.""",
    evidence="wrong_noise",
)
def wrong_noise(study: Study[Settings], judge: Judge) -> Evidence:
    right, *wrong = study.runs(Ergodic)
    sound, checks = study.of(posteriors, right).mean[:, -1], []
    for run in wrong:
        summaries, name = study.of(posteriors, run), f"noise taken as {run.assumed:g}"
        # On the same paths the shift is measured far better than either estimate.
        shift = mean(summaries.mean[:, -1] - sound[: run.replicates])
        checks.append(
            judge.ratio(f"shift, {name}", shift, _ORACLE.limit(THETA, run.assumed) - THETA)
        )
        shorter = [
            exact(Sampled(GAIN, step).limit(THETA, run.assumed) - THETA) for step in _SHORTER_STEPS
        ]
        limit = _LIMIT(g=GAIN, theta=THETA, alpha=run.assumed) - THETA
        checks.append(
            judge.limit(f"its limit as the step shrinks, {name}", _SHORTER_STEPS, shorter, limit)
        )
        if run.assumed in (ASSUMED_NOISES[0], ASSUMED_NOISES[-1]):
            checks.append(
                judge.at_least(f"misses, {name}", mean(1 - summaries.covers[:, -1]), 1 / 2)
            )
    return Evidence(checks)


@table("wrong_noise", "The ergodic example at its longest, under each assumed noise. It is 1.")
def noise_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for run, summaries in study.each(posteriors):
        row = {
            "assumed": run.assumed,
            "T": run.lengths[-1],
            "paths": run.replicates,
            "theta": THETA,
        }
        for name, values in zip(("mean", "sd", "coverage", "warned"), summaries, strict=False):
            average = mean(values[:, -1])
            row |= {name: average.value, f"{name}_stderr": average.stderr}
        limits = {
            "limit": round(_ORACLE.limit(THETA, run.assumed), 4),
            "continuous_limit": round(_LIMIT(g=GAIN, theta=THETA, alpha=run.assumed), 4),
        }
        rows.append(row | limits)
    return pd.DataFrame(rows).sort_values("assumed")
