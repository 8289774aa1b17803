import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp
from scipy.optimize import minimize_scalar

from hiddenstate import small_noise
from hiddenstate.small_noise import SmallNoise
from hiddenstate.small_noise.model import step_law
from hiddenstate.small_noise.preliminary import drift_by_distance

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
    law = step_law(model, np.array([1, 1.05])).system(0.5).coefficients[0, 0]
    assert_allclose(law[:5], end[[0, 1, 2, 3, 5]], rtol=1e-6)


def test_the_step_law_has_the_derivative_of_its_differences():
    law, theta = step_law(varying(0.3), TIMES[::30]), np.array([[-0.4], [0.0], [1.2]])
    below, above = (law.system(theta + shift).coefficients[..., 0, :] for shift in (-1e-5, 1e-5))
    slopes = law.system(theta, 2.0, names=["start", "theta"]).coefficients
    assert_allclose(slopes[..., 2, :], (above - below) / 2e-5, rtol=1e-5)
    assert not slopes[..., 1, :].any()


def test_the_distance_estimator_minimises_the_integral_on_a_coarse_grid():
    times, wrong_start = np.linspace(0, 1, 21), 1.01

    def gap(t, theta):
        return (np.expm1(0.5 * t) / 0.5 - wrong_start * np.expm1(theta * t) / theta) ** 2

    best = minimize_scalar(lambda theta: quad(gap, 0, 1, theta)[0], (0.4, 0.5)).x
    x = np.expm1(0.5 * times) / 0.5
    found = drift_by_distance(constant(1e-3), x, times, np.array(wrong_start), (0.1, 2))
    assert found - 0.5 == pytest.approx(best - 0.5, rel=0.005)


def test_the_whole_record_gives_the_bound_from_time_zero(rng):
    model, times = varying(1e-7), np.union1d(TIMES[::5], [2e-5])
    x = np.array([model.simulate(times, rng, start=1, theta=0.5).observations for _ in range(400)])
    paper, whole = (
        small_noise.estimate_start_and_drift(model, x, times, **JOINT, whole_record=choice)
        for choice in (False, True)
    )
    law = small_noise.limit_law(model, [3], start=1, theta=0.5, learning=0, restart=1.5)
    least = 1e-7 * np.sqrt(np.diag(law.covariance[0]))
    assert_allclose(whole.standard_errors[0, -1], least, rtol=0.01)
    assert_allclose(
        np.sqrt(((whole.estimates[:, -1] - [1, 0.5]) ** 2).mean(axis=0)), least, rtol=0.15
    )
    assert paper.estimates[:, -1, 0].std() > 2 * least[0]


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
    recurrent = small_noise.estimate_start_and_drift(
        varying(1e-6), x, times, **JOINT, recurrent=True
    )
    assert_allclose(recurrent.estimates, fast.estimates, rtol=1e-12)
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
    given = {"start_sd": 1, "theta": (0.1, 2)}
    whole = small_noise.estimate_drift(
        model, x, times, **given, learning=1, restart=1.5, whole_record=True
    )
    error = whole.standard_errors[-1, 0]
    assert error < fit.standard_errors[-1, 0]
    assert (
        abs(whole.estimates[-1, 0] - small_noise.maximum_likelihood(model, x, times, **given))
        < 0.05 * error
    )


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
