"""Eqs. (8)-(12): the filter's gain."""

from itertools import product

import numpy as np

from hiddenstate import mean_reversion
from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, GAINS, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Settings
from hiddenstate.replication.toolkit import (
    Check,
    Evidence,
    Formula,
    Judge,
    Notation,
    Study,
    claim,
    exact,
)

_ERRORS = Notation(real="K_t bias", positive="error", shown={"bias": "EE e", "error": "EE e^2"})
_GAIN_TERMS = "K_t**2 - 2 * K_t * error"
_SQUARE_AS_PRINTED = _ERRORS.formula("K_t^2 - 2 K_t EE e^2", "(K_t - bias)**2 - bias**2")
_SQUARE = _ERRORS.formula("K_t^2 - 2 K_t EE e^2", "(K_t - error)**2 - error**2")

_DRIFT_PART = "alpha EE e (f(X) - f(hat(X))) <= {}"
_BOUNDS = Notation(real="alpha", positive="K error", shown={"error": "EE e^2"})
_BOUND_AS_PRINTED = _BOUNDS.formula(_DRIFT_PART, "K * alpha * error")
_BOUND = _BOUNDS.formula(_DRIFT_PART, "K * abs(alpha) * error")
# Rising, falling, neither, and with a corner. The least Lipschitz constant of each is 1.
_DRIFTS = (printed.shape, np.negative, np.sin, np.abs)

_STEP, _TIMES = 0.05, np.array([0.05, 0.3, 1.0, 3.0])
_LONG_TIME = np.array([200.0])
# (K, α, m), with α of both signs and m on both sides of 1.
_POINTS = list(product((0.5, 2.0), (-1.5, 0.7), (0.64, 1.0, 2.5)))
# With the root D as a coordinate, the gain is a rational function of D and of an exponential.
_BY_ROOT = {"D": "D", "m": "D**2 - a**2"}
_SHOWN_AT = {"D": 2.0, "K": 1.0, "alpha": -1.0}


@claim(
    "mr-best-gain",
    title="(8): the best gain",
    source="(8)",
    says="Completing the square in the growth of the filter's mean squared error shows that the "
    "best gain is that error.",
    covers=["(8)"],
    weight="slip",
    as_printed="The completed square has the mean error where its mean square belongs.",
    formula=_SQUARE_AS_PRINTED,
    correction="Each E(X − X̂) there stands for E(X − X̂)². The conclusion is unchanged.",
    corrected_formula=_SQUARE,
    why="""With $e = X - hat(X)$, the gain $K_t$ enters the growth of $EE e^2$ through $K_t^2 - 2
    K_t EE e^2$, which is least at $K_t = EE e^2$. The paper draws that conclusion and uses it in
    (10), so the missing squares are a slip of typesetting, or of our conversion.""",
)
def best_gain(study: Study[Settings], judge: Judge) -> Evidence:
    """The numbers are the filter's steady gain, and its true errors on data from (1)."""
    examples = study.settings.examples
    laws = [oracles.stationary(p, 1, p.theta, LIPSCHITZ[AS_PRINTED]) for p in examples]
    gain = np.array([printed.steady_gain(p, p.theta) for p in examples])
    bias, error = np.array([(law.bias, law.error) for law in laws]).T

    def checks(square: Formula) -> list[Check]:
        value = square(K_t=gain, bias=bias, error=error)
        witness = judge.formula("terms in the gain", value, gain * (gain - 2 * error))
        return judge.proved(witness, square, _GAIN_TERMS)

    return Evidence(checks(_SQUARE_AS_PRINTED), checks(_SQUARE))


@claim(
    "mr-drift-bound",
    title="Before (9): the bound on the drift",
    source="before (9)",
    says="By Assumption 1, the drift adds at most 2Kα times the mean squared error to its growth.",
    covers=["before (9)"],
    weight="formula",
    as_printed="The bound has α with its sign.",
    formula=_BOUND_AS_PRINTED,
    correction="It needs |α|. With α < 0 the printed inequality is reversed.",
    corrected_formula=_BOUND,
    why="""Let $e = X - hat(X)$. A Lipschitz constant $K$ gives $abs(e (f(X) - f(hat(X)))) <= K
    e^2$, and multiplying by a negative $alpha$ turns the inequality round. The example's $f$ rises,
    so the process reverts to its mean only if $alpha < 0$. There the printed bound is a lower one.
    We try all pairs of states on a grid, for drifts that rise, fall, do both, or have a corner.""",
)
def drift_bound(study: Study[Settings], judge: Judge) -> Evidence:
    x, z = np.meshgrid(np.linspace(-5, 5, 200), np.linspace(-5, 5, 201)[1:-1])
    slopes = np.array([(f(x) - f(z)) / (x - z) for f in _DRIFTS])
    # A linear f meets the bound exactly, so rounding must not count against it.
    slack = 1 + judge.rules.formula_tolerance

    def largest(bound: Formula, alpha: float, among: Array) -> Check:
        label = f"largest left side ÷ e², α = {alpha:g}".replace("-", "−")
        return judge.at_most(
            label, exact((alpha * among).max() / slack), bound(K=1, alpha=alpha, error=1)
        )

    # The printed bound is held only to the paper's own example.
    as_printed = [largest(_BOUND_AS_PRINTED, alpha, slopes[0]) for alpha in (-2, 0.5)]
    corrected = [largest(_BOUND, alpha, slopes) for alpha in (-2, 0.5)]
    least = exact((-2 * slopes).min() / slack)
    bound = _BOUND_AS_PRINTED(K=1, alpha=-2, error=1)
    corrected.append(judge.at_least("least left side ÷ e², α = −2", least, bound))
    return Evidence(as_printed, corrected)


