"""From what a user passes to what the filters read: times, error bars and regressors."""
