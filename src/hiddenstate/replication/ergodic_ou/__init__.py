"""Kutoyants, "On parameter estimation of hidden ergodic Ornstein-Uhlenbeck process"."""
