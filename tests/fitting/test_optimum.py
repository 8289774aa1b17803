import numpy as np
import pytest
from dense_series import STEPS, covariance, draw_rate, draw_times, ou_maximum
from hypothesis import given, settings
from hypothesis import strategies as st
from numba import njit
from scipy.optimize import minimize
from scipy.stats import multivariate_normal

from hiddenstate import HiddenAR, HiddenOU
from hiddenstate.datasets import nile


@njit
def profile_deviance(point, x, steps):
    """−log L at the best mean and scale, by a textbook filter that is not the library's."""
    a, share = np.tanh(point[0]), np.sin(point[1]) ** 2
    variance, mean, level, log_determinant, xx, xc, cc, count = (
        share,
        0.0,
        0.0,
        0.0,
        0.0,
        0.0,
        0.0,
        0,
    )
    for k in range(len(x)):
        decay = a if steps[k] == 1 else abs(a) ** steps[k]
        mean, level, variance = (
            decay * mean,
            decay * level,
            decay**2 * variance + share * (1 - decay**2),
        )
        if not np.isnan(x[k]):
            spread, v, c = variance + 1 - share + 1e-300, x[k] - mean, 1 - level
            xx, xc, cc = xx + v * v / spread, xc + v * c / spread, cc + c * c / spread
            log_determinant, count, gain = (
                log_determinant + np.log(spread),
                count + 1,
                variance / spread,
            )
            mean, level, variance = mean + gain * v, level + gain * c, variance * (1 - gain)
    return (log_determinant + count * (np.log(2 * np.pi * (xx - xc**2 / cc) / count) + 1)) / 2


def multi_start(x, steps):
    starts = [(z, angle) for z in (-2.5, -1, -0.3, 0.3, 1, 2.5) for angle in (0.25, 1.1)]
    bounds = [(-9, 9), (0, np.pi / 2)]
    return -min(
        minimize(profile_deviance, start, (x, steps), bounds=bounds).fun for start in starts
    )


@pytest.mark.parametrize(
    ("gaps", "loglikelihood", "persistence"),
    [([], -637.0388, 0.86104), ([*range(20, 40), *range(60, 80)], -385.5815, 0.95737)],
)
def test_the_nile_fits_equal_those_of_r(gaps, loglikelihood, persistence):
    x = nile()
    x.iloc[gaps] = np.nan
    for series in (x, x.dropna()):
        fit = HiddenAR.fit(series)
        assert fit.loglikelihood == pytest.approx(loglikelihood, abs=1e-3)
        assert fit.model.persistence == pytest.approx(persistence, abs=1e-4)
        assert fit.model.loglikelihood(x) == pytest.approx(fit.loglikelihood, 1e-10)


@pytest.mark.parametrize("part", range(4))
def test_never_below_a_multi_start_search_on_a_thousand_series(part):
    rng, shortfalls = np.random.default_rng(part), []
    for _ in range(250):
        model = HiddenAR(np.tanh(rng.uniform(-3, 3)), 10 ** rng.uniform(-1.5, 1), 1.0)
        x = model.simulate(int(10 ** rng.uniform(1.2, 3)), rng).observations
        x[rng.random(len(x)) < rng.choice([0, 0, 0.2])] = np.nan
        shortfalls.append(multi_start(x, np.ones(len(x))) - HiddenAR.fit(x).loglikelihood)
    assert max(shortfalls) < 1e-3, np.sort(shortfalls)[-8:]


@pytest.mark.parametrize(
    ("persistence", "state_sd"), [(0.7, 1), (-0.95, 0.1), (0.9995, 0.01), (0.1, 0.2)]
)
def test_nor_on_a_long_series(persistence, state_sd, rng):
    x = HiddenAR(persistence, state_sd, 1.0).simulate(25_000, rng).observations
    assert HiddenAR.fit(x).loglikelihood > multi_start(x, np.ones(len(x))) - 1e-3


