# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Mean reversion and an extended Kalman filter
#
# After Wei, *Estimation for partially observed mean-reversion type stochastic systems*:
#
# $$dX = (\alpha + \mu(X))\,f(X, \theta)\,dt + g(X)\,dW, \qquad dY = X\,dt + dV.$$
#
# The paper drops $\mu$, filters $X$ with a fixed gain $\gamma(\theta)$, and treats the filter as if
# it were an observed diffusion. Each of those steps biases the estimate. The likelihood of $Y$
# itself, which a grid filter gives, has none of these problems.

# %%
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image

from hiddenstate import mean_reversion
from hiddenstate.replication.outputs import Results

# %% [markdown]
# ## A small run
#
# The example of §IV. Change `alpha`, `epsilon` or `theta`; it is ergodic when αθ < 0.

# %%
model, theta = mean_reversion.example(alpha=-1.0, epsilon=1.0), 1.0
step, steps = 0.1, 20_000
y, x = model.simulate(steps, step, theta, rng=1)

filters = {
    "the paper's": mean_reversion.fixed_gain_filter(model, y, step, theta, lipschitz=2 * theta),
    "extended": mean_reversion.extended_filter(model, y, step, theta),
    "optimal": mean_reversion.optimal_filter(model, y, step, theta),
}
t = step * np.arange(400)
plt.figure(figsize=(9, 3), layout="constrained")
plt.plot(t, x[:400], color="0.75", label="X")
for name, run in filters.items():
    plt.plot(
        t,
        run.mean[:400],
        lw=1,
        label=f"{name}: mean squared error {np.mean((run.mean - x) ** 2):.2f}",
    )
plt.xlabel("t")
plt.legend(ncols=2)
plt.show()

for method in ("one-step", "mle"):
    found = mean_reversion.estimate(model, y, step, theta=(0.2, 3.0), method=method)
    print(f"{method}: {found.estimate:.3f} ± {found.standard_error:.3f}")

# %% [markdown]
# ## The full-size results
#
# The paper's contrast under each reading. A consistent estimator would peak at the dashed line.

# %%
results = Results("mean_reversion", "../results")
Image(results.figure("contrasts"))

# %%
Image(results.figure("repair"))

# %%
results.verdicts()
