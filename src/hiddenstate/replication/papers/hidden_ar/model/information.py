"""§3 and Remark 4: the Fisher information, against Whittle's integral."""

from functools import partial

import numpy as np
import pandas as pd

from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.replication.engine.products import table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.hidden_ar import corrected, oracles, printed
from hiddenstate.replication.papers.hidden_ar.comparing import (
    Formula,
    Misprint,
    formula_points,
    side_by_side,
)
from hiddenstate.replication.papers.hidden_ar.filtering.recurrent import both_forms
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings


def _whittle(symbols: str) -> Formula:
    """The information on one symbol, or the cross term of two."""
    return lambda p: oracles.whittle(p, symbols)[0, -1]


def _on_a_scale(settings: Settings, judge: Judge, symbol: str) -> Evidence:
    compare = judge.at_points(formula_points(settings))
    formula = partial(printed.information_scale, symbol=symbol)
    return Evidence([compare(f"I({symbol})", formula, _whittle(symbol))])


@claim(
    "ar-identifiability",
    source="Remark 4",
    says="Of f and b only the product can be estimated.",
    covers=["Remark 4, identifiability"],
    formula="X_t = f b sum_k a^k v_(t - 1 - k) + sigma w_t",
    why="""Trading $f$ against $b$ must leave the likelihood as it is, while the information on $a$,
    $b$ and $sigma^2$ together has the positive least eigenvalue that Whittle's integral gives.""",
)
def identifiability(study: Study[Settings], judge: Judge) -> Evidence:
    points, x = formula_points(study.settings), study.one(both_forms)[1].x[0, :60]
    traded = [HiddenAR(p.a, p.b / 2.5, p.s, 2.5 * p.f) for p in points]
    same = judge.formula(
        "log-likelihood with fb unchanged",
        [model.loglikelihood(x) for model in traded],
        [oracles.dense_loglikelihood(x, p) for p in points],
    )
    names = ["persistence", "state_sd", "noise_var"]
    rest = judge.at_points([p for p in points if p.a])(
        "least eigenvalue of I(a, b, σ²)",
        lambda p: np.linalg.eigvalsh(HiddenAR(p.a, p.b, p.s, p.f).fisher_information(names))[0],
        lambda p: np.linalg.eigvalsh(oracles.whittle(p, "abs"))[0],
    )
    return Evidence([same, rest])


@claim(
    "ar-fisher-b",
    source="(32)",
    says="The Fisher information on b.",
    covers=["(32)", "Proposition 1"],
    formula="I_b = (dot(P)_b^2 (P^2 + a^2 sigma^4)) / (2 P^2 (P^2 - a^2 sigma^4))",
    why="The formula is compared with Whittle's integral of the spectral density.",
)
def on_b(study: Study[Settings], judge: Judge) -> Evidence:
    return _on_a_scale(study.settings, judge, "b")


@claim(
    "ar-fisher-f",
    source="(33)",
    says="The Fisher information on f.",
    covers=["(33)", "Remark 5"],
    formula="I_f = (dot(P)_f^2 (P^2 + a^2 sigma^4)) / (2 P^2 (P^2 - a^2 sigma^4))",
    why="The formula is compared with Whittle's integral of the spectral density.",
)
def on_f(study: Study[Settings], judge: Judge) -> Evidence:
    return _on_a_scale(study.settings, judge, "f")


