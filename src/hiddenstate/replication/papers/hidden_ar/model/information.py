"""§3 and Remark 4: the Fisher information, against Whittle's integral."""

import numpy as np
import pandas as pd

from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.replication.papers.hidden_ar import derivations, formulas, oracles
from hiddenstate.replication.papers.hidden_ar.comparing import (
    closed_forms,
    formula_points,
    information,
)
from hiddenstate.replication.papers.hidden_ar.filtering.recurrent import both_forms
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.toolkit import Evidence, Judge, Study, claim, table

_BY_RESIDUES = """With the innovations' variance $P$ in place of $b$, the spectral density factors,
and Whittle's integral is a sum of residues. The formula equals it for all values of the parameters.
The same integral by quadrature, and the library's information, are second witnesses."""


@claim(
    "ar-identifiability",
    title="Remark 4: f and b are not identifiable",
    source="Remark 4",
    says="The observations depend on f and b only through their product, so the two cannot be "
    "estimated together.",
    covers=["Remark 4, identifiability"],
    formula=formulas.SPECTRUM,
    why="""A Gaussian series is fixed by its spectral density, and that is unchanged when $f$ is
    multiplied and $b$ divided by the same number. So is the library's likelihood. Nothing else is
    lost: the information on $a$, $b$ and $sigma^2$ together has a positive least eigenvalue.""",
)
def identifiability(study: Study[Settings], judge: Judge) -> Evidence:
    points = formula_points(study.settings)
    x = study.one(both_forms)[1].x[0, :60]
    traded = [HiddenAR(p.a, p.b / 2.5, p.s, 2.5 * p.f) for p in points]
    same = judge.formula(
        "log-likelihood with fb unchanged",
        [model.loglikelihood(x) for model in traded],
        [oracles.dense_loglikelihood(x, p) for p in points],
    )
    names = ["persistence", "state_sd", "noise_var"]
    rest = judge.at_points([p for p in points if p.a])(
        "least eigenvalue of I(a, b, σ²)",
        lambda p: np.linalg.eigvalsh(p.model.fisher_information(names))[0],
        lambda p: np.linalg.eigvalsh(oracles.whittle(p, "abs"))[0],
    )
    proofs = judge.proved(same, derivations.traded_spectrum(), formulas.SPECTRUM)
    return Evidence(proofs, context=[rest])


@claim(
    "ar-fisher-b",
    title="Proposition 1: the information on b",
    source="(32)",
    says="The Fisher information on b in one observation is given by (32).",
    covers=["(32)", "Proposition 1"],
    formula=formulas.EQ_32,
    why=_BY_RESIDUES,
)
def on_b(study: Study[Settings], judge: Judge) -> Evidence:
    return closed_forms(study, judge, information("I(b)", "b", formulas.EQ_32))


@claim(
    "ar-fisher-f",
    title="(33): the information on f",
    source="(33)",
    says="The Fisher information on f in one observation is given by (33).",
    covers=["(33)", "Remark 5"],
    formula=formulas.EQ_33,
    why=_BY_RESIDUES,
)
def on_f(study: Study[Settings], judge: Judge) -> Evidence:
    return closed_forms(study, judge, information("I(f)", "f", formulas.EQ_33))


