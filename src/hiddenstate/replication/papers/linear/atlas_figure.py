"""The atlas of `cure`, as a map for each unknown and method."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.toolkit import Results, figure

_TITLES = {"moments": "moment start", "likelihood": "likelihood start", "recipe": "our recipe"}
_SHADES = LogNorm(1, 100, clip=True)
_DARK = 15


@figure("atlas", "The one-step risk over its bound on the longest series, for three methods.")
def plot(results: Results) -> Figure:
    atlas = results.table("atlas")
    longest = atlas["T"].max()
    groups = atlas[atlas["T"] == longest].groupby(["unknown", "method"], sort=False)
    figure, axes = panels(2, 3, height=2.0, sharex=True, sharey=True)
    for panel, (_, cells) in zip(axes, groups, strict=True):
        _heat_map(panel, cells)
        panel.set_title(f"${cells.unknown.iloc[0]}$: {_TITLES[cells.method.iloc[0]]}")
        panel.label_outer()
    key = figure.colorbar(
        axes[0].images[0], ax=axes, location="bottom", shrink=0.6, aspect=45, extend="max"
    )
    key.set_label(f"risk ÷ its bound at $T$ = {longest:,}")
    key.set_ticks([1, 2, 5, 10, 20, 50, 100], labels=["1", "2", "5", "10", "20", "50", "100"])
    return figure


def _heat_map(panel: Axes, cells: pd.DataFrame) -> None:
    ratios = cells.pivot(index="noise_var", columns="persistence", values="ratio")
    shown = np.maximum(ratios.to_numpy(), 1)
    panel.imshow(shown, norm=_SHADES, cmap="Blues", origin="lower", aspect="auto")
    for (y, x), ratio in np.ndenumerate(ratios.to_numpy()):
        text = f"{ratio:.{2 if ratio < 2 else 1 if ratio < 10 else 0}f}"
        colour = "white" if ratio > _DARK else "black"
        panel.text(x, y, text, ha="center", va="center", size=7, color=colour, in_layout=False)
    for axis, values in ((panel.xaxis, ratios.columns), (panel.yaxis, ratios.index)):
        axis.set_ticks(range(len(values)), [f"{value:g}".replace("-", "−") for value in values])
    panel.tick_params(labelsize=7, length=0)
    panel.set(xlabel="persistence $a$", ylabel="noise variance")
