"""Kutoyants, "Hidden AR process and adaptive Kalman filter" (the preprint)."""

TITLE = "Kutoyants (2025), hidden AR process"
REFERENCE = (
    "Kutoyants, Yu. A. (2025). Hidden AR process and adaptive Kalman filter. Annals of the "
    "Institute of Statistical Mathematics 77(1), 61-103. We checked the preprint."
)
# In Typst, for a reader who has not got the paper.
MODEL = """
A hidden state $Y_t = a Y_(t-1) + b v_t$ is seen as $X_t = f Y_(t-1) + sigma w_t$, with standard
normal noises. The Kalman filter $m_t$ estimates it, with the variance $gamma$. The first $tau =
T^delta$ of $T$ points give a moment estimate of the unknowns, and one scoring step with the Fisher
information $I$ improves it at each later time $t = v T$. That is the one-step process, and the
filter run on it is the adaptive filter $m^star$. "Reference" and "contrast" are our two parameter
points.
"""
