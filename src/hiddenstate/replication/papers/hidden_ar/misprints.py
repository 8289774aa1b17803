"""Slips in the paper's side formulas and proofs. None of them changes a theorem."""

from hiddenstate.core.arrays import Value
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.hidden_ar import corrected, oracles, printed
from hiddenstate.replication.papers.hidden_ar.comparing import Misprint, side_by_side
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings


def _on_b(p: Symbols) -> float:
    return oracles.whittle(p, "b")[0, 0]


@claim(
    "ar-side-formulas",
    source="§3.2, §5, (44)",
    says="Γ, the second form of the information on b, and the slope of γ*.",
    covers=["§3.2, Γ", "§5, information", "(44)"],
    formula=r"""R = (sigma^2 (1 - a^2) - f^2 b^2)^2 + 4 b^2 sigma^2 "in" Gamma \
    I_b = dot(P)^2 / (f^2 P) [A^2 / (1 - A^2) + 1 / (2 P)] \
    dot(gamma)_* = b + 4 b (f^2 b^2 + sigma^2 (1 + a^2)) slash sqrt(R)""",
    as_printed="Γ lacks an f² under its root, I has other powers of f and P, and (44) a factor 4.",
    correction="Γ has 4f²b²σ² under its root, I is (32) rearranged, and (44) has no factor 4.",
    corrected_formula=r"""R = (sigma^2 (1 - a^2) - f^2 b^2)^2 + 4 f^2 b^2 sigma^2 \
    I_b = dot(P)^2 / P^2 [A^2 / (1 - A^2) + 1 / 2] \
    dot(gamma)_* = b + b (f^2 b^2 + sigma^2 (1 + a^2)) slash sqrt(R)""",
    why="""Here $gamma_*$ is the steady filter's variance, $Gamma = f^2 gamma_*$,
    $P = sigma^2 + Gamma$ and $A = a sigma^2 slash P$, and a dot is a derivative in $b$. Multiplying
    (27) by $f^2$ gives $2 Gamma = f^2 b^2 - sigma^2 (1 - a^2) + sqrt(R)$ with the corrected $R$, as
    Remark 5 has it; §3.2 and §3.3 drop an $f^2$. Dividing both brackets of (32) by $P^2$ gives the
    corrected $I_b$. Differentiating (27) gives (44) without its factor 4. (Its own $R$ is the right
    one, and the proof uses only its sign.)""",
)
def side_formulas(study: Study[Settings], judge: Judge) -> Evidence:
    def scaled_variance(p: Symbols) -> Value:
        return p.f**2 * oracles.iterated_variance(p)

    second_forms = printed.information_b_of_section_5, corrected.information_b_of_section_5
    return side_by_side(
        study.settings,
        judge,
        Misprint("Γ of §3.2", printed.gamma_of_section_3_2, lambda p: p.Gamma, scaled_variance),
        Misprint("I(b) of §5", *second_forms, _on_b),
        Misprint("slope of γ*", printed.gamma_slope, corrected.gamma_slope, oracles.iterated_slope),
    )


@claim(
    "ar-proof-displays",
    source="proofs of Lemmas 1, 2 and (42), §5",
    says="Four displays on the way to results that are themselves right.",
    covers=["Lemma 1, limit of S₂", "Lemma 2, example", "§5, A", "(42), proof"],
    formula=r"""f^2 b^2 a (a - 1), quad sum_(l >= j) a^(l - j) \
    A = a sigma^2 slash P^2, quad (1 - A)^2""",
    as_printed="A term in the limit of S₂, a sum in Lemma 2, A in §5, and a divisor in E Π̇².",
    correction="Read (a − 1)/a for a(a − 1), every l for l ≥ j, P for P², and 1 − A² for (1 − A)².",
    corrected_formula=r"""f^2 b^2 (a - 1) slash a, quad sum_(l >= 0) a^abs(l - j) \
    A = a sigma^2 slash P, quad 1 - A^2""",
    why="""In the proof of Lemma 1 the middle term of the limit of $S_2$ must be
    $f^2 b^2 (a - 1) slash a$ for the sum to be $Phi_2$. The example in the proof of Lemma 2 is the
    variance of a weighted sum of an autoregression, whose correlation between lags $j$ and $l$ is
    $a^abs(l - j)$; the display keeps only $l >= j$, and the full sum is finite too. §5 recalls the
    filter's decay $A$ with the innovation variance $P$ squared, where §3 and §6 rightly have $P$.
    In the proof of (42), a recursion with decay $A$ has its variance divided by $1 - A^2$, as in
    Proposition 1. Slips of this size may also be the text conversion's.""",
)
def proof_displays(study: Study[Settings], judge: Judge) -> Evidence:
    def second_limit(p: Symbols) -> float:
        return oracles.statistic_moments(p)[0][1]

    def whole_sum(p: Symbols) -> float:
        return printed.terms_of_lemma_2(p).sum()

    slopes = printed.squared_slope_of_section_5, corrected.squared_slope_of_section_5
    example = printed.example_of_lemma_2, whole_sum, oracles.weighted_sum_variance
    return side_by_side(
        study.settings,
        judge,
        Misprint("limit of S₂", printed.limit_in_lemma_1, corrected.limit_in_lemma_1, second_limit),
        Misprint("example of Lemma 2", *example),
        Misprint("A of §5", printed.decay_of_section_5, lambda p: p.A, oracles.iterated_decay),
        Misprint("E Π̇²", *slopes, _on_b),
    )
