"""Kutoyants, "On parameter estimation of hidden ergodic Ornstein-Uhlenbeck process"."""

TITLE = "Kutoyants (2019), hidden ergodic OU process"
REFERENCE = (
    "Kutoyants, Yu. A. (2019). On parameter estimation of hidden ergodic Ornstein-Uhlenbeck "
    "process. Electronic Journal of Statistics 13, 4508-4526."
)
# In Typst, for a reader who has not got the paper.
MODEL = """
A hidden state $dif Y = -f Y dif t + b dif V$ is seen as $dif X = a Y dif t + sigma dif W$. The
Kalman-Bucy filter $m$ estimates it, with the variance $gamma$. The first $T^delta$ of $T$ units of
time give a preliminary estimate of the unknown, and one scoring step with the Fisher information
$I$ improves it at each later time $t = tau T$. That is the one-step process. A dot is a derivative
in the unknown.
"""
