"""Eqs. (33)-(37): the filter from a vague prior, its variance, and the equations for ṁ."""

import math

import numpy as np
from scipy.special import exprel

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.small_noise import oracles
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.models import designs, smooth_rates
from hiddenstate.replication.papers.small_noise.notation import (
    BY_ROOT,
    RANDOM,
    VAGUE,
    chain_rule,
    kept,
)
from hiddenstate.replication.papers.small_noise.settings import RandomStart as RandomDesign
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.toolkit import Check, Evidence, Formula, Judge, Study, claim, exact
from hiddenstate.small_noise.theory import solve

_TIMES = np.array([1e-4, 0.01, 0.3, 1.0, 3.0])
# Below these the distance from γ* is lost in rounding.
_EPSILONS = [1e-1, 1e-2, 1e-3, 1e-4]
# Large enough for the noise terms of the filter to count.
_LOUD = 0.3

_VARIANCE = RANDOM.formula(
    "gamma_*",
    "exp(-2 * r * t) / (1 / (d**2 / epsilon**2 - sigma**2 / f**2 * (theta + r))"
    " + f**2 * (1 - exp(-2 * r * t)) / (2 * sigma**2 * r)) + sigma**2 / f**2 * (theta + r)",
)
_THIRD = "integral_0^t Phi(s, t) {} dif s"
_PRINTED_THIRD = RANDOM.formula(_THIRD, "f**2 * gamma / (epsilon * sigma**2) * Z")
_CORRECTED_THIRD = RANDOM.formula(_THIRD, "b * f**2 * gamma / (epsilon * sigma**2) * Z")
_FILTER = RANDOM.formula(
    "dif m", "(theta - f**2 * vague / sigma**2) * m * dt + f * vague / sigma**2 * dX"
)
_DERIVATIVE = RANDOM.formula(
    "dif dot(m)",
    "(1 - f**2 * dvague / sigma**2) * m * dt + (theta - f**2 * vague / sigma**2) * dm * dt"
    " + f * dvague / sigma**2 * dX",
)
# The right side of (33).
_EXACT_FILTER = "theta * m * dt + f * gamma / (epsilon**2 * sigma**2) * (dX - f * m * dt)"


@claim(
    "sn-riccati",
    title="§2.2.1: the Riccati equation solved",
    source="§2.2.1",
    says="The filter's variance over ε², which starts from d²/ε², has the printed closed form, "
    "and is within O(ε²) of a function γ* that is free of ε.",
    covers=["Closed form of γ", "(34)", "Distance from γ*"],
    formula=[_VARIANCE, VAGUE],
    why="""Algebra shows that the closed form has the right start and solves the Riccati equation,
    and that at $epsilon = 0$ it equals $gamma^*$ and has no slope. Both forms are also compared
    with a numerical solution for the reciprocal of the variance, at three parameter points.""",
)
def closed_form(study: Study[Settings], judge: Judge) -> Evidence:
    points, design = designs(study.settings), study.settings.random_start

    def solved(point: RandomDesign, epsilon: float) -> Array:
        return oracles.information_filter(point, point.theta, _TIMES, epsilon=epsilon).variance

    def value(formula: Formula, point: RandomDesign, epsilon: float, t: Array = _TIMES) -> Array:
        return RandomStartLimits(point).value(formula, epsilon=epsilon, t=t)

    cases = [(point, epsilon) for point in points for epsilon in design.epsilons]
    closed = judge.at_points(cases)(
        "γ from d²/ε²", lambda case: value(_VARIANCE, *case), lambda case: solved(*case)
    )
    vague = judge.at_points(points)(
        "γ*", lambda point: value(VAGUE, point, 0.0), lambda point: solved(point, 0.0)
    )
    later = np.linspace(design.learning, design.times[-1], 50)
    gaps = [
        value(_VARIANCE, design, noise_level, later) - value(VAGUE, design, noise_level, later)
        for noise_level in _EPSILONS
    ]
    largest = [exact(np.abs(gap).max()) for gap in gaps]
    distance = judge.rate("distance from γ*", _EPSILONS, largest, 2, or_steeper=True)
    return Evidence([*map(judge.witness, (closed, vague, distance)), *_riccati_proofs(judge)])


def _riccati_proofs(judge: Judge) -> list[Check]:
    notation = RANDOM.let(gamma=_VARIANCE)
    slope = notation.formula("", "diff(gamma, t)")
    riccati = "2 * theta * gamma - f**2 * gamma**2 / sigma**2 + b**2"
    epsilon = RANDOM.expression("epsilon")
    variance = _VARIANCE.expression(**BY_ROOT).together()
    return [
        judge.proof("it solves the equation", slope, riccati, BY_ROOT),
        judge.proof("it has the start", _VARIANCE, "d**2 / epsilon**2", BY_ROOT | {"t": "0"}),
        judge.proof("it is γ* at ε = 0", VAGUE, variance.subs(epsilon, 0), BY_ROOT),
        judge.proof("it has no term in ε", variance.diff(epsilon).subs(epsilon, 0), 0),
    ]


