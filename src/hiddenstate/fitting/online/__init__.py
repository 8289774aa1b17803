"""Estimation in constant time and memory. `hiddenstate.online` binds it to the two models."""
