"""The tables and figures that a result module declares."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from hiddenstate.replication.engine.study import Study
    from hiddenstate.replication.judging.judge import Judge
    from hiddenstate.replication.outputs import Results

Tabulate: TypeAlias = Callable[["Study[Any]", "Judge"], "pd.DataFrame"]
Draw: TypeAlias = Callable[["Results"], "Figure"]


class Table(NamedTuple):
    name: str
    caption: str
    make: Tabulate


class Plot(NamedTuple):
    name: str
    caption: str
    draw: Draw


def table(name: str, caption: str) -> Callable[[Tabulate], Table]:
    """results/PAPER/tables/NAME.csv. The name of a standard error's column ends in "stderr"."""
    return lambda make: Table(name, caption, make)


def figure(name: str, caption: str) -> Callable[[Draw], Plot]:
    """results/PAPER/figures/NAME.pdf and .png, drawn from the paper's tables alone."""
    return lambda draw: Plot(name, caption, draw)
