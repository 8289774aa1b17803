"""The figures, drawn from the tables."""

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.replication.drawing.panels import draw_ladder, qq_panel
from hiddenstate.replication.drawing.style import COLOURS, GREY, panels
from hiddenstate.replication.outputs import Results

_RATIO = r"$\theta/\theta_0$"


def _short(reading: str) -> str:
    return reading.rsplit(", ", 1)[0]


def contrasts(results: Results) -> Figure:
    table = results.table("contrasts")
    figure, axes = panels(2, 3, height=1.9, sharex=True)
    for panel, (reading, rows) in zip(
        axes[[0, 1, 2, 4, 5]], table.groupby("reading", sort=False), strict=True
    ):
        panel.axvline(1, color=GREY, lw=0.6, ls="--")
        # These contrasts plunge at large θ, which would hide their maxima.
        zoomed = "each" not in str(reading)
        for index, (setting, curve) in enumerate(rows.groupby("setting")):
            scale = curve.theory.max() if zoomed else curve.theory.abs().max()
            colour, ratio = COLOURS[index % len(COLOURS)], curve.theta_over_truth
            panel.plot(ratio, curve.theory / scale, color=colour, label=f"setting {setting}")
            dots = curve[:: max(len(curve) // 20, 1)]
            for column, marker in (("measured", "o"), ("at_half_step", "+")):
                panel.plot(
                    dots.theta_over_truth,
                    dots[column] / scale,
                    marker,
                    color=colour,
                    ms=2.5,
                    mew=0.6,
                )
            peak = curve.peak.iloc[0]
            panel.plot(peak, np.interp(peak, ratio, curve.theory / scale), "*", color=colour, ms=8)
        if zoomed:
            panel.set_ylim(-1.5, 1.4)
        panel.set_title(_short(str(reading)).replace(", ", ",\n"))
    axes[3].axis("off")
    axes[3].legend(
        *axes[0].get_legend_handles_labels(),
        loc="center",
        title="Lines: theory. Stars: maxima.\nDots: measured.\nCrosses: at half the step.",
    )
    for panel in axes[4:]:
        panel.set_xlabel(_RATIO)
    axes[0].set_ylabel("contrast, scaled")
    return figure


def estimators(results: Results) -> Figure:
    table = results.table("estimators").query("likelihood == '(17)'")
    table = table[table.reading.str.endswith("2θ")]
    figure, axes = panels(1, table.setting.nunique(), height=2.7, sharey=True)
    for panel, (setting, rows) in zip(axes, table.groupby("setting"), strict=True):
        panel.axhline(1, color=GREY, lw=0.8)
        for index, (reading, ladder) in enumerate(rows.groupby("reading", sort=False)):
            draw_ladder(
                panel,
                ladder["T"],
                ladder.mean_over_theta,
                2 * ladder.stderr,
                _short(str(reading)),
                index,
            )
            panel.axhline(ladder.limit_over_theta.iloc[0], color=COLOURS[index], lw=0.6, ls=":")
        panel.set(xscale="log", xlabel="$T$", title=f"Setting {setting}")
    axes[0].set_ylabel(f"mean of {_RATIO}")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def repair(results: Results) -> Figure:
    table = results.table("repair").query("setting == 1")
    figure, axes = panels(1, 3, height=2.5)
    for index, (method, rows) in enumerate(table.groupby("method", sort=False)):
        sizes = rows["T"] * 1.05**index
        draw_ladder(axes[0], sizes, rows.relative_bias, 2 * rows.bias_stderr, str(method), index)
        draw_ladder(axes[1], sizes, rows.variance_ratio, 2 * rows.ratio_stderr, str(method), index)
    for panel, level, title in zip(
        axes, (0, 1), ("Relative bias", "Variance × information"), strict=False
    ):
        panel.axhline(level, color=GREY, lw=0.6)
        panel.set(xscale="log", xlabel="$T$", title=title)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower left", ncols=4)
    curves = {
        method: ("mr-repair", "printed", f"risk × information, {method}")
        for method in ("MLE", "one-step")
    }
    qq_panel(axes[2], results, curves, "All settings together")
    return figure


FIGURES = {"contrasts": contrasts, "estimators": estimators, "repair": repair}