def _gains_of_the_library(lipschitz: float, alpha: float, m: float, steady: bool) -> Array:
    """At `_TIMES`, for a model that reverts to its mean whatever the sign of α."""
    model = mean_reversion.MeanReversion(alpha, 0.0, lambda x, theta: theta * x, m**0.5)
    steps = np.rint(_TIMES / _STEP).astype(int)
    theta = -np.sign(alpha) * lipschitz
    run = mean_reversion.fixed_gain_filter(
        model, np.zeros(steps[-1] + 1), _STEP, theta, lipschitz=lipschitz, steady=steady
    )
    return run.variance[steps]


@claim(
    "mr-riccati",
    title="(11): the gain over time",
    source="(10), (11)",
    says="Eq. (11) solves the Riccati equation (10) of the filter's gain, starting from γ = 0.",
    covers=["(11)", "(10)"],
    weight="formula",
    as_printed="Eq. (11) leads with m in its numerator and its denominator.",
    formula=printed.GAIN_AS_PRINTED,
    correction="Both leading m's should be 1.",
    corrected_formula=printed.GAIN,
    why="""Here $a = K alpha$ and $D = sqrt(a^2 + m)$, where $K$ is the Lipschitz constant of $f$
    and $m = EE g^2 (X_0)$. Both forms solve $dot(gamma) = 2 a gamma - gamma^2 + m$, since the
    leading constant only shifts time. But the filter starts at the true state, so $gamma_0$ must be
    0. At $t = 0$ the printed form has the sign of $m - 1$, and so is right only if $m = 1$.""",
)
def riccati(study: Study[Settings], judge: Judge) -> Evidence:
    solved = np.array([oracles.solved_gain(*point, _TIMES) for point in _POINTS])

    def checks(gain: Formula) -> list[Check]:
        values = np.array([gain(K=k, alpha=alpha, m=m, t=_TIMES) for k, alpha, m in _POINTS])
        slope = GAINS.let(gamma=gain).formula("", "diff(gamma, t)")
        return [
            judge.witness(judge.formula("γ(t)", values, solved)),
            judge.proof("γ(0)", gain, "0", {"t": "0"}),
            judge.proof("dγ/dt", slope, "2 * a * gamma - gamma**2 + m", _BY_ROOT, _SHOWN_AT),
        ]

    used = np.array([_gains_of_the_library(*point, steady=False) for point in _POINTS])
    library = judge.witness(judge.formula("γ(t) in fixed_gain_filter", used, solved))
    return Evidence(checks(printed.GAIN_AS_PRINTED), [*checks(printed.GAIN), library])


@claim(
    "mr-steady-gain",
    title="(12): the steady gain",
    source="(12)",
    says="The solution of the Riccati equation (10) tends to the steady gain γ(θ) of (12).",
    covers=["(12)", "Remark 1"],
    formula=printed.STEADY_GAIN,
    why="""It is the limit of the exact solution. The formula, and the gain that our filter uses,
    also meet a numerical solution of (10) after a long time.""",
)
def steady_gain(study: Study[Settings], judge: Judge) -> Evidence:
    solved = np.array([oracles.solved_gain(*point, _LONG_TIME) for point in _POINTS])
    values = np.array([[printed.STEADY_GAIN(K=k, alpha=alpha, m=m)] for k, alpha, m in _POINTS])
    used = np.array([_gains_of_the_library(*point, steady=True) for point in _POINTS])
    limit = GAINS.let(gamma=printed.GAIN).formula("", "limit(gamma, t, oo)")
    witness = judge.formula("γ", values, solved)
    return Evidence(
        [
            *judge.proved(witness, printed.STEADY_GAIN, limit, _BY_ROOT, _SHOWN_AT),
            judge.witness(judge.formula("γ in fixed_gain_filter", used, solved)),
        ]
    )
