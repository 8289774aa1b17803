"""Deck and Theting, "Robust parameter estimation for stochastic differential equations"."""

TITLE = "Deck and Theting (2004), robust Zakai estimator"
REFERENCE = (
    "Deck, T. and Theting, T. G. (2004). Robust parameter estimation for stochastic "
    "differential equations. Acta Applicandae Mathematicae 84, 279-314."
)
