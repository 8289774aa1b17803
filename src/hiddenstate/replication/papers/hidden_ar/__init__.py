"""Kutoyants, "Hidden AR process and adaptive Kalman filter" (the preprint)."""

TITLE = "Kutoyants (2025), hidden AR process"
REFERENCE = (
    "Kutoyants, Yu. A. (2025). Hidden AR process and adaptive Kalman filter. Annals of the "
    "Institute of Statistical Mathematics 77(1), 61-103. We checked the preprint."
)
