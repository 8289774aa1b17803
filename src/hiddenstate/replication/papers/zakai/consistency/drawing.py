"""The figure of the three experiments on consistency."""

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from hiddenstate.replication.drawing.panels import ratio_panel
from hiddenstate.replication.drawing.style import BLUE, COLOURS, GREY, MARKERS, panels
from hiddenstate.replication.toolkit import Results, figure


@figure("consistency", "The posterior's width against T, and the cost of a wrong noise level.")
def consistency(results: Results) -> Figure:
    figure, (left, middle, right) = panels(1, 3, height=2.8)
    for colour, marker, (growth, rows) in zip(
        COLOURS, MARKERS, results.table("widths").groupby("growth"), strict=False
    ):
        look = {"color": colour, "marker": marker, "label": f"{growth}".replace("-", "−")}
        left.errorbar(rows["T"], rows.width, 2 * rows.width_stderr, elinewidth=0.6, **look)
    left.plot(rows["T"], rows.exact_readings, color=GREY, lw=0.6, ls="--")
    left.set(xscale="log", yscale="log", title="Example 2", xlabel="length of the record, $T$")
    left.set(ylabel=r"posterior sd of $\theta$", yticks=[0.01, 0.02, 0.05, 0.1])
    left.yaxis.set_major_formatter(ScalarFormatter())
    left.yaxis.set_minor_formatter(NullFormatter())
    left.legend(title=r"$2\nu / \theta^2$", loc="lower left", labelspacing=0.15, borderpad=0)
    curves = {
        "posterior variance": ("zk-ergodic-efficiency", "printed", "posterior variance"),
        "risk of its mean": ("zk-ergodic-efficiency", "printed", "risk of its mean"),
    }
    ratio_panel(middle, results, curves, "Ergodic: the Fisher bound", log=False)
    for axes, lengths in ((left, [25, 100, 400]), (middle, [50, 100, 200, 400])):
        axes.set_xticks(lengths, labels=map(str, lengths))
        axes.set_xticks([], minor=True)
    rows = results.table("wrong_noise")
    right.axhline(rows.theta.iloc[0], color=GREY, lw=0.6)
    right.plot(rows.assumed, rows.limit, color=GREY, ls="--", lw=0.8, label="predicted limit")
    look = {"fmt": "o", "color": BLUE, "label": "mean ± 2 posterior sd"}
    right.errorbar(rows.assumed, rows["mean"], 2 * rows.sd, elinewidth=0.8, **look)
    right.set(title="Ergodic: a wrong noise", xlabel="assumed ÷ true noise")
    right.set_ylabel(r"estimate of $\theta$")
    right.legend(loc="upper right", labelspacing=0.25, borderpad=0)
    return figure
