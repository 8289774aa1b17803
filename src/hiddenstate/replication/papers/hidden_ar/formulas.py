"""The preprint's closed forms, letter for letter, each beside its correction if it needs one.

Several are wrong as printed: use `hiddenstate.hidden_ar`.
"""

from hiddenstate.replication.toolkit import Notation

_SHOWN = {
    "gamma": "gamma_*",
    "g": "gamma",
    "d_gamma": "dot(gamma)_*",
    **{f"dP_{name}": f"dot(P)_{name}" for name in "abf"},
    **{f"dB_{name}": f"dot(B)_{name}" for name in "abf"},
    "dP_s": "dot(P)_(sigma^2)",
    "dB_s": "dot(B)_(sigma^2)",
    "dB": "dot(B)^*",
    "M2": "EE M^2",
    "dMM": "EE dot(M) M",
    "a_hat": "a^*",
    "f_hat": "f^*",
    "shift": "(B - B_0)",
    "upper": "sum_(l >= j) j^2 l^2 A^(j + l) a^(l - j)",
    "whole": "sum_(j, l) j^2 l^2 A^(j + l) a^abs(l - j)",
}
_MODEL = Notation(real="a z m X omega", positive="b f sigma c g P P_0 Gamma", shown=_SHOWN)

# §1 and §3: the filter, with γ for its variance so far, and its steady state.
SPECTRUM = _MODEL.formula("S(omega)", "f**2 * b**2 / (1 - 2 * a * cos(omega) + a**2) + sigma**2")
FILTER_STEP = _MODEL.formula("m_t", "a * m + a * f * g / (sigma**2 + f**2 * g) * (X - f * m)")
VARIANCE_STEP = _MODEL.formula(
    "gamma_t", "a**2 * g + b**2 - a**2 * f**2 * g**2 / (sigma**2 + f**2 * g)"
)
STEADY_VARIANCE = _MODEL.formula(
    "gamma_*",
    "(f**2 * b**2 - sigma**2 * (1 - a**2)) / (2 * f**2)"
    " + sqrt((sigma**2 * (1 - a**2) / f**2 - b**2) ** 2 + 4 * b**2 * sigma**2 / f**2) / 2",
)
AR = _MODEL.let(
    gamma=STEADY_VARIANCE,
    Gamma="f**2 * gamma",
    P="sigma**2 + Gamma",
    A="a * sigma**2 / P",
    B="a * Gamma / sqrt(P)",
    R="(sigma**2 * (1 - a**2) - f**2 * b**2) ** 2 + 4 * f**2 * b**2 * sigma**2",
    d_gamma="diff(gamma, b)",
    dP_a="diff(P, a)",
    dP_b="diff(P, b)",
    dP_f="diff(P, f)",
    dP_s="diff(P, sigma) / (2 * sigma)",
    dB="a * f * sigma**2 * d_gamma / P ** (3 / 2)",
    dB_f="a * sigma**2 * dP_f / P ** (3 / 2)",
    dB_s="sqrt(P) * diff(a * Gamma / P, sigma) / (2 * sigma)",
)
DEFINED = {name: AR.formula(name, text) for name, text in AR.definitions.items()}
CONTRACTION = AR.formula(
    "gamma_t - gamma_*", "a**2 * sigma**4 * (g - gamma) / (P * (sigma**2 + f**2 * g))"
)
DECAY = AR.formula("A", "2 * a * sigma**2 / (f**2 * b**2 + sigma**2 * (1 + a**2) + sqrt(R))")

