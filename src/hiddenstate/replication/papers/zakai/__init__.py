"""Deck and Theting, "Robust parameter estimation for stochastic differential equations"."""

TITLE = "Deck and Theting (2004), robust Zakai estimator"
REFERENCE = (
    "Deck, T. and Theting, T. G. (2004). Robust parameter estimation for stochastic "
    "differential equations. Acta Applicandae Mathematicae 84, 279-314."
)
# In Typst, for a reader who has not got the paper.
MODEL = """
A hidden diffusion $dif X = b(X, theta) dif t + sigma(X, theta) dif W$ is seen as $dif Y = h(X) dif
t + alpha dif V$, and $theta$ is estimated by its posterior mean. Algorithm 6.3 computes the joint
density $u$ on a grid, from $R$ paths $xi$ that run backwards in time from each cell and are
weighted by $h$ and a potential $C$. Examples 1, 2 and 3 are a Brownian motion with drift
("drift"), a geometric one ("gbm") and a diffusion on $[-1, 1]$ ("sine"). Tables I, II and III
report them.
"""
