"""Kutoyants, "On parameter estimation of hidden ergodic Ornstein-Uhlenbeck process"."""

TITLE = "Kutoyants (2019), hidden ergodic OU process"
REFERENCE = (
    "Kutoyants, Yu. A. (2019). On parameter estimation of hidden ergodic Ornstein-Uhlenbeck "
    "process. Electronic Journal of Statistics 13, 4508-4526."
)