def test_nor_at_uneven_times(rng):
    for _ in range(100):
        steps = rng.exponential(size=int(10 ** rng.uniform(1.4, 2.7))) + 0.01
        model, times = (
            HiddenOU(10 ** rng.uniform(-2, 0.5), 10 ** rng.uniform(-1, 0.5), 1),
            np.cumsum(steps),
        )
        x = model.simulate(times, rng).observations
        fit = HiddenOU.fit(x, times=times)
        assert fit.loglikelihood == pytest.approx(fit.model.loglikelihood(x, times), 1e-9)
        assert fit.loglikelihood > multi_start(x, steps) - 1e-3


@pytest.mark.parametrize("method", ["mle", "one-step", "online"])
def test_many_series_at_once_equal_each_alone(method):
    rows = [HiddenAR(0.8, 1, 1, mean=k).simulate(600, k).observations for k in range(45)]
    rows.insert(3, rows[0][:500])
    fits = HiddenAR.fit_many(rows, method)
    for k in (0, 3, 45):
        assert vars(fits[k].model) == pytest.approx(vars(HiddenAR.fit(rows[k], method).model), 1e-5)
    with pytest.raises(ValueError, match="series 'flat': the series is constant"):
        HiddenAR.fit_many({"fine": rows[0], "flat": np.ones(50)})


@pytest.mark.parametrize("kind", STEPS)
@settings(max_examples=12)
@given(seed=st.integers(0, 2**32), error_bars=st.booleans())
def test_nor_below_a_dense_gaussian_under_any_sampling(kind, seed, error_bars):
    rng = np.random.default_rng(seed)
    times = draw_times(kind, rng, rng.integers(25, 70))
    rate = draw_rate(times, rng)
    model = HiddenOU(rate, np.sqrt(2 * rate * 10 ** rng.uniform(-1, 3)), 1.0)
    errors = rng.lognormal(size=len(times)) if error_bars else np.zeros(len(times))
    x = rng.multivariate_normal(np.zeros(len(times)), covariance(model, times, errors))
    fit = HiddenOU.fit(x, times=times, errors=errors if error_bars else None)
    there = multivariate_normal.logpdf(x - fit.model.mean, cov=covariance(fit.model, times, errors))
    assert fit.loglikelihood == pytest.approx(there, abs=1e-5)
    assert fit.loglikelihood > ou_maximum(x, times, errors) - 1e-3


def test_a_memory_of_many_bursts_is_found(rng):
    """The median step is ten thousand times shorter than the memory."""
    for _ in range(15):
        times = (np.cumsum(rng.uniform(5, 15, 8))[:, None] + rng.uniform(0, 0.01, (8, 6))).ravel()
        times.sort()
        x = HiddenOU(0.03, 0.3, 0.25).simulate(times, rng).observations
        assert HiddenOU.fit(x, times=times).loglikelihood > ou_maximum(x, times) - 1e-3


@pytest.mark.parametrize("signals", [[(0.3, 1)], [(1e-3, 0.01)], [(5, 3), (2e-3, 0.1)]])
@pytest.mark.parametrize("spike", [0, 500])
def test_searching_a_part_of_a_long_record_loses_nothing(signals, spike, rng):
    steps = rng.exponential(size=6000)
    x = rng.normal(size=len(steps))
    for rate, state_sd in signals:
        x += HiddenOU(rate, state_sd, 0).simulate(np.cumsum(steps), rng).states
    x[200] += spike
    assert HiddenOU.fit(x, times=np.cumsum(steps)).loglikelihood > multi_start(x, steps) - 1e-3


@pytest.mark.parametrize("signals", [[(0.7, 1)], [(-0.8, 0.7), (0.9999, 0.015)], [(0.9999, 0.001)]])
def test_nor_at_even_steps(signals, rng, monkeypatch):
    x = rng.normal(size=200_000)
    for persistence, state_sd in signals:
        x += HiddenAR(persistence, state_sd, 0).simulate(len(x), rng).observations
    by_a_part = HiddenAR.fit(x)
    monkeypatch.setattr("hiddenstate.fitting.global_search.is_long", lambda record: False)
    assert by_a_part.loglikelihood == pytest.approx(HiddenAR.fit(x).loglikelihood, abs=1e-4)
