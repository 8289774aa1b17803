"""The paper's six figures, rebuilt from their captions, and two of ours."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.replication.drawing.panels import rate_panel
from hiddenstate.replication.drawing.style import BLUE, GREEN, GREY, ORANGE, RED, panels
from hiddenstate.replication.outputs import Results


def sample_paths(cases: tuple[str, str], results: Results) -> Figure:
    figure, axes = panels(2, 2, height=1.6, sharex=True)
    table = results.table("paths")
    for (left, right), case in zip(axes.reshape(2, 2), cases, strict=True):
        path = table[table.case == case]
        title = (
            rf"$\theta$ = {path.theta.iloc[0]:g}"
            if case.startswith("drift")
            else f"Case {case[-1].upper()}"
        )
        left.plot(path.t, path.state, color="#999999", lw=0.8, label="$X$")
        left.plot(path.t, path.state_estimate, color=BLUE, lw=0.8, label="estimate")
        left.set(title=f"{title}: the state")
        right.axhline(path.theta.iloc[0], color=GREY, lw=0.6, ls="--")
        right.plot(path.t, path.theta_estimate, color=RED)
        right.set(title=rf"{title}: the estimate of $\theta$")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower left", ncols=2)
    for panel in axes[2:]:
        panel.set_xlabel("$t$")
    return figure


def densities(case: str, results: Results) -> Figure:
    figure, axes = panels(1, 4, height=1.9, sharex=True)
    table = results.table("densities").query(f"case == '{case}'")
    held = table.theta[table.probability > 0.002]
    for panel, (t, rows) in zip(axes, table.groupby("t"), strict=True):
        for colour, (count, curve) in zip((ORANGE, BLUE), rows.groupby("paths"), strict=False):
            panel.plot(curve.theta, curve.probability, color=colour, lw=0.8, label=f"$R$ = {count}")
        panel.axvline(rows.true_theta.iloc[0], color=GREY, lw=0.6, ls="--")
        panel.set(
            title=f"$t$ = {t:g}", xlabel=r"$\theta$", xlim=(held.min() - 0.01, held.max() + 0.01)
        )
    axes[0].set_ylabel("probability of a cell")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower left", ncols=2)
    return figure


def tables(results: Results) -> Figure:
    figure, axes = panels(1, 3, height=2.7)
    every = results.table("printed_tables").query("data == 'solution'")
    for panel, (name, rows) in zip(axes, every.groupby("table"), strict=True):
        place = np.arange(1, len(rows) + 1)
        sides = (
            ("printed_", "printed", ORANGE, "s"),
            ("", "our Algorithm 6.3", BLUE, "o"),
            ("exact_", "exact posterior, same data", GREEN, "^"),
        )
        for shift, (prefix, label, colour, marker) in zip((-0.22, 0, 0.22), sides, strict=True):
            reach = 2 * rows[f"{prefix}sd"] / np.sqrt(rows.datasets)
            panel.errorbar(
                place + shift,
                rows[f"{prefix}mean"],
                reach,
                fmt=marker,
                color=colour,
                lw=0.7,
                label=label,
            )
        panel.hlines(
            rows.theta, place - 0.5, place + 0.5, color=GREY, lw=0.6, label=r"true $\theta$"
        )
        panel.set(title=f"Table {name}", xlabel="row", xticks=place)
    axes[0].set_ylabel(r"mean estimate of $\theta$")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def properties(results: Results) -> Figure:
    figure, axes = panels(1, 3)
    curves = {"(6.6)": ("zk-robust-form", "printed", "(6.6) less the Itô sum")}
    rate_panel(axes[0], results, curves, "The two exponents", "time steps", "difference")
    curves = {
        "a jump in $Y$": ("zk-robust-path", "printed", "change under a jump in Y"),
        r"a change in $\alpha$": ("zk-robust-noise", "printed", "change with α"),
    }
    rate_panel(
        axes[1], results, curves, "Continuity", "size of the change", "change in the estimate"
    )
    curves = {"Example 1": ("zk-convergence", "printed", "distance from the exact mean")}
    rate_panel(axes[2], results, curves, "Convergence", "$R$, as the grid grows", "error")
    return figure


FIGURES = {
    "figure_1": partial(sample_paths, ("drift_zero", "drift_half")),
    "figure_2": partial(densities, "drift_zero"),
    "figure_3": partial(sample_paths, ("gbm_a", "gbm_b")),
    "figure_4": partial(densities, "gbm_a"),
    "figure_5": partial(sample_paths, ("sine_b", "sine_a")),
    "figure_6": partial(densities, "sine_a"),
    "tables": tables,
    "properties": properties,
}
