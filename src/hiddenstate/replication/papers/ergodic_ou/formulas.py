"""The paper's closed forms, letter for letter, each beside its correction if it needs one.

A few are wrong as printed: use `hiddenstate.ergodic_ou`.
"""

from hiddenstate.replication.toolkit import Notation

_SHOWN = {
    "d_r": "dot(r)",
    **{f"d_gamma_{name}": "dot(gamma)" for name in "abf"},
    "dd_gamma": "dot.double(gamma)",
    "d_m": "dot(m)",
    "dd_m": "dot.double(m)",
    "dX": "dif X",
    "dt": "dif t",
    "S": "SS_K",
    "transient": "sum_(k = 1)^K e^(-2 f k)",
    "with_dX": "integral_0^T m dif X",
    "with_dt": "integral_0^T m^2 dif t",
}
_MODEL = Notation(
    real="p omega m d_m dd_m dX dt with_dX with_dt",
    positive="a b f sigma c d r t u K k",
    shown=_SHOWN,
)

# §1.
SPECTRUM = _MODEL.formula("S(omega)", "a**2 * b**2 / (omega**2 + f**2) + sigma**2")
EQ_1_3 = _MODEL.formula("ln L", "a / sigma**2 * with_dX - a**2 / (2 * sigma**2) * with_dt")

# §3: the steady filter. §4 writes A for r.
DECAY_RATE = _MODEL.formula("r", "sqrt(f**2 + b**2 * a**2 / sigma**2)")
STEADY_VARIANCE = _MODEL.formula(
    "gamma", "f * sigma**2 / a**2 * (sqrt(1 + b**2 * a**2 / (f**2 * sigma**2)) - 1)"
)
OU = _MODEL.let(
    r=DECAY_RATE,
    gamma=STEADY_VARIANCE,
    A="f + gamma * a**2 / sigma**2",
    d_r="diff(r, f)",
    d_gamma_a="diff(gamma, a)",
    d_gamma_b="diff(gamma, b)",
    d_gamma_f="diff(gamma, f)",
    dd_gamma="diff(gamma, f, 2)",
)
VARIANCE_SLOPE = {name: OU.formula("dot(gamma)", f"d_gamma_{name}") for name in "fb"}
VARIANCE_IN_TIME = OU.formula(
    "gamma(t)",
    "gamma + exp(-2 * r * t)"
    " / (1 / (d**2 - gamma) + a**2 / (2 * r * sigma**2) * (1 - exp(-2 * r * t)))",
)
FILTER_VARIANCE = OU.formula("m_0 tilde cal(N)(0, {})", "gamma")
FILTER_VARIANCE_CORRECTED = OU.formula("m_0 tilde cal(N)(0, {})", "b**2 / (2 * f) - gamma")

# The equations for the filter's derivatives, by the parameter and the order.
DERIVATIVE_EQUATIONS = {
    ("f", 1): OU.formula(
        "dif dot(m)",
        "-A * d_m * dt + d_gamma_f * a / sigma**2 * dX"
        " - (1 + d_gamma_f * a**2 / sigma**2) * m * dt",
    ),
    ("f", 2): OU.formula(
        "dif dot.double(m)",
        "-A * dd_m * dt + dd_gamma * a / sigma**2 * dX"
        " - 2 * (1 + d_gamma_f * a**2 / sigma**2) * d_m * dt - dd_gamma * a**2 / sigma**2 * m * dt",
    ),
    ("b", 1): OU.formula(
        "dif dot(m)", "-A * d_m * dt + d_gamma_b * a / sigma**2 * (dX - a * m * dt)"
    ),
    ("a", 1): OU.formula(
        "dif dot(m)",
        "-A * d_m * dt + (d_gamma_a * a + gamma) / sigma**2 * dX"
        " - (d_gamma_a * a**2 + 2 * gamma * a) / sigma**2 * m * dt",
    ),
}
DERIVATIVE_VARIANCE = OU.formula("q", "b**2 * a**2 / (sigma**2 * A**3)")
DERIVATIVE_VARIANCE_CORRECTED = OU.formula("q", "b**2 * a**2 / (2 * sigma**2 * A**3)")
GAIN_SENSITIVITY = OU.formula("N", "(d_gamma_a * a**2 + 2 * gamma * a) / sigma")
GAIN_SENSITIVITY_IN_OUR_COPY = OU.formula("N", "(gamma * a**2 + 2 * gamma * a) / sigma")

# §3 to §5: the information.
INFORMATION = {
    "f": OU.formula("I(f)", "1 / (2 * f) - 2 * d_r / (r + f) + d_r**2 / (2 * r)"),
    "b": OU.formula("I(b)", "b**2 * a**4 / (2 * sigma**4 * A**3)"),
    "a": OU.formula(
        "I(a)",
        "(d_gamma_a * a**2 + 2 * gamma * a) ** 2 / (2 * sigma**2 * (f * sigma**2 + gamma * a**2))",
    ),
}

# §2 and §6.1: the statistics. An estimator is written out at the limit of S, unless it is given S.
SQUARE_LIMIT = OU.formula("Phi", "a**2 * b**2 / f**3 * (exp(-f) - 1 + f) + sigma**2")
SQUARE_LIMIT_IN_OUR_COPY = OU.formula("Phi", "a**2 * b**2 / f**-3 * (exp(-f) - 1 + f) + sigma**2")
PRODUCT_LIMIT = OU.formula("Xi", "a**2 * b**2 / (2 * f**3) * (exp(-f) - 1) ** 2")
_STATISTICS = OU.let(
    Phi=SQUARE_LIMIT, S=SQUARE_LIMIT, transient="(1 - exp(-2 * f * K)) / (exp(2 * f) - 1)"
)
MEAN_SQUARE = _STATISTICS.formula(
    "EE SS_K",
    "Phi + (exp(f) - 1) ** 2 * (a**2 * (2 * f * d**2 - b**2) / (2 * f**3 * K)) * transient",
)
AS_A_MIXTURE = OU.formula(
    "Phi", "sigma**2 + a**2 * b**2 * integrate((1 - u) * exp(-f * u) / f, (u, 0, 1))"
)
MOMENT_RATIO = OU.formula("phi.alt(f)", "2 * (exp(-f) - 1 + f) / (exp(-f) - 1) ** 2")
MOMENT_RATIO_SLOPE = OU.formula("phi.alt'(f)", "4 * exp(-f) * (sinh(f) - f) / (1 - exp(-f)) ** 3")
VOLATILITY_ESTIMATE = _STATISTICS.formula(
    "overline(b)", "sqrt(f**3 * (S - sigma**2) / (a**2 * (exp(-f) - 1 + f)))"
)
GAIN_ESTIMATE = _STATISTICS.formula(
    "overline(a)", "f**3 * (S - sigma**2) / (b**2 * (exp(f) - 1 + f))"
)
GAIN_ESTIMATE_CORRECTED = _STATISTICS.formula(
    "overline(a)", "sqrt(f**3 * (S - sigma**2) / (b**2 * (exp(-f) - 1 + f)))"
)

# Ours.
ADAPTIVE_RISK = OU.formula("t EE (hat(m)_t - m_t)^2 -> {}", "sigma**2 / a**2")
