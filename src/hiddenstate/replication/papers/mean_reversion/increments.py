"""Lemmas 2 and 3: the filter's path over short lags."""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.mean_reversion import printed
from hiddenstate.replication.papers.mean_reversion.paths import Drawn, Noise
from hiddenstate.replication.papers.mean_reversion.settings import Settings
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Formula,
    Judge,
    Notation,
    Study,
    claim,
    estimates,
    filters,
    means,
)

_LAGS = [0.008, 0.004, 0.002, 0.001]
_STEP = _LAGS[-1]
_POWERS = (1, 2, 3)
_SAMPLING = [0.08, 0.04, 0.02, 0.01]

_WIENER = Notation(positive="lag p v C", shown={"lag": "(t - s)", "C": "C_p"}).let(
    C="2**p * gamma(p + 1 / 2) / sqrt(pi)"
)
_MOMENT_AS_PRINTED = _WIENER.formula("EE abs(V_t^* - V_s^*)^(2p) <= {}", "C * lag**(2 * p)")
_MOMENT = _WIENER.formula("EE abs(V_t^* - V_s^*)^(2p) <= {}", "C * lag**p")
_NORMAL_MOMENT = (
    "2 * integrate(v**(2 * p) * exp(-v**2 / (2 * lag)), (v, 0, oo)) / sqrt(2 * pi * lag)"
)


class Moments(NamedTuple):
    """Of the increments at each lag, by the p of the order 2p."""

    of_filter: dict[int, Array]
    of_noise: dict[int, Array]


@filters(Drawn)
def moments(run: Drawn, chunk: Chunk[Noise]) -> Moments:
    """On (15), over a few units of time."""
    p, noise = run.p, chunk.paths.fine * _STEP**0.5
    gains = printed.gains_in_use(p, _STEP * np.arange(noise.shape[1]))
    path = printed.draw(np.ones(len(noise)), p.alpha * p.theta, gains, _STEP, noise)
    return Moments(_moments_of(path), _moments_of(noise.cumsum(axis=1)))


def _moments_of(path: Array) -> dict[int, Array]:
    squares = [np.diff(path[:, :: round(lag / _STEP)]) ** 2 for lag in _LAGS]
    return {
        power: np.transpose([(squared**power).mean(axis=1) for squared in squares])
        for power in _POWERS
    }


@claim(
    "mr-increments",
    title="Lemma 2: the filter's increments",
    source="Lemma 2",
    says="The moments of order 2p of the increments of (15) scale as (t − s)^p.",
    covers=["Lemma 2", "(35)", "(36)"],
    formula="EE abs(hat(X)_t - hat(X)_s)^(2p) = O(abs(t - s)^p)",
    why="The slope is measured on paths of (15) with a Wiener process, for $p$ = 1, 2 and 3.",
    evidence="ladders",
)
def lemma_2(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(
        [
            judge.rate(f"p = {power}, setting {run.setting}", _LAGS, means(values), power, True)
            for run, measured in study.each(moments)
            for power, values in measured.of_filter.items()
        ]
    )


@claim(
    "mr-noise-moments",
    title="(34): the innovation's increments",
    source="(34)",
    weight="slip",
    says="The moments of order 2p of the increments of V* are at most a constant times (t − s)^2p.",
    covers=["(34)"],
    as_printed="The bound ends in the power 2p.",
    formula=_MOMENT_AS_PRINTED,
    correction="The power is p, as the next line has it.",
    corrected_formula=_MOMENT,
    why="""An increment of a Wiener process is normal with variance $t - s$, so its moment of order
    $2p$ is a constant times $(t - s)^p$. Eq. (35) and the lemma use the right power.""",
    evidence="ladders",
)
def noise_moments(study: Study[Settings], judge: Judge) -> Evidence:
    _, measured = study.each(moments)[0]

    def checks(moment: Formula) -> list[Check]:
        rates = []
        for power, values in measured.of_noise.items():
            slope = float(np.log2(moment(lag=2.0, p=power) / moment(lag=1.0, p=power)))
            rates.append(judge.rate(f"p = {power}", _LAGS, means(values), slope, True))
        return [*map(judge.witness, rates), judge.proof("any p", moment, _NORMAL_MOMENT)]

    return Evidence(checks(_MOMENT_AS_PRINTED), checks(_MOMENT))


class Gaps(NamedTuple):
    size: Array  # of the difference in Lemma 3, at each sampling step


@estimates(Drawn)
def gaps(run: Drawn, chunk: Chunk[Noise]) -> Gaps:
    """On (16) over a fixed horizon, without the constant θθ₀/γ²."""
    p, noise = run.p, chunk.paths.fine * _STEP**0.5
    gains = printed.gains_in_use(p, np.full(noise.shape[1], np.inf))
    phi = printed.shape(printed.draw(np.ones(len(noise)), p.alpha * p.theta, gains, _STEP, noise))
    trapezoids, sizes = (phi[:, 1:] + phi[:, :-1]) * _STEP / 2, []
    for lag in _SAMPLING:
        stride = round(lag / _STEP)
        integrals = trapezoids.reshape(len(phi), -1, stride).sum(axis=-1)
        sampled = phi[:, :-1:stride]
        sizes.append(np.abs(np.vecdot(sampled, integrals - sampled * lag)))
    return Gaps(np.transpose(sizes))


@claim(
    "mr-riemann-sum",
    title="Lemma 3: sampled sums",
    source="Lemma 3",
    says="Over a fixed horizon, the sampled sum meets its integral as the step Δ shrinks.",
    covers=["Lemma 3"],
    formula="EE abs(sum_i integral_(t_(i-1))^(t_i) f_(t_(i-1)) (f_s - f_(t_(i-1))) dif s) -> 0",
    why="""We read the lemma with $n Delta$ fixed. Theorem 2 lets $n Delta$ grow, but also divides
    by it, so this is all that it needs. The lemma gives no rate. We check the true one, $Delta$,
    which implies it.""",
    evidence="ladders",
)
def lemma_3(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(
        [
            judge.rate(f"mean size, setting {run.setting}", _SAMPLING, means(measured.size), 1)
            for run, measured in study.each(gaps)
        ]
    )
