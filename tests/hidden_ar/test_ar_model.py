from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

from hiddenstate import HiddenAR, Problem, hidden_ar
from hiddenstate.hidden_ar.moments import moment_statistics, solve_moments
from hiddenstate.replication.papers.hidden_ar import oracles, printed

TRUTH = {"persistence": -0.5, "state_sd": 0.8, "noise_var": 0.6, "gain": 1.5}
INTERVALS = {
    "persistence": (-0.95, 0.95),
    "state_sd": (0.1, 3),
    "noise_var": (0.05, 4),
    "gain": (0.2, 4),
}
MODEL, SYMBOLS = HiddenAR(**TRUTH), printed.Symbols.of(TRUTH)
SUBSETS = [
    names
    for size in (1, 2, 3)
    for names in combinations(TRUTH, size)
    if not {"gain", "state_sd"} <= set(names)
]


def problem(*names):
    known = {name: value for name, value in TRUTH.items() if name not in names}
    return Problem(known, {name: INTERVALS[name] for name in names})


@pytest.mark.parametrize("names", SUBSETS)
def test_information_and_risk_equal_spectral_integrals(names):
    symbols = [oracles.SYMBOL[name] for name in names]
    assert_allclose(MODEL.fisher_information(names), oracles.whittle(SYMBOLS, symbols), 1e-10)
    assert MODEL.adaptive_risk(names) == pytest.approx(oracles.filter_risk(SYMBOLS, symbols), 1e-8)


@pytest.mark.parametrize("names", SUBSETS)
def test_moment_estimators_invert_the_limits(names):
    limits = oracles.statistic_moments(SYMBOLS)[0]
    assert_allclose(solve_moments(limits, problem(*names)), [TRUTH[name] for name in names], 1e-10)


def test_statistics_skip_gaps():
    x = np.array([1.0, 3, 2, 6, np.nan, 5, 4])
    assert_allclose(moment_statistics(x), [(4 + 1 + 16 + 1) / 4, (-2 - 4) / 2, 8])


@pytest.mark.parametrize("names", SUBSETS)
def test_one_step_process_in_both_forms_follows_the_mle(names):
    x = MODEL.simulate(100_000, 3).observations
    batch = hidden_ar.one_step_process(x, problem(*names), delta=0.9)
    recurrent = hidden_ar.one_step_process(x, problem(*names), delta=0.9, recurrent=True)
    assert_allclose(recurrent.estimates, batch.estimates, rtol=1e-8, atol=1e-10)
    later = x[batch.steps[0] :]
    errors = np.sqrt(np.diag(np.linalg.inv(MODEL.fisher_information(names))) / len(later))
    assert (
        abs(batch.estimates[-1] - hidden_ar.maximum_likelihood(later, problem(*names))) < errors
    ).all()


def test_process_and_filter_never_look_ahead():
    x = MODEL.simulate(2000, 4).observations
    changed = np.r_[x[:1500], x[1500:] + 5]
    filters = []
    for series in (x, changed):
        process = hidden_ar.one_step_process(series, problem("persistence"))
        filters.append(hidden_ar.adaptive_filter(series, problem("persistence"), process))
    assert ((filters[0] == filters[1]) == (process.steps <= 1500)).all()


def test_mle_and_bayes_equal_dense_computations():
    x = MODEL.simulate(80, 5).observations

    def dense(b):
        return oracles.dense_loglikelihood(x, SYMBOLS._replace(b=b))

    best = minimize_scalar(lambda b: -dense(b), bounds=(0.1, 3), options={"xatol": 1e-9}).x
    assert hidden_ar.maximum_likelihood(x, problem("state_sd"))[0] == pytest.approx(best, 1e-5)
    grid = np.linspace(0.1, 3, 300)
    weights = np.exp([dense(b) - dense(best) for b in grid]) / grid
    posterior = hidden_ar.bayes_estimate(
        x, problem("state_sd"), prior=lambda state_sd: 1 / state_sd
    )
    assert posterior.estimate[0] == pytest.approx(weights @ grid / weights.sum(), 1e-4)
    states = [HiddenAR(**{**TRUTH, "state_sd": b}).filter(x).mean[-1] for b in grid]
    assert posterior.state == pytest.approx(weights @ states / weights.sum(), 1e-4)


@pytest.mark.parametrize("noise_var", [1e-8, 1.0, 1e8])
def test_steady_variance_solves_the_riccati_equation(noise_var):
    expected = oracles.iterated_variance(SYMBOLS._replace(s=noise_var))
    assert HiddenAR(**{**TRUTH, "noise_var": noise_var}).steady_variance() == pytest.approx(
        expected, 1e-10
    )


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: HiddenAR(1.0, 1, 1), "strictly between"),
        (lambda: HiddenAR(0.5, -1, 1), "state_sd cannot be negative"),
        (lambda: HiddenAR(0.5, 1, np.nan), "noise_var must be a finite number"),
        (lambda: HiddenAR(0.5, 1, 1, gain=0), "gain cannot be 0"),
        (lambda: MODEL.fisher_information(["gain", "state_sd"]), "only on their product"),
        (lambda: MODEL.fisher_information(["rate"]), "no parameter 'rate'"),
        (lambda: HiddenAR(0, 1, 1).fisher_information(["state_sd", "noise_var"]), "white noise"),
        (lambda: hidden_ar.moment_estimate([1, 2, 3, 4], problem("gain", "state_sd")), "product"),
        (lambda: hidden_ar.one_step_process(np.arange(99), problem("gain"), delta=1), "delta"),
        (lambda: MODEL.loglikelihood([1, np.inf]), "position 1 is infinite"),
    ],
)
def test_errors_say_why(call, reason):
    with pytest.raises(ValueError, match=reason):
        call()
