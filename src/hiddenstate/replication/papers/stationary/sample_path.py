"""One path with its filters, as a table and as a figure."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.replication.drawing.style import BAND, BLUE, GREY, RED, panels
from hiddenstate.replication.toolkit import Results

_SHOWN = 100


class Tracked(NamedTuple):
    """The first two run from the start of the path, and the others from the end of learning."""

    state: Array
    true_filter: Array
    adaptive_filter: Array
    estimate: Array


def sample_table(path: Tracked, truth: float, information: float, step: float = 1) -> pd.DataFrame:
    """The first steps after learning in full, and the rest thinned."""
    total, length = path.state.shape[1] - 1, path.estimate.shape[1]
    k = np.arange(total - length + 1, total + 1)
    table = pd.DataFrame(
        {
            "t": k * step,
            "state": path.state[0, k],
            "filter": path.true_filter[0, k],
            "adaptive": path.adaptive_filter[0],
            "estimate": path.estimate[0],
            "truth": truth,
            "bound_sd": (np.maximum(k - k[0], 1) * step * information) ** -0.5,
        }
    )
    return table[(table.index < 200) | (table.index % max(length // 400, 1) == 0)]


def sample_figure(results: Results, symbol: str) -> Figure:
    """The adaptive filter just after learning, and the estimate that drives it."""
    figure, (left, right) = panels(1, 2, height=2.5, width_ratios=[3, 2])
    path = results.table("sample_path")
    start = path[:_SHOWN]
    left.plot(start.t, start.state, color="#AAAAAA", lw=0.8, label="hidden state")
    left.plot(start.t, start["filter"], color=BLUE, label=f"filter, ${symbol}$ known")
    left.plot(start.t, start.adaptive, color=RED, ls="--", label="adaptive filter")
    left.set(title="Just after the learning interval", xlabel="time", ylabel="state")
    left.margins(y=0.2)
    left.legend(ncols=3, loc="upper center", columnspacing=1)
    reach, truth = 2 * path.bound_sd, path.truth.iloc[0]
    right.fill_between(path.t, truth - reach, truth + reach, color=BAND, label="±2 sd at the bound")
    right.axhline(truth, color=GREY, lw=0.6)
    right.plot(path.t, path.estimate, color=RED, lw=0.8, label="one-step process")
    span = 6 * reach.iloc[-1]
    right.set(title=f"Estimate of ${symbol}$", xlabel="time", ylim=(truth - span, truth + span))
    right.legend()
    return figure
