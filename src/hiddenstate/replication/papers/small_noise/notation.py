"""The symbols of the paper's closed forms. The formulas themselves stand with their claims."""

from hiddenstate.replication.toolkit import Expression, Notation

_DIFFERENTIALS = {"dt": "dif t", "dX": "dif X", "dW": "dif macron(W)"}

# §2.1. A symbol is the value of a function at one time, so a proof holds for every function.
FIXED = Notation(
    real="a da f df y m dm H mle theta_1 dgamma A_prime B_prime dt dX dW",
    positive="sigma gamma Phi info epsilon tau",
    shown=_DIFFERENTIALS
    | {
        "da": "dot(a)",
        "dA": "dot(A)",
        "df": "f'",
        "dm": "dot(m)_2",
        "mle": "hat(theta.alt)",
        "gamma": "gamma_*",
        "dgamma": "dot(gamma)_*",
        "A_prime": "A'",
        "B_prime": "B'",
        "info": "I^t",
    },
).let(
    B="f * gamma / sigma**2",
    A="a - f * B",
    dA="da - f**2 * dgamma / sigma**2",
    g="f * Phi / sigma",
)
# The right side of the filter's equations (7) and (18).
FILTER = "A * m * dt + B * dX"

# §2.2, for the filter that takes ϑ for the true ϑ₀.
_SYMBOLS = Notation(
    real="theta theta_0 y_0 m dm Z xi_1 xi_2 dt dX",
    positive="f sigma b d epsilon gamma s t tau t_1 t_2 p_1 p_2",
    shown=_DIFFERENTIALS
    | {
        "theta": "theta.alt",
        "theta_0": "theta.alt_0",
        "dm": "dot(m)",
        "vague": "gamma^*",
        "dvague": "dot(gamma)^*",
        "dK": "dot(K)",
        "dK_between": "integral_s^t dot(K)",
        "Z": "Z_s",
        "M": "M_t",
        "carried": "Phi^* (tau, t)",
        "from_zero": "Phi^* (0, tau)",
    },
).let(r="sqrt(theta**2 + b**2 * f**2 / sigma**2)")

VAGUE = _SYMBOLS.formula("gamma^*", "sigma**2 / f**2 * (theta + r + 2 * r / (exp(2 * r * t) - 1))")
TRANSITION = _SYMBOLS.formula("Phi^* (s, t)", "sinh(r * s) / sinh(r * t)")
MEMORY = _SYMBOLS.formula(
    "M_t = integral_0^t Phi^* (s, t) e^(theta.alt_0 s) dif s",
    "((exp((theta_0 + r) * t) - 1) / (theta_0 + r) - (exp((theta_0 - r) * t) - 1) / (theta_0 - r))"
    " / (2 * sinh(r * t))",
)
RANDOM = _SYMBOLS.let(
    vague=VAGUE,
    dvague="diff(vague, theta)",
    K="f**2 * vague / sigma**2",
    dK="diff(K, theta)",
    Phi=TRANSITION,
    dK_between="diff(theta * (t - s) - log(Phi), theta)",
    M=MEMORY,
)
# With r as a coordinate in place of b, no root is left for the algebra.
BY_ROOT = {"r": "r", "b": "sigma * sqrt(r**2 - theta**2) / f"}


def kept(*names: str) -> dict[str, str]:
    """For `given`: these defined names stay symbols."""
    return {name: name for name in names}


def chain_rule(notation: Notation, text: str, given: dict[str, str], **rates: str) -> Expression:
    """The derivative of `text` when each named symbol changes at its rate."""

    def read(source: str) -> Expression:
        return notation.expression(source, **given)

    return sum(read(text).diff(read(name)) * read(rate) for name, rate in rates.items())
