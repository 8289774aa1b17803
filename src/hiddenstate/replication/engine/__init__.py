"""Experiments, their measurements, and the config that sizes them."""
