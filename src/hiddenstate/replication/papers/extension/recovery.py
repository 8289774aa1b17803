"""Ours: the online estimator's risk after a bad start, beside the MLE's on the same series."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.online import OnlineEstimator
from hiddenstate.replication.papers.extension.online import UNKNOWN, Series, joint_loss
from hiddenstate.replication.papers.extension.settings import Online, Settings
from hiddenstate.replication.papers.stationary.measuring import pick
from hiddenstate.replication.toolkit import (
    Chunk,
    Evidence,
    Experiment,
    Judge,
    Study,
    claim,
    estimates,
    mean,
    table,
)

# Longer than the estimator's warm-up, so that all of its exact fit is spoilt.
_SPOILT = 450
_STARTS: Mapping[str, Callable[[Array], Array]] = {
    "constant": lambda x: 0 * x,
    "quiet": lambda x: x / 100,
    "level shift": lambda x: x + 3 * x.std(),
    "alternating": lambda x: x * (-1) ** np.arange(len(x)),
}
# The two risks are paired and close, so their ratio needs fewer replicates than a risk does.
_FEWER, _FEWEST = 8, 10


class BadStart(Experiment[Series]):
    """Series from the target model, whose first values are then spoilt in each way."""

    def __init__(self, settings: Online) -> None:
        super().__init__("ex-recovery", max(settings.other_replicates // _FEWER, _FEWEST), 250)
        self.settings, self.length = settings, settings.lengths[-1]
        self.model = HiddenAR(**settings.target.model_dump())

    @classmethod
    def plan(cls, settings: Settings) -> list[Self]:
        return [cls(settings.online)]

    def simulate(self, streams: Sequence[np.random.Generator]) -> Series:
        return Series(np.array([self.model.simulate(self.length, rng)[0] for rng in streams]))


class Outcome(NamedTuple):
    online: Array  # errors of the three parameters
    mle: Array
    warned: Array  # whether it warned, a tenth of the bad start after its end


class Outcomes(NamedTuple):
    by_start: Mapping[str, Outcome]


@estimates(BadStart)
def outcomes(run: BadStart, chunk: Chunk[Series]) -> Outcomes:
    return Outcomes({name: _outcome(run, chunk.paths.x, spoil) for name, spoil in _STARTS.items()})


def _outcome(run: BadStart, clean: Array, spoil: Callable[[Array], Array]) -> Outcome:
    spoilt, fixed = min(_SPOILT, run.length // 2), {"gain": run.model.gain}
    soon, truth = spoilt + spoilt // 10, pick(vars(run.model), UNKNOWN)
    series = np.array([np.r_[spoil(x[:spoilt]), x[spoilt:]] for x in clean])
    online, warned = [], []
    for x in series:
        estimator = OnlineEstimator(HiddenAR, fixed=fixed)
        early, last = estimator.update(x[:soon]), estimator.update(x[soon:])
        assert early is not None and last is not None
        online.append(pick(vars(last.model), UNKNOWN))
        warned.append(bool(early.warnings))
    mle = [pick(vars(fit.model), UNKNOWN) for fit in HiddenAR.fit_many(series, fixed=fixed)]
    return Outcome(np.array(online) - truth, np.array(mle) - truth, np.array(warned, dtype=float))


@claim(
    "ex-online-recovery",
    title="The online estimator recovers from a bad start",
    source="ours",
    says="After a bad start, the online estimator's joint risk is within the stated factor of the "
    "MLE's on the same series.",
    why="The first values of each series are made constant, quiet, shifted or alternating, and "
    "both estimates are compared with the model of the rest.",
    evidence="recovery",
)
def recovers(study: Study[Settings], judge: Judge) -> Evidence:
    run, measured = study.one(outcomes)
    checks = []
    for name, outcome in measured.by_start.items():
        ratio = mean(joint_loss(run.model, outcome.online)).over(
            mean(joint_loss(run.model, outcome.mle))
        )
        checks.append(judge.at_most(f"{name} start", ratio, run.settings.mle_ratio))
    return Evidence(checks)


@table("recovery", "Joint risk over its bound after a bad start, and how often a warning came.")
def risk_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    run, measured = study.one(outcomes)
    rows = []
    for name, outcome in measured.by_start.items():
        online, mle = (
            mean(run.length * joint_loss(run.model, e)) for e in (outcome.online, outcome.mle)
        )
        figures = online.value, online.stderr, mle.value, mle.stderr, outcome.warned.mean()
        rows.append((name, run.length, *figures))
    columns = ["start", "T", "online", "online_stderr", "mle", "mle_stderr", "warned"]
    return pd.DataFrame(rows, columns=columns)
