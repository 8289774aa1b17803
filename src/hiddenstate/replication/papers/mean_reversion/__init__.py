"""Wei, "Estimation for partially observed mean-reversion type stochastic systems"."""

TITLE = "Wei, mean-reversion systems"
REFERENCE = (
    "Wei, C. Estimation for partially observed mean-reversion type stochastic systems. The text"
    " that we checked names no journal or year."
)
