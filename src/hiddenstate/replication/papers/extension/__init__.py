"""Our own additions: the online estimator, and the five papers' estimators on common data."""

TITLE = "Our own additions"
REFERENCE = "Our own claims, judged by the same rules as the papers'."
# In Typst, for a reader who has not got the paper.
MODEL = """
These are about the library's own estimators for a hidden autoregression with the persistence $a$
and the noise variance $sigma^2$, and for its counterpart in continuous time, on series of $T$
points.
"""
