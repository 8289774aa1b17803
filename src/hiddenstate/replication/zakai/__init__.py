"""Deck and Theting, "Robust parameter estimation for stochastic differential equations"."""
