"""Examples 2 and 3 for the `particles` package, with their exact transitions."""

import numpy as np
import particles
from particles import distributions, state_space_models
from scipy import stats


class Example(state_space_models.StateSpaceModel):
    """The hidden state is a Brownian motion z, and X = link(z). Time 0 is the first increment."""

    def PX0(self):
        return Start(self)

    def PX(self, t, xp):
        return distributions.Normal(xp + self.drift * self.step, self.theta * self.step**0.5)

    def PY(self, t, xp, x):
        return distributions.Normal(self.gain * self.link(x) * self.step, self.step**0.5)


class Start(distributions.ProbDist):
    def __init__(self, model):
        self.model = model

    def rvs(self, size=None):
        return self.model.PX(0, self.model.initial(size)).rvs(size)


class Sine(Example):
    drift, link = 0.0, staticmethod(np.sin)

    def initial(self, size):
        return np.arcsin(stats.uniform(-1, 2).rvs(size))


class Geometric(Example):
    link = staticmethod(np.exp)

    def initial(self, size):
        return np.log(stats.truncnorm(-2, np.inf, 1, 0.5).rvs(size))


class Bootstrap(state_space_models.Bootstrap):
    """The same filter without scipy's overhead in each step, which would be unfair to the peer."""

    def logG(self, t, xp, x):
        model = self.ssm
        residual = self.data[t] - model.gain * model.link(x) * model.step
        return -(residual**2 / model.step + np.log(2 * np.pi * model.step)) / 2


def run(model, increments, count):
    """The log-likelihood, and the mean of the last X."""
    smc = particles.SMC(fk=Bootstrap(ssm=model, data=increments), N=count, collect="off")
    smc.run()
    return smc.logLt, np.average(model.link(smc.X), weights=smc.W)
