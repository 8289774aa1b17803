"""The figure that the two stationary papers share."""

from matplotlib.figure import Figure

from hiddenstate.replication.outputs import Results
from hiddenstate.replication.style import BAND, BLUE, GREY, RED, panels

_SHOWN = 100


def sample_path(results: Results, symbol: str) -> Figure:
    """The adaptive filter just after learning, and the estimate that drives it."""
    figure, (left, right) = panels(1, 2, height=2.5, width_ratios=[3, 2])
    path = results.table("sample_path")
    start = path[:_SHOWN]
    left.plot(start.t, start.state, color="#AAAAAA", lw=0.8, label="hidden state")
    left.plot(start.t, start["filter"], color=BLUE, label=f"filter, ${symbol}$ known")
    left.plot(start.t, start.adaptive, color=RED, ls="--", label="adaptive filter")
    left.set(title="Just after the learning interval", xlabel="$t$", ylabel="state")
    left.margins(y=0.2)
    left.legend(ncols=3, loc="upper center", columnspacing=1)
    reach, truth = 2 * path.bound_sd, path.truth.iloc[0]
    right.fill_between(path.t, truth - reach, truth + reach, color=BAND, label="±2 sd at the bound")
    right.axhline(truth, color=GREY, lw=0.6)
    right.plot(path.t, path.estimate, color=RED, lw=0.8, label="one-step process")
    span = 6 * reach.iloc[-1]
    right.set(title=f"Estimate of ${symbol}$", xlabel="$t$", ylim=(truth - span, truth + span))
    right.legend()
    return figure
