"""Kutoyants, "Adaptive Kalman filter for systems with unknown initial values" (the preprint)."""

TITLE = "Kutoyants (preprint), unknown initial values"
REFERENCE = (
    "Kutoyants, Yu. A. Adaptive Kalman filter for systems with unknown initial values. Preprint."
)
