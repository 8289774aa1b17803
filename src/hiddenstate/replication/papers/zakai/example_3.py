"""Example 3: its paths, the density that the formula gives, and the bias left open."""

import math
from typing import NamedTuple, Self

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative, evaluate
from hiddenstate.replication.papers.zakai.exact_posterior import exact_moments
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.tables.rows import best_measured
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
    mean,
)
from hiddenstate.zakai.examples import Sine

_PATHS_A_SET, _EARLY = 2000, 1 / 8
_PATHS = Notation(real="X0 W", positive="theta", shown={"X0": "X_0", "W": "W_t"})
_PRINTED = _PATHS.formula("X_t", "X0 + sin(theta * W)")
_CORRECTED = _PATHS.formula("X_t", "sin(asin(X0) + theta * W)")


@claim(
    "zk-example-3-solution",
    title="(7.8): the paths of Example 3",
    weight="formula",
    source="(7.8)",
    says="X₀ + sin(θW) solves dX = −θ²X dt/2 + θ√(1 − X²) dW.",
    covers=["(7.8)"],
    formula=_PRINTED,
    as_printed="It does so only for X₀ = 0.",
    correction="sin(arcsin X₀ + θW) does, in the weak sense.",
    corrected_formula=_CORRECTED,
    why="""By Itô's formula, $X = X_0 + sin(theta W)$ has drift $-theta^2 (X - X_0) slash 2$ and
    squared diffusion $theta^2 (1 - (X - X_0)^2)$, where $W$ is a Wiener process. These are the
    coefficients of (7.8) only if $X_0 = 0$, and (7.8) is not real where $|X| > 1$. With the start
    inside the sine both agree. The solution is weak because the noise is $theta cos(dot) dif W$,
    whose sign changes at each visit to $plus.minus 1$.""",
)
def solution(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_solves(judge, _PRINTED), _solves(judge, _CORRECTED))


def _solves(judge: Judge, path: Formula) -> list[Check]:
    """By Itô's formula, F(W) has drift F″/2 and squared diffusion F′².

    The witness is the library's model, from both ends and after several visits to ±1.
    """
    start = np.array([-1, -0.8, -0.3, 0.4, 0.7, 1])
    w = np.array([0.6, 1, -2, 7, -11, 0.5])
    theta, model = 0.7, Sine().model
    x = path(X0=start, W=w, theta=theta)
    first, second = (
        derivative(lambda v: path(X0=start, W=v, theta=theta), w, order, 4) for order in (1, 2)
    )
    drift = evaluate("drift", model.drift, 0, x, theta)
    variance = evaluate("diffusion", model.diffusion, 0, x, theta) ** 2
    along = _PATHS.let(X=path)
    return [
        *judge.proved(
            judge.formula("drift", drift, second / 2),
            along.formula("b", "-theta**2 * X / 2"),
            "diff(X, W, W) / 2",
        ),
        *judge.proved(
            judge.formula("squared diffusion", variance, first**2),
            along.formula("sigma^2", "theta**2 * (1 - X**2)"),
            "diff(X, W)**2",
        ),
    ]


class Unobserved(OnCase):
    """With h = 0 the formula (2.8) should keep the total mass at 1. Paths follow (7.9)."""

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        steps = min(1024, settings.cases.sine_a.steps)
        return [cls("mass", settings, "sine_a", settings.small_datasets, steps=steps)]


class Mass(NamedTuple):
    """∫u and ∫x·u, for the start (1 + x)/2: by the formula, and for the process that dies at ±1."""

    total: Array
    survival: Array  # the share of forward paths that have not touched ±1
    moment: Array  # at the share `_EARLY` of the time, while it is still large
    surviving_moment: Array


@estimates(Unobserved)
def mass(run: Unobserved, chunk: Chunk[DataSets]) -> Mass:
    rng, theta = run.rng(chunk.paths.seed[0]), np.array(run.case.theta)
    reversal, early = run.example.reversal, int(_EARLY * (len(run.times) - 1))
    start: Array = rng.uniform(-1, 1, (len(chunk.paths.seed), _PATHS_A_SET))
    x, exponent = start, 0.0
    for k, t in enumerate(run.times[1:], 1):
        exponent += reversal.potential(t, x, theta) * run.step
        x = reversal.step(t, x, theta, run.step, run.step**0.5 * rng.standard_normal(x.shape))
        if k == early:
            moment = (np.exp(exponent) * start * (1 + x) * (np.abs(x) <= 1)).mean(axis=1)
    total = (np.exp(exponent) * (1 + x) * (np.abs(x) <= 1)).mean(axis=1)
    survival, _ = _survivors(run.case.theta**2 * run.times[-1], x.shape, rng)
    _, surviving_moment = _survivors(run.case.theta**2 * run.times[early], x.shape, rng)
    return Mass(total, survival, moment, surviving_moment)


