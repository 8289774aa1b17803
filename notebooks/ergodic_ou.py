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
# # A hidden Ornstein-Uhlenbeck process
#
# After Kutoyants (2019), *Electronic Journal of Statistics* 13, 4508-4526. We see $X$ but not $Y$:
#
# $$dX = a\,Y\,dt + \sigma\,dW, \qquad dY = -f\,Y\,dt + b\,dV.$$
#
# The mean squared increment of $X$ over the first $T^\delta$ units of time gives a rough $f$. One
# scoring step makes it efficient, and the Kalman-Bucy filter can run on it as it improves. The
# paper proposes that recurrent system and asks how it behaves. Here it is.

# %%
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image

from hiddenstate import HiddenOU, Problem, ergodic_ou
from hiddenstate.replication.outputs import Results

# %% [markdown]
# ## A small run
#
# Change the model or the horizon. Try `delta=0.4`: one step can no longer repair the start.

# %%
model = HiddenOU(rate=0.6, state_sd=0.8, noise_var=0.25, gain=1.3)
horizon, step, delta = 5000, 0.25, 0.75

times = np.arange(0, horizon + step, step)
x, y = model.simulate(times, rng=1, integrated=True)
known = {name: value for name, value in vars(model).items() if name != "rate"}
problem = Problem(known, unknown={"rate": (0.1, 3.0)})
process = ergodic_ou.one_step_process(
    np.diff(x), step, problem, delta=delta, recurrent=True, whole_time=True
)
adaptive = ergodic_ou.adaptive_filter(np.diff(x), step, problem, process)

t, last = times[process.steps], slice(-120, None)
reach = 2 / np.sqrt(t * model.fisher_information(["rate"])[0, 0])
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
left.fill_between(t, model.rate - reach, model.rate + reach, color="0.9")
left.plot(t, process.estimates[:, 0])
left.set(xlabel="t", ylabel="estimate of f")
right.plot(t[last], y[last], color="0.7", label="hidden state")
right.plot(t[last], adaptive[last], label="adaptive filter")
right.set(xlabel="t")
right.legend()
plt.show()

# %% [markdown]
# The paper's information is for a continuous record. A sampled one holds a little less:

# %%
{h: round(model.fisher_information(["state_sd"], h).item(), 4) for h in (1, 0.25, 0.05, None)}

# %% [markdown]
# ## The full-size results
#
# The lower left panel shows what shorter learning intervals cost. The lower right one answers the
# paper's question: the adaptive filter's extra mean squared error is $\sigma^2/(a^2 t)$.

# %%
results = Results("ergodic_ou", "../results")
Image(results.figure("variance_ladders"))

# %%
results.verdicts()
