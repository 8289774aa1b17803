"""Every claim of the paper."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from hiddenstate.replication.papers.zakai.cases import family
from hiddenstate.replication.papers.zakai.table_stages import BIAS_ROW, row_kind
from hiddenstate.replication.verdicts import Claim, Findings

from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative
from hiddenstate.replication.engine.experiment import Measurements
from hiddenstate.replication.judging.checks import Check, Judge
from hiddenstate.replication.judging.monte_carlo import Estimate, mean, means
from hiddenstate.replication.papers.zakai import property_stages as ladders
from hiddenstate.replication.papers.zakai import tables
from hiddenstate.replication.papers.zakai.settings import Settings


def examine(settings: Settings, data: Measurements, judge: Judge) -> Findings:
    made = {
        "printed_tables": tables.printed_tables(settings, data),
        "readings": tables.readings(settings, data),
        "exact_posteriors": tables.exact_posteriors(settings, data),
        "shortcuts": tables.shortcuts(data),
        "lattice": tables.lattice(settings),
        **tables.figure_tables(settings, data),
    }

    def rows(table: str, paths: str = "solution") -> list[Check]:
        every = made["printed_tables"]
        chosen = every[(every["table"] == table) & (every["data"] == paths)].to_dict("records")
        return [
            check
            for row in chosen
            for check in _compare(
                judge, f"{row['case']}, row {row['row']}", row, "printed_", "", 2 * len(chosen)
            )
        ]

    shortcuts = [
        _compare(
            judge,
            f"fast against plain, {row['case']}",
            row,
            "plain_",
            "fast_",
            2 * len(made["shortcuts"]),
        )
        for row in made["shortcuts"].to_dict("records")
    ]
    claims = {
        "zk-table-1": Claim(rows("I"), context=shortcuts[0] + _lattice(settings, made, judge)),
        "zk-table-2": Claim(rows("II"), context=shortcuts[1]),
        "zk-table-3": Claim(rows("III", "X0 + sin"), rows("III"), shortcuts[2] + shortcuts[3]),
        "zk-coverage": _coverage(settings, data, judge),
    }
    return Findings(claims | _example_3(settings, data, judge) | _properties(data, judge), made)


def _compare(judge: Judge, name: str, row: Any, left: str, right: str, figures: int) -> list[Check]:
    """A mean and a spread, each with the sampling error of both sides."""
    variance, count = row[f"{left}sd"] ** 2 + row[f"{right}sd"] ** 2, row["datasets"]
    errors = {"mean": math.sqrt(variance / count), "sd": math.sqrt(variance / (2 * (count - 1)))}
    return [
        judge.agrees(f"{name}: {key}", row[left + key], row[right + key], error, figures)
        for key, error in errors.items()
    ]


def _lattice(settings: Settings, made: dict[str, pd.DataFrame], judge: Judge) -> list[Check]:
    """Rounding to the nearest cell, as a prediction of each reading's mean."""
    theory = made["lattice"].query("row == 1").set_index("window").predicted_mean
    runs = made["readings"].query("case == 'drift_half'").set_index("reading")
    return [
        judge.agrees(
            f"rounding theory, {name}",
            theory[settings.cases.drift_half.window + reading.extra_steps],
            runs["mean"][name],
            runs["mean_stderr"][name],
            len(settings.readings),
        )
        for name, reading in settings.readings.items()
        if reading.lookup == "nearest"
    ]


def _best_measured(settings: Settings, data: Measurements, name: str) -> dict[str, Array]:
    """The finest row of a case, or in Example 3 the row with the most data sets."""
    index = BIAS_ROW if family(name) == "sine" else len(getattr(settings.cases, name).rows) - 1
    return data[f"zk-{name}-{row_kind(index, settings.reading)}"]


def _coverage(settings: Settings, data: Measurements, judge: Judge) -> Claim:
    algorithm: list[Check] = []
    exact: list[Check] = []
    for name, case in reversed(list(settings.cases)):
        for checks, intervals, label in (
            (algorithm, _best_measured(settings, data, name)["peak"], "Algorithm 6.3"),
            (exact, data[f"zk-{name}-exact"]["interval"], "exact posterior"),
        ):
            checks.append(
                judge.at_least(
                    f"{label}, {name}",
                    mean(tables.covers(intervals, case.theta)),
                    settings.peak_coverage,
                )
            )
    return Claim(algorithm, context=exact)


