"""§2 and §4: the change of measure, the adjoint, and the Feynman-Kac formula for the density."""

import math
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.hermite_e import hermegauss
from scipy.special import ndtr

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import (
    exact,
    mean,
)
from hiddenstate.replication.papers.zakai.paths import DataSets, OnCase
from hiddenstate.replication.papers.zakai.settings import Settings


@claim(
    "zk-reference-measure",
    source="§2, Remark 5.1",
    says="Y is a Wiener process under the measure whose density is Λ, and E[Λ | Y] normalises the "
    "filter.",
    covers=["§2, the reference measure", "Remark 5.1"],
    formula="dif overline(P) = Lambda_T dif P, quad p_t = E_P [Lambda_t | cal(Y)_t] u_t",
    as_printed="Λ has a mean above 1, so the measure is no probability.",
    correction="Put 1/Λ for Λ in both places. The rest of the paper uses the right measure.",
    corrected_formula="dif overline(P) = Lambda_T^(-1) dif P, quad p_t = E_P [Lambda_t^(-1) | "
    "cal(Y)_t] u_t",
    why="""Here $Lambda_T = exp(integral h dif Y - 1/2 integral h^2 dif s)$, and under the true
    measure $P$ the observations are $dif Y = h dif t + dif W$. For a constant $h$ this gives
    $Lambda_T = exp(h W_T + h^2 T slash 2)$, whose mean is $e^(h^2 T)$. Its reciprocal has mean 1
    and removes the drift of $Y$, by Girsanov's theorem. The exponent $-1$ may have been lost in
    our copy of the text.""",
)
def reference_measure(study: Study[Settings], judge: Judge) -> Evidence:
    """A state that stays at one of three values, by Gauss-Hermite quadrature over the noise."""
    signals, prior, horizon = np.array([[-0.6], [0.3], [0.9]]), np.array([0.2, 0.5, 0.3]), 1.3
    nodes, weights = hermegauss(60)
    y = signals * horizon + math.sqrt(horizon) * nodes

    def likelihood(y: Array) -> Array:
        return np.exp(signals * y - signals**2 * horizon / 2)

    def checks(power: int) -> list[Check]:
        moments = [
            prior @ (likelihood(y) ** power * (1 + y) ** k) @ weights / weights.sum()
            for k in range(3)
        ]
        seen = np.array([-1.0, 0.4, 2.0])
        joint = prior[:, None] * np.exp(-((seen - signals * horizon) ** 2) / (2 * horizon))
        factor = (joint * likelihood(seen) ** power).sum(axis=0) / joint.sum(axis=0)
        return [
            judge.formula("moments of 1 + Y", np.array([1, 1, 1 + horizon]), np.array(moments)),
            judge.formula(
                "mass of the normalised filter", np.ones(3), factor * (prior @ likelihood(seen))
            ),
        ]

    return Evidence(checks(1), checks(-1))


@claim(
    "zk-adjoint",
    source="(2.7), (7.3), (7.6), (7.9)",
    says="The adjoint of the generator is a generator with drift β plus a potential c, in general "
    "and in the three examples.",
    covers=["(2.7)", "(7.3)", "(7.6)", "(7.9)"],
    formula="beta = (sigma^2)' - b, quad c = 1/2 (sigma^2)'' - b'",
    why="The formula is compared with the transposed generator on a torus, and the examples with "
    "the Fokker-Planck operator on polynomials.",
)
def adjoint(study: Study[Settings], judge: Judge) -> Evidence:
    x, theta, growth, points = Polynomial([0, 1]), 0.7, 0.2, np.array([-0.8, 0.3, 0.6])
    u = Polynomial([0.5, -1.2, 0.8, 0.3])
    # b and σ², then β and c as printed.
    examples: dict[str, tuple[Any, Any, Any, Any]] = {
        "(7.3)": (theta * x**0, x**0, -theta, 0),
        "(7.6)": (growth * x, theta**2 * x**2, (2 * theta**2 - growth) * x, theta**2 - growth),
        "(7.9)": (-(theta**2) * x / 2, theta**2 * (1 - x**2), -1.5 * theta**2 * x, -(theta**2) / 2),
    }
    checks = [_on_a_torus(judge)]
    for name, (drift, variance, beta, potential) in examples.items():
        printed = variance * u.deriv(2) / 2 + beta * u.deriv() + potential * u
        forward = (variance * u).deriv(2) / 2 - (drift * u).deriv()
        checks.append(judge.formula(name, printed(points), forward(points)))
    return Evidence(checks)


