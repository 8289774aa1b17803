"""What the closed forms should equal, derived by computer algebra from the model itself.

A mean over frequency is a sum of residues inside the unit circle. With the innovations' variance P
in place of b, the spectral density factors, and its poles and zeros there are a and A = aσ²/P.
"""

from functools import cache

from hiddenstate.replication.papers.hidden_ar.formulas import (
    AR,
    FILTER_STEP,
    SPECTRUM,
    VARIANCE_STEP,
)
from hiddenstate.replication.papers.stationary.identities import Coordinates, residues
from hiddenstate.replication.toolkit import Expression, Formula

# The steady state of (26), solved for b. In these coordinates (27) must give back P.
IN_P = Coordinates(
    AR,
    parameter="b",
    coordinate="P",
    inverse="sqrt((P - sigma**2) * (P - a**2 * sigma**2) / P) / f",
    point={"a": 0.6, "f": 1.5, "sigma": 0.8, "P": 3, "P_0": 2},
)
_symbol = IN_P.symbol


@cache
def _spectrum() -> Expression:
    """At z = exp(iω)."""
    return SPECTRUM.expression().subs(AR.expression("cos(omega)"), AR.expression("(z + 1 / z) / 2"))


def _mean_over_frequency(function: Expression) -> Expression:
    poles = [AR.expression(text, P="P") for text in ("0", "a", "A")]
    return residues(IN_P(function) / _symbol("z"), _symbol("z"), poles)


def _reflected(transfer: Expression) -> Expression:
    return transfer.subs(_symbol("z"), 1 / _symbol("z"))


@cache
def whittle(first: str, second: str) -> Expression:
    """Whittle's information: half the mean of ∂ log S ∂ log S. The symbol s stands for σ²."""

    def log_slope(name: str) -> Expression:
        if name == "s":
            return log_slope("sigma") / (2 * _symbol("sigma"))
        return _spectrum().diff(_symbol(name)) / _spectrum()

    return _mean_over_frequency(log_slope(first) * log_slope(second)) / 2


def traded_spectrum() -> Expression:
    """With f multiplied and b divided by the same number."""
    trade = {_symbol("f"): AR.expression("c * f"), _symbol("b"): AR.expression("b / c")}
    return SPECTRUM.expression().xreplace(trade)


@cache
def statistic_limit(lag: int) -> Expression:
    """The covariance of the differences of X at this lag."""
    weight = AR.expression(f"z**{lag} * (1 - z) * (1 - 1 / z)")
    z = _symbol("z")
    return residues(weight * _spectrum() / z, z, [0, _symbol("a")])


def at_the_steady_variance(step: Formula) -> Expression:
    return step.expression().xreplace({_symbol("g"): AR.expression("gamma")})


def steady_decay() -> Expression:
    """The weight that (25) leaves on the last value of the steady filter."""
    return at_the_steady_variance(FILTER_STEP).diff(_symbol("m"))


def distance_after_a_step() -> Expression:
    """Of the variance from γ*, by (26)."""
    return VARIANCE_STEP.expression() - AR.expression("gamma")


def usual_step() -> Expression:
    """a × the textbook step for (8) and (9) from m/a, which predicts m with the variance γ."""
    return AR.expression("a * (m + f * g / (f**2 * g + sigma**2) * (X - f * m))")


def usual_variance() -> Expression:
    """The variance of that filter's next prediction."""
    return AR.expression("a**2 * (1 / (1 / g + f**2 / sigma**2)) + b**2")


@cache
def weighted_sum_variance() -> Expression:
    """Of Σ j² Aʲ Y[t − j], for an autoregression Y with unit shocks."""
    transfer = AR.expression("A * z * (1 + A * z) / ((1 - A * z) ** 3 * (1 - a * z))", A="A")
    z = _symbol("z")
    return residues(transfer * _reflected(transfer) / z, z, [0, _symbol("a"), _symbol("A")])


@cache
def divergence() -> Expression:
    """Kullback and Leibler's, for each observation. The mean of log S is log P, by Szegő."""
    trial = IN_P(_spectrum())
    true = trial.subs(_symbol("P"), _symbol("P_0"))
    return (_mean_over_frequency(true / trial) - 1 - AR.expression("log(P_0 / P)", P="P")) / 2


@cache
def filter_risk() -> Expression:
    """E ṁ² ÷ I for b, with ṁ from the derivative of the steady filter's transfer function."""
    slope = IN_P(AR.expression("diff((a - A) / (f * (1 - A * z)), b)")).factor()
    return _mean_over_frequency(slope * _reflected(slope) * _spectrum()) / whittle("b", "b")
