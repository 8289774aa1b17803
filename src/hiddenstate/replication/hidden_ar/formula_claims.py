"""The claims that are formulas, each against an oracle."""

from collections.abc import Callable, Sequence

import numpy as np
from hiddenstate.replication.verdicts import Claim

from hiddenstate.core.arrays import Array, Value
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.replication.judging.checks import Check, Judge
from hiddenstate.replication.judging.monte_carlo import exact
from hiddenstate.replication.papers.hidden_ar import corrected, oracles, printed
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings

Formula = Callable[[Symbols], Value]


def formula_points(settings: Settings) -> list[Symbols]:
    return [Symbols.of(point.model_dump()) for point in settings.formula_points]


def formula_claims(settings: Settings, x: Array, judge: Judge) -> dict[str, Claim]:
    points = formula_points(settings)
    compare = judge.at_points(points)

    def whittle(symbols: str) -> Formula:
        return lambda p: oracles.whittle(p, symbols)[0, -1]

    def both(rows: Sequence[tuple[str, Formula, Formula, Formula]], *shared: Check) -> Claim:
        return Claim(
            [*(compare(name, wrong, oracle) for name, wrong, _, oracle in rows), *shared],
            [*(compare(name, right, oracle) for name, _, right, oracle in rows), *shared],
        )

    def at_larger_b(contrast: Callable[[Symbols, Symbols], Value]) -> Formula:
        return lambda p: contrast(p._replace(b=1.5 * p.b), p)

    def scaled_variance(p: Symbols) -> Value:
        return p.f**2 * oracles.iterated_variance(p)

    def noise_information(p: Symbols) -> float:
        return HiddenAR(p.a, p.b, p.s, p.f).fisher_information(["noise_var"])[0, 0]

    return {
        "ar-riccati": Claim([compare("γ*", lambda p: p.gamma, oracles.iterated_variance)]),
        "ar-identifiability": _identifiability(points, x, judge),
        "ar-fisher-b": Claim(
            [compare("I(b)", lambda p: printed.information_scale(p, "b"), whittle("b"))]
        ),
        "ar-fisher-f": Claim(
            [compare("I(f)", lambda p: printed.information_scale(p, "f"), whittle("f"))]
        ),
        "ar-fisher-a": both(
            [("I(a)", printed.information_a, corrected.information_a, whittle("a"))]
        ),
        "ar-fisher-matrix": both(
            [("I(f, a)", printed.information_cross, corrected.information_cross, whittle("fa"))],
            compare("I(σ²), by the method of Remark 6", noise_information, whittle("s")),
        ),
        "ar-side-formulas": both(
            [
                ("Γ of §3.2", printed.gamma_of_section_3_2, lambda p: p.Gamma, scaled_variance),
                (
                    "I(b) of §5",
                    printed.information_b_of_section_5,
                    corrected.information_b_of_section_5,
                    whittle("b"),
                ),
                ("slope of γ*", printed.gamma_slope, corrected.gamma_slope, oracles.iterated_slope),
            ]
        ),
        "ar-contrast": both(
            [
                (
                    "G(1.5b, b)",
                    *map(at_larger_b, (printed.contrast, corrected.contrast, oracles.divergence)),
                ),  # type: ignore[list-item]
            ]
        ),
    }


def _identifiability(points: Sequence[Symbols], x: Array, judge: Judge) -> Claim:
    traded = [p._replace(f=2.5 * p.f, b=p.b / 2.5) for p in points]
    same = judge.formula(
        "log-likelihood with fb unchanged",
        [HiddenAR(p.a, p.b, p.s, p.f).loglikelihood(x) for p in traded],
        [oracles.dense_loglikelihood(x, p) for p in points],
    )
    least = min(np.linalg.eigvalsh(oracles.whittle(p, "abs"))[0] for p in points)
    rest = judge.at_least(
        "least eigenvalue of I(a, b, σ²)", exact(least), judge.rules.formula_tolerance
    )
    return Claim([same, rest])