def _on_a_torus(judge: Judge, size: int = 15) -> Check:
    """Two components with correlated noise. Fourier derivatives are exact for these waves."""
    waves = np.fft.fftfreq(size, 1 / size)
    along = np.fft.ifft(1j * waves[:, None] * np.fft.fft(np.eye(size), axis=0), axis=0).real
    d = np.array([np.kron(along, np.eye(size)), np.kron(np.eye(size), along)])
    first, second = 2 * math.pi / size * np.indices((size, size)).reshape(2, -1)
    drift = np.array([np.sin(first + second), 0.4 * np.cos(first)])
    sigma = np.array(
        [[1 + 0.3 * np.sin(second), 0.5 * np.cos(first)], [0.2 * np.sin(first), 0.8 + 0 * first]]
    )
    variance, u = np.einsum("ikn,jkn->ijn", sigma, sigma), 2 + np.cos(first - 2 * second)
    twice = d[:, None] @ d[None]
    diffusion = np.einsum("ijn,ijnm->nm", variance, twice) / 2
    generator = diffusion + np.einsum("in,inm->nm", drift, d)
    beta = np.einsum("jnm,ijm->in", d, variance) - drift
    potential = np.einsum("ijnm,ijm->n", twice, variance) / 2 - np.einsum("inm,im->n", d, drift)
    printed = diffusion @ u + (beta * (d @ u)).sum(axis=0) + potential * u
    return judge.formula("(2.7) in two dimensions", printed, generator.T @ u)


_THETAS, _NOISE, _STEPS, _PATHS, _START_SD = (0.5, 1.2), 0.8, 50, 6000, 2.2


class SmoothModel(OnCase):
    """dX = −θ sin X dt + (1 + θ cos X / 3) dW and h = tanh X, which are smooth and bounded.

    The formula holds for any path Y, so those of Example 1 serve.
    """

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls("formula", settings, "drift_half", settings.small_datasets, steps=_STEPS)]


class Masses(NamedTuple):
    """The integrals of `_tests` at each θ: by the formula, over those by the definition."""

    ratio: Array


@estimates(SmoothModel)
def masses(run: SmoothModel, chunk: Chunk[DataSets]) -> Masses:
    ratios = []
    for y, seed in zip(chunk.paths.y, chunk.paths.seed, strict=True):
        sizes = y, run.step, run.rng(seed)
        ratios.append(
            [_by_formula(theta, *sizes) / _by_definition(theta, *sizes) for theta in _THETAS]
        )
    return Masses(np.array(ratios))


def _tests(x: Array) -> Array:
    """Bounded, so that the tails of the importance weights do not count."""
    return np.array([np.ones_like(x), np.exp(-((x - 1) ** 2) / 2)])


def _by_definition(theta: float, y: Array, step: float, rng: np.random.Generator) -> Array:
    """E[f(X) Λ] over forward paths that ignore Y, from N(0, 1)."""
    x, exponent = rng.standard_normal(_PATHS), np.zeros(_PATHS)
    for dy in np.diff(y):
        exponent += np.tanh(x) * (dy - np.tanh(x) * step / 2) / _NOISE**2
        x = (
            x
            - theta * np.sin(x) * step
            + (1 + theta * np.cos(x) / 3) * rng.normal(0, step**0.5, _PATHS)
        )
    return _tests(x) @ np.exp(exponent)


