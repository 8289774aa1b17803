"""Everything that a paper's modules declare, found by importing them."""

import pkgutil
from collections import Counter
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

from hiddenstate.replication.engine.experiment import AtTwoSteps, Experiment, Step
from hiddenstate.replication.engine.products import Plot, Table
from hiddenstate.replication.judging.claims import Claim
from hiddenstate.replication.judging.inventory import in_reading_order

Item = TypeVar("Item")

_EVERY_PAPER = {
    "claims": "The paper's rows of results/claims.csv.",
    "checks": "Every check behind those verdicts.",
    "ladders": "Every rung of every ladder.",
    "quantiles": "QQ points at the top of each ladder.",
}
_HALVING = {"halving": "Each result at the sampling step and at half of it."}


class Catalogue:
    def __init__(self, paper: str) -> None:
        self.paper = paper
        package = import_module(f"hiddenstate.replication.papers.{paper}")
        self.title: str = package.TITLE
        self.reference: str = package.REFERENCE
        self.model: str = package.MODEL
        submodules = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        modules = [import_module(name) for name in sorted(module.name for module in submodules)]
        self._prefix = f"{package.__name__}."
        self._members = {
            f"{module.__name__}.{name}": member
            for module in modules
            for name, member in vars(module).items()
        }
        self.steps: list[Step[Any, Any]] = self._declared(Step, "measure")
        self.claims = in_reading_order(paper, self._declared(Claim, "examine"))
        self.tables = self._declared(Table, "make")
        self.figures = self._declared(Plot, "draw")
        self.kinds = [kind for kind in self._declared(type, None) if _is_planned(kind)]
        _refuse_repeats("claim", (claim.id for claim in self.claims))
        _refuse_repeats("table", (table.name for table in self.tables))
        _refuse_repeats("figure", (figure.name for figure in self.figures))

    def _declared(self, kind: type[Item], function: str | None) -> list[Item]:
        """Each once, and none that was only imported from another paper."""
        members = {
            id(member): member for member in self._members.values() if isinstance(member, kind)
        }
        return [
            member
            for member in members.values()
            if (getattr(member, function) if function else member).__module__.startswith(
                self._prefix
            )
        ]

    def experiments(self, settings: object) -> list[Experiment[Any]]:
        runs = [run for kind in self.kinds for run in vars(kind)["plan"].__func__(kind, settings)]
        _refuse_repeats("experiment", (run.name for run in runs))
        return runs

    @property
    def table_captions(self) -> dict[str, str]:
        halves = any(issubclass(kind, AtTwoSteps) for kind in self.kinds)
        own = {table.name: table.caption for table in self.tables}
        return _EVERY_PAPER | (_HALVING if halves else {}) | own

    @property
    def figure_captions(self) -> dict[str, str]:
        return {figure.name: figure.caption for figure in self.figures}

    @property
    def measuring_names(self) -> list[str]:
        """The dotted names of the experiments and the steps."""
        declared = {id(declaration) for declaration in (*self.kinds, *self.steps)}
        return [name for name, member in self._members.items() if id(member) in declared]


@cache
def catalogue(paper: str) -> Catalogue:
    return Catalogue(paper)


def _is_planned(kind: type) -> bool:
    return issubclass(kind, Experiment) and "plan" in vars(kind)


def _refuse_repeats(what: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f"the {what} {name} is declared {count} times")
