"""One look for every figure."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib.style
from cycler import cycler
from matplotlib.figure import Figure

from hiddenstate.replication.outputs import publish

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, RED, GREEN, ORANGE, PINK, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
COLOURS = [BLUE, RED, GREEN, ORANGE, PINK, SKY]
GREY, BAND = "#555555", "#E4E4E4"
# Markers and dashes differ too, so that curves stay apart in greyscale.
MARKERS = "os^Dv<"
DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (7, 2))]
_WIDTH = 6.6

_SETTINGS: dict[str, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.2,
    "savefig.dpi": 150,
    "pdf.fonttype": 42,
}


def house_style() -> AbstractContextManager[None]:
    """Over the defaults, so that a user's own settings change no figure."""
    return matplotlib.style.context(_SETTINGS, after_reset=True)


def panels(
    rows: int = 1, columns: int = 1, height: float = 2.3, **options: Any
) -> tuple[Figure, Any]:
    """A figure as wide as the report's text, and its axes in reading order."""
    figure = Figure(figsize=(_WIDTH, height * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


def save(figure: Figure, paths: Iterable[Path]) -> None:
    """Without dates or versions, so that the same figure is the same file."""
    for path in paths:
        blank = ("CreationDate", "Creator", "Producer") if path.suffix == ".pdf" else ("Software",)
        with publish(path) as draft:
            figure.savefig(draft, metadata=dict.fromkeys(blank))