@claim(
    "sn-random-filter-solution",
    title="After (34): the filter as three integrals",
    weight="slip",
    source="after (34)",
    says="The filter (33) is the sum of three integrals: of the signal, of the observation noise "
    "and of the state's noise.",
    covers=["Solution of (33)", "(33)"],
    formula=[_PRINTED_THIRD, "Z_s = integral_0^s e^(theta.alt_0 (s - r)) dif V_r"],
    as_printed="The term in the state's noise V has no factor b.",
    correction="That term has the factor b.",
    corrected_formula=_CORRECTED_THIRD,
    why="""The state is
    $Y_s = y_0 e^(theta.alt_0 s) + epsilon b integral_0^s e^(theta.alt_0 (s - r)) dif V_r$,
    where $V$ is its Wiener process and $b$ that noise's scale. The filter integrates $Y$ against a
    kernel, so $b$ stays in the second part. The term vanishes as $epsilon -> 0$, and no limit is
    affected. The later display of $m^*$ repeats the slip.""",
)
def solution(study: Study[Settings], judge: Judge) -> Evidence:
    points = [
        RandomStartLimits(design, trial)
        for design in designs(study.settings)[::-1]
        for trial in (design.theta, *design.theta_interval)
    ]
    known = [_loud_filter(limits) for limits in points]
    observed = "f * (y_0 * exp(theta_0 * s) + epsilon * b * Z)"
    drive = RANDOM.expression(_EXACT_FILTER, m="0", dX=observed)
    truth = RANDOM.expression("Z") * drive.diff(RANDOM.expression("Z"))

    def checks(third: Formula) -> list[Check]:
        solved = [_three_integrals(limits, third) for limits in points]
        return judge.proved(judge.formula("m", solved, known), third, truth)

    return Evidence(checks(_PRINTED_THIRD), checks(_CORRECTED_THIRD))


def _loud_path(design: RandomDesign, t: float) -> tuple[float, float]:
    """dX/dt without the state's noise, and Z. They have y₀ = 1, V = t and W = sin t."""
    rate = design.gain * math.exp(design.theta * t) + _LOUD * design.noise_sd * math.cos(t)
    return rate, t * exprel(design.theta * t)


def _loud_filter(limits: RandomStartLimits) -> Array:
    design = limits.design

    def rate(t: float) -> float:
        others, Z = _loud_path(design, t)
        return others + design.gain * _LOUD * design.state_sd * Z

    return oracles.information_filter(design, limits.trial, design.times, rate, _LOUD).mean


def _three_integrals(limits: RandomStartLimits, third: Formula) -> Array:
    """Their sum, with this integrand in the third."""
    design = limits.design

    def flow(t: float, m: Array) -> Array:
        variance = limits.value(_VARIANCE, epsilon=_LOUD, t=t)
        others, Z = _loud_path(design, t)
        last = limits.value(third, gamma=_LOUD**2 * variance, epsilon=_LOUD, Z=Z)
        pull = limits.precision * variance
        return (limits.trial - pull) * m + pull * others / design.gain + last

    return solve(flow, 0, design.times[-1], [0])(design.times)[0]


@claim(
    "sn-random-filter-equations",
    title="(36), (37): the filter after τ",
    source="(36), (37)",
    says="After the learning interval, the filter and its derivative solve equations in γ* that "
    "do not need the initial value.",
    covers=["(36)", "(37)"],
    formula=[_FILTER, _DERIVATIVE],
    why="""Algebra takes (33) to (36), and differentiates it. The equations are also solved on a
    smooth path at three parameter points, and compared with the information form of the filter.""",
)
def equations(study: Study[Settings], judge: Judge) -> Evidence:
    solved, known = map(np.array, zip(*map(_after_learning, designs(study.settings)), strict=True))
    given = kept("vague", "dvague")
    exact_filter = RANDOM.expression(_EXACT_FILTER, gamma="epsilon**2 * vague", **given)
    derivative = chain_rule(RANDOM, _FILTER.text, given, theta="1", vague="dvague", m="dm")
    of_filter, of_derivative = (
        judge.formula(name, solved[:, index], known[:, index])
        for index, name in enumerate(("m", "ṁ"))
    )
    return Evidence(
        [
            *judge.proved(of_filter, _FILTER, exact_filter, given),
            *judge.proved(of_derivative, _DERIVATIVE, derivative, given),
        ]
    )


def _after_learning(design: RandomDesign) -> tuple[Array, Array]:
    """m and ṁ at each time of measurement: from (36)-(37), and from the oracle."""
    limits, times = RandomStartLimits(design), [design.learning, *design.times]

    def rate(t: float) -> float:
        return smooth_rates(t)[1]

    def flow(t: float, values: Array) -> list[float]:
        symbols = {"m": values[0], "dm": values[1], "t": t, "dt": 1, "dX": rate(t)}
        return [limits.value(formula, **symbols) for formula in (_FILTER, _DERIVATIVE)]

    known = np.array(oracles.information_filter(design, design.theta, times, rate)[:2])
    return solve(flow, times[0], times[-1], known[:, 0])(design.times), known[:, 1:]
