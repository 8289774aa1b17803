"""Tables I-III beside the printed ones, and the tables that explain them."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from hiddenstate.replication.papers.zakai.cases import TABLES, family
from hiddenstate.replication.papers.zakai.stages import SHORTCUT_CASES
from hiddenstate.replication.papers.zakai.table_stages import SNAPSHOTS, row_kind
from scipy.optimize import brentq
from scipy.special import ndtr

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Measurements
from hiddenstate.replication.judging.monte_carlo import mean, spread
from hiddenstate.replication.papers.zakai.settings import Case, Settings


def summary(prefix: str, estimates: Array) -> dict[str, float]:
    sd = spread(estimates)
    return {
        f"{prefix}mean": estimates.mean(),
        f"{prefix}mean_stderr": mean(estimates).stderr,
        f"{prefix}sd": sd.value,
        f"{prefix}sd_stderr": sd.stderr,
    }


def _row(
    settings: Settings, data: Measurements, name: str, index: int, reading: str, shifted: bool
) -> dict[str, Any]:
    case: Case = getattr(settings.cases, name)
    row, exact = case.rows[index], data[f"zk-{name}-{'shifted' if shifted else 'exact'}"]["mean"]
    return {
        "table": TABLES[family(name)],
        "case": name,
        "row": index + 1,
        "reading": reading,
        "data": "X0 + sin" if shifted else "solution",
        "theta": case.theta,
        "datasets": case.datasets,
        "state_cells": row.state_cells,
        "theta_cells": row.theta_cells,
        "paths": row.paths,
        "printed_mean": row.mean,
        "printed_sd": row.sd,
        **summary(
            "", data[f"zk-{name}-{row_kind(index, reading, shifted)}"]["mean"][: case.datasets]
        ),
        **summary("exact_", exact[: case.datasets]),
    }


def printed_tables(settings: Settings, data: Measurements) -> pd.DataFrame:
    return pd.DataFrame(
        [
            _row(settings, data, name, index, settings.reading, shifted)
            for name, case in settings.cases
            for shifted in (False, True)[: 1 + (family(name) == "sine")]
            for index in range(len(case.rows))
        ]
    )


def readings(settings: Settings, data: Measurements) -> pd.DataFrame:
    return pd.DataFrame(
        [
            _row(settings, data, name, 0, reading, False)
            for name, _ in settings.cases
            for reading in settings.readings
        ]
    )


def exact_posteriors(settings: Settings, data: Measurements) -> pd.DataFrame:
    rows = []
    for name, case in settings.cases:
        for kind in ("exact", "absorbed", "shifted"):
            if found := data.get(f"zk-{name}-{kind}"):
                rows.append(
                    {
                        "case": name,
                        "filter": kind,
                        "theta": case.theta,
                        "datasets": len(found["mean"]),
                        **summary("", found["mean"]),
                        "posterior_sd": found["sd"].mean(),
                        "coverage": covers(found["interval"], case.theta).mean(),
                        "state_error": np.median(found["state error"]),
                        "leaves_grid": (found["largest state"] > case.state[1]).mean(),
                        "below_one_cell": (
                            found["median state"] < np.ptp(case.state) / case.rows[-1].state_cells
                        ).mean()
                        if family(name) == "gbm"
                        else None,
                    }
                )
    return pd.DataFrame(rows)


def covers(intervals: Array, theta: float) -> Array:
    return ((intervals[:, 0] <= theta) & (theta <= intervals[:, 1])).astype(float)


def shortcuts(data: Measurements) -> pd.DataFrame:
    runs = {name: data[f"zk-{name}-shortcut"] for name in SHORTCUT_CASES}
    return pd.DataFrame(
        [
            {
                "case": name,
                "datasets": len(run["plain"]),
                **summary("plain_", run["plain"]),
                **summary("fast_", run["fast"]),
            }
            for name, run in runs.items()
        ]
    )


def lattice(settings: Settings) -> pd.DataFrame:
    """The θ whose reversed paths, rounded to the nearest cell, drift as fast as the data do."""
    case = settings.cases.drift_half

    def matching(width: float, span: float) -> float:
        edges = (np.arange(50) + 0.5) * width

        def speed(theta: float) -> float:
            forward, back = (
                ndtr((sign * theta * span - edges) / math.sqrt(span)).sum() for sign in (1, -1)
            )
            return width * (forward - back) / span

        return brentq(lambda theta: speed(theta) - case.theta, -1e3, 1e3)

    step = case.horizon / case.steps
    return pd.DataFrame(
        [
            {
                "row": index + 1,
                "window": window,
                "cell_width": (width := np.ptp(case.state) / row.state_cells),
                "predicted_mean": matching(width, window * step),
                "printed_mean": row.mean,
            }
            for index, row in enumerate(case.rows)
            for window in (case.window - 1, case.window, case.window + 1)
        ]
    )


def figure_tables(settings: Settings, data: Measurements) -> dict[str, pd.DataFrame]:
    paths = [
        pd.DataFrame(
            {
                "case": name,
                "theta": case.theta,
                **{k: v[0] for k, v in data[f"zk-{name}-paths"].items()},
            }
        )
        for name, case in settings.cases
    ]
    return {"paths": pd.concat(paths), "densities": pd.concat(_densities(settings, data))}


def _densities(settings: Settings, data: Measurements) -> Iterator[pd.DataFrame]:
    for name, case in settings.cases:
        found = data.get(f"zk-{name}-densities", {})
        for key in (key for key in found if key[0] == "density"):
            for share, values in zip(SNAPSHOTS, found[key][0], strict=True):
                labels = {
                    "case": name,
                    "paths": key[1],
                    "t": share * case.horizon,
                    "true_theta": case.theta,
                }
                yield pd.DataFrame(
                    {**labels, "theta": found["thetas"][0], "probability": values.round(6)}
                )
