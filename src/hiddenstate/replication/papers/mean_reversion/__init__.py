"""Wei, "Estimation for partially observed mean-reversion type stochastic systems"."""

TITLE = "Wei, mean-reversion systems"
REFERENCE = (
    "Wei, C. Estimation for partially observed mean-reversion type stochastic systems. The text"
    " that we checked names no journal or year."
)
# In Typst, for a reader who has not got the paper.
MODEL = """
In the model (1), a hidden state $dif X = (alpha + mu(X)) f(X, theta) dif t + g(X) dif W$ is seen
as $dif Y = X dif t + dif V$. Eq. (4) is the same without $mu$. The paper's filter (16) is $dif
hat(X) = alpha f(hat(X), theta) dif t + gamma(theta) dif V^*$, with the innovation $dif V^* = dif Y
- hat(X) dif t$ and a gain $gamma$ that comes from a Lipschitz constant $K$ of $f$. Its estimator
maximises the contrast (17), which treats $hat(X)$ as an observed diffusion. The "settings" are our
parameter points for its example.
"""
