"""The estimators of the parameters: §2, §4 and §5."""