@claim(
    "ar-fisher-a",
    title="(34): the information on a",
    weight="formula",
    source="(34)",
    says="The Fisher information on a in one observation is given by (34).",
    covers=["(34)"],
    formula=[formulas.SQUARE_34, formulas.CROSS_34, formulas.Q_34, formulas.EQ_34],
    as_printed="The moments in Q, and the last line, have stray factors; Q has σ²Ṗ in Ḃ.",
    correction="Q = E Ṁ² takes these two moments and aσ²Ṗ in Ḃ, and I = Q/P + Ṗ²/(2P²).",
    corrected_formula=[
        formulas.SQUARE_34_CORRECTED,
        formulas.CROSS_34_CORRECTED,
        formulas.Q_34_CORRECTED,
        formulas.EQ_34_CORRECTED,
    ],
    why="""Let $P$ be the variance of the innovations, $Gamma = P - sigma^2$,
    $A = a sigma^2 slash P$ and $B = a Gamma slash sqrt(P)$, and let a dot be a derivative in $a$.
    The prediction $M$ and its derivative obey $M_t = a M_(t - 1) + B zeta_t$ and
    $dot(M)_t = A dot(M)_(t - 1) + M_(t - 1) + dot(B)_a zeta_t$, where the $zeta_t$ are standard
    normal and $dot(B)_a = (Gamma P + a sigma^2 dot(P)_a) slash P^(3 slash 2)$. Squaring and
    multiplying these in the stationary state gives the two moments shown, and then
    $Q = EE dot(M)^2$. A normal observation with mean $M$ and variance $P$ has the information
    $Q slash P + dot(P)_a^2 slash (2 P^2)$, as the paper has it one line before (34). The corrected
    form equals Whittle's information for all values of the parameters.""",
)
def on_a(study: Study[Settings], judge: Judge) -> Evidence:
    on_a = information("I(a)", "a", formulas.EQ_34, formulas.EQ_34_CORRECTED)
    return closed_forms(study, judge, on_a)


@claim(
    "ar-fisher-noise",
    title="Remark 6: the information on σ²",
    source="Remark 6",
    says="The calculation that gives the Fisher information on b gives that on σ² too.",
    covers=["Remark 6"],
    formula=formulas.ON_THE_NOISE,
    why="""The remark gives no formula, so we follow the proof of Proposition 1 with a dot for the
    derivative in $sigma^2$. The result equals Whittle's information for all values of the
    parameters.""",
)
def on_the_noise(study: Study[Settings], judge: Judge) -> Evidence:
    return closed_forms(study, judge, information("I(σ²)", "s", formulas.ON_THE_NOISE))


@claim(
    "ar-fisher-matrix",
    title="(36): the information on (f, a)",
    weight="formula",
    source="(36)",
    says="The cross term of the Fisher information on the pair (f, a) is given by (36).",
    covers=["(36)"],
    formula=[formulas.EQ_36, formulas.GAIN_SLOPE_36],
    as_printed="The last term is over 2P³, and Ḃ in a has aṖ.",
    correction="The last term is over 2P², and Ḃ in a has aσ²Ṗ.",
    corrected_formula=[formulas.EQ_36_CORRECTED, formulas.GAIN_SLOPE_A],
    why="""Each observation is normal given the past, with mean $M$ and variance
    $P = sigma^2 + Gamma$, so the cross term is $K slash P + dot(P)_a dot(P)_f slash (2 P^2)$, where
    $K = EE dot(M)_a dot(M)_f$ and a dot is a derivative. The extra $P$ comes from the score of
    §3.3, which has $2 P$ where §3.1 rightly has $2 sqrt(P)$. The paper's expression for $K$ is
    right, but it uses $dot(B)_a$, the slope of the filter's gain, and §3.3 drops the $sigma^2$ that
    §3.2 has there.""",
)
def matrix(study: Study[Settings], judge: Judge) -> Evidence:
    cross = information("I(f, a)", "fa", formulas.EQ_36, formulas.EQ_36_CORRECTED)
    return closed_forms(study, judge, cross)


@table("information", "The information as printed, beside Whittle's integral.")
def information_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    entries = {"b": formulas.EQ_32, "f": formulas.EQ_33, "a": formulas.EQ_34, "fa": formulas.EQ_36}
    rows = []
    for label, parameters in study.settings.models:
        p = Symbols.of(parameters.model_dump())
        for entry, formula in entries.items():
            rows.append((label, entry, p.value_of(formula), oracles.whittle(p, entry)[0, -1]))
    return pd.DataFrame(rows, columns=["model", "entry", "printed", "whittle"])
