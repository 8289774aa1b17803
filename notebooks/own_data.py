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
# # Your own series
#
# A slowly changing signal, seen through noise: how much of a series is which, and what comes
# next? Put your own pandas Series in place of any below.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from hiddenstate import HiddenAR, HiddenOU, OnlineEstimator, zakai
from hiddenstate.datasets import nile, real_interest_rate

# %% [markdown]
# ## The Nile
#
# The flow at Aswan fell around 1898. The smoothed signal finds that unaided.

# %%
fit = HiddenAR.fit(nile())
print(fit)

# %%
plt.figure(fit.plot(forecast=15))
plt.show()

# %% [markdown]
# ## The US real interest rate, at uneven times
#
# The OU model takes any dates. Here it is fitted to all the quarters, and to a random half. The
# diagnostics warn that the residuals are not normal, so read the intervals with care.

# %%
rate = real_interest_rate()
for series in (rate, rate.sample(frac=0.5, random_state=1).sort_index()):
    fit = HiddenOU.fit(series)
    print(f"{len(series)} quarters: half-life {np.log(2) / fit.model.rate / 365.25:.1f} years")
HiddenOU.fit(rate).diagnostics()

# %%
HiddenAR.fit(rate).forecast(4).round(2)

# %% [markdown]
# ## As the data arrive
#
# The online estimator keeps no history after its first 400 observations.

# %%
truth = HiddenAR(persistence=0.7, state_sd=1.0, noise_var=1.0)
online = OnlineEstimator(HiddenAR)
estimates = [online.update(value) for value in truth.simulate(3000, rng=1).observations]
history = pd.DataFrame({e.n_observations: vars(e.model) for e in estimates if e}).T
history[["persistence", "state_sd", "noise_var"]].plot(
    figsize=(9, 3), ylim=(0, 2), xlabel="observations"
)
plt.show()

# %% [markdown]
# ## A nonlinear model of your own
#
# A particle in a double well, $dX = \theta(X - X^3)\,dt + 0.8\,dW$, seen through
# $dY = 3X\,dt + dV$. The grid filter gives the posterior of the depth $\theta$ and of the state.

# %%
well = zakai.Diffusion(
    drift=lambda t, x, theta: theta * (x - x**3),
    diffusion=0.8,
    observe=lambda x: 3 * x,
    initial=lambda x, theta: np.exp(-(x**2)),
    autonomous=True,
)
rng, step, theta = np.random.default_rng(1), 0.02, 1.0
times, x = step * np.arange(15_001), np.zeros(15_001)
for k, shock in enumerate(0.8 * step**0.5 * rng.standard_normal(15_000)):
    x[k + 1] = x[k] + well.drift(times[k], x[k], theta) * step + shock
y = np.cumsum(3 * x * step + step**0.5 * rng.standard_normal(len(x)))

found = zakai.posterior(well, y, times, theta=(0.1, 3), nodes=np.linspace(-3, 3, 81))
figure, (left, right) = plt.subplots(
    1, 2, figsize=(9, 3), width_ratios=[1, 2], layout="constrained"
)
left.plot(found.thetas, found.probabilities)
left.set(xlabel="θ", title=f"{found.mean:.2f} ± {found.sd:.2f}")
right.plot(times[-3000:], x[-3000:], color="0.75", label="X")
right.plot(times[-3000:], found.state_mean[-3000:], lw=0.8, label="filter")
right.legend()
plt.show()