# §2: the limits of the statistics. An estimator is written out at them, unless it is given its own.
MOMENT_LIMITS = (
    AR.formula("Phi_1", "2 * f**2 * b**2 / (1 + a) + 2 * sigma**2"),
    AR.formula("Phi_2", "f**2 * b**2 * (a - 1) / (1 + a) - sigma**2"),
    AR.formula("Phi_3", "f**2 * b**2 * a * (a - 1) / (1 + a)"),
)
_STATISTICS = AR.let(S_1=MOMENT_LIMITS[0], S_2=MOMENT_LIMITS[1], S_3=MOMENT_LIMITS[2])
EQ_19 = _STATISTICS.formula("macron(b)^2", "(S_1 - 2 * sigma**2) * (1 + a) / (2 * f**2)")
EQ_48 = _STATISTICS.formula("macron(b)^2", "(S_1 + sigma**2) * (1 + a) / (2 * f**2)")
EQ_20 = _STATISTICS.formula("a^*", "(S_1 + S_2 - sigma**2) / (S_1 - 2 * sigma**2)")
EQ_21 = _STATISTICS.let(a_hat=EQ_20).formula(
    "f^(* 2)", "(S_1 * (1 + a_hat) - 2 * sigma**2) / (2 * b**2)"
)
EQ_20_CORRECTED = _STATISTICS.formula("a^*", "(S_1 + 2 * S_2) / (S_1 - 2 * sigma**2)")
EQ_21_CORRECTED = _STATISTICS.let(a_hat=EQ_20_CORRECTED).formula(
    "f^(* 2)", "(S_1 - 2 * sigma**2) * (1 + a_hat) / (2 * b**2)"
)
TRIPLE_A = _STATISTICS.formula("a^*", "2 * S_3 / (S_1 + 2 * S_2) + 1")
_TRIPLE = _STATISTICS.let(a_hat=TRIPLE_A)
TRIPLE_F = _TRIPLE.formula("f^*", "S_3 * (1 + a_hat) / (b**2 * a_hat * (a_hat - 1))")
TRIPLE_F_CORRECTED = _TRIPLE.formula("f^*", f"sqrt({TRIPLE_F.text})")
TRIPLE_NOISE, TRIPLE_NOISE_CORRECTED = (
    _TRIPLE.let(f_hat=gain).formula("sigma^(2 *)", "S_1 / 2 - f_hat**2 * b**2 / (1 + a_hat)")
    for gain in (TRIPLE_F, TRIPLE_F_CORRECTED)
)

# §3: the information.
EQ_32, EQ_33 = (
    AR.formula(
        f"I_{name}",
        f"dP_{name}**2 * (P**2 + a**2 * sigma**4) / (2 * P**2 * (P**2 - a**2 * sigma**4))",
    )
    for name in "bf"
)
ON_THE_NOISE = AR.formula("I_(sigma^2)", "dB_s**2 / (P * (1 - A**2)) + dP_s**2 / (2 * P**2)")

SQUARE_34 = AR.formula("EE M^2", "a**2 * Gamma**2 / (P**2 * (1 - a**2))")
CROSS_34 = AR.formula(
    "EE dot(M) M",
    "a * Gamma**2 / (P**2 * (1 - a * A)) * (a / (1 - A**2) + P + a * sigma**2 * dP_a / Gamma)",
)
Q_34 = AR.let(M2=SQUARE_34, dMM=CROSS_34).formula(
    "Q", "(M2 + (Gamma * P + sigma**2 * dP_a) ** 2 / P**3 + 2 * A * dMM) / (1 - A**2)"
)
EQ_34 = Q_34.notation.let(Q=Q_34).formula("I_a", "(2 * Q + dP_a**2) / (2 * P)")

GAIN_SLOPE_A = AR.formula("dot(B)_a", "(Gamma * P + a * sigma**2 * dP_a) / P ** (3 / 2)")
SQUARE_34_CORRECTED = AR.formula("EE M^2", "B**2 / (1 - a**2)")
_MENDED = AR.let(dB_a=GAIN_SLOPE_A, M2=SQUARE_34_CORRECTED)
CROSS_34_CORRECTED = _MENDED.formula("EE dot(M) M", "(a * M2 + dB_a * B) / (1 - a * A)")
Q_34_CORRECTED = _MENDED.let(dMM=CROSS_34_CORRECTED).formula(
    "Q", "(M2 + dB_a**2 + 2 * A * dMM) / (1 - A**2)"
)
EQ_34_CORRECTED = Q_34_CORRECTED.notation.let(Q=Q_34_CORRECTED).formula(
    "I_a", "Q / P + dP_a**2 / (2 * P**2)"
)

