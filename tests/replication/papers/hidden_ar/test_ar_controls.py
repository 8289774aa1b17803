"""A control variate whose mean is not zero would move a measurement."""

import numpy as np

from hiddenstate import HiddenAR
from hiddenstate.replication.papers.hidden_ar.estimators.learning_interval import start_controls
from hiddenstate.replication.papers.hidden_ar.printed import Symbols


def test_the_controls_for_a_poor_start_have_mean_zero(rng):
    model, length = HiddenAR(0.7, 1.3, 0.6, gain=0.9), 400
    x = model.simulate(30_000 * (length + 1), rng).observations.reshape(-1, length + 1)
    statistic = (np.diff(x) ** 2).mean(axis=1)
    controls = start_controls(Symbols.of(vars(model)), statistic, length, rng.normal(size=len(x)))
    assert (np.abs(controls.mean(axis=0)) < 4 * controls.std(axis=0) / len(x) ** 0.5).all()
