"""§3 to §5: the Kalman-Bucy filter, its start, and its derivatives in the parameters."""

import math
from functools import partial

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact
from hiddenstate.replication.papers.ergodic_ou import oracles, printed
from hiddenstate.replication.papers.ergodic_ou.paths import formula_points
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings

_TIMES = np.array([0.01, 0.1, 0.5, 1.0, 3.0])
_FREQUENCIES = np.array([0.1, 0.7, 2.0, 9.0])


@claim(
    "ou-riccati",
    source="§3",
    says="The filter's error variance γ(t) has a closed form, and nears its limit as exp(−2rt).",
    covers=["§3, solution of (1.6)", "(1.6)"],
    formula="gamma(t) = gamma + e^(-2 r t) \\ times [1/(d^2 - gamma) + a^2/(2 r sigma^2) (1 - "
    "e^(-2 r t))]^(-1)",
    why="The closed form and its rate of approach are compared with a numerical solution of (1.6).",
)
def riccati(study: Study[Settings], judge: Judge) -> Evidence:
    points = formula_points(study.settings)
    closed_forms = [
        judge.at_points(points)(
            f"γ(t) from {start:g}",
            partial(printed.riccati, start=start, t=_TIMES),
            partial(oracles.riccati, start=start, t=_TIMES),
        )
        for start in (2.0, 0.0)
    ]
    p = points[-1]
    early, late = oracles.riccati(p, 0.0, np.array([3.0, 4.0]) / p.r) - p.gamma
    approach = exact(math.log(early / late) * p.r)
    return Evidence([*closed_forms, judge.ratio("rate of approach", approach, float(2 * p.r))])


@claim(
    "ou-filter-start",
    source="(3.1), §4, §5",
    says="In the stationary regime the filter starts from N(0, γ).",
    covers=["(3.1)", "§4, filter", "§5, filter"],
    formula="m_0 tilde cal(N)(0, gamma)",
    as_printed="The filter's initial value has the variance γ.",
    correction="Its stationary variance is b²/(2f) − γ. If d² = γ, as §3 supposes, then m₀ = 0.",
    corrected_formula="m_0 tilde cal(N)(0, b^2/(2 f) - gamma)",
    why="""The filter $m$ is the conditional mean of the hidden state $Y$, and $gamma$ is the mean
    square of its error. The two are orthogonal, so $"Var" m = "Var" Y - gamma$. In the stationary
    regime $"Var" Y = b^2 slash (2 f)$, where $f$ is the rate and $b$ the volatility of $Y$. If
    $Y_0$ has the variance $gamma$ instead, then $m_0 = 0$, as in (1.5). The filter forgets its
    start exponentially fast, so no theorem is affected.""",
)
def start(study: Study[Settings], judge: Judge) -> Evidence:
    compare = partial(judge.at_points(formula_points(study.settings)), "variance of m")

    def variance(p: Symbols) -> float:
        return oracles.output_variance(p, partial(oracles.response, p))

    return Evidence(
        [compare(lambda p: p.gamma, variance)],
        [compare(lambda p: p.b**2 / (2 * p.f) - p.gamma, variance)],
    )


@claim(
    "ou-derivative-equations",
    source="(3.2), (3.3), §4, §5",
    says="The derivatives of the filter in f, b and a solve the given linear equations.",
    covers=["(3.2)", "(3.3)", "§4, equation for ṁ", "§5, equation for ṁ"],
    formula="dif dot(m) = -[f + (gamma a^2)/sigma^2] dot(m) dif t + (dot(gamma) a)/sigma^2 dif X "
    "\\ - [1 + (dot(gamma) a^2)/sigma^2] m dif t",
    why="""Each equation's response to $dif X$, at several frequencies, is compared with the
    numerical derivative of the Wiener filter's.""",
)
def derivatives(study: Study[Settings], judge: Judge) -> Evidence:
    points, checks = formula_points(study.settings), []
    responses = [printed.derivative_responses(p, _FREQUENCIES) for p in points]
    for symbol, order in responses[0]:
        formula = np.array([each[symbol, order] for each in responses])
        oracle = np.array([oracles.response(p, _FREQUENCIES, symbol, order) for p in points])
        label = f"{('first', 'second')[order - 1]} derivative in {symbol}"
        checks.append(judge.formula(label, formula.view(float), oracle.view(float)))
    return Evidence(checks)


@claim(
    "ou-derivative-variance",
    source="§4",
    says="The stationary variance of ṁ, the filter's derivative in b, is q = b²a²/(σ²A³).",
    covers=["§4, q"],
    formula="q = (b^2 a^2)/(sigma^2 A^3)",
    correction="It is half of that, as the paper has it a few lines later.",
    corrected_formula="q = (b^2 a^2)/(2 sigma^2 A^3)",
    why="""At the true parameter, the filter's derivative $dot(m)$ in the volatility $b$ solves $dif
    dot(m) = -A dot(m) dif t + c dif overline(W)$. Here $overline(W)$ is the innovation, $A^2 = f^2
    + a^2 b^2 slash sigma^2$ and $c = b a slash (sigma A)$. This is an Ornstein-Uhlenbeck process,
    whose stationary variance is $c^2 slash (2 A)$. The paper's Fisher information uses the right
    value.""",
)
def derivative_variance(study: Study[Settings], judge: Judge) -> Evidence:
    compare = judge.at_points(formula_points(study.settings))
    oracle = partial(oracles.derivative_variance, symbol="b")
    return Evidence(
        [compare("q", printed.derivative_variance, oracle)],
        [compare("q", lambda p: printed.derivative_variance(p) / 2, oracle)],
    )


@claim(
    "ou-gain-sensitivity",
    source="§5",
    says="The derivative of am in a is N times an exponential average of the innovations.",
    covers=["§5, N"],
    formula="N = (gamma a^2 + 2 gamma a)/sigma",
    as_printed="N = (γa² + 2γa)/σ.",
    correction="The first γ is its derivative in a, here and in the representation of ṁ.",
    corrected_formula="N = (dot(gamma) a^2 + 2 gamma a)/sigma",
    why="""The prediction $a m$ of the observed drift depends on the gain $a$ only through $A = f +
    gamma a^2 slash sigma^2$, where $gamma$ is the filter's error variance. Its derivative is $m + a
    dot(m) = sigma dot(A) integral e^(-A (t - s)) dif overline(W)_s$, with $overline(W)$ the
    innovation. So $N = sigma dot(A)$, in which $gamma$ is differentiated too. The information in
    the next display has the dot, which may well have been lost in the conversion of the text.""",
)
def gain_sensitivity(study: Study[Settings], judge: Judge) -> Evidence:
    compare = partial(judge.at_points(formula_points(study.settings)), "N")

    def from_the_variance(p: Symbols) -> Value:
        def transfer(frequency: float) -> Array:
            return oracles.response(p, frequency) + p.a * oracles.response(p, frequency, "a", 1)

        return np.sqrt(2 * p.r * oracles.output_variance(p, transfer))

    def corrected(p: Symbols) -> Value:
        return (p.gamma_slope("a") * p.a**2 + 2 * p.gamma * p.a) / np.sqrt(p.s)

    return Evidence(
        [compare(printed.gain_sensitivity, from_the_variance)],
        [compare(corrected, from_the_variance)],
    )
