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
# Deck and Theting (2004), *Acta Applicandae Mathematicae* 84, 279-314, estimate $\theta$ in
#
# $$dX = b(X, \theta)\,dt + \sigma(X, \theta)\,dW, \qquad dY = h(X)\,dt + \alpha\,dV$$
#
# from $Y$ alone. They give $\theta$ a prior, and compute its posterior on a grid by averaging over
# time-reversed paths. That is their Algorithm 6.3. When does it give the exact posterior?

# %%
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image

from hiddenstate import zakai
from hiddenstate.replication.outputs import Results


def by_the_algorithm(example, y, times, grid, steps, style):
    """Draws the posterior from windows of this many steps."""
    window = steps * times[1]
    run = zakai.ZakaiFilter(
        example.model, grid, paths=30, window=window, reversal=example.reversal, rng=1
    )
    run.extend(times, y)
    density = run.posterior().theta_probabilities / (grid.thetas[1] - grid.thetas[0])
    plt.plot(grid.thetas, density, style, label=f"Algorithm 6.3, {grid.state_cells} cells of $X$")


def exactly(found, label, style="k-"):
    width = found.thetas[1] - found.thetas[0]
    plt.plot(found.thetas, found.probabilities / width, style, label=label)


def show(truth):
    plt.axvline(truth, color="0.6", ls=":", label="true value")
    plt.gca().set(xlabel="parameter θ", ylabel="posterior density")
    plt.gcf().set_size_inches(7, 3)
    plt.legend()
    plt.show()


# %% [markdown]
# ## How fine must the grid be?
#
# The paper's Example 1 is a Brownian motion with drift $\theta$. We run the algorithm on two grids.

# %%
drift = zakai.examples.Drift()
times = np.linspace(0, 10, 401)
y, x = drift.simulate(times, 2.0, rng=1)

exactly(drift.posterior(y, times, theta=(-1, 4)), "exact")
for cells, style in ((120, "o"), (36, "x")):
    grid = zakai.Grid(state=(-4, 26), theta=(-1, 4), state_cells=cells, theta_cells=30)
    by_the_algorithm(drift, y, times, grid, 2, style)
show(2.0)

# %% [markdown]
# Notice that the coarse grid puts the posterior too high. A reversed path that moves less
# than half a cell is rounded back to its start, so a larger drift is needed to keep up with the
# data. Make a cell narrower than the distance that $X$ diffuses in one window.
#
# ## Why were the paper's estimates too low?
#
# In its Example 3, $X = \sin(\arcsin X_0 + \theta W)$, and the authors left the bias unexplained.

# %%
sine = zakai.examples.Sine(gain=3.0)
times = np.linspace(0, 100, 2049)
y, x = sine.simulate(times, 0.25, rng=1)

grid = zakai.Grid(state=(-1, 1), theta=(0, 0.6), state_cells=50, theta_cells=24)
exactly(sine.posterior(y, times, theta=grid.theta), "exact")
dying = sine.posterior(y, times, theta=grid.theta, absorbing=True)
exactly(dying, "if the process died at ±1", "k--")
by_the_algorithm(sine, y, times, grid, 4, "o")
show(0.25)

# %% [markdown]
# Notice which curve the dots follow. Reversed paths never reach $\pm 1$, so the algorithm describes
# a process that *dies* there, and a process that must have survived looks slower than it is.
#
# ## Do the printed tables come back?

# %%
results = Results("zakai", "../results")
Image(results.figure("tables"))

# %% [markdown]
# Table II does. Table I comes back only if one sum in the algorithm runs a step late (the crosses),
# which the text does not say. In Table III the first four rows agree and the last three do not:
# they depend on what is done with the cell at $\pm 1$.

# %%
results.verdicts()[["source", "verdict"]]