def _by_formula(theta: float, y: Array, step: float, rng: np.random.Generator) -> Array:
    """Eqs. (5.2) and (5.4), integrated over x by importance sampling."""
    start = x = rng.normal(0, _START_SD, _PATHS)
    exponent = np.tanh(x) * y[-1] / _NOISE**2 + (x / _START_SD) ** 2 / 2 + math.log(_START_SD)
    for level in y[:0:-1]:
        sine, cosine, signal = np.sin(x), np.cos(x), np.tanh(x)
        sigma, slope = 1 + theta * cosine / 3, -theta * sine / 3
        potential = slope**2 - sigma * theta * cosine / 3 + theta * cosine
        x = x + (2 * sigma * slope + theta * sine) * step + sigma * rng.normal(0, step**0.5, _PATHS)
        exponent += (
            potential * step + (level * (np.tanh(x) - signal) - signal**2 * step / 2) / _NOISE**2
        )
    return _tests(start) @ np.exp(exponent - x**2 / 2)


@claim(
    "zk-feynman-kac",
    source="Theorems 4.2, 4.7",
    says="The robust Feynman-Kac formula, an average over reversed paths, is the unnormalised "
    "conditional density of the state and the parameter.",
    covers=[
        "Theorem 4.2",
        "Theorem 4.7",
        "(2.8)",
        "Lemma 3.3",
        "(3.3)",
        "(3.4)",
        "(3.7)",
        "(4.13)",
        "(5.2)",
        "(5.4)",
    ],
    formula="u_t (x) = e^(h(x) Y_t) E[p_0 (xi_t) e^(integral C dif s + integral Y_(t-s) dif "
    "h(xi_s))]",
    why="For a smooth nonlinear model, two integrals of the formula are divided by their definition"
    " as averages over forward paths.",
)
def feynman_kac(study: Study[Settings], judge: Judge) -> Evidence:
    _, found = study.one(masses)
    return Evidence(
        [
            judge.ratio(f"{name} at θ = {theta}", mean(found.ratio[:, j, k]), 1)
            for j, theta in enumerate(_THETAS)
            for k, name in enumerate(("total mass", "mass near 1"))
        ]
    )


@claim(
    "zk-gaussian-tail",
    source="Lemma 4.1",
    says="For any measurable initial density with compact support, the density stays under one "
    "Gaussian curve at all times.",
    covers=["Lemma 4.1", "(4.2)"],
    formula='p_0 "measurable" ==> u_t (x) <= M e^(-x^2 slash 2 c)',
    as_printed="An unbounded initial density exceeds every such curve at small times.",
    correction="Ask also that p₀ be bounded, as the proof does. Every use of the lemma meets that.",
    corrected_formula='p_0 "bounded" ==> u_t (x) <= M e^(-x^2 slash 2 c)',
    why="""At $t = 0$ the density $u_t$ is the initial density $p_0$, so the bound makes $p_0$
    bounded. For a Brownian motion with no observations and $p_0 = 1 slash (4 sqrt(|x|))$ on $[-1,
    1]$, the value $u_t (0)$ grows as $t^(-1 slash 4)$ when $t$ falls, and no constant $M$ serves.
    The proof uses the supremum of $p_0$, so the condition was surely meant.""",
)
def gaussian_tail(study: Study[Settings], judge: Judge) -> Evidence:
    times, x = [1e-1, 1e-2, 1e-3, 1e-4], np.linspace(0, 6, 121)[:, None]
    shares = np.linspace(-1, 1, 2001)

    def least_constant(edges: Array) -> list[Check]:
        """M for c = 2, where p₀ has equal mass between neighbouring edges."""
        heights = 1 / (np.diff(edges) * (len(edges) - 1))
        densities = [np.diff(ndtr((edges - x) / math.sqrt(t))) @ heights for t in times]
        bounds = [exact((density * np.exp(x[:, 0] ** 2 / 4)).max()) for density in densities]
        return [judge.rate("least M as t falls", times, bounds, 0)]

    return Evidence(least_constant(shares * np.abs(shares)), least_constant(shares))
