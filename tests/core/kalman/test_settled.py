"""The fast draws and passes, against the general Kalman code and the exact covariances."""

import numpy as np
import pytest
from scipy import signal, stats

from hiddenstate import HiddenAR, HiddenOU, Problem, ergodic_ou, hidden_ar
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.settled import filter_totals, steady_totals
from hiddenstate.core.kalman.steady import steady_filter
from hiddenstate.core.kalman.steady_paths import steady_paths
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.core.streams import stream
from hiddenstate.ergodic_ou.law import law_over
from hiddenstate.hidden_ar.law import law as ar_law

MODELS = [
    (ar_law, vars(HiddenAR(-0.5, 0.8, 0.6, 1.5, 2.0)), ["persistence", "state_sd", "noise_var"]),
    (law_over(0.25), vars(HiddenOU(0.6, 0.8, 0.25, 1.3)), ["rate", "gain"]),
]


def draw(law, length, count):
    return steady_paths(law, length, [stream(1, "test", number) for number in range(count)])


def assert_as_exact(x, system, stops):
    ours, exact = filter_totals(x, system, stops), run_filter(x, system, stops)
    for name, values in ours._asdict().items():
        np.testing.assert_allclose(values, getattr(exact, name), rtol=1e-9, atol=1e-9)
    lean = filter_totals(x, system, stops, with_information=False)
    np.testing.assert_allclose(lean.score, exact.score, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(("law_of", "truth", "names"), MODELS)
def test_the_fast_path_equals_the_recursion_before_and_after_it_settles(law_of, truth, names):
    x = draw(law_of(**truth), 5000, 3).astype(float)
    points = {**truth, "state_sd": np.geomspace(1e-3, 30, 3 * 19).reshape(3, 19)}
    assert_as_exact(x[:, None], differentiate(law_of, points, names), [0, 3, 30, 901, 901, 5000])
    assert_as_exact(x[0, :4000], differentiate(law_of, truth), None)


@pytest.mark.parametrize("hindrance", ["gap", "early gap", "unknown mean", "uneven steps"])
def test_what_the_fast_path_cannot_do_goes_to_the_recursion(rng, hindrance):
    (_, truth, names), x = MODELS[1], rng.normal(size=2000)
    x[{"gap": [1500], "early gap": [2]}.get(hindrance, [])] = np.nan
    law_of = law_over(rng.uniform(0.5, 1, len(x)) if hindrance == "uneven steps" else 1.0)
    names = ["mean"] if hindrance == "unknown mean" else names
    assert_as_exact(x, differentiate(law_of, truth, names), [10, 2000])


def test_the_derivative_can_come_from_another_filter():
    law_of, truth, _ = MODELS[1]
    x = draw(law_of(**truth), 3000, 1)[0].astype(float)

    def innovations(rate):
        law = law_of(**{**truth, "rate": rate})
        steady = steady_filter(law)
        return signal.lfilter([1, -law.transition], [1, -steady.decay], x), steady.innovation_var

    (e, variance), (up, up_var), (down, down_var) = map(innovations, (1.1, 0.60001, 0.59999))
    spread_term = np.log(up_var / down_var) * (e @ e / variance - len(e)) / 2
    own, other = (differentiate(law_of, {**truth, "rate": rate}, ["rate"]) for rate in (1.1, 0.6))
    score = steady_totals(x, own, slopes_from=other).score.item()
    assert score == pytest.approx(((down - up) @ e / variance + spread_term) / 2e-5, rel=1e-7)


def test_a_stop_past_the_end_is_refused():
    law_of, truth, _ = MODELS[0]
    with pytest.raises(ValueError, match="at most 900"):
        filter_totals(np.ones(900), differentiate(law_of, truth), [901])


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


@pytest.mark.parametrize("length", [1, 6, 40_001])
def test_a_drawn_path_is_box_and_mullers_normals_through_the_steady_filter(length):
    law, rng = ar_law(**vars(HiddenAR(0.9, 1.0, 0.5))), stream(1, "test", 0)
    steady, start = steady_filter(law), rng.standard_normal()
    words = rng.bit_generator.random_raw((length + 1) // 2)
    first, second = (words % 2**32 + 0.5) / 2**32, (words // 2**32 + 0.5) / 2**32
    pairs = np.sqrt(-2 * np.log(first)) * np.exp(2j * np.pi * second)
    innovations = np.sqrt(steady.innovation_var) * pairs.view(float)[:length]
    prediction = start * np.sqrt(1 / (1 - 0.9**2) + 0.5 - steady.innovation_var)
    expected = signal.lfilter([1, -steady.decay], [1, -0.9], innovations, zi=[prediction])[0]
    np.testing.assert_allclose(draw(law, length, 1)[0], expected, atol=2e-6)


@pytest.mark.parametrize("position", [3, 700, 2999])
@pytest.mark.parametrize("at", [None, [1000]])
@pytest.mark.parametrize("paper", ["ar", "ou", "ou, two steps"])
def test_a_process_refuses_an_infinite_value_wherever_it_stands(paper, at, position, rng):
    x = rng.normal(size=(2, 3000))
    x[1, position] = -np.inf
    memory = {"persistence" if paper == "ar" else "rate": 0.5}
    problem = Problem(memory | {"noise_var": 0.5}, {"state_sd": (0.2, 3)})
    with pytest.raises(ValueError, match=f"position {position} is infinite"):
        if paper == "ar":
            hidden_ar.one_step_process(x, problem, at=at)
        elif paper == "ou":
            ergodic_ou.one_step_process(x, 1.0, problem, at=at)
        else:
            ergodic_ou.multi_step_process(x, 1.0, problem, corrections=2, delta=0.5, at=at)
