"""What rounding to the nearest cell does to the mean in Table I."""

import math

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr

from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.tables.rows import finals, rows_of
from hiddenstate.replication.toolkit import Check, Judge, Study, mean, table


@table("lattice", "The mean that rounding to the nearest cell predicts for Table I.")
def lattice(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    case = study.settings.cases.drift_half
    return pd.DataFrame(
        {
            "row": index + 1,
            "window": window,
            "cell_width": (width := np.ptp(case.state) / row.state_cells),
            "predicted_mean": _matching(case.theta, width, window * case.horizon / case.steps),
            "printed_mean": row.mean,
        }
        for index, row in enumerate(case.rows)
        for window in (case.window - 1, case.window, case.window + 1)
    )


def _matching(truth: float, width: float, span: float) -> float:
    """The θ whose reversed paths, rounded to the nearest cell, drift as fast as the data do."""
    edges = (np.arange(50) + 0.5) * width

    def speed(theta: float) -> float:
        forward = ndtr((theta * span - edges) / math.sqrt(span)).sum()
        back = ndtr((-theta * span - edges) / math.sqrt(span)).sum()
        return width * (forward - back) / span

    return brentq(lambda theta: speed(theta) - truth, -1e3, 1e3)


def rounding_theory(study: Study[Settings], judge: Judge) -> list[Check]:
    settings, checks = study.settings, []
    theory = lattice.make(study, judge).query("row == 1").set_index("window").predicted_mean
    for name, reading in settings.readings.items():
        if reading.lookup == "nearest" and reading.signal == "later end":
            predicted = theory[settings.cases.drift_half.window + reading.extra_steps]
            ours = mean(study.of(finals, rows_of(study, "drift_half", name)[0]).mean)
            label, figures = f"rounding theory, {name}", len(settings.readings)
            checks.append(judge.agrees(label, predicted, ours.value, ours.stderr, figures))
    return checks