@claim(
    "ar-fisher-a",
    source="(34)",
    says="The Fisher information on a.",
    covers=["(34)"],
    formula=r"""EE M^2 = (a^2 Gamma^2) / (P^2 (1 - a^2)) \
    I_a = (2 Q + dot(P)_a^2) / (2 P)""",
    as_printed="The moments in Q, and the last line, have stray factors; Q has σ²Ṗ in Ḃ.",
    correction="Q = E Ṁ² takes these two moments and aσ²Ṗ in Ḃ, and I = Q/P + Ṗ²/(2P²).",
    corrected_formula=r"""EE M^2 = B^2 / (1 - a^2) \
    EE dot(M) M = (a EE M^2 + dot(B)_a B) / (1 - a A) \
    I_a = Q / P + dot(P)_a^2 / (2 P^2)""",
    why="""Let $P$ be the variance of the innovations, $Gamma = P - sigma^2$,
    $A = a sigma^2 slash P$ and $B = a Gamma slash sqrt(P)$, and let a dot be a derivative in $a$.
    The prediction $M$ and its derivative obey $M_t = a M_(t - 1) + B zeta_t$ and
    $dot(M)_t = A dot(M)_(t - 1) + M_(t - 1) + dot(B)_a zeta_t$, where the $zeta_t$ are standard
    normal and $dot(B)_a = (Gamma P + a sigma^2 dot(P)_a) slash P^(3 slash 2)$. Squaring and
    multiplying these in the stationary state gives the two moments shown, and then
    $Q = EE dot(M)^2 = (EE M^2 + dot(B)_a^2 + 2 A EE dot(M) M) slash (1 - A^2)$. A normal
    observation with mean $M$ and variance $P$ has the information
    $Q slash P + dot(P)_a^2 slash (2 P^2)$, as the paper has it one line before (34).""",
)
def on_a(study: Study[Settings], judge: Judge) -> Evidence:
    misprint = Misprint("I(a)", printed.information_a, corrected.information_a, _whittle("a"))
    return side_by_side(study.settings, judge, misprint)


@claim(
    "ar-fisher-matrix",
    source="(36), Remark 6",
    says="The cross term of the information on (f, a), and the information on σ².",
    covers=["(36)", "Remark 6"],
    formula=r"""I_12 = K / P + (dot(P)_a dot(P)_f) / (2 P^3), quad
    dot(B)_a = (Gamma P + a dot(P)_a) / P^(3 slash 2)""",
    as_printed="The last term is over 2P³, and Ḃ in a has aṖ.",
    correction="The last term is over 2P², and Ḃ in a has aσ²Ṗ.",
    corrected_formula=r"""I_12 = K / P + (dot(P)_a dot(P)_f) / (2 P^2), quad
    dot(B)_a = (Gamma P + a sigma^2 dot(P)_a) / P^(3 slash 2)""",
    why="""Each observation is normal given the past, with mean $M$ and variance
    $P = sigma^2 + Gamma$, so the cross term is $K slash P + dot(P)_a dot(P)_f slash (2 P^2)$, where
    $K = EE dot(M)_a dot(M)_f$ and a dot is a derivative. The extra $P$ comes from the score of
    §3.3, which has $2 P$ where §3.1 rightly has $2 sqrt(P)$. The paper's expression for $K$ is
    right, but it uses $dot(B)_a$, the slope of the filter's gain, and §3.3 drops the $sigma^2$ that
    §3.2 has there. The same method gives the right information on $sigma^2$, as Remark 6 says.""",
)
def matrix(study: Study[Settings], judge: Judge) -> Evidence:
    def on_the_noise(p: Symbols) -> float:
        return HiddenAR(p.a, p.b, p.s, p.f).fisher_information(["noise_var"])[0, 0]

    return side_by_side(
        study.settings,
        judge,
        Misprint("I(f, a)", printed.information_cross, corrected.information_cross, _whittle("fa")),
        Misprint("I(σ²), by the method of Remark 6", on_the_noise, on_the_noise, _whittle("s")),
    )


@table("information", "The information as printed, beside Whittle's integral.")
def information_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for label, parameters in study.settings.models:
        p = Symbols.of(parameters.model_dump())
        entries = {
            "b": printed.information_scale(p, "b"),
            "f": printed.information_scale(p, "f"),
            "a": printed.information_a(p),
            "fa": printed.information_cross(p),
        }
        rows += [(label, entry, value, _whittle(entry)(p)) for entry, value in entries.items()]
    return pd.DataFrame(rows, columns=["model", "entry", "printed", "whittle"])
