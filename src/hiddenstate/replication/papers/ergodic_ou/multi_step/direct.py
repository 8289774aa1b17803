"""The processes of §6.2 on simulated paths.

Each correction is θ + ∫ a ṁ(θ̄)[dX − a m(θ) dt]/(σ² t I(θ)), where θ is the last estimate and ṁ
stays at the preliminary one. I is defined only on Θ, so θ is first projected onto Θ.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.steady import steady_moments
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.ergodic_ou.moments import moment_statistics
from hiddenstate.replication.engine.experiment import Chunk, estimates
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.papers.ergodic_ou.estimators.preliminary import Starts
from hiddenstate.replication.papers.ergodic_ou.paths import Increments, Many, MultiStep, Stationary
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.passes import steady_pass


class Scheme(NamedTuple):
    corrections: int
    delta: float
    fraction: float = 1.0  # the τ of t = τT
    frozen: bool = True  # or else ṁ is taken afresh, at the last estimate

    def after(self, corrections: int) -> "Scheme":
        """The scheme that stops early."""
        return self._replace(corrections=corrections, frozen=self.frozen or corrections <= 1)


def main_schemes(settings: Settings) -> dict[str, Scheme]:
    """By the name that the checks give them. These run on the longest paths too."""
    short, shorter = settings.two_step_delta, settings.three_step_delta
    return {
        "one step": Scheme(1, short),
        "two steps, printed": Scheme(2, short),
        "two steps": Scheme(2, short, frozen=False),
        "two steps, earlier": Scheme(2, short, settings.fractions[0]),
        "three steps, printed": Scheme(3, shorter),
    }


def all_schemes(settings: Settings) -> dict[str, Scheme]:
    return main_schemes(settings) | {
        "two steps, smaller δ": Scheme(2, settings.two_step_inner_delta),
        "three steps, smaller δ": Scheme(3, settings.three_step_inner_delta),
        "three steps": Scheme(3, settings.three_step_delta, frozen=False),
    }


def in_rounds(schemes: Iterable[Scheme]) -> list[list[Scheme]]:
    """What has to be computed in each round of corrections. Schemes share their first steps."""
    rounds: dict[int, dict[Scheme, None]] = defaultdict(dict)
    for scheme in schemes:
        for done in range(1, scheme.corrections + 1):
            rounds[done][scheme.after(done)] = None
    return [list(each) for each in rounds.values()]


class Errors(NamedTuple):
    """√t × the error at t = τT."""

    by_name: Mapping[str, Array]


def simulated(run: Stationary, x: Array, schemes: Mapping[str, Scheme]) -> Errors:
    preliminary, rungs = Starts(run.problem("f")), []
    for total in run.ladder:
        starts = {
            delta: preliminary(
                moment_statistics(x[:, : run.learning(total, delta)], run.step)[:, 0]
            )
            for delta in {scheme.delta for scheme in schemes.values()}
        }
        found = {each.after(0): starts[each.delta] for each in schemes.values()}
        for active in in_rounds(schemes.values()):
            found |= _corrected(run, x, total, active, found)
        errors = {
            name: (found[scheme] - run.symbols.f) * math.sqrt(scheme.fraction * total)
            for name, scheme in schemes.items()
        }
        rungs.append(Errors(errors))
    return stack(rungs)


def _corrected(
    run: Stationary, x: Array, total: int, active: list[Scheme], found: Mapping[Scheme, Array]
) -> dict[Scheme, Array]:
    """One round, in which every scheme is one filter of the same pass."""
    last = np.column_stack([found[each.after(each.corrections - 1)] for each in active])
    last = run.problem("f").clip(last)
    starts = np.column_stack([found[each.after(0)] for each in active])
    at_last = {**run.truth, "rate": last}
    for_derivative = {**run.truth, "rate": np.where([each.frozen for each in active], starts, last)}
    first = np.array([[run.learning(total, each.delta)] for each in active])
    end = np.array([[run.until(total, each.fraction)] for each in active])
    passed = steady_pass(x, run.law, for_derivative, [first, end], innovations_at=at_last)
    score = passed.between(first, end).score(["rate"])[..., 0, 0]
    information = steady_moments(differentiate(run.law, at_last, ["rate"])).information[..., 0, 0]
    return dict(zip(active, (last + score / (end.T * information)).T, strict=True))


@estimates(MultiStep)
def on_long_paths(run: MultiStep, chunk: Chunk[Increments]) -> Errors:
    return simulated(run, chunk.paths.x, main_schemes(run.settings))


@estimates(Many)
def on_many_paths(run: Many, chunk: Chunk[Increments]) -> Errors:
    return simulated(run, chunk.paths.x, all_schemes(run.settings))
