"""Eqs. (33)-(37): the filter from a vague prior, its variance, and the equations for ṁ."""

import math
from functools import partial

import numpy as np
from scipy.special import exprel

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact
from hiddenstate.replication.papers.small_noise import oracles, printed
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.models import designs, smooth_rates
from hiddenstate.replication.papers.small_noise.settings import RandomStart as RandomDesign
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.theory import solve

_TIMES = np.array([1e-4, 0.01, 0.3, 1.0, 3.0])
# Below these the distance from γ* is lost in rounding.
_EPSILONS = [1e-1, 1e-2, 1e-3, 1e-4]
# Large enough for the noise terms of the filter to count.
_LOUD = 0.3


@claim(
    "sn-riccati",
    source="§2.2.1",
    says="The Riccati equation from d²/ε² has the printed closed form, which is within O(ε²) of "
    "γ*.",
    covers=["Closed form of γ", "(34)", "Distance from γ*"],
    formula=r"gamma^* (theta.alt, t) = sigma^2 / f^2 [theta.alt + r + (2 r) / (e^(2 r t) - 1)]",
    why="Both closed forms are compared with a numerical solution for the reciprocal of the "
    "variance, at three parameter points, and their distance is followed as the noise falls.",
)
def closed_form(study: Study[Settings], judge: Judge) -> Evidence:
    points, design = designs(study.settings), study.settings.random_start

    def solved(point: RandomDesign, epsilon: float) -> Array:
        return oracles.information_filter(point, point.theta, _TIMES, epsilon=epsilon).variance

    def limit(point: RandomDesign, t: Array) -> Array:
        return RandomStartLimits(point).pull(t) / RandomStartLimits(point).precision

    cases = [(point, epsilon) for point in points for epsilon in design.epsilons]
    closed = judge.at_points(cases)(
        "γ from d²/ε²",
        lambda case: printed.riccati(case[0], case[1], _TIMES),
        lambda case: solved(*case),
    )
    vague = judge.at_points(points)(
        "γ*", lambda point: limit(point, _TIMES), lambda point: solved(point, 0.0)
    )
    later = np.linspace(design.learning, design.times[-1], 50)
    gaps = [
        np.abs(printed.riccati(design, each, later) - limit(design, later)) for each in _EPSILONS
    ]
    largest = [exact(gap.max()) for gap in gaps]
    return Evidence(
        [closed, vague, judge.rate("distance from γ*", _EPSILONS, largest, 2, or_steeper=True)]
    )


@claim(
    "sn-random-filter-solution",
    source="after (34)",
    says="The filter (33) is the sum of three integrals: of the signal, of the observation noise "
    "and of the state's noise.",
    covers=["Solution of (33)", "(33)"],
    formula=r"integral_0^t Phi(s, t) (f^2 gamma) / (epsilon sigma^2) integral_0^s e^(theta.alt_0 "
    r"(s - r)) dif V_r dif s",
    as_printed="The term in the state's noise V has no factor b.",
    correction="That term has the factor b, here and in the later display of m*.",
    corrected_formula=r"b integral_0^t Phi(s, t) (f^2 gamma) / (epsilon sigma^2) integral_0^s "
    r"e^(theta.alt_0 (s - r)) dif V_r dif s",
    why="""The state is
    $Y_s = y_0 e^(theta.alt_0 s) + epsilon b integral_0^s e^(theta.alt_0 (s - r)) dif V_r$,
    where $V$ is its Wiener process and $b$ that noise's scale. The filter integrates $Y$ against a
    kernel, so $b$ stays in the second part. The term vanishes as $epsilon -> 0$, and no limit is
    affected.""",
)
def solution(study: Study[Settings], judge: Judge) -> Evidence:
    compare = judge.at_points(designs(study.settings)[::-1])

    def known(design: RandomDesign) -> Array:
        rate = partial(_loud_rate, design, design.state_sd)
        return oracles.information_filter(design, design.theta, design.times, rate, _LOUD).mean

    return Evidence(
        [compare("m", lambda design: _three_integrals(design, 1.0), known)],
        [compare("m", lambda design: _three_integrals(design, design.state_sd), known)],
    )


def _loud_rate(design: RandomDesign, state_sd: float, t: float) -> float:
    """dX/dt from y₀ = 1, with V = t and W = sin t for the two noises."""
    state = math.exp(design.theta * t) + _LOUD * state_sd * t * exprel(design.theta * t)
    return design.gain * state + _LOUD * design.noise_sd * math.cos(t)


def _three_integrals(design: RandomDesign, factor: float) -> Array:
    """Their sum, with `factor` before the third."""
    precision = RandomStartLimits(design).precision

    def flow(t: float, m: Array) -> Array:
        pull = precision * printed.riccati(design, _LOUD, t)
        return (design.theta - pull) * m + pull * _loud_rate(design, factor, t) / design.gain

    return solve(flow, 0, design.times[-1], [0])(design.times)[0]


@claim(
    "sn-random-filter-equations",
    source="(36), (37)",
    says="After τ the filter and its derivative solve equations with γ* that do not hold y₀.",
    covers=["(36)", "(37)"],
    formula=r"dif dot(m) = [1 - f^2 dot(gamma)^* / sigma^2] m dif t + [theta.alt - f^2 gamma^* / "
    r"sigma^2] dot(m) dif t \ + f dot(gamma)^* / sigma^2 dif X_t",
    why="The equations are solved on a smooth path at three parameter points, and compared with "
    "the information form of the filter.",
)
def equations(study: Study[Settings], judge: Judge) -> Evidence:
    solved, known = zip(*map(_after_learning, designs(study.settings)), strict=True)
    return Evidence(
        [
            judge.formula(name, np.array(solved)[:, index], np.array(known)[:, index])
            for index, name in enumerate(("m", "ṁ"))
        ]
    )


def _after_learning(design: RandomDesign) -> tuple[Array, Array]:
    """m and ṁ at each time of measurement: from (36)-(37), and from the oracle."""
    limits, times = RandomStartLimits(design), [design.learning, *design.times]

    def rate(t: float) -> float:
        return smooth_rates(t)[1]

    def flow(t: float, values: Array) -> list[float]:
        (m, slope), pull, pull_slope = values, limits.pull(t), limits.pull_slope(t)
        decay, seen = design.theta - pull, rate(t) / design.gain
        return [decay * m + pull * seen, (1 - pull_slope) * m + decay * slope + pull_slope * seen]

    known = np.array(oracles.information_filter(design, design.theta, times, rate)[:2])
    return solve(flow, times[0], times[-1], known[:, 0])(design.times), known[:, 1:]
