"""What a `Fit` shows: its tables, its summary and its warnings."""
