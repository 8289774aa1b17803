"""The exact likelihood of one series at many points at once, and what is built on it, compiled."""
