"""Intervals and bands that hold on short series, from a posterior of the parameters."""
