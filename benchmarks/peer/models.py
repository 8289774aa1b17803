"""For the `particles` package: Examples 2 and 3 with their exact transitions, and a pendulum."""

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


class Pendulum(particles.FeynmanKac):
    """A bootstrap filter in plain NumPy, with one step of Heun's method for each increment."""

    def __init__(self, theta, increments, step, noise):
        super().__init__(len(increments))
        self.theta, self.increments, self.step, self.noise = theta, increments, step, noise
        self.rng, self.shake = np.random.default_rng(1), np.array([[0.3], [1.0]]) * step**0.5

    def M0(self, N):
        return self.M(0, self.rng.normal(0, 0.5**0.5, (N, 2)))

    def M(self, t, xp):
        x = xp.T
        shaken, drift = x + self.shake * self.rng.standard_normal(x.shape), self.drift(x)
        return (shaken + (drift + self.drift(shaken + drift * self.step)) * (self.step / 2)).T

    def drift(self, x):
        return np.array([x[1], -self.theta[0] * np.sin(x[0]) - self.theta[1] * x[1]])

    def logG(self, t, xp, x):
        return (self.increments[t] - 2 * self.step * x[:, 0]) ** 2 / (
            -2 * self.noise**2 * self.step
        )


def run(model, increments, count):
    """The log-likelihood, and the mean of the last X."""
    smc = particles.SMC(fk=Bootstrap(ssm=model, data=increments), N=count, collect="off")
    smc.run()
    return smc.logLt, np.average(model.link(smc.X), weights=smc.W)
