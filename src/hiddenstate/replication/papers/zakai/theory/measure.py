"""§2: the change of measure."""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.toolkit import Check, Evidence, Formula, Judge, Notation, Study, claim

# Given the state, h is a known function. Where it is constant, the paper's Λ is this.
_CONSTANT = Notation(real="h Y", positive="T").let(Lambda="exp(h*Y - h**2*T/2)")
_PRINTED = _CONSTANT.formula("(dif overline(P)) / (dif P)", "Lambda")
_CORRECTED = _CONSTANT.formula("(dif overline(P)) / (dif P)", "1 / Lambda")
# The density of Y at T if it is a Wiener process, over that if it has the drift h.
_WIENER_OVER_TRUE = "exp(-Y**2 / (2*T)) / exp(-(Y - h*T)**2 / (2*T))"


@claim(
    "zk-reference-measure",
    title="§2: the reference measure",
    weight="slip",
    source="§2, Remark 5.1",
    says="Y is a Wiener process under the measure whose density is Λ, and E[Λ | Y] normalises the "
    "filter.",
    covers=["§2, the reference measure", "Remark 5.1"],
    formula=[_PRINTED, "p_t = E_P [Lambda_t | cal(Y)_t] u_t"],
    as_printed="Λ has a mean above 1, so the measure is no probability.",
    correction="Put 1/Λ for Λ in both places. The rest of the paper uses the right measure.",
    corrected_formula=[_CORRECTED, "p_t = E_P [Lambda_t^(-1) | cal(Y)_t] u_t"],
    why="""Here $Lambda_T = exp(integral h dif Y - 1/2 integral h^2 dif s)$, and under the true
    measure $P$ the observations are $dif Y = h dif t + dif W$. For a constant $h$ this gives
    $Lambda_T = exp(h W_T + h^2 T slash 2)$, whose mean is $e^(h^2 T)$. Its reciprocal has mean 1
    and removes the drift of $Y$, by Girsanov's theorem. Given the state, the increments of $Y$
    are independent, so the same holds step by step for any $h(X)$. The exponent $-1$ may have been
    lost in our copy of the text.""",
)
def reference_measure(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_changes_measure(judge, _PRINTED), _changes_measure(judge, _CORRECTED))


def _changes_measure(judge: Judge, density: Formula) -> list[Check]:
    """The oracle is a state that stays at one of three values, by quadrature over the noise."""
    signals = np.array([[-0.6], [0.3], [0.9]])
    prior = np.array([0.2, 0.5, 0.3])
    horizon = 1.3
    nodes, weights = hermegauss(60)
    y = signals * horizon + math.sqrt(horizon) * nodes
    seen = np.array([-1.0, 0.4, 2.0])

    def claimed(y: Array) -> Array:
        return density(h=signals, Y=y, T=horizon)

    moments = [prior @ (claimed(y) * (1 + y) ** k) @ weights / weights.sum() for k in range(3)]
    joint = prior[:, None] * np.exp(-((seen - signals * horizon) ** 2) / (2 * horizon))
    factor = (joint * claimed(seen)).sum(axis=0) / joint.sum(axis=0)
    unnormalised = prior @ np.exp(signals * seen - signals**2 * horizon / 2)
    of_y = judge.formula("moments of 1 + Y", np.array([1, 1, 1 + horizon]), np.array(moments))
    mass = judge.formula("mass of the normalised filter", np.ones(3), factor * unnormalised)
    return [*judge.proved(of_y, density, _WIENER_OVER_TRUE), judge.witness(mass)]
