"""Our own additions: the online estimator, and the five papers' estimators on common data."""

TITLE = "Our own additions"
REFERENCE = "Our own claims, judged by the same rules as the papers'."
