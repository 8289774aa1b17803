"""Example 2 on both sides of ν = θ²/2, where X changes from sinking to growing."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hiddenstate import zakai
from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai.paths import DataSets
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Estimate,
    Evidence,
    Experiment,
    Judge,
    Notation,
    Study,
    claim,
    estimates,
    mean,
    means,
    table,
)

THETA, STEP, PRIOR = 0.25, 4.0, (0.1, 0.5)
GROWTHS = (-2, 0, 1, 2, 4)  # ν, in units of θ²/2
SHARES = (1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1)  # of the longest record
_JUDGED = slice(-4, None)
_CELLS = 20
# The nodes of log X lie this share of a step's move apart, and further where X is lost in noise.
_FINE, _COARSE, _LOST, _LOWEST = 1 / 4, 1 / 2, -4.0, -16.0
_EXACT_READINGS = Notation(positive="theta Delta T").formula(
    '"sd"', "sqrt(Delta / (T * (2 / theta**2 + Delta)))"
)


class Growing(Experiment[DataSets]):
    """Example 2 with ν known, read at long steps. Every ν has the same Wiener paths."""

    def __init__(self, growth: int, paths: int, horizon: float) -> None:
        super().__init__(f"zk-growth-{growth}", paths, 20)
        self.growth, self.stream_name = growth, "zk-growth"
        self.example = zakai.examples.GeometricBrownian(growth=growth * THETA**2 / 2)
        self.counts = [math.ceil(share * max(horizon / STEP, 32)) for share in SHARES]
        self.lengths = [STEP * count for count in self.counts]
        self.times = STEP * np.arange(self.counts[-1] + 1)

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        # A config that shortens the tables shortens this too.
        horizon = 7.68 * settings.cases.gbm_b.horizon
        return [cls(growth, settings.small_datasets, horizon) for growth in GROWTHS]

    def simulate(self, streams: Sequence[np.random.Generator]) -> DataSets:
        """y holds ΔY ÷ Δt. Summed, the later readings of a sinking X would lose their digits."""
        paths = []
        for rng in streams:
            x = self.example.simulate(self.times, THETA, rng).states
            y = x + rng.standard_normal(len(x)) / math.sqrt(STEP)
            paths.append((np.r_[np.nan, y[1:]], x))
        return DataSets.of(paths, streams)

    def posterior(self, y: Array) -> zakai.Posterior:
        growth, start = self.example.growth, self.example.model.initial
        in_logs = zakai.Diffusion(
            drift=lambda t, z, theta: growth - theta**2 / 2,
            diffusion=lambda t, z, theta: theta,
            observe=np.exp,
            initial=lambda z, theta: np.exp(z) * start(np.exp(z), theta),  # type: ignore[operator]
            noise=1 / math.sqrt(STEP),
            autonomous=True,
        )
        move = THETA * math.sqrt(STEP)
        top = math.log(max(float(np.nanmax(y)), 5)) + 3
        nodes = np.r_[
            np.arange(_LOWEST, _LOST, _COARSE * move), np.arange(_LOST, top, _FINE * move)
        ]
        options = {"nodes": nodes, "cells": _CELLS, "ends": "reflecting", "observed": "level"}
        return zakai.posterior(in_logs, y, self.times[: len(y)], theta=PRIOR, **options)


class Widths(NamedTuple):
    """Of the posterior of θ. The length of the record is the second axis."""

    mean: Array
    sd: Array


@estimates(Growing)
def widths(run: Growing, chunk: Chunk[DataSets]) -> Widths:
    posteriors = [[run.posterior(y[: count + 1]) for count in run.counts] for y in chunk.paths.y]
    moments = np.array(
        [[(posterior.mean, posterior.sd) for posterior in of_path] for of_path in posteriors]
    )
    return Widths(moments[..., 0], moments[..., 1])


def _typical(sds: Array) -> Estimate:
    """The geometric mean, which a path that lingers does not dominate."""
    logs = mean(np.log(sds))
    return Estimate(math.exp(logs.value), math.exp(logs.value) * logs.influence)


@claim(
    "zk-consistency-threshold",
    title="Example 2: consistent only if X does not sink",
    source="ours",
    says="In Example 2 with ν known, the posterior of θ stops narrowing if ν < θ²/2. If ν > θ²/2 "
    "it narrows as it would with exact readings of X.",
    formula=_EXACT_READINGS,
    why="""If $nu < theta^2 slash 2$, then $X$ falls to zero exponentially and $integral_0^oo X^2
    dif t$ is finite. By Girsanov's theorem the law of the whole record is then equivalent to that
    of pure noise, for every such $theta$. Equivalent laws cannot be told apart with certainty, so
    no estimator is consistent. If $nu > theta^2 slash 2$, then $X$ outgrows the noise, and each
    step of length $Delta$ gives a normal increment of $log X$, with the information $2 slash
    theta^2 + Delta$. The paper's own choice, $nu = theta^2 slash 2$, lies on the threshold.""",
    evidence="widths",
)
def threshold(study: Study[Settings], judge: Judge) -> Evidence:
    """The outermost ν on each side decide. Nearer the threshold the limit sets in later."""
    deciding: list[Check] = []
    context: list[Check] = []
    for run, measured in study.each(widths):
        lengths, name = run.lengths[_JUDGED], f"ν = {run.growth} θ²/2"
        sds = [_typical(rung) for rung in measured.sd.T[_JUDGED]]
        checks = deciding if run.growth in (GROWTHS[0], GROWTHS[-1]) else context
        if run.growth < 1:
            checks.append(judge.rate(f"width against T, {name}", lengths, sds, 0))
        elif run.growth == 1:
            checks.append(judge.rate(f"width against T, {name}", lengths, sds, -1 / 2))
        else:
            bound = _EXACT_READINGS(theta=THETA, Delta=STEP, T=np.array(lengths))
            checks.append(judge.limit(f"width, {name}", lengths, sds, bound))
    return Evidence(deciding, context=context)


@table("widths", "The posterior's width in Example 2, by the growth rate and the record's length.")
def width_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for run, measured in study.each(widths):
        risks = means((measured.mean - THETA) ** 2)
        for length, sds, risk in zip(run.lengths, measured.sd.T, risks, strict=True):
            typical, error = _typical(sds), risk.power(0.5)
            rows.append(
                {
                    "growth": run.growth,
                    "T": length,
                    "width": typical.value,
                    "width_stderr": typical.stderr,
                    "error": error.value,
                    "error_stderr": error.stderr,
                    "exact_readings": _EXACT_READINGS(theta=THETA, Delta=STEP, T=length),
                }
            )
    return pd.DataFrame(rows)
