"""Eqs. (8)-(12): the filter's gain."""

import numpy as np

from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact
from hiddenstate.replication.papers.mean_reversion import oracles, printed
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Settings

_TIMES = np.array([0.05, 0.3, 1.0, 3.0])
_LONG_TIME = np.array([200.0])


@claim(
    "mr-best-gain",
    source="(8)",
    says="Completing the square shows that the best gain is the mean squared error.",
    covers=["(8)"],
    as_printed="The completed square has the mean error where its mean square belongs.",
    formula="K_t^2 - 2 K_t EE e^2 = (K_t - EE e)^2 - (EE e)^2",
    correction="Each E(X − X̂) there stands for E(X − X̂)². The conclusion is unchanged.",
    corrected_formula="K_t^2 - 2 K_t EE e^2 = (K_t - EE e^2)^2 - (EE e^2)^2",
    why="""With $e = X - hat(X)$, the gain $K_t$ enters the growth of $EE e^2$ through $K_t^2 - 2
    K_t EE e^2$, which is least at $K_t = EE e^2$. The paper draws that conclusion and uses it in
    (10), so the missing squares are a slip of typesetting, or of our conversion.""",
)
def best_gain(study: Study[Settings], judge: Judge) -> Evidence:
    """At the filter's steady gain, and its true errors on data from (1)."""
    examples = study.settings.examples
    laws = [oracles.stationary(p, 1, p.theta, LIPSCHITZ[AS_PRINTED]) for p in examples]
    gain = np.array([printed.steady_gain(p, p.theta) for p in examples])
    bias, error = np.array([(law.bias, law.error) for law in laws]).T
    as_printed, corrected = (
        judge.formula(
            "terms in the gain", (gain - moment) ** 2 - moment**2, gain * (gain - 2 * error)
        )
        for moment in (bias, error)
    )
    return Evidence([as_printed], [corrected])


@claim(
    "mr-drift-bound",
    source="before (9)",
    says="By Assumption 1, the drift adds at most 2Kα times the mean squared error to its growth.",
    covers=["before (9)"],
    as_printed="The bound has α with its sign.",
    formula="alpha EE e (f(X) - f(hat(X))) <= K alpha EE e^2",
    correction="It needs |α|. With α < 0 the printed inequality is reversed.",
    corrected_formula="alpha EE e (f(X) - f(hat(X))) <= K abs(alpha) EE e^2",
    why="""Let $e = X - hat(X)$. A Lipschitz constant $K$ gives $abs(e (f(X) - f(hat(X)))) <= K
    e^2$, and multiplying by a negative $alpha$ turns the inequality round. The example's $f$ rises,
    so the process reverts to its mean only if $alpha < 0$. There the printed bound is a lower one,
    and so is the $gamma$ that is built on it.""",
)
def drift_bound(study: Study[Settings], judge: Judge) -> Evidence:
    """With the least K, over all pairs of states, and for either sign of α."""
    x, z = np.meshgrid(np.linspace(-5, 5, 200), np.linspace(-5, 5, 201)[1:-1])
    slopes = (printed.shape(x) - printed.shape(z)) / (x - z)
    as_printed = []
    for sign in (-1, 1):
        label = f"largest left side ÷ θ|α|e², α {'<' if sign < 0 else '>'} 0"
        largest = exact((sign * slopes).max())
        as_printed.append(judge.at_most(label, largest, sign))
    either_sign = exact(np.abs(slopes).max())
    corrected = judge.at_most("largest left side ÷ θ|α|e², either sign", either_sign, 1)
    return Evidence(as_printed, [corrected])


@claim(
    "mr-riccati",
    source="(10), (11)",
    says="Eq. (11) solves the Riccati equation from γ = 0.",
    covers=["(11)", "(10)"],
    as_printed="Eq. (11) leads with m in its numerator and its denominator.",
    formula="gamma_t = ((D + a)(m - e^(-2 D t))) / (m + (D + a) / (D - a) e^(-2 D t))",
    correction="Both leading m's should be 1.",
    corrected_formula="gamma_t = ((D + a)(1 - e^(-2 D t))) / (1 + (D + a) / (D - a) e^(-2 D t))",
    why="""Here $a = K alpha$ and $D = sqrt(a^2 + m)$, where $K$ is the Lipschitz constant of $f$
    and $m = EE g^2 (X_0)$. Both forms solve $dot(gamma) = 2 a gamma - gamma^2 + m$, since the
    leading constant only shifts time. But the filter starts at the true state, so $gamma_0$ must be
    0. At $t = 0$ the printed form has the sign of $m - 1$, and so is right only if $m = 1$.""",
)
def riccati(study: Study[Settings], judge: Judge) -> Evidence:
    examples = study.settings.examples
    solved = [oracles.solved_gain(p, _TIMES, LIPSCHITZ[AS_PRINTED]) for p in examples]
    with_m = [printed.gain(p, _TIMES, leading=p.epsilon**2) for p in examples]
    with_1 = [printed.gain(p, _TIMES, leading=1.0) for p in examples]
    return Evidence(
        [judge.formula("γ(t)", with_m, solved)], [judge.formula("γ(t)", with_1, solved)]
    )


@claim(
    "mr-steady-gain",
    source="(12)",
    says="The solution of (10) tends to γ(θ).",
    covers=["(12)", "Remark 1"],
    formula="gamma(theta) = K(theta) alpha + sqrt(K^2 (theta) alpha^2 + m)",
    why="It is compared with a numerical solution of (10) after a long time.",
)
def steady_gain(study: Study[Settings], judge: Judge) -> Evidence:
    examples, checks = study.settings.examples, []
    for name, factor in LIPSCHITZ.items():
        limits = [printed.steady_gain(p, p.theta, factor) for p in examples]
        solved = [oracles.solved_gain(p, _LONG_TIME, factor)[0] for p in examples]
        checks.append(judge.formula(f"γ, {name}", limits, solved))
    return Evidence(checks)
