"""§2 to §6: the formula, its robustness, and the convergence of the algorithm."""
