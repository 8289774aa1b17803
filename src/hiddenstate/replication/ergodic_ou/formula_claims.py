"""The claims that are formulas, each against an oracle."""

import numpy as np
from hiddenstate.replication.verdicts import Claim

from hiddenstate.core.arrays import Array
from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.replication.judging.checks import Check, Judge
from hiddenstate.replication.papers.ergodic_ou import oracles, printed
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings

_TIMES = np.array([0.01, 0.1, 0.5, 1.0, 3.0])


def formula_points(settings: Settings) -> list[Symbols]:
    return [Symbols.of(point.model_dump()) for point in (*settings.formula_points, settings.model)]


def _model(p: Symbols) -> HiddenOU:
    return HiddenOU(p.f, p.b, p.s, p.a)


def formula_claims(settings: Settings, increments: Array, judge: Judge) -> dict[str, Claim]:
    points, step = formula_points(settings), 1 / settings.long.steps_per_unit
    compare = judge.at_points(points)
    X, times = np.r_[0, np.cumsum(increments)], step * np.arange(len(increments) + 1)

    def information(symbol: str) -> Claim:
        formula = getattr(printed, f"information_{symbol}")
        return Claim([compare(f"I({symbol})", formula, lambda p: oracles.whittle(p, symbol)[0, 0])])

    def variance(factor: float) -> Check:
        return compare(
            "q",
            lambda p: factor * printed.derivative_variance(p),
            lambda p: oracles.derivative_variance(p, "b"),
        )

    riccati = [
        compare(
            f"γ(t) from {start:g}",
            lambda p, start=start: printed.riccati(p, start, _TIMES),
            lambda p, start=start: oracles.riccati(p, start, _TIMES),
        )
        for start in (2.0, 0.0)
    ]
    traded = compare(
        "log-likelihood with ab unchanged",
        lambda p: _model(p._replace(a=2.5 * p.a, b=p.b / 2.5)).loglikelihood(
            X, times, integrated=True
        ),
        lambda p: oracles.dense_loglikelihood(increments, p, step),
    )
    return {
        "ou-identifiability": Claim([traded]),
        "ou-riccati": Claim(riccati),
        **{f"ou-fisher-{symbol}": information(symbol) for symbol in "fba"},
        "ou-derivative-variance": Claim([variance(1)], [variance(1 / 2)]),
    }


def pair_information(settings: Settings, judge: Judge) -> list[Check]:
    """The matrix that §6.1 leaves to the reader."""
    compare = judge.at_points(formula_points(settings))
    return [
        compare(
            f"I(f, {oracles.SYMBOL[name]})",
            lambda p, name=name: _model(p).fisher_information(["rate", name]),
            lambda p, name=name: oracles.whittle(p, ["f", oracles.SYMBOL[name]]),
        )
        for name in ("state_sd", "gain")
    ]
