"""What each table prints, and each comparison that the text draws from it, as checks.

The rule is the same for all three. A figure is refused if its two-sided predictive p-value is under
the table's level, shared equally among that table's figures and comparisons. Where a third of our
data sets gives the opposite outcome, the figure hangs on a few outliers, and is unclear.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from hiddenstate.core.arrays import Indices
from hiddenstate.replication.papers.zakai.tables.predictive import Statistic
from hiddenstate.replication.papers.zakai.tables.rows import Measured
from hiddenstate.replication.toolkit import Check, Judge

Part = Literal["all", "first third", "second third", "last third", "low paths"]
THIRDS: tuple[Part, ...] = ("first third", "second third", "last third")
_PRINTED_DIGITS = 3
_FEWEST_IN_A_THIRD = 3
# With very few data sets the draws have no bounds of their own.
_LARGEST_LOG_RATIO = 4.5


class Figure(NamedTuple):
    """The mean or the sd of a row. With a second row it is their difference, or log ratio."""

    name: str
    kind: Literal["mean", "sd"]
    row: Measured
    other: Measured | None = None

    @property
    def rows(self) -> list[Measured]:
        return [self.row, self.other] if self.other else [self.row]


def of_rows(rows: Sequence[Measured]) -> list[Figure]:
    return [
        Figure(f"{row.run.case_name}, row {row.run.index + 1}: {kind}", kind, row)
        for row in rows
        for kind in ("mean", "sd")
    ]


def of_table_1(zero: Sequence[Measured], half: Sequence[Measured]) -> list[Figure]:
    """The text: a coarse grid overestimates, and more paths on a finer one reduce the variance."""
    return [
        # The larger θ leads, because there the choice of window does not matter.
        *of_rows([*half, *zero]),
        Figure("drift_half: first mean less last", "mean", half[0], half[-1]),
        Figure("drift_half: log of first sd over last", "sd", half[0], half[-1]),
        Figure("drift_zero: log of first sd over last", "sd", zero[0], zero[-1]),
    ]


def of_table_2(case_a: Sequence[Measured], case_b: Sequence[Measured]) -> list[Figure]:
    """The text: on the same paths, Case B lies nearer to θ than Case A, and varies a bit less."""
    spreads = [
        Figure(f"row {a.run.index + 1}: log of sd A over sd B", "sd", a, b)
        for a, b in zip(case_a, case_b, strict=False)
    ]
    return [*contrasts(case_a, case_b), *spreads, *of_rows([*case_a, *case_b])]


def of_table_3(case_a: Sequence[Measured], case_b: Sequence[Measured]) -> list[Figure]:
    """The text: Case B performs better. Its data sets are independent of those of Case A."""
    return [*of_rows([*case_b, *case_a]), *contrasts(case_a, case_b)]


def contrasts(case_a: Sequence[Measured], case_b: Sequence[Measured]) -> list[Figure]:
    return [
        Figure(f"row {a.run.index + 1}: mean B less mean A", "mean", b, a)
        for a, b in zip(case_a, case_b, strict=False)
    ]


def checks(
    judge: Judge,
    figures: Sequence[Figure],
    label: str = "",
    part: Part = "all",
    among: int | None = None,
) -> list[Check]:
    """`among` is the number of figures that share the level, if these are not all of them."""

    def by_pool(figure: Figure) -> tuple[int, int]:
        return figure.row.run.case.datasets, len(_chosen(figure, part))

    # In the order of their pools, so that the batches of each are drawn once.
    by_figure = {
        figure.name: _check(judge, figure, label, part, among or len(figures))
        for figure in sorted(figures, key=by_pool)
    }
    return [by_figure[figure.name] for figure in figures]


def steady_checks(judge: Judge, figures: Sequence[Figure]) -> list[Check]:
    """`checks` on all data sets. An interval that a third contradicts is widened to take it in."""
    whole = checks(judge, figures)
    if not has_thirds(figures):
        return whole
    thirds = [checks(judge, figures, part=part) for part in THIRDS]
    return [_widened(check, parts) for check, *parts in zip(whole, *thirds, strict=True)]


def has_thirds(figures: Sequence[Figure]) -> bool:
    return min(figure.row.run.replicates for figure in figures) >= 3 * _FEWEST_IN_A_THIRD


def _widened(check: Check, thirds: Sequence[Check]) -> Check:
    def room(judged: Check) -> float:
        low, high = judged.band.around(judged.predicted)
        return min(judged.measured - low, high - judged.measured)

    opposed = [third for third in thirds if {check.outcome, third.outcome} == {"holds", "fails"}]
    if not opposed:
        return check
    return replace(
        check, stderr=max(abs(room(third) - room(check)) for third in opposed) / check.reach
    )


def _chosen(figure: Figure, part: Part) -> Indices:
    """The numbers of the data sets, out of those that all of the figure's rows have."""
    every = np.arange(min(row.run.replicates for row in figure.rows))
    if part == "low paths":
        return np.flatnonzero(np.logical_not(figure.row.run.pool(every).high))
    return every if part == "all" else np.array_split(every, 3)[THIRDS.index(part)]


def _check(judge: Judge, figure: Figure, label: str, part: Part, among: int) -> Check:
    chosen, (low, high) = _chosen(figure, part), figure.row.run.case.thetas
    pool, is_mean = figure.row.run.pool(chosen), figure.kind == "mean"
    summarise = Statistic.mean if is_mean else Statistic.log_sd
    ours = summarise(pool, figure.row.finals.mean[chosen])
    printed = getattr(figure.row.run.row, figure.kind)
    rounding = _half_a_digit(printed)
    if figure.other:
        ours = ours.minus(summarise(pool, figure.other.finals.mean[chosen]))
        other = getattr(figure.other.run.row, figure.kind)
        if is_mean:
            printed, rounding = printed - other, rounding + _half_a_digit(other)
        else:
            rounding = rounding / printed + _half_a_digit(other) / other
            printed = math.log(printed / other)
        high = high - low if is_mean else _LARGEST_LOG_RATIO
        low = -high
    draws, stderr = ours.predictive(), ours.stderr
    if is_mean or figure.other:
        draws = draws.clip(low, high)
    else:
        draws = np.exp(draws.clip(max=math.log(high - low)))
        stderr = stderr * math.exp(ours.value)
    name = f"{label}, {figure.name}" if label else figure.name
    return judge.predictive(name, printed, draws, among, stderr, len(chosen), rounding)


def _half_a_digit(printed: float) -> float:
    if not printed:
        return 0.0
    return 10.0 ** (math.floor(math.log10(abs(printed))) + 1 - _PRINTED_DIGITS) / 2
