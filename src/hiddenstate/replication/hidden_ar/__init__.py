"""Kutoyants, "Hidden AR process and adaptive Kalman filter" (the preprint)."""
