"""The adaptive filter."""
