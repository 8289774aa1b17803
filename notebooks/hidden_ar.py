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
# ## A small run
#
# Change the model, the length or `delta`, and run the cells again.

# %%
model = HiddenAR(persistence=0.7, state_sd=1.0, noise_var=1.0)
length, delta = 20_000, 0.75

x, y = model.simulate(length, rng=1)
known = {"persistence": model.persistence, "noise_var": model.noise_var}
problem = Problem(known, unknown={"state_sd": (0.2, 3.0)})
process = hidden_ar.one_step_process(x, problem, delta=delta)
adaptive = hidden_ar.adaptive_filter(x, problem, process)

elapsed = np.maximum(process.steps - process.steps[0], 1)
reach = 2 / np.sqrt(elapsed * model.fisher_information(["state_sd"])[0, 0])
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
left.fill_between(process.steps, model.state_sd - reach, model.state_sd + reach, color="0.9")
left.plot(process.steps, process.estimates[:, 0])
left.set(
    ylim=model.state_sd + 8 * reach[-1] * np.array([-1, 1]), xlabel="t", ylabel="estimate of b"
)
right.semilogy(
    process.steps[::20], ((adaptive - model.filter(x).mean[process.steps]) ** 2)[::20], ","
)
right.semilogy(
    process.steps, model.adaptive_risk(["state_sd"]) / elapsed, label="bound on the mean"
)
right.set(xlabel="t", ylabel="(adaptive − true filter)²", ylim=(1e-9, 1))
right.legend()
plt.show()

# %% [markdown]
# The band is two standard deviations at the bound, which no estimator can narrow. The mean price
# of not knowing $b$ falls as $1/t$.
#
# ## A real series
#
# On a hundred points, use the exact maximum likelihood fit.

# %%
fit = HiddenAR.fit(nile())
print(f"log-likelihood {fit.loglikelihood:.4f} at persistence {fit.model.persistence:.4f}")
pd.DataFrame({"estimate": vars(fit.model), "standard error": fit.standard_errors}).round(4)

# %% [markdown]
# ## The full-size results
#
# A limit holds when the last interval of its ladder lies in the grey band. Note how far the
# one-step process for $a$ still is from it: the paper's moment estimate of $a$ is too noisy for a
# single step to repair.

# %%
results = Results("hidden_ar", "../results")
Image(results.figure("variance_ladders"))

# %%
Image(results.figure("efficiency_map"))

# %%
results.verdicts()
