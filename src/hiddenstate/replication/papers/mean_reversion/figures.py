"""Tables and figures of the paper's contrast and its estimator, under each reading."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.replication.drawing.panels import draw_ladder
from hiddenstate.replication.drawing.style import COLOURS, DASHES, GREY, panels
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED
from hiddenstate.replication.papers.mean_reversion.readings import (
    Reading,
    readings,
)
from hiddenstate.replication.papers.mean_reversion.settings import Settings
from hiddenstate.replication.toolkit import Judge, Results, Study, figure, means, table

_CURVE_POINTS = 70


@table("estimators", "The paper's estimator along a ladder, under each reading, with its limit.")
def estimators_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    rows = []
    for reading in readings(study):
        for likelihood, with_alpha in (("(17)", True), ("(31)", False)):
            limit = reading.limit(with_alpha) / reading.p.theta
            ratios = means(reading.estimates(with_alpha) / reading.p.theta)
            for total, ratio in zip(reading.ladder, ratios, strict=True):
                rows.append(
                    (
                        reading.setting,
                        reading.name,
                        likelihood,
                        total,
                        ratio.value,
                        ratio.stderr,
                        limit,
                    )
                )
    columns = [
        "setting",
        "reading",
        "likelihood",
        "T",
        "mean_over_theta",
        "stderr",
        "limit_over_theta",
    ]
    return pd.DataFrame(rows, columns=columns)


@table("contrasts", "The contrast functions, measured and from theory.")
def contrasts_table(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    pairs = zip(readings(study), readings(study.at_half_step()), strict=True)
    return pd.concat(
        _curve(reading, finer) for reading, finer in pairs if reading.name.endswith(AS_PRINTED)
    )


def _curve(reading: Reading, finer: Reading) -> pd.DataFrame:
    def measured(side: Reading) -> Array:
        return side.contrast(side.totals[:, -1].mean(axis=0) / side.ladder[-1])

    curve = pd.DataFrame(
        {
            "setting": reading.setting,
            "reading": reading.name,
            "theta_over_truth": reading.thetas / reading.p.theta,
            "measured": measured(reading),
            "theory": reading.contrast(reading.rates),
            "peak": reading.limit() / reading.p.theta,
            "at_half_step": measured(finer),
        }
    )
    return curve[:: max(len(curve) // _CURVE_POINTS, 1)]


def _short(reading: str) -> str:
    return reading.rsplit(", ", 1)[0]


@figure("contrasts", "The contrast (17) under each reading, with its maximum.")
def contrasts(results: Results) -> Figure:
    shown = results.table("contrasts")
    drawing, axes = panels(2, 3, height=1.9, sharex=True)
    for panel, (reading, rows) in zip(
        axes[[0, 1, 2, 4, 5]], shown.groupby("reading", sort=False), strict=True
    ):
        panel.axvline(1, color=GREY, lw=0.6, ls="--")
        # These contrasts plunge at large θ, which would hide their maxima.
        zoomed = "each" not in str(reading)
        for index, (setting, curve) in enumerate(rows.groupby("setting")):
            scale = curve.theory.max() if zoomed else curve.theory.abs().max()
            colour, ratio = COLOURS[index % len(COLOURS)], curve.theta_over_truth
            panel.plot(
                ratio,
                curve.theory / scale,
                color=colour,
                ls=DASHES[index % len(DASHES)],
                label=f"setting {setting}",
            )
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
        panel.set_xlabel("trial value ÷ true value")
    axes[0].set_ylabel("contrast, scaled")
    return drawing


@figure("estimators", "The paper's estimator along a ladder of T.")
def estimators(results: Results) -> Figure:
    shown = results.table("estimators").query("likelihood == '(17)'")
    shown = shown[shown.reading.str.endswith("2θ")]
    drawing, axes = panels(1, shown.setting.nunique(), height=2.7, sharey=True)
    for panel, (setting, rows) in zip(axes, shown.groupby("setting"), strict=True):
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
        panel.set(xscale="log", xlabel="length of the record, $T$", title=f"Setting {setting}")
    axes[0].set_ylabel("mean estimate ÷ true value")
    drawing.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return drawing