_K = "(A * B * dB_f + (1 - a * A) * dB_a * dB_f) / ((1 - a * A) * (1 - A**2))"
GAIN_SLOPE_36 = AR.formula("dot(B)_a", "(Gamma * P + a * dP_a) / P ** (3 / 2)")
EQ_36 = AR.let(dB_a=GAIN_SLOPE_36, K=_K).formula(
    "I_12", "(2 * P**2 * K + dP_a * dP_f) / (2 * P**3)"
)
EQ_36_CORRECTED = _MENDED.let(K=_K).formula("I_12", "(2 * P * K + dP_a * dP_f) / (2 * P**2)")

# Side formulas: §3.2, §5 and (44).
_GAMMA = (
    "(f**2 * b**2 - sigma**2 * (1 - a**2)"
    " + sqrt((sigma**2 * (1 - a**2) - f**2 * b**2) ** 2 + 4 * {} * sigma**2)) / 2"
)
GAMMA_OF_3_2 = AR.formula("Gamma", _GAMMA.format("b**2"))
GAMMA_OF_3_2_CORRECTED = AR.formula("Gamma", _GAMMA.format("f**2 * b**2"))
_MEMORY = "a**2 * sigma**4 / (P**2 - a**2 * sigma**4)"
ON_B_IN_5 = AR.formula("I_b", f"f**2 * d_gamma**2 / P * ({_MEMORY} + 1 / (2 * P))")
ON_B_IN_5_CORRECTED = AR.formula("I_b", f"f**4 * d_gamma**2 / P**2 * ({_MEMORY} + 1 / 2)")
EQ_44 = AR.formula("dot(gamma)_*", "b + 4 * b * (f**2 * b**2 + sigma**2 * (1 + a**2)) / sqrt(R)")
EQ_44_CORRECTED = AR.formula(
    "dot(gamma)_*", "b + b * (f**2 * b**2 + sigma**2 * (1 + a**2)) / sqrt(R)"
)

# Displays in the proofs.
_SECOND_LIMIT = "f**2 * b**2 * ((a - 1) ** 2 / (a * (1 - a**2)) + {}) - sigma**2"
SECOND_LIMIT = AR.formula("S_2 -> {}", _SECOND_LIMIT.format("a * (a - 1)"))
SECOND_LIMIT_CORRECTED = AR.formula("S_2 -> {}", _SECOND_LIMIT.format("(a - 1) / a"))
# The sums of Lemma 2 in closed form: put l = j + k. The sum of jⁿxʲ is polylog(−n, x).
_SUMS = AR.let(
    upper="expand_func(polylog(-4, A**2) / (1 - a * A) + 2 * polylog(-3, A**2) * polylog(-1, a * A)"
    " + polylog(-2, A**2) * polylog(-2, a * A))",
    whole="2 * upper - expand_func(polylog(-4, A**2))",
)
LEMMA_2_EXAMPLE = _SUMS.formula("{}", "1 / (1 - a**2) * upper")
LEMMA_2_EXAMPLE_CORRECTED = _SUMS.formula("{}", "1 / (1 - a**2) * whole")
DECAY_IN_5 = AR.formula("A", "a * sigma**2 / P**2")
_SQUARED_SLOPE = "f**2 * dB**2 / (P * {}) + dP_b**2 / (2 * P**2)"
SQUARED_SLOPE = AR.formula("EE dot(Pi)^2", _SQUARED_SLOPE.format("(1 - A) ** 2"))
SQUARED_SLOPE_CORRECTED = AR.formula("EE dot(Pi)^2", _SQUARED_SLOPE.format("(1 - A**2)"))

# The proof of Theorem 2, where P belongs to a trial value of b and P₀ to the true one.
_TWO_VALUES = _MODEL.let(
    A="a * sigma**2 / P",
    shift="a * (P - sigma**2) * sqrt(P_0) / P - a * (P_0 - sigma**2) / sqrt(P_0)",
    x="P_0 / P",
)
CONTRAST = _TWO_VALUES.formula("G", "shift**2 / (2 * (1 - A**2)) + (1 + log(x) - x) / 2")
CONTRAST_CORRECTED = _TWO_VALUES.formula(
    "G", "shift**2 / (2 * P * (1 - A**2)) + (x - 1 - log(x)) / 2"
)

# §6.
EQ_53 = AR.let(I_b=EQ_32).formula("S^(star 2)", "dB**2 / (I_b * (1 - A**2))")