def _survivors(
    variance: float, shape: tuple[int, ...], rng: np.random.Generator
) -> tuple[Array, Array]:
    """The mass and first moment that stay inside ±π/2. A Brownian bridge covers each step."""
    angle = np.arcsin(rng.triangular(-1, 1, 1, shape))
    alive = np.ones(shape)
    steps = 50
    for _ in range(steps):
        before, angle = angle, angle + rng.normal(0, math.sqrt(variance / steps), shape)
        gaps = np.maximum(math.pi / 2 - np.abs([before, angle]), 0)
        alive *= -np.expm1(-2 * gaps[0] * gaps[1] * steps / variance)
    return alive.mean(axis=1), (alive * np.sin(angle)).mean(axis=1)


@claim(
    "zk-example-3-density",
    title="§1, remark 3: the formula covers Example 3",
    weight="result",
    source="(2.8) with (7.9)",
    says="Example 3 is covered by the Feynman-Kac formula, which gives the conditional density of "
    "X.",
    covers=["§1, remark 3"],
    formula='u_t = "the density of" X_t',
    as_printed="With no observations the formula loses mass.",
    correction="It gives the density of a process that dies at ±1. No theorem is contradicted.",
    corrected_formula='u_t = "the density of" X_t "on" {|X_s| < 1, s <= t}',
    why="""Write $X = sin phi$. Then $phi$ is a Brownian motion of variance $theta^2 t$, reflected
    at $plus.minus pi slash 2$. The reversed process (7.9) is $sin psi$ with $dif psi = -theta^2
    tan psi dif s + theta dif B$, which is that motion conditioned never to reach the walls. The
    conditioning is Doob's transform by $cos psi$, whose eigenvalue $-theta^2 slash 2$ is the
    paper's potential $c$. Multiplying by $e^(c t)$ undoes it, and leaves the density of the paths
    that have not touched a wall. The diffusion $theta sqrt(1 - x^2)$ is not smooth at $plus.minus
    1$, so the example is outside Condition 2.3.""",
)
def density(study: Study[Settings], judge: Judge) -> Evidence:
    _, measured = study.one(mass)
    total = mean(measured.total)
    return Evidence(
        [judge.ratio("total mass with h = 0", total, 1)],
        context=[
            judge.ratio("survival of the absorbed process", mean(measured.survival).over(total), 1),
            judge.ratio(
                "its first moment", mean(measured.surviving_moment).over(mean(measured.moment)), 1
            ),
        ],
    )


@claim(
    "zk-example-3-bias",
    title="Final remark 4: the bias in Example 3",
    source="§7, final remark 4",
    says="In Example 3 the algorithm underestimates θ, by more than sampling can explain.",
    covers=["§7, final remark 4"],
    why="""The bias is real, and the authors leave its cause open. It is the algorithm's and not
    the Bayes estimator's: a filter that kills the process at $plus.minus 1$ has it too, and the
    exact one does not.""",
    evidence="exact_posteriors",
)
def bias(study: Study[Settings], judge: Judge) -> Evidence:
    low, explained = [], []
    for name in ("sine_a", "sine_b"):
        case = getattr(study.settings.cases, name)
        ours = best_measured(study, name).finals.mean
        absorbed, row = exact_moments(study, name, "absorbed").mean, case.rows[-1]
        reflected = mean(exact_moments(study, name).mean)
        error = math.hypot(row.sd / math.sqrt(case.datasets), mean(absorbed).stderr)
        shared = min(len(ours), len(absorbed))
        gap = mean(ours[:shared] - absorbed[:shared])
        low.append(judge.at_most(f"bias of Algorithm 6.3, {name}", mean(ours - case.theta), 0))
        explained += [
            judge.agrees(
                f"absorbed filter against the printed mean, {name}",
                row.mean,
                absorbed.mean(),
                error,
                2,
            ),
            judge.near(f"Algorithm 6.3 less the absorbed filter, {name}", gap, 0),
            judge.at_least(
                f"reflected filter, {name}", reflected, case.theta - judge.rules.absolute_margin
            ),
        ]
    return Evidence(low, context=explained)
