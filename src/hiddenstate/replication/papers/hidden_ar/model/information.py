"""§3 and Remark 4: the Fisher information, against Whittle's integral."""

from functools import partial

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Value
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.replication.engine.products import table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import exact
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
    "ar-identifiability", source="Remark 4", says="Of f and b only the product can be estimated."
)
def identifiability(study: Study[Settings], judge: Judge) -> Evidence:
    points, x = formula_points(study.settings), study.one(both_forms)[1].x[0, :60]
    traded = [HiddenAR(p.a, p.b / 2.5, p.s, 2.5 * p.f) for p in points]
    same = judge.formula(
        "log-likelihood with fb unchanged",
        [model.loglikelihood(x) for model in traded],
        [oracles.dense_loglikelihood(x, p) for p in points],
    )
    least = min(np.linalg.eigvalsh(oracles.whittle(p, "abs"))[0] for p in points)
    rest = judge.at_least(
        "least eigenvalue of I(a, b, σ²)", exact(least), judge.rules.formula_tolerance
    )
    return Evidence([same], context=[rest])


@claim("ar-fisher-b", source="(32)", says="The Fisher information on b.")
def on_b(study: Study[Settings], judge: Judge) -> Evidence:
    return _on_a_scale(study.settings, judge, "b")


@claim("ar-fisher-f", source="(33)", says="The Fisher information on f.")
def on_f(study: Study[Settings], judge: Judge) -> Evidence:
    return _on_a_scale(study.settings, judge, "f")


@claim(
    "ar-fisher-a",
    source="(34)",
    says="The Fisher information on a.",
    as_printed="I = (2Q + Ṗ²)/(2P), where Q has a²Γ²/(P²(1 − a²)) for E M², and ΓP + σ²Ṗ in Ḃ.",
    correction="E M² = B²/(1 − a²), E ṀM = (a E M² + ḂB)/(1 − aA), and I = Q/P + Ṗ²/(2P²).",
)
def on_a(study: Study[Settings], judge: Judge) -> Evidence:
    misprint = Misprint("I(a)", printed.information_a, corrected.information_a, _whittle("a"))
    return side_by_side(study.settings, judge, misprint)


@claim(
    "ar-fisher-matrix",
    source="(36), Remark 6",
    says="The cross term of the information on (f, a), and the information on σ².",
    as_printed="The cross term is (2P²K + Ṗ(a)Ṗ(f))/(2P³), and Ḃ in a has ΓP + aṖ.",
    correction="The last term of (36) is over 2P², not 2P³, and Ḃ in a has aσ²Ṗ for aṖ.",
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


@claim(
    "ar-side-formulas",
    source="§3.2, §5, (44)",
    says="Γ, the second form of the information on b, and the slope of γ*.",
    as_printed="Γ has 4b²σ² under the root; I = Ṗ²/(f²P) [a²σ⁴/(P² − a²σ⁴) + 1/(2P)]; (44) has "
    "4f²b² + 4σ²(1 + a²).",
    correction="Γ has 4f²b²σ² under the root; I = (Ṗ/P)²[a²σ⁴/(P² − a²σ⁴) + 1/2]; (44) has no "
    "factors of 4.",
)
def side_formulas(study: Study[Settings], judge: Judge) -> Evidence:
    def scaled_variance(p: Symbols) -> Value:
        return p.f**2 * oracles.iterated_variance(p)

    second_forms = printed.information_b_of_section_5, corrected.information_b_of_section_5
    return side_by_side(
        study.settings,
        judge,
        Misprint("Γ of §3.2", printed.gamma_of_section_3_2, lambda p: p.Gamma, scaled_variance),
        Misprint("I(b) of §5", *second_forms, _whittle("b")),
        Misprint("slope of γ*", printed.gamma_slope, corrected.gamma_slope, oracles.iterated_slope),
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
