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
# # Small noise and an unknown start
#
# After Kutoyants, *Adaptive Kalman filter for systems with unknown initial values*:
#
# $$dX = f(t)\,Y\,dt + \varepsilon\sigma(t)\,dW, \qquad
# dY = a(\theta, t)\,Y\,dt + \varepsilon b(t)\,dV.$$
#
# The horizon is fixed and the noise is small, so $Y$ nearly follows an ODE from $Y_0$. The first
# slope of $X$ gives $Y_0$ and its curvature gives $\theta$, both with an error of order
# $\varepsilon^{2/3}$. One scoring step brings that down to $\varepsilon$.

# %%
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image

from hiddenstate import small_noise
from hiddenstate.replication.outputs import Results

# %% [markdown]
# ## A small run
#
# The coefficients are any Python functions. Change them, or `epsilon`.

# %%
epsilon, start, theta = 1e-4, 1.0, 0.5
model = small_noise.SmallNoise(
    epsilon, drift=lambda theta, t: theta * (1 + np.sin(2 * t) / 2), gain=lambda t: 1 + t / 3
)

times = np.linspace(0, 3, 1501)
x, y = model.simulate(times, rng=1, start=start, theta=theta)
schedule = {"learning": 1.0, "restart": 1.5}
fit = small_noise.estimate_start_and_drift(
    model, x, times, start=(0.1, 3), theta=(-1, 2), **schedule
)
law = small_noise.limit_law(model, fit.times, start=start, theta=theta, **schedule)
true_filter = model.filter(x, times, start=start, theta=theta).mean[-len(fit.times) :]

print("errors ÷ ε, preliminary:", ((fit.preliminary - [start, theta]) / epsilon).round(1))
print("errors ÷ ε, after one step:", ((fit.estimates[-1] - [start, theta]) / epsilon).round(1))
figure, axes = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
errors = fit.estimates[:, 1] - theta, fit.filter - true_filter
for panel, error, variance, name in zip(
    axes, errors, (law.covariance[:, 1, 1], law.filter), ("θ", "filter"), strict=True
):
    panel.fill_between(fit.times, -2 * variance**0.5, 2 * variance**0.5, color="0.9")
    panel.plot(fit.times, error / epsilon)
    panel.set(xlabel="t", ylabel=f"error of the {name} estimate ÷ ε")
plt.show()

# %% [markdown]
# The bands are two standard deviations of the limit laws, from an ODE and not from this path.
# At this ε a path often leaves them, since the square of the preliminary error still counts. The
# ladders below show how small ε has to be.
#
# ## The full-size results
#
# With a random $Y_0$ the limits have no moments, so the second figure follows median errors. Its
# lower left panel shows why the filter must not start from the preliminary estimate.

# %%
results = Results("small_noise", "../results")
Image(results.figure("fixed_start"))

# %%
Image(results.figure("random_start"))

# %%
results.verdicts()
