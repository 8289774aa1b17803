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
# # A hidden autoregression
#
# After Kutoyants, *Hidden AR process and adaptive Kalman filter*. We see $X$ but not $Y$:
#
# $$X_t = f\,Y_{t-1} + \sigma w_t, \qquad Y_t = a\,Y_{t-1} + b\,v_t.$$
#
# The Kalman filter estimates $Y_t$, but it needs the parameters. The paper learns them on the way:
# a rough moment estimate from the first $T^\delta$ points, then one scoring step that is updated
# with each new point, then the filter run on those estimates.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import Image

from hiddenstate import HiddenAR, Problem, hidden_ar
from hiddenstate.datasets import nile
from hiddenstate.replication.outputs import Results

# %% [markdown]
# ## What does it cost not to know $b$?
#
# We hide $b$ from the filter, and compare it with one that knows. Change the model, the length or
# `delta`, and run the cells again.

# %%
model = HiddenAR(persistence=0.7, state_sd=1.0, noise_var=1.0)
length, delta = 20_000, 0.75

x, y = model.simulate(length, rng=1)
known = {"persistence": model.persistence, "noise_var": model.noise_var}
problem = Problem(known, unknown={"state_sd": (0.2, 3.0)})
process = hidden_ar.one_step_process(x, problem, delta=delta)
gap = hidden_ar.adaptive_filter(x, problem, process) - model.filter(x).mean[process.steps]

t, elapsed = process.steps, np.maximum(process.steps - process.steps[0], 1)
reach = 2 / np.sqrt(elapsed * model.fisher_information(["state_sd"])[0, 0])
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
left.fill_between(t, model.state_sd - reach, model.state_sd + reach, color="0.9")
left.plot(t, process.estimates[:, 0])
left.set(xlabel="time", ylabel="estimate of b")
left.set_ylim(model.state_sd - 8 * reach[-1], model.state_sd + 8 * reach[-1])
right.semilogy(t, pd.Series(gap**2).rolling(200).mean(), lw=0.8, label="mean of 200 steps")
right.semilogy(t, model.adaptive_risk(["state_sd"]) / elapsed, "k--", label="the least mean")
right.set(xlabel="time", ylabel="(adaptive − true filter)²", ylim=(1e-8, 1e-1))
right.legend()
plt.show()

# %% [markdown]
# **Notice** that the filter's gap follows the estimate's error, and almost vanishes when the
# estimate crosses the truth. The grey band is two standard deviations at a bound that no estimator
# can narrow. This path ends at its edge, and so above the dashed line: that is the mean gap over
# many paths, which falls as $1/t$.
#
# ## Does the same recipe work for $a$?
#
# In the limit, yes. Here are 200 series of 5,000 points, with $a$ the only unknown.

# %%
length, rng = 5_000, np.random.default_rng(2)
problem = Problem({"state_sd": 1.0, "noise_var": 1.0}, unknown={"persistence": (-0.95, 0.95)})

figure, axes = plt.subplots(1, 2, figsize=(9, 3), layout="constrained", sharex=True, sharey=True)
for panel, a in zip(axes, (-0.5, 0.7), strict=True):
    model = HiddenAR(persistence=a, state_sd=1.0, noise_var=1.0)
    many = np.array([model.simulate(length, rng).observations for _ in range(200)])
    end = hidden_ar.one_step_process(many, problem, delta=delta, at=[length])
    bound = 1 / (length * model.fisher_information(["persistence"])[0, 0])
    errors = (end.estimates[:, 0, 0] - a) / np.sqrt(bound)
    panel.axhspan(-2, 2, color="0.9")
    panel.plot(end.preliminary[:, 0] - a, errors, ".")
    panel.set(title=f"a = {a}: risk ÷ bound = {np.mean(errors**2):.1f}", xlabel="the start's error")
axes[0].set_ylabel("final error, in sd at the bound")
plt.show()

# %% [markdown]
# **Notice** the parabola on the right. One step turns a start with error $e$ into an estimate with
# a bias of order $e^2$. The paper's start uses differences of $X$, which say much about a negative
# $a$ and little about a positive one.
#
# ## So how long must the series be?
#
# The full run maps it. A cell marked 6.0 needs a million points.

# %%
results = Results("hidden_ar", "../results")
Image(results.figure("atlas"))

# %% [markdown]
# **Notice** that no single $\delta$ serves. A small one pays for a poor start, and a large one for
# the points that it spends on learning.
#
# ## And on a short, real series?
#
# Use the exact maximum likelihood fit, which has no learning interval. The Nile has 100 points.

# %%
fit = HiddenAR.fit(nile())
print(f"log-likelihood {fit.loglikelihood:.4f} at persistence {fit.model.persistence:.4f}")
fit.parameters().round(3)

# %% [markdown]
# ## What did not hold as printed?
#
# The report derives each correction.

# %%
results.verdicts().query("verdict != 'reproduced'")[["source", "verdict"]]
