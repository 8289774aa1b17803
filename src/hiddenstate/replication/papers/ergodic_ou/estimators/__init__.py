"""The estimators of the parameters."""
