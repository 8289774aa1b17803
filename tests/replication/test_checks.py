"""Every kind of check passes a right prediction and fails a wrong one."""

import numpy as np
import pandas as pd
import pytest
from hiddenstate.replication.verdicts import Claim

from hiddenstate.replication import monte_carlo as mc
from hiddenstate.replication.engine.config import load_config
from hiddenstate.replication.engine.running.verify import differences
from hiddenstate.replication.judging.checks import Check, Judge

SIZES = [10, 100, 1000, 10_000]
NORMAL = np.random.default_rng(0).normal(size=(20_000, 4))
ONE = mc.mean(NORMAL[:, 0] ** 2)

KINDS = {
    "formula": lambda j, k: j.formula("q", [1.0, 2.0 * k], [1.0, 2.0]),
    "limit": lambda j, k: j.limit("q", SIZES, mc.means(NORMAL**2), k),
    "normal limit": lambda j, k: j.normal_limit("q", SIZES, NORMAL, k)[0],
    "quantile": lambda j, k: j.limit("q", SIZES, mc.medians(NORMAL), 0.67449 * k),
    "shape": lambda j, k: j.shape("q", SIZES, NORMAL, 0.7979 * k),
    "rate": lambda j, k: j.rate("q", SIZES, mc.means(NORMAL**2 / SIZES), -k),
    "bound on a rate": lambda j, k: j.rate("q", SIZES, mc.means(NORMAL**2 / SIZES), -k, True),
    "near": lambda j, k: j.near("q", ONE.times(0.1), 0.1 * k),
    "ratio": lambda j, k: j.ratio("q", ONE, k),
    "at least": lambda j, k: j.at_least("q", ONE, 0.9 * k),
    "at most": lambda j, k: j.at_most("q", ONE, 1.1 / k),
    "table": lambda j, k: j.agrees("q", k, 1.02, 0.05, figures=14),
}


@pytest.fixture(scope="module")
def judge(root):
    return Judge(load_config(root / "config/paper.yaml").rules)


@pytest.mark.parametrize("kind", KINDS)
def test_a_wrong_prediction_fails(judge, kind):
    assert KINDS[kind](judge, 1.0).outcome == "holds"
    assert KINDS[kind](judge, 1.3).outcome == "fails"


def test_nan_never_holds(judge):
    assert judge.formula("q", np.nan, 1.0).outcome == "fails"
    assert judge.ratio("q", mc.exact(np.nan), 1.0).outcome == "fails"


def test_the_right_variance_with_the_wrong_shape_fails(judge):
    product = NORMAL * NORMAL[::-1]
    assert [c.outcome for c in judge.normal_limit("q", SIZES, product, 1)] == ["holds", "fails"]


def test_thin_evidence_is_unclear_and_says_what_would_settle_it(judge):
    few = judge.limit("q", SIZES, mc.means(NORMAL[:100] ** 2), 1)
    short = judge.limit("q", SIZES, mc.means(NORMAL**2 * [28, 10, 4, 2]), 1)
    assert (few.outcome, short.outcome) == ("unclear", "unclear")
    assert few.settles_at.endswith("replicates")
    assert short.settles_at == "size 1e+07"


def test_a_ladder_needs_four_sizes(judge):
    with pytest.raises(ValueError, match="four"):
        judge.limit("q", SIZES[:3], mc.means(NORMAL[:, :3] ** 2), 1)


@pytest.mark.parametrize(
    ("statistic", "truth"),
    [
        (lambda z: mc.mean(z[:, 0] ** 2 + z[:, 1], z[:, :1] ** 2 - 1), 1),
        (lambda z: mc.quantile(z[:, 0], 0.75), 0.67449),
        (lambda z: mc.spread(z[:, 0]), 1),
        (lambda z: mc.log_slope(SIZES, mc.means(z.cumsum(axis=1) ** 2 / [1, 2, 3, 4])), 0),
    ],
)
def test_standard_errors_match_the_scatter(statistic, truth, rng):
    estimates = [statistic(rng.normal(size=(500, 4))) for _ in range(400)]
    scores = [(estimate.value - truth) / estimate.stderr for estimate in estimates]
    assert np.sqrt(np.mean(np.square(scores))) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(
    ("printed", "corrected", "verdict"),
    [
        ("holds holds", "", "reproduced"),
        ("holds unclear", "holds", "inconclusive"),
        ("holds fails", "holds", "corrected"),
        ("fails", "holds unclear", "inconclusive"),
        ("fails", "holds fails", "not-reproduced"),
        ("fails unclear", "", "not-reproduced"),
    ],
)
def test_verdicts(printed, corrected, verdict):
    sides = [
        [Check("q", "limit", word, 1, 1) for word in side.split()] for side in (printed, corrected)
    ]
    assert Claim(*sides).verdict == verdict


@pytest.mark.parametrize(
    ("verdict", "measured", "found"),
    [
        ("reproduced", 1.00001, 0),
        ("corrected", 1.0, 1),
        ("reproduced", 1.01, 1),
        ("reproduced", None, 1),
    ],
)
def test_verify_allows_rounding_and_nothing_else(tmp_path, verdict, measured, found):
    for side, row in {"old": ("reproduced", 1.0), "new": (verdict, measured)}.items():
        (tmp_path / side).mkdir()
        table = pd.DataFrame([("x", *row)], columns=["id", "verdict", "measured"])
        table.to_csv(tmp_path / side / "claims.csv", index=False)
    assert len(differences(tmp_path / "old", tmp_path / "new")) == found
    (tmp_path / "new/claims.csv").unlink()
    assert differences(tmp_path / "old", tmp_path / "new")


@pytest.mark.parametrize(
    ("name", "shift", "found"),
    [("halving.csv", 5e-4, 0), ("halving.csv", 5e-3, 1), ("checks.csv", 5e-4, 1)],
)
def test_verify_allows_more_near_zero_only_in_standard_units(tmp_path, name, shift, found):
    for side, value in {"old": 0.0, "new": shift}.items():
        (tmp_path / side).mkdir()
        pd.DataFrame({"shift": [value]}).to_csv(tmp_path / side / name, index=False)
    assert len(differences(tmp_path / "old", tmp_path / "new")) == found


def test_a_correction_is_shown_where_the_printed_formula_is_worst(judge):
    wrong, right = (judge.formula("q", side, [1, 2, 3]) for side in ([1, 5, 3.1], [1, 2, 3]))
    assert (wrong.predicted, wrong.measured) == (5, 2)
    assert right.at_the_point_of(wrong).predicted == 2
