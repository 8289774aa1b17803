import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hiddenstate import HiddenAR, HiddenOU, OnlineEstimator

TIMES = np.cumsum(np.random.default_rng(0).uniform(0.2, 1, 900))
KINDS = {"ar": (HiddenAR, {}), "ou": (HiddenOU, {}), "integrated": (HiddenOU, {"integrated": True})}


def stream(kind):
    """A new estimator, and the arguments of `update` for any slice of one series."""
    model, options = KINDS[kind]
    if model is HiddenAR:
        x = HiddenAR(0.8, 1, 1, mean=5).simulate(900, 1).observations
    else:
        x = HiddenOU(0.3, 1, 0.5, mean=5).simulate(TIMES, 1, **options).observations
    x[[20, 500, 501]] = np.nan
    return OnlineEstimator(model, **options), lambda part: (
        x[part],
        None if model is HiddenAR else TIMES[part],
    )


@pytest.mark.parametrize("kind", KINDS)
def test_one_at_a_time_equals_all_at_once_and_is_close_to_the_mle(kind):
    (single, piece), (whole, _) = stream(kind), stream(kind)
    estimates = [single.update(*piece(k)) for k in range(900)]
    assert estimates[40] is None
    assert all(estimates[60:])
    x, times = piece(slice(None))
    last, mle = whole.update(x, times), KINDS[kind][0].fit(x, times=times, **KINDS[kind][1])
    assert vars(estimates[-1].model) == pytest.approx(vars(last.model), 1e-6)
    assert last.n_observations == mle.n_observations
    for name, error in mle.standard_errors.items():
        assert getattr(last.model, name) == pytest.approx(getattr(mle.model, name), abs=error)
        assert last.standard_errors[name] == pytest.approx(error, rel=0.3)
    end = mle.states().iloc[-1]
    assert (last.state, last.state_sd) == pytest.approx((end.filtered, end.filtered_sd), abs=0.1)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("stop", [1, 30, 150, 700])
def test_a_saved_state_resumes_exactly(kind, stop, tmp_path):
    estimator, piece = stream(kind)
    estimator.update(*piece(slice(stop)))
    estimator.save(tmp_path / "state.json")
    resumed = OnlineEstimator.load(tmp_path / "state.json")
    assert resumed.update(*piece(slice(stop, None))) == estimator.update(*piece(slice(stop, None)))


def test_format_1_still_opens():
    """The file was saved after the first 700 values. Never regenerate it."""
    stored = OnlineEstimator.load(Path(__file__).with_name("online_state_v1.json"))
    fresh, piece = stream("ar")
    expected = fresh.update(*piece(slice(None)))
    assert vars(stored.update(*piece(slice(700, None))).model) == pytest.approx(
        vars(expected.model), 1e-4
    )


def test_the_state_does_not_grow(tmp_path):
    estimator, sizes = OnlineEstimator(), []
    for length in (500, 200_000):
        estimator.update(HiddenAR(0.7, 1, 1).simulate(length, 1).observations)
        estimator.save(tmp_path / "state.json")
        sizes.append(len((tmp_path / "state.json").read_text().splitlines()))
    assert sizes[0] == sizes[1]


def test_bad_input_is_refused_and_loses_nothing(tmp_path):
    estimator, piece = stream("ou")
    before = estimator.update(*piece(slice(500)))
    for x, times, reason in (
        (np.inf, 1e4, "infinite"),
        (1.0, 2.0, "does not come after"),
        ("a", 1e4, "numbers"),
    ):
        with pytest.raises(ValueError, match=reason):
            estimator.update(x, times)
    assert estimator.estimate == before
    path = tmp_path / "state.json"
    estimator.save(path)
    for text in (
        json.dumps(json.loads(path.read_text()) | {"version": 2}),
        path.read_text()[:200],
        "[]",
    ):
        path.write_text(text)
        with pytest.raises(ValueError, match="not an online state that can be opened"):
            OnlineEstimator.load(path)


def test_a_flat_start_waits_for_variation():
    estimator = OnlineEstimator()
    assert estimator.update(np.zeros(450)) is None
    assert estimator.update(HiddenAR(0.7, 1, 1).simulate(50, 1).observations).n_observations == 500


def test_a_series_brings_its_times():
    x = HiddenAR(0.8, 1, 1).simulate(100, 1).observations
    weekly, estimator = (
        pd.Series(x, pd.date_range("2020", periods=100, freq="7D")),
        OnlineEstimator(HiddenOU),
    )
    estimator.update(weekly[:30])
    assert estimator.update(weekly[30:]).model.rate == pytest.approx(
        HiddenOU.fit(weekly).model.rate
    )
    assert OnlineEstimator().update(weekly) == OnlineEstimator().update(x)
    with pytest.raises(ValueError, match="skips steps"):
        OnlineEstimator().update(weekly.drop(weekly.index[5]))


def test_a_state_that_lacks_any_part_is_refused(tmp_path):
    text = Path(__file__).with_name("online_state_v1.json").read_text()
    saved = json.loads(text)["progress"]
    damaged = [{k: v for k, v in saved.items() if k != key} for key in saved]
    damaged += [saved | {key: None} for key in ("state", "scale", "refits", "observed")]
    damaged += [saved | {"state": saved["state"] | {key: None}} for key in saved["state"]]
    for progress in damaged:
        (tmp_path / "state.json").write_text(json.dumps(json.loads(text) | {"progress": progress}))
        with pytest.raises(ValueError, match="not an online state"):
            OnlineEstimator.load(tmp_path / "state.json")
