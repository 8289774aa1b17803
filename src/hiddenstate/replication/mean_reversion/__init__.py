"""Wei, "Estimation for partially observed mean-reversion type stochastic systems"."""
