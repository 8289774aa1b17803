"""Kutoyants, "Adaptive Kalman filter for systems with unknown initial values" (the preprint)."""
