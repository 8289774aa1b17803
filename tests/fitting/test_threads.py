"""`fit_many` gives the same fits, and the same errors, on any number of threads."""

import numpy as np
import pytest

from hiddenstate import HiddenOU
from hiddenstate.core import threads


def test_threads_change_nothing(monkeypatch, rng):
    rows = [HiddenOU(0.2, 1, 1).simulate(np.arange(n), rng).observations for n in range(100, 112)]
    alone = [HiddenOU.fit(x).model for x in rows]
    monkeypatch.setattr(threads, "thread_count", lambda: 3)
    assert [fit.model for fit in HiddenOU.fit_many(rows)] == alone
    rows[5] = (-1.0) ** np.arange(150)
    with pytest.raises(ValueError, match="series 5: the best gain is 0"):
        HiddenOU.fit_many(rows, fixed={"state_sd": 1, "rate": 0.1})


@pytest.mark.parametrize("with_gaps", [False, True])
def test_series_in_one_group_get_their_own_errors_and_warnings(with_gaps, rng):
    times = np.arange(2500)
    rows = np.array([HiddenOU(0.2, 1, 1).simulate(times, rng).observations for _ in range(4)])
    rows[1] += 3 * np.sin(times)
    rows[2, 2200] = 40
    rows[3, ::9] = np.nan if with_gaps else rows[3, ::9]
    fits = HiddenOU.fit_many(rows)
    assert "autocorrelation" in " ".join(fits[1].warnings)
    assert "wild" in " ".join(fits[2].warnings)
    for fit, x in zip(fits, rows, strict=True):
        alone = HiddenOU.fit(x)
        assert fit.warnings == alone.warnings
        assert fit.loglikelihood == pytest.approx(alone.loglikelihood, rel=1e-12)
        assert fit.standard_errors == pytest.approx(alone.standard_errors, rel=1e-6)


@pytest.mark.parametrize("fixed", [{}, {"mean": 0.3}, {"noise_var": 0}, {"rate": 0.2}])
@pytest.mark.parametrize("integrated", [False, True])
@pytest.mark.parametrize("uneven", [False, True])
def test_a_scan_that_shares_its_gains_leads_to_the_same_fits(uneven, integrated, fixed, rng):
    times = np.cumsum(rng.exponential(size=150)) if uneven else np.arange(150.0)
    models = [HiddenOU(rate, 1, noise) for rate in (0.02, 0.3, 3) for noise in (0.01, 5)]
    rows = [model.simulate(times, rng, integrated=integrated).observations for model in models]
    options = {"times": times, "integrated": integrated, "fixed": fixed}
    together = [fit.model for fit in HiddenOU.fit_many(rows, **options)]
    assert together == [HiddenOU.fit(x, **options).model for x in rows]
