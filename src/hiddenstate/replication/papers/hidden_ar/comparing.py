"""Formulas against their oracles, at the parameter points of the config."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from hiddenstate.core.arrays import Value
from hiddenstate.replication.judging.claims import Evidence
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings

Formula: TypeAlias = Callable[[Symbols], Value]


class Misprint(NamedTuple):
    quantity: str
    printed: Formula
    corrected: Formula
    oracle: Formula


def formula_points(settings: Settings) -> list[Symbols]:
    return [Symbols.of(point.model_dump()) for point in settings.formula_points]


def side_by_side(settings: Settings, judge: Judge, *misprints: Misprint) -> Evidence:
    compare = judge.at_points(formula_points(settings))
    return Evidence(
        [compare(each.quantity, each.printed, each.oracle) for each in misprints],
        [compare(each.quantity, each.corrected, each.oracle) for each in misprints],
    )
