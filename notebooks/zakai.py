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
# # The robust Zakai estimator
#
# After Deck and Theting (2004), *Acta Applicandae Mathematicae* 84, 279-314:
#
# $$dX = b(t, X, \theta)\,dt + \sigma(t, X, \theta)\,dW, \qquad dY = h(X)\,dt + \alpha\,dV.$$
#
# Give $\theta$ a prior, and its posterior solves a filtering problem. The paper solves that by
# averaging over time-reversed paths. In its Example 3, $X = \sin(\arcsin X_0 + \theta W)$, the
# estimates came out too low, and it left the reason open.

# %%
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image

from hiddenstate import zakai
from hiddenstate.replication.outputs import Results

# %% [markdown]
# ## A small run
#
# Reversed paths never reach $\pm 1$. So the algorithm describes a process that *dies* there, and a
# process that must have survived looks slower than it is. Change `theta`, `gain` or the seed.

# %%
theta, gain, horizon = 0.25, 3.0, 100
example = zakai.examples.Sine(gain=gain)
times = np.linspace(0, horizon, 2049)
y, x = example.simulate(times, theta, rng=1)

grid = zakai.Grid(state=(-1, 1), theta=(0, 0.8), state_cells=50, theta_cells=40)
algorithm = zakai.ZakaiFilter(
    example.model, grid, paths=20, window=4 * times[1], reversal=example.reversal, rng=1
)
algorithm.extend(times, y)

plt.figure(figsize=(7, 3), layout="constrained")
for absorbing, label in ((False, "exact posterior"), (True, "if the process died at ±1")):
    exact = example.posterior(y, times, theta=grid.theta, cells=40, absorbing=absorbing)
    plt.plot(exact.thetas, exact.probabilities / (exact.thetas[1] - exact.thetas[0]), label=label)
density = algorithm.posterior().theta_probabilities / (grid.thetas[1] - grid.thetas[0])
plt.plot(grid.thetas, density, "k.", label="Algorithm 6.3")
plt.axvline(theta, color="0.6", ls="--")
plt.xlabel("θ")
plt.legend()
plt.show()

# %% [markdown]
# ## The full-size results
#
# All 23 printed rows, ours, and the exact posterior on the same data:

# %%
results = Results("zakai", "../results")
Image(results.figure("tables"))

# %%
results.table("exact_posteriors")[
    ["case", "filter", "theta", "datasets", "mean", "mean_stderr", "sd"]
]

# %%
results.verdicts()
