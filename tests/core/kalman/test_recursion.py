import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import condition, joint_law, slope
from statsmodels.tsa.statespace.sarimax import SARIMAX

from hiddenstate import HiddenAR
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.simulation import simulate_system
from hiddenstate.core.kalman.steady import steady_moments
from hiddenstate.core.kalman.system import Law, differentiate
from hiddenstate.core.streams import stream

STEPS = 25
persistences = st.one_of(st.sampled_from([-0.999, -0.6, 0.0, 0.999]), st.floats(-0.99, 0.99))
signal_to_noise = st.one_of(st.sampled_from([-8, 8]), st.floats(-8, 8)).map(lambda p: 10.0**p)
gaps = st.sets(st.integers(0, STEPS - 1), max_size=10).map(sorted)


def varying_law(p, q, wave=np.sin(np.arange(STEPS))):  # noqa: B008
    return Law(
        transition=p * (1 + wave / 3),
        loading=1 + q * wave / 2,
        state_var=q**2 + wave**2,
        covariance=0.3 * p * q,
        noise_var=1 + p**2 + wave / 2,
        offset=p - q * wave,
        start_mean=p * q,
        start_var=1 + q**2,
    )


def constant_law(p, q):
    return varying_law(p, q, 0.4)


@given(persistences, signal_to_noise, gaps)
def test_hidden_ar_equals_a_dense_gaussian(a, ratio, missing):
    model = HiddenAR(a, np.sqrt(ratio), 1.0, gain=-1.3, mean=2.0)
    x = model.simulate(STEPS, 0).observations
    x[missing] = np.nan
    law = (a, -1.3, ratio, 0, 1, 2, 0, ratio / (1 - a**2))
    loglikelihood, means, variances = condition(law, x)
    filtered = model.filter(x)
    assert model.loglikelihood(x) == pytest.approx(loglikelihood, rel=1e-9)
    assert filtered.mean[-1] == pytest.approx(means[-1], rel=1e-9, abs=1e-9 * np.sqrt(ratio))
    assert filtered.variance[-1] == pytest.approx(variances[-1], rel=1e-9)


@given(persistences, signal_to_noise, gaps)
def test_hidden_ar_equals_statsmodels(a, ratio, missing):
    model = HiddenAR(a, np.sqrt(ratio), 1.0)
    x = model.simulate(1500, 0).observations
    x[missing] = np.nan
    peer = SARIMAX(x, order=(1, 0, 0), measurement_error=True, tolerance=0)
    assert model.loglikelihood(x) == pytest.approx(peer.loglike([a, 1.0, ratio]), rel=1e-9)


# The transition reaches 1.13. A more explosive state costs the dense oracle its ninth digit.
@pytest.mark.parametrize("law_of", [varying_law, constant_law])
@given(p=st.floats(-1, 1), q=st.floats(0.2, 1.5), missing=gaps)
def test_correlated_noise_and_derivatives(law_of, p, q, missing):
    x = np.random.default_rng(2).normal(size=STEPS)
    x[missing] = np.nan
    run = run_filter(x, differentiate(law_of, {"p": p, "q": q}, ["p", "q"]))

    def dense(p, q):
        loglikelihood, means, variances = condition(law_of(p, q), x)
        return [loglikelihood, means[-1], variances[-1]]

    assert_allclose(np.ravel([run.loglikelihood, run.mean, run.variance]), dense(p, q), 1e-9, 1e-9)
    gradient = np.transpose([slope(lambda v: dense(v, q), p), slope(lambda v: dense(p, v), q)])
    ours = [run.score[0], run.mean_gradient[0], run.variance_gradient[0]]
    assert_allclose(ours, gradient, rtol=1e-5, atol=1e-5)


def test_a_settled_gain_changes_nothing(rng):
    x = rng.normal(size=3000)
    x[[700, 701, 2500]] = np.nan
    system = differentiate(constant_law, {"p": 0.8, "q": 0.5}, ["p", "q"])
    stepwise = system._replace(coefficients=np.repeat(system.coefficients, len(x), axis=0))
    at = [0, 10, 701, 3000]
    for fast, plain in zip(run_filter(x, system, at), run_filter(x, stepwise, at), strict=True):
        assert_allclose(fast, plain, rtol=1e-10, atol=1e-12)


def test_steady_moments_are_long_run_averages(rng):
    system = differentiate(constant_law, {"p": 0.6, "q": 0.5}, ["p", "q"])
    x = simulate_system(system, 400_000, rng).observations
    run = run_filter(x, system, np.arange(0, len(x) + 1, 4))
    moments = steady_moments(system)
    assert_allclose(run.information[-1] / len(x), moments.information, rtol=0.03)
    assert_allclose(
        run.mean_gradient.T @ run.mean_gradient / len(run.mean), moments.sensitivity, 0.05
    )


def test_simulation_has_the_joint_law(rng):
    system = differentiate(varying_law, {"p": 0.6, "q": 0.9})
    draws = np.array([np.concatenate(simulate_system(system, STEPS, rng)) for _ in range(8000)])
    mean, covariance = joint_law(varying_law(0.6, 0.9), STEPS)
    white = np.linalg.solve(np.linalg.cholesky(covariance), (draws - mean).T)
    assert_allclose(white @ white.T / len(draws), np.eye(len(mean)), atol=0.06)


def test_streams_depend_on_the_whole_key():
    keys = [(1, "a", 0), (2, "a", 0), (1, "b", 0), (1, "a", 1), (1, "a", 0)]
    draws = [stream(*key).random() for key in keys]
    assert len(set(draws)) == 4
    assert draws[0] == draws[-1]


def test_stops_past_the_end_are_refused():
    with pytest.raises(ValueError, match="must increase"):
        run_filter(np.zeros(5), differentiate(constant_law, {"p": 0.5, "q": 1}), [6])


def four_parameters(p, q, r, s):
    return constant_law(p, q)._replace(offset=r, noise_var=1 + s**2)


@pytest.mark.parametrize("names", ["s", "rq", "qsp", "pqrs"])
def test_each_lane_holds_the_derivative_of_its_own_parameter(names, rng):
    x, point = rng.normal(size=60), {"p": 0.5, "q": 0.7, "r": -0.3, "s": 1.1}
    x[45] = np.nan
    run = run_filter(x, differentiate(four_parameters, point, list(names)))

    def dense(name, value):
        return condition(four_parameters(**point | {name: value}), x)[0]

    expected = [slope(lambda value, name=name: dense(name, value), point[name]) for name in names]
    assert_allclose(run.score[0], expected, rtol=1e-5)


def test_more_parameters_than_lanes_are_refused():
    system = differentiate(constant_law, {"p": 0.5, "q": 1}, list("pqpqp"))
    with pytest.raises(ValueError, match="at most 4 parameters"):
        run_filter(np.zeros(5), system)