def _example_3(settings: Settings, data: Measurements, judge: Judge) -> dict[str, Claim]:
    theta, low, explained = settings.cases.sine_a.theta, [], []
    for name in ("sine_a", "sine_b"):
        case, ours = getattr(settings.cases, name), _best_measured(settings, data, name)["mean"]
        absorbed, row = data[f"zk-{name}-absorbed"]["mean"], case.rows[-1]
        low.append(judge.at_most(f"Algorithm 6.3, {name}", mean(ours), case.theta))
        error = math.hypot(row.sd / math.sqrt(case.datasets), mean(absorbed).stderr)
        gap = mean(ours - absorbed[: len(ours)])
        explained += [
            judge.agrees(
                f"absorbed filter against the printed mean, {name}",
                row.mean,
                absorbed.mean(),
                error,
                2,
            ),
            judge.near(f"Algorithm 6.3 less the absorbed filter, {name}", gap, 0),
            judge.at_least(
                f"reflected filter, {name}",
                mean(data[f"zk-{name}-exact"]["mean"]),
                case.theta - judge.rules.absolute_margin,
            ),
        ]
    mass = data["zk-sine_a-mass"]
    survival = math.exp(-(theta**2) * mass["time"][0] / 2)
    return {
        "zk-example-3-solution": Claim(
            _solves(judge, theta, lambda start, w: start + np.sin(theta * w)),
            _solves(judge, theta, lambda start, w: np.sin(np.arcsin(start) + theta * w)),
        ),
        "zk-example-3-bias": Claim(low, context=explained),
        "zk-example-3-density": Claim(
            [judge.ratio("total mass with h = 0", mean(mass["mass"]), 1)],
            context=[judge.ratio("survival of the absorbed process", mean(mass["mass"]), survival)],
        ),
    }


def _solves(judge: Judge, theta: float, candidate: Callable[[Array, Array], Array]) -> list[Check]:
    """By Itô's formula, F(W) has drift F″/2 and squared diffusion F′²."""
    start, w = np.array([-0.8, -0.3, 0.4, 0.7]), np.array([1.0, -2.0, 3.0, 0.5]) / (4 * theta)
    x = candidate(start, w)
    first, second = (
        derivative(lambda v: candidate(start, v), w, order, 4 / theta) for order in (1, 2)
    )
    return [
        judge.formula("drift", -(theta**2) * x / 2, second / 2),
        judge.formula("squared diffusion", theta**2 * (1 - x**2), first**2),
    ]


def _properties(data: Measurements, judge: Judge) -> dict[str, Claim]:
    def sizes(errors: Array) -> list[Estimate]:
        return [risk.power(0.5) for risk in means(errors**2)]

    exponent, changes, noise, boundary, convergence = (
        data[f"zk-drift_half-{kind}"]
        for kind in ("exponent", "continuity", "monte-carlo", "boundary", "convergence")
    )
    counts = [count for _, count in ladders.REFINEMENTS]
    return {
        "zk-robust-form": Claim(
            [
                judge.rate(
                    "(6.6) less the Itô sum",
                    ladders.MESHES,
                    sizes(exponent["(6.6)"] - exponent["Itô"]),
                    -1 / 2,
                    True,
                ),
                judge.formula("(3.1) against the Itô sum", exponent["(3.1)"], exponent["Itô"]),
            ]
        ),
        "zk-recursive": Claim(
            [judge.near("total variation after three restarts", mean(noise["restart"]), 0)]
        ),
        "zk-robust-path": Claim(
            [
                judge.rate(
                    "change under a jump in Y", ladders.JUMPS, sizes(changes["jump"]), 1, True
                ),
                judge.rate(
                    "change under a step function",
                    ladders.HOLDS,
                    sizes(changes["steps"]),
                    1 / 2,
                    True,
                ),
            ]
        ),
        "zk-robust-noise": Claim(
            [judge.rate("change with α", ladders.NOISE_SHIFTS, sizes(changes["noise"]), 1, True)]
        ),
        "zk-convergence": Claim(
            [
                judge.rate(
                    "distance from the exact mean",
                    counts,
                    sizes(convergence["error"]),
                    -1 / 2,
                    True,
                ),
                judge.rate(
                    "variance of the density", ladders.PATH_COUNTS, means(noise["variance"]), -1
                ),
            ]
        ),
        "zk-boundary": Claim(
            [
                judge.at_least(
                    "mass in the last tenth of [C, D]", mean(boundary["edge mass"]), 1 / 2
                )
            ],
            context=[judge.near("share of runs that warn", mean(boundary["warned"]), 1)],
        ),
    }
