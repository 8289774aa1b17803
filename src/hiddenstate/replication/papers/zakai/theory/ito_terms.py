"""Eq. (3.12): Itô's formula for h along the reversed process."""

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.toolkit import Check, Evidence, Formula, Judge, Notation, Study, claim

_REVERSED = Notation(real="xi e z", positive="s t", functions="h beta sigma")


def _terms(time: str) -> list[Formula]:
    drift = f"diff(h(xi), xi) * beta({time}, xi) + diff(h(xi), xi, xi) * sigma({time}, xi)**2 / 2"
    noise = f"diff(h(xi), xi) * sigma({time}, xi)"
    return [_REVERSED.formula("gamma", drift), _REVERSED.formula("g", noise)]


_PRINTED, _CORRECTED = _terms("s"), _terms("t - s")
# One step of (2.10), of length e², with the standard normal z.
_STEP = "h(xi + beta(t - s, xi) * e**2 + sigma(t - s, xi) * e * z)"


@claim(
    "zk-ito-terms",
    title="(3.12): Itô's formula on the reversed process",
    weight="formula",
    source="(3.12)",
    says="Along the reversed process, h(ξ) has the drift γ and the diffusion g of (3.12).",
    covers=["(3.12)", "(3.11)"],
    formula=_PRINTED,
    as_printed="β and σ are taken at time s.",
    correction="Take them at time t − s, as in (2.10). No result changes.",
    corrected_formula=_CORRECTED,
    why="""The reversed process $xi$ runs back from time $t$, so after a time $s$ its drift $beta$
    and diffusion $sigma$ are those of time $t - s$. Itô's formula for $h(xi_s)$ inherits that
    argument. The proofs use only that $gamma$ and $g$ are bounded, so no theorem is
    touched. It matters only to someone who programs (5.3) for coefficients that vary in time.""",
)
def ito_terms(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_are_itos(judge, _PRINTED), _are_itos(judge, _CORRECTED))


def _are_itos(judge: Judge, terms: list[Formula]) -> list[Check]:
    """γ and g are the coefficients of e² and of e·z in a step of h(ξ), where z² has the mean 1."""
    step, e, z = (_REVERSED.expression(text) for text in (_STEP, "e", "z"))
    truths = [(step.diff(e, order) / order).subs({e: 0, z: 1}).doit() for order in (2, 1)]
    checks = []
    for witness, term, truth in zip(_in_an_example(judge, terms), terms, truths, strict=True):
        checks += judge.proved(witness, term, truth)
    return checks


def _in_an_example(judge: Judge, terms: list[Formula]) -> list[Check]:
    """With h = sin, β = 0.7 t and σ² = 0.4 + t, a step of ξ has a normal law."""
    import sympy

    t, xi, s = 1.5, 0.3, np.array([0.2, 0.5, 1.1, 1.4])
    chosen = {
        "h": sympy.sin,
        "beta": lambda time, _: 0.7 * time,
        "sigma": lambda time, _: sympy.sqrt(0.4 + time),
    }

    def claimed(term: Formula) -> Array:
        value = term.expression()
        for name, function in chosen.items():
            value = value.replace(sympy.Function(name, real=True), function)
        symbols = [_REVERSED.expression(name) for name in ("t", "xi", "s")]
        return sympy.lambdify(symbols, value.doit())(t, xi, s)

    def wave(k: int, ds: float) -> Array:
        """E exp(ikξ), a time ds after s."""
        elapsed = (t - s) * ds - ds**2 / 2
        return np.exp(1j * k * (xi + 0.7 * elapsed) - k**2 * (0.4 * ds + elapsed) / 2)

    drift = derivative(lambda ds: wave(1, ds).imag, 0.0)
    variance = derivative(lambda ds: (1 - wave(2, ds).real) / 2 - wave(1, ds).imag ** 2, 0.0)
    return [
        judge.formula("drift of h(ξ)", claimed(terms[0]), drift),
        judge.formula("diffusion of h(ξ)", claimed(terms[1]), np.sqrt(variance)),
    ]
