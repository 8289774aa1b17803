import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from hiddenstate import cli, mean_reversion
from hiddenstate.zakai.examples import Drift, GeometricBrownian, Sine

TIMES = np.arange(401) / 4


def posterior(path, options):
    done = CliRunner().invoke(cli.hiddenstate, ["posterior", str(path), "--json", *options.split()])
    assert done.exit_code == 0, done.exception
    return json.loads(done.stdout)


@pytest.mark.parametrize(
    ("options", "state"),
    [
        ("drift --theta -2 2", lambda: Drift().simulate(TIMES, 0.3, 1)[1]),
        ("gbm --theta 0 1", lambda: GeometricBrownian().simulate(TIMES, 0.3, 1)[1]),
        ("sine --theta 0 1", lambda: Sine().simulate(TIMES, 0.3, 1)[1]),
        (
            "mean-reversion --theta 0 2",
            lambda: mean_reversion.example().simulate(400, 0.25, 0.3, 1)[1],
        ),
    ],
)
def test_levels_with_gaps_and_uneven_times_in_any_order(options, state, rng, tmp_path):
    rows = rng.choice(len(TIMES), 250, replace=False)
    table = pd.DataFrame({"t": TIMES[rows], "reading": 2 * state()[rows] + rng.normal(0, 0.4, 250)})
    table.loc[:19, "reading"] = np.nan
    table.to_csv(tmp_path / "x.csv", index=False)
    options = f"--model {options} --gain 2 --noise 0.4 --observed level --out {tmp_path / 'out'}"
    found = posterior(tmp_path / "x.csv", options)
    assert abs(found["mean"] - 0.3) < 3 * found["sd"] < 0.6
    assert (found["observed"], found["n_observations"]) == ("level", 230)
    assert not any("No theta" in text for text in found["warnings"])
    states = pd.read_csv(tmp_path / "out/states.csv")
    assert np.std((states.filtered - state()[np.sort(rows)]) / states.filtered_sd) < 1.3


def test_levels_taken_for_a_running_total_are_told(rng, tmp_path):
    y = Drift().simulate(TIMES, 0.3, rng)[1] + rng.standard_normal(len(TIMES))
    pd.DataFrame({"t": TIMES, "reading": y}).to_csv(tmp_path / "x.csv", index=False)
    found = posterior(tmp_path / "x.csv", "--model drift --theta -2 2")
    assert "--observed level" in found["warnings"][0]
