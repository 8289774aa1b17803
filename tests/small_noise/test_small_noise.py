import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from hiddenstate import small_noise
from hiddenstate.small_noise import SmallNoise
from hiddenstate.small_noise.model import step_law

TIMES = np.linspace(0, 3, 301)
JOINT = {"start": (0.1, 3), "theta": (-1, 2), "learning": 1, "restart": 1.5}


def varying(epsilon, lib=np):
    """With `math`, the functions take only single numbers."""
    return SmallNoise(
        epsilon,
        drift=lambda theta, t: lib.sin(theta) * (1 + t / 4),
        gain=lambda t: 1 + lib.cos(2 * t) / 3,
        noise_sd=lambda t: 0.7 + t / 5,
        state_sd=lambda t: lib.exp(-t / 3),
    )


def constant(epsilon):
    return SmallNoise(epsilon, lambda theta, t: theta)


def test_the_step_law_solves_the_moment_equations():
    model = varying(0.3)

    def flow(t, values):
        drift = np.array([[model.drift(0.5, t), 0], [model.gain(t), 0]])
        change = drift @ values[2:].reshape(2, 2)
        noise = 0.09 * np.diag([model.state_sd(t), model.noise_sd(t)]) ** 2
        return np.r_[drift @ values[:2], (change + change.T + noise).ravel()]

    end = solve_ivp(flow, (1, 1.05), [1, 0, 0, 0, 0, 0], rtol=1e-12, atol=1e-16).y[:, -1]
    law = step_law(model, np.array([1, 1.05]))(0, np.array([0.5]))
    assert_allclose(np.ravel(law[:5]), end[[0, 1, 2, 3, 5]], rtol=1e-6)


def test_the_start_is_estimated_at_its_bound():
    model = varying(0.1)
    x = model.simulate(TIMES, 1, start=2, theta=0.5).observations
    fit = small_noise.estimate_start(model, x, TIMES, theta=0.5)
    bound = small_noise.start_bound(model, [1, 3], theta=0.5)
    assert_allclose(fit.standard_errors[[99, -1]] ** 2, 0.01 * bound.start, rtol=1e-3)
    assert abs(fit.estimates[-1] - 2) < 4 * fit.standard_errors[-1]
    assert fit.filter[-1] == pytest.approx(
        model.filter(x, TIMES, start=fit.estimates[-1], theta=0.5).mean[-1]
    )
    recurrent = small_noise.estimate_start(model, x, TIMES, theta=0.5, recurrent=True)
    assert_allclose(recurrent.estimates, fit.estimates, rtol=1e-10)


def test_start_and_drift_with_functions_of_single_numbers():
    times = np.union1d(TIMES[::5], [1e-4])
    x = varying(1e-6).simulate(times, 2, start=1, theta=0.5).observations
    fast, slow = (
        small_noise.estimate_start_and_drift(varying(1e-6, lib), x, times, **JOINT)
        for lib in (np, math)
    )
    assert_allclose(slow.estimates, fast.estimates, rtol=1e-10)
    assert (abs(fast.estimates[-1] - [1, 0.5]) < 4 * fast.standard_errors[-1]).all()
    law = small_noise.limit_law(varying(1, math), [3], start=1, theta=0.5, learning=1, restart=1.5)
    assert_allclose(fast.standard_errors[-1], 1e-6 * np.sqrt(np.diag(law.covariance[0])), rtol=0.01)
    true = varying(1e-6).filter(x, times, start=1, theta=0.5).mean[-1]
    assert abs(fast.filter[-1] - true) < 4e-6 * np.sqrt(law.filter[0])


@pytest.mark.parametrize("epsilon", [1e-1, 1e-4, 1e-7, 1e-9])
def test_the_riccati_equation_stays_accurate_from_a_huge_start(epsilon):
    variance = constant(epsilon).filter(0 * TIMES, TIMES, theta=0.5, start_sd=1).variance
    inverse = solve_ivp(
        lambda t, v: 1 - v - v**2, (0, 3), [epsilon**2], t_eval=TIMES, rtol=1e-11, atol=1e-14
    )
    assert_allclose(variance[1:] / epsilon**2, 1 / inverse.y[0, 1:], rtol=1e-4)


def test_with_a_random_start_one_step_meets_the_mle():
    model, times = constant(1e-8), np.union1d(TIMES, [0.500005, 0.750005])
    x = model.simulate(times, 3, theta=0.5, start_sd=1).observations
    fit = small_noise.estimate_drift(
        model, x, times, start_sd=1, theta=(0.1, 2), learning=1, restart=1.5
    )
    mle = small_noise.maximum_likelihood(model, x, times, start_sd=1, theta=(0.1, 2), after=1)
    assert abs(mle - 0.5) < 4 * fit.standard_errors[-1, 0]
    assert abs(fit.estimates[-1, 0] - mle) < 0.5 * fit.standard_errors[-1, 0]


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: constant(0), "epsilon must be positive"),
        (lambda: SmallNoise(1, 0, gain=np.cos).simulate(TIMES), "gain must stay away from 0"),
        (lambda: constant(1).simulate(TIMES + 1), "start at 0"),
        (
            lambda: small_noise.estimate_start_and_drift(
                constant(1), TIMES, TIMES, **JOINT | {"restart": 1}
            ),
            "learning < restart",
        ),
        (
            lambda: small_noise.estimate_drift(
                varying(1), TIMES, TIMES, start_sd=1, theta=(0, 1), learning=1, restart=2
            ),
            "constant gain",
        ),
    ],
)
def test_errors_say_why(call, reason):
    with pytest.raises(ValueError, match=reason):
        call()
