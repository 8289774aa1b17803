"""A check that holds is shown able to fail, and one that cannot stops the run."""

import numpy as np
import pytest
from toy_paper import SIZES, judged, measure

from hiddenstate.replication.judging.monte_carlo import exact, mean, means


@pytest.fixture(scope="module")
def checks(tmp_path_factory, rules):
    measured = measure(tmp_path_factory.mktemp("toy"), 6000)
    return lambda checks_of: judged(measured, rules, checks_of)["checks"]


def test_the_error_caught_is_the_least_that_fails_in_both_directions(checks):
    def limit(variance):
        return checks(lambda z, judge: [judge.limit("q", SIZES, means(z**2), variance)]).iloc[0]

    row = limit(1.0)
    assert (row.outcome, row.planted) == ("holds", "prediction scaled")
    assert 0.1 < row.detects <= 0.25
    outcomes = [
        {limit((1 + size) ** sign).outcome for sign in (1, -1)}
        for size in (row.detects, row.detects - 0.05)
    ]
    assert outcomes[0] == {"fails"} != outcomes[1]


def test_a_control_built_from_the_value_under_test_stops_the_run(checks):
    def leaking(z, judge):
        variance = judge.claimed("variance", 1.0)
        return [judge.limit("q", SIZES, means(z**2, z[..., None] ** 2 - variance), variance)]

    with pytest.raises(ValueError, match=r"toy \(printed\): q, with the variance scaled"):
        checks(leaking)


def test_a_control_whose_mean_is_known_anyway_does_not(checks):
    def sound(z, judge):
        variance = judge.claimed("variance", 1.0)
        return [judge.limit("q", SIZES, means(z**2 / variance, z[..., None]), 1)]

    assert checks(sound).detects.item() <= 0.25


@pytest.mark.parametrize(
    "vacuous",
    [
        lambda z, judge: [judge.at_least("q", mean(z[:, 0] ** 2), 1e-8)],
        lambda z, judge: [judge.formula("q", *[judge.claimed("term", 1.0) * z[:9, 0]] * 2)],
        lambda z, judge: [judge.ratio("q", exact(judge.claimed("term", 2.0) * 0 + 1), 1)],
        lambda z, judge: [
            judge.ratio("q", exact(1), 1).against(
                "a term dropped", {1: judge.ratio("q", exact(1), 1)}
            )
        ],
    ],
    ids=["slack bound", "an identity", "a value that cancels", "an idle falsehood"],
)
def test_a_vacuous_check_stops_the_run(checks, vacuous):
    with pytest.raises(ValueError, match="toy"):
        checks(vacuous)


def test_a_bound_is_planted_only_on_the_side_that_asks_for_more(checks):
    def bound(z, judge):
        return [judge.rate("q", SIZES, means(z**2 / np.power(SIZES, 1.5)), -1, or_steeper=True)]

    assert checks(bound)[["detects", "planted"]].values.tolist() == [[0.75, "exponent shifted"]]


def test_falsified_work_counts_from_the_size_above_which_all_is_caught(checks):
    def own(z, judge):
        trials = {
            size: judge.ratio("q", exact(value), 1) for size, value in enumerate([2, 1, 2, 3])
        }
        return [judge.ratio("q", exact(1), 1).against("a term dropped", trials)]

    assert checks(own)[["detects", "planted"]].values.tolist() == [[2, "a term dropped"]]
