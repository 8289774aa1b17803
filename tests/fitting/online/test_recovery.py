"""Wherever it starts, the estimate ends near the exact MLE of the whole series."""

import numpy as np
import pytest

from hiddenstate import HiddenAR, HiddenOU, OnlineEstimator
from hiddenstate.fitting.online import tracker

LENGTH = 6000
# Half the squared distance from the MLE, in its standard errors. The truth itself averages 2.
NEAR = 0.6


def simulated(persistence, noise_var, seed=1, length=LENGTH):
    return HiddenAR(persistence, 1, noise_var).simulate(length, seed).observations


def shortfall(x, fixed=None):
    found = OnlineEstimator(fixed=fixed).update(x)
    return HiddenAR.fit(x, fixed=fixed).loglikelihood - found.model.loglikelihood(x)


def with_gaps(x, share):
    return np.where(np.random.default_rng(0).random(len(x)) < share, np.nan, x)


BAD_STARTS = {
    "constant": np.r_[np.zeros(450), simulated(0.8, 1)],
    "constant elsewhere": np.r_[np.full(450, 20.0), simulated(0.8, 1)],
    "nearly constant": np.r_[1e-9 * simulated(0, 1, 2, 450), simulated(0.8, 1)],
    "level shift": np.r_[10 + simulated(0.8, 1, 2, 200), simulated(0.8, 1)],
    "alternating": np.r_[simulated(-0.95, 0.1, 2, 450), simulated(0.95, 1)],
    "loud": np.r_[30 * simulated(0, 1, 2, 450), simulated(0.8, 1)],
    "long gap": np.r_[simulated(0.8, 1, 2, 450), np.full(50_000, np.nan), simulated(0.8, 1)],
}


@pytest.mark.parametrize("name", BAD_STARTS)
def test_it_recovers_from_a_bad_start(name):
    x = BAD_STARTS[name]
    # The last stretch differs from the whole, and one linear step covers that only roughly.
    assert shortfall(x) < 5 * NEAR


def test_scoring_alone_would_not_recover(monkeypatch):
    monkeypatch.setattr(tracker, "_LEAD", np.inf)
    assert shortfall(BAD_STARTS["nearly constant"]) > 100


@pytest.mark.parametrize("gaps", [0, 0.3])
@pytest.mark.parametrize(
    "model", [(0.3, 1), (0.7, 10), (-0.7, 10), (0.999, 1), (0.99, 300), (-0.99, 1), (0.7, 0)]
)
def test_it_stays_near_the_mle_over_the_map(model, gaps):
    shortfalls = [shortfall(with_gaps(simulated(*model, seed), gaps)) for seed in range(3)]
    assert np.mean(shortfalls) < NEAR


@pytest.mark.parametrize(
    "fixed",
    [
        {"mean": 0.5},
        {"noise_var": 1},
        {"noise_var": 0},
        {"state_sd": 2},
        {"state_sd": 1, "gain": 1},
        {"state_sd": 1, "gain": 1, "noise_var": 1},
        {"persistence": 0.8},
        {"persistence": 0.8, "state_sd": 0},
        {"persistence": 0.8, "state_sd": 1, "gain": 1, "noise_var": 1},
    ],
    ids=str,
)
def test_it_recovers_with_fixed_parameters(fixed):
    assert shortfall(BAD_STARTS["constant"], fixed) < NEAR


@pytest.mark.parametrize("integrated", [False, True])
@pytest.mark.parametrize("sampling", ["even", "random", "bursts"])
def test_an_ou_process_recovers(sampling, integrated):
    rng = np.random.default_rng(1)
    bursts = rng.exponential(1, LENGTH) * np.where(rng.random(LENGTH) < 0.1, 10, 0.02)
    steps = {"even": np.ones(LENGTH), "random": rng.exponential(1, LENGTH), "bursts": bursts}
    times = np.cumsum(steps[sampling])
    x = HiddenOU(0.3, 1, 2).simulate(times, 2, integrated=integrated).observations
    x[:450] = x[450]
    found = OnlineEstimator(HiddenOU, integrated=integrated).update(x, times)
    mle = HiddenOU.fit(x, times=times, integrated=integrated)
    for name, error in mle.standard_errors.items():
        assert getattr(found.model, name) == pytest.approx(getattr(mle.model, name), abs=error)


def test_it_recovers_from_a_long_bad_start_though_the_bank_is_thinned():
    x = np.r_[simulated(-0.9, 1, 2, 40_000), simulated(0.95, 1, 1, 400_000)]
    found, mle = OnlineEstimator().update(x), HiddenAR.fit(x)
    assert found.model.persistence == pytest.approx(mle.model.persistence, abs=0.01)


def warned(x, words):
    estimator = OnlineEstimator()
    estimates = [estimator.update(value) for value in x]
    return np.array(
        [bool(now and any(words in each for each in now.warnings)) for now in estimates]
    )


def test_it_warns_while_it_cannot_tell():
    assert warned(simulated(0, 1, length=2000), "white noise")[50:].mean() > 0.9
    faint = warned(simulated(0.7, 15), "white noise")
    assert faint[50:400].mean() > 0.5
    assert not faint[-1000:].any()
    assert warned(BAD_STARTS["constant"], "contradict")[450:900].all()
    assert not warned(simulated(0.8, 1), "")[400:].any()
