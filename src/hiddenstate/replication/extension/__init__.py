"""Our own additions: the online estimator, and the five papers' estimators on common data."""
