"""What the closed forms should equal, derived by computer algebra from the model itself.

With p = iω, an integral over frequency ÷ 2π is a sum of residues in the left half plane. With r in
place of b, the spectral density factors, and its pole and its zero there are −f and −r.
"""

from functools import cache

from hiddenstate.replication.papers.ergodic_ou.formulas import OU, SPECTRUM
from hiddenstate.replication.papers.stationary.identities import Coordinates, residues
from hiddenstate.replication.toolkit import Expression

IN_R = Coordinates(
    OU,
    parameter="b",
    coordinate="r",
    inverse="sigma * sqrt(r**2 - f**2) / a",
    point={"a": 1.3, "f": 0.6, "sigma": 0.5, "r": 2},
)
_symbol = IN_R.symbol


@cache
def _spectrum() -> Expression:
    return SPECTRUM.expression().subs(_symbol("omega") ** 2, -(_symbol("p") ** 2))


def _over_frequency(function: Expression) -> Expression:
    return residues(IN_R(function), _symbol("p"), [-_symbol("f"), -_symbol("r")])


@cache
def whittle(symbol: str) -> Expression:
    """Whittle's information in a unit of time: half the integral of (∂ log S)²."""
    return _over_frequency((_spectrum().diff(_symbol(symbol)) / _spectrum()) ** 2) / 2


def traded_spectrum() -> Expression:
    """With a multiplied and b divided by the same number."""
    trade = {_symbol("a"): OU.expression("c * a"), _symbol("b"): OU.expression("b / c")}
    return SPECTRUM.expression().xreplace(trade)


def riccati_slope(variance: Expression) -> Expression:
    """The right side of (1.6)."""
    a, b, f, sigma = map(_symbol, ("a", "b", "f", "sigma"))
    return -2 * f * variance - variance**2 * a**2 / sigma**2 + b**2


@cache
def response(symbol: str = "f", order: int = 0) -> Expression:
    """A derivative of the Wiener filter from dX to m, whose residual is (p + f)/(p + r) dX."""
    return OU.expression("(1 - (p + f) / (p + r)) / a").diff(_symbol(symbol), order)


def at_the_responses(equation: Expression, symbol: str) -> Expression:
    """The right side of an equation for a derivative of m, as a response to dX."""
    names = "m", "d_m", "dd_m"
    responses = {_symbol(name): response(symbol, order) for order, name in enumerate(names)}
    return equation.xreplace({**responses, _symbol("dX"): 1, _symbol("dt"): 1})


@cache
def output_variance(symbol: str = "f", order: int = 0) -> Expression:
    """The stationary variance of m, or of one of its derivatives."""
    transfer, p = IN_R(response(symbol, order)), _symbol("p")
    return _over_frequency(transfer * transfer.subs(p, -p) * _spectrum())


@cache
def gain_sensitivity() -> Expression:
    """(p + r) times the response of ∂(am)/∂a to the innovation. It is free of p if N exists."""
    of_dX = response() + _symbol("a") * response("a", 1)
    return of_dX * OU.expression("sigma * (p + r) / (p + f) * (p + r)")


@cache
def increment_covariance(lag: int) -> Expression:
    """Of the increments of X over units of time, in the stationary regime."""
    start = "t" if lag == 0 else "1"  # at lag 0, twice the triangle below the diagonal
    inner = f"integrate(exp(-f * ({lag} + t - u)), (u, 0, {start}))"
    covariance = OU.expression(f"a**2 * b**2 / (2 * f) * integrate({inner}, (t, 0, 1))")
    return 2 * covariance + _symbol("sigma") ** 2 if lag == 0 else covariance


@cache
def mean_square_of_increment() -> Expression:
    """Over (K − 1, K]. The start adds its excess variance, which decays, to the stationary Y."""
    excess = "(d**2 - b**2 / (2 * f)) * (a * integrate(exp(-f * t), (t, K - 1, K))) ** 2"
    return increment_covariance(0) + OU.expression(excess)
