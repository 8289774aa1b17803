"""The fast draws and passes, against the general Kalman code and the exact covariances."""

import numpy as np
import pytest
from scipy import signal, stats

from hiddenstate import HiddenAR, HiddenOU
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.steady import steady_filter
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.core.streams import stream
from hiddenstate.ergodic_ou.law import law_over
from hiddenstate.hidden_ar.law import law as ar_law
from hiddenstate.replication.papers.stationary.drawing import steady_paths
from hiddenstate.replication.papers.stationary.passes import steady_pass

MODELS = [
    (ar_law, vars(HiddenAR(-0.5, 0.8, 0.6, 1.5)), ["persistence", "state_sd", "noise_var"]),
    (law_over(0.25), vars(HiddenOU(0.6, 0.8, 0.25, 1.3)), ["rate", "gain"]),
]


def draw(law, length, count):
    return steady_paths(law, length, [stream(1, "test", number) for number in range(count)])


@pytest.mark.parametrize(("law_of", "truth", "names"), MODELS)
def test_a_pass_equals_the_kalman_filter_past_its_start(law_of, truth, names):
    x = draw(law_of(**truth), 5000, 3).astype(float)
    points = {**truth, "state_sd": np.linspace(0.5, 1.5, 3 * 19).reshape(3, 19)}
    stops = [200, 201, 230, 901, 5000]
    ours = steady_pass(x, law_of, points, stops).between(200, stops[1:])
    exact = run_filter(x[:, None], differentiate(law_of, points, names), stops)
    np.testing.assert_allclose(ours.mean, exact.mean[:, :, 1:], rtol=1e-9)
    for found, whole in (
        (ours.loglikelihood, exact.loglikelihood),
        (ours.score(names), exact.score),
        (ours.information(names), exact.information),
    ):
        np.testing.assert_allclose(found, whole[:, :, 1:] - whole[:, :, :1], rtol=1e-8, atol=1e-7)


def test_the_innovations_can_come_from_another_filter():
    law_of, truth, _ = MODELS[1]
    x, other = draw(law_of(**truth), 3000, 1).astype(float), {**truth, "rate": 1.1}

    def innovations(parameters):
        law = law_of(**parameters)
        return signal.lfilter([1, -law.transition], [1, -steady_filter(law).decay], x[0])

    ours = steady_pass(x, law_of, truth, [3000], innovations_at=other).sums
    decay = steady_filter(law_of(**truth)).decay
    u, g = (signal.lfilter([0, 1], [1, -decay], each) for each in (x[0], innovations(truth)))
    e = innovations(other)
    np.testing.assert_allclose([each[0, 0, -1] for each in ours[1:4]], [e @ e, e @ u, e @ g])


def test_a_stretch_must_end_at_a_stop():
    law_of, truth, _ = MODELS[0]
    with pytest.raises(ValueError, match="stops of the pass"):
        steady_pass(np.ones((1, 9)), law_of, truth, [4, 9]).between(3, 9)


@pytest.mark.parametrize(("law_of", "truth", "names"), MODELS)
def test_the_exact_filter_turns_a_drawn_path_into_white_normal_noise(law_of, truth, names):
    x = draw(law_of(**truth), 100_001, 1).astype(float)
    run = run_filter(x, differentiate(law_of, truth, names), np.arange(x.shape[1] + 1))
    assert stats.kstest(np.diff(run.squares[0]), stats.chi2(1).cdf).pvalue > 1e-3
    assert (np.abs(run.score[0, -1]) < 4 * np.sqrt(np.diag(run.information[0, -1]))).all()


def test_a_drawn_path_is_stationary_from_its_start_and_keeps_its_prefix():
    law = ar_law(**vars(HiddenAR(0.9, 1.0, 0.5)))
    lags = np.abs(np.subtract.outer(range(3), range(3)))
    expected = 0.9**lags / (1 - 0.9**2) + 0.5 * np.eye(3)
    np.testing.assert_allclose(np.cov(draw(law, 3, 4000).T), expected, rtol=0.08)
    np.testing.assert_array_equal(draw(law, 20_001, 1), draw(law, 40_000, 1)[:, :20_001])
