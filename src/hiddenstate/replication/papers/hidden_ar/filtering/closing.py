"""The adaptive filter (52) over the last steps of each rung, which §6's claims read."""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.adaptive import plug_in_filter
from hiddenstate.core.kalman.one_step import EstimatorProcess
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.simulation import linear_recursion
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.hidden_ar.law import law
from hiddenstate.replication.engine.experiment import Chunk, estimates, filters
from hiddenstate.replication.engine.records import each_array, stack
from hiddenstate.replication.papers.hidden_ar import printed
from hiddenstate.replication.papers.hidden_ar.estimators.one_step import (
    Underway,
    drawn,
    is_slow,
    processes,
)
from hiddenstate.replication.papers.hidden_ar.estimators.variants import Variant
from hiddenstate.replication.papers.hidden_ar.paths import (
    Beyond,
    Direct,
    Long,
    Periodograms,
    Series,
)
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.spectrum import filter_gap
from hiddenstate.replication.papers.stationary.measuring import pick

# Enough for the filter at any start to forget that it began before the window.
_LEAD = 200


class Tails(NamedTuple):
    by_rung: list[Array]  # the closing window's observations, and `_LEAD` before them


class Gaps(NamedTuple):
    """Of e = √(t − τ)(m* − m), averaged over the closing window. All but the first are for b."""

    square: Mapping[Variant, Array]
    size: Array
    fourth_power: Array
    small: Array  # how often |e| is below the normal law's median, at the variance S*²
    expansion_square: Array  # of the sum in Theorem 3's first display, without its Ḃ*
    with_expansion: Array  # the product of e and that sum
    last: Array  # not averaged


class DrawnGaps(NamedTuple):
    square: Mapping[Variant, Array]


@estimates(Direct, kept=False)
def tails(run: Direct, chunk: Chunk[Series]) -> Tails:
    """With these the filters need not read the long paths again."""
    firsts = (max(run.window(total)[0][0] - _LEAD, 0) for total in run.ladder)
    spans = zip(firsts, run.ladder, strict=True)
    return Tails([chunk.paths.x[:, first:total].astype(np.float32) for first, total in spans])


@filters(Direct)
def gaps(run: Direct, chunk: Chunk[Series]) -> Gaps:
    rungs = []
    for rung, x in enumerate(chunk.of(tails).by_rung):
        underway = each_array(chunk.of(processes).underway, lambda values, at=rung: values[:, at])  # type: ignore[misc]
        rungs.append(_on_rung(run, x, rung, underway))
    return stack(rungs)


def _on_rung(run: Direct, x: Array, rung: int, underway: Mapping[Variant, Underway]) -> Gaps:
    (window, kept), p = run.window(run.ladder[rung]), run.symbols
    elapsed, steps = window - run.learning()[rung], window - window[-1] + x.shape[1]
    true = run_filter(x, differentiate(law, run.truth), steps).mean
    scaled, estimated = {}, {}
    for variant, so_far in underway.items():
        # The bridge serves only the cases that have spectral rungs.
        if isinstance(run, Long) or is_slow(variant.case) or variant == Variant("b"):
            problem = run.problem(variant.case)
            process = _carried_on(x, problem, so_far, steps, elapsed)
            gap = plug_in_filter(x, law, problem, process) - true
            scaled[variant], estimated[variant] = gap * np.sqrt(elapsed), process.estimates

    innovations = (x[:, steps[0] :] - p.f * true[:, :-1]) / math.sqrt(p.P)
    deviations = (estimated[Variant("b")][..., 0] - p.b) * np.sqrt(elapsed)
    expansion = linear_recursion(p.A, deviations[:, :-1] * innovations, 0.0)
    e = scaled[Variant("b")]
    small = np.abs(e) < NormalDist().inv_cdf(0.75) * math.sqrt(printed.adaptive_risk(p))
    squares = {variant: values**2 for variant, values in scaled.items()}
    whole = Gaps(squares, np.abs(e), (e * e) ** 2, small, expansion**2, e * expansion, e)
    return each_array(whole, lambda values: values[:, -kept:].mean(axis=1))._replace(last=e[:, -1])


def _carried_on(
    x: Array, problem: Problem, so_far: Underway, steps: Indices, elapsed: Indices
) -> EstimatorProcess:
    """The one-step process at each step of the window."""
    at_start = run_filter(
        x, differentiate(law, problem.parameters(so_far.start), problem.names), steps
    )
    score = at_start.score + (so_far.score - at_start.score[:, 0])[:, None]
    step = score @ so_far.inverse_information / np.maximum(elapsed, 1)[:, None]
    return EstimatorProcess(steps, so_far.start[:, None] + step, so_far.start, at_start.mean)


@filters(Beyond)
def drawn_gaps(run: Beyond, chunk: Chunk[Periodograms]) -> DrawnGaps:
    squares = {}
    for variant, errors in chunk.of(drawn).by_variant.items():
        problem = run.problem(variant.case)
        estimated = problem.clip(pick(run.truth, problem.names) + errors[:, :, -1:])
        gap = filter_gap(Symbols.of(problem.parameters(estimated)), run.symbols, run.grid)
        squares[variant] = gap * run.elapsed()[:, -1]
    return DrawnGaps(squares)
