"""§3 to §5: the Kalman-Bucy filter, its start, and its derivatives in the parameters."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.ergodic_ou import derivations, formulas, oracles
from hiddenstate.replication.papers.ergodic_ou.derivations import IN_R
from hiddenstate.replication.papers.ergodic_ou.paths import formula_points
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.identities import Identity, identities
from hiddenstate.replication.toolkit import Check, Evidence, Formula, Judge, Study, claim, exact

_TIMES = np.array([0.01, 0.1, 0.5, 1.0, 3.0])
_FREQUENCIES = np.array([0.1, 0.7, 2.0, 9.0])


@claim(
    "ou-riccati",
    title="§3: the filter's variance in closed form",
    source="§3",
    says="The filter's error variance γ(t) has a closed form, and nears its limit as exp(−2rt).",
    covers=["§3, solution of (1.6)", "(1.6)"],
    formula=formulas.VARIANCE_IN_TIME,
    why="""The closed form starts at $d^2$ and solves (1.6) identically, and its factor
    $e^(-2 r t)$ is the rate of approach. A numerical solution of (1.6), and the library's variance,
    are second witnesses.""",
)
def riccati(study: Study[Settings], judge: Judge) -> Evidence:
    points = formula_points(study.settings)
    witnesses = []
    compare = judge.at_points(points)
    for start in (2.0, 0.0):
        closed = partial(
            Symbols.value_of, formula=formulas.VARIANCE_IN_TIME, d=start**0.5, t=_TIMES
        )
        library = partial(_library_variance, start=start)
        witnesses += [
            compare(
                f"γ(t) from {start:g}", closed, partial(oracles.riccati, start=start, t=_TIMES)
            ),
            compare(f"γ(t) from {start:g}: the library", closed, library),
        ]
    p = points[-1]
    r = p.value_of(formulas.DECAY_RATE)
    early, late = oracles.riccati(p, 0.0, np.array([3.0, 4.0]) / r) - p.gamma
    witnesses.append(
        judge.ratio("rate of approach", exact(math.log(early / late) * r), float(2 * r))
    )

    variance = IN_R(formulas.VARIANCE_IN_TIME.expression())
    t = IN_R.symbol("t")
    slope = IN_R(derivations.riccati_slope(variance))
    proofs = [
        judge.proof("γ(t) solves (1.6)", variance.diff(t), slope, at=IN_R.point),
        judge.proof("γ(0)", variance.subs(t, 0), IN_R.symbol("d") ** 2, at=IN_R.point),
    ]
    return Evidence([*map(judge.witness, witnesses), *proofs])


def _library_variance(p: Symbols, start: float) -> Array:
    return p.model.filter_variance(_TIMES, start)


@claim(
    "ou-filter-start",
    title="(3.1): the filter's initial law",
    weight="slip",
    source="(3.1), §4, §5",
    says="In the stationary regime, the filter's initial value is normal with the variance γ.",
    covers=["(3.1)", "§4, filter", "§5, filter"],
    formula=formulas.FILTER_VARIANCE,
    as_printed="The filter's initial value has the variance γ.",
    correction="Its stationary variance is b²/(2f) − γ. If d² = γ, as §3 supposes, then m₀ = 0.",
    corrected_formula=formulas.FILTER_VARIANCE_CORRECTED,
    why="""The filter $m$ is the conditional mean of the hidden state $Y$, and $gamma$ is the mean
    square of its error. The two are orthogonal, so $"Var" m = "Var" Y - gamma$. In the stationary
    regime $"Var" Y = b^2 slash (2 f)$, where $f$ is the rate and $b$ the volatility of $Y$. If
    $Y_0$ has the variance $gamma$ instead, then $m_0 = 0$, as in (1.5). The filter forgets its
    start exponentially fast, so no theorem is affected.""",
)
def start(study: Study[Settings], judge: Judge) -> Evidence:
    variance = Identity(
        "variance of m",
        formulas.FILTER_VARIANCE,
        derivations.output_variance(),
        lambda p: oracles.output_variance(p, partial(oracles.response, p)),
        formulas.FILTER_VARIANCE_CORRECTED,
        library=lambda p: p.model.filter_variance(0.0) - p.model.steady_variance(),
    )
    return identities(judge, formula_points(study.settings), IN_R, variance)


@claim(
    "ou-derivative-equations",
    title="(3.2), (3.3): the filter's derivatives",
    source="(3.2), (3.3), §4, §5",
    says="The derivatives of the filter in f, b and a solve the given linear equations.",
    covers=["(3.2)", "(3.3)", "§4, equation for ṁ", "§5, equation for ṁ"],
    formula=list(formulas.DERIVATIVE_EQUATIONS.values()),
    why="""The lines are for $f$, for $f$ twice, for $b$ and for $a$, with
    $A = f + gamma a^2 slash sigma^2$. The derivatives of the Wiener filter's response to $dif X$
    satisfy each of them identically, and so do numerical derivatives at several frequencies.""",
)
def derivatives(study: Study[Settings], judge: Judge) -> Evidence:
    points = formula_points(study.settings)
    checks = []
    for (symbol, order), equation in formulas.DERIVATIVE_EQUATIONS.items():
        checks += _solves(judge, points, equation, symbol, order)
    return Evidence(checks)


def _solves(
    judge: Judge, points: list[Symbols], equation: Formula, symbol: str, order: int
) -> list[Check]:
    """At a frequency ω, the differential of a response is iω times that response."""
    lefts, rights = [], []
    for p in points:
        m, d_m, dd_m = responses = [oracles.response(p, _FREQUENCIES, symbol, k) for k in range(3)]
        lefts.append(1j * _FREQUENCIES * responses[order])
        rights.append(p.value_of(equation, m=m, d_m=d_m, dd_m=dd_m, dX=1.0, dt=1.0))
    label = f"{('first', 'second')[order - 1]} derivative in {symbol}"
    numerical = judge.formula(label, np.array(rights).view(float), np.array(lefts).view(float))
    right = derivations.at_the_responses(equation.expression(), symbol)
    left = IN_R.symbol("p") * derivations.response(symbol, order)
    return judge.proved(numerical, IN_R(right), IN_R(left), at=IN_R.point)


@claim(
    "ou-derivative-variance",
    title="§4: the variance of the filter's derivative",
    weight="slip",
    source="§4",
    says="The stationary variance of ṁ, the filter's derivative in b, is q = b²a²/(σ²A³).",
    covers=["§4, q"],
    formula=formulas.DERIVATIVE_VARIANCE,
    correction="It is half of that, as the paper has it a few lines later.",
    corrected_formula=formulas.DERIVATIVE_VARIANCE_CORRECTED,
    why="""At the true parameter, the filter's derivative $dot(m)$ in the volatility $b$ solves $dif
    dot(m) = -A dot(m) dif t + c dif overline(W)$. Here $overline(W)$ is the innovation, $A^2 = f^2
    + a^2 b^2 slash sigma^2$ and $c = b a slash (sigma A)$. This is an Ornstein-Uhlenbeck process,
    whose stationary variance is $c^2 slash (2 A)$. The paper's Fisher information uses the right
    value.""",
)
def derivative_variance(study: Study[Settings], judge: Judge) -> Evidence:
    variance = Identity(
        "q",
        formulas.DERIVATIVE_VARIANCE,
        derivations.output_variance("b", 1),
        partial(oracles.derivative_variance, symbol="b"),
        formulas.DERIVATIVE_VARIANCE_CORRECTED,
    )
    return identities(judge, formula_points(study.settings), IN_R, variance)


@claim(
    "ou-gain-sensitivity",
    title="§5: the constant N",
    source="§5",
    says="The derivative of am in a is N times an exponential average of the innovations. We "
    "read N with a dot that our copy lacks.",
    covers=["§5, N"],
    formula=formulas.GAIN_SENSITIVITY,
    why="""The prediction $a m$ of the observed drift depends on the gain $a$ only through
    $A = f + gamma a^2 slash sigma^2$, where $gamma$ is the filter's error variance. Its derivative
    is $m + a dot(m) = sigma dot(A) integral e^(-A (t - s)) dif overline(W)_s$, with $overline(W)$
    the innovation. So $N = sigma dot(A)$, in which $gamma$ is differentiated too. Our copy of the
    paper is a machine conversion, and has no dot on the first $gamma$. We read it with one: the
    conversion garbles a dot over a hat elsewhere in §5, and the next display, which squares $N$,
    has the dot. The checks beside this one show that the formula would be wrong without it.""",
)
def gain_sensitivity(study: Study[Settings], judge: Judge) -> Evidence:
    def from_the_variance(p: Symbols) -> Value:
        def transfer(frequency: float) -> Array:
            return oracles.response(p, frequency) + p.a * oracles.response(p, frequency, "a", 1)

        return np.sqrt(2 * p.value_of(formulas.DECAY_RATE) * oracles.output_variance(p, transfer))

    def checks(label: str, formula: Formula) -> Sequence[Check]:
        claimed = Identity(label, formula, derivations.gain_sensitivity(), from_the_variance)
        return identities(judge, formula_points(study.settings), IN_R, claimed).printed

    return Evidence(
        checks("N", formulas.GAIN_SENSITIVITY),
        context=checks("N without the dot", formulas.GAIN_SENSITIVITY_IN_OUR_COPY),
    )
