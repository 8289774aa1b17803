"""The figures, drawn from the tables."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from hiddenstate.replication.drawing.panels import qq_panel, rate_panel, ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.stationary.sample_path import sample_path


def moment_risks(results: Results) -> Figure:
    figure, axes = panels(1, 3)
    rows = [
        ("ar-mme-pair", "f, a", "$(f, a)$ by (20), (21)"),
        ("ar-mme-triple", "a, f, σ²", r"$(a, f, \sigma^2)$ by §2.6"),
        ("ar-mme-filter-start", "b", "$b$ by (48)"),
    ]
    for panel, (claim, unknown, title) in zip(axes, rows, strict=True):
        curves = {form: (claim, form, f"{unknown}, contrast") for form in ("corrected", "printed")}
        rate_panel(panel, results, curves, title, "$T$", "mean squared error")
    return figure


def variance_ladders(results: Results) -> Figure:
    figure, axes = panels(2, 2)
    checks = results.table("checks")
    times = checks.query("claim == 'ar-one-step-b'").quantity.str.extract(
        r"^b, (v = \S+), reference$"
    )
    curves = {v: ("ar-one-step-b", "printed", f"b, {v}, reference") for v in times[0].dropna()}
    ratio_panel(axes[0], results, curves, "One-step process for $b$")
    curves = {
        name: ("ar-one-step-others", "corrected", f"{name}, v = 1, reference")
        for name in ("f", "a", "σ²")
    }
    curves["a, as printed"] = ("ar-one-step-others", "printed", "a, v = 1, reference")
    ratio_panel(axes[1], results, curves, "The other parameters, one at a time")
    curves = {
        f"{name}, {form}": ("ar-one-step-pair", form, f"{name}, v = 1, reference")
        for form in ("corrected", "printed")
        for name in ("f", "a")
    }
    ratio_panel(axes[2], results, curves, "$(f, a)$ together")
    curves = {
        f"{name}, {model}": ("ar-mle-bayes", "printed", f"{name}, {model}")
        for model in ("reference", "contrast")
        for name in ("MLE", "Bayes")
    }
    ratio_panel(axes[3], results, curves, "MLE and Bayes estimator of $b$")
    return figure


def qq(results: Results) -> Figure:
    figure, axes = panels(1, 3)
    models = ("reference", "contrast")
    rows = [
        ("ar-one-step-b", "b, v = 1", "One-step estimate of $b$"),
        ("ar-mle-bayes", "MLE", "MLE of $b$"),
        ("ar-adaptive-normality", "shape", "Error of the adaptive filter"),
    ]
    for panel, (claim, quantity, title) in zip(axes, rows, strict=True):
        qq_panel(panel, results, {m: (claim, "printed", f"{quantity}, {m}") for m in models}, title)
    return figure


def filter_risk(results: Results) -> Figure:
    figure, axes = panels(1, 2, height=2.5)
    curves = {"b": ("ar-adaptive-risk", "printed", "b, reference")}
    for case in ("f", "a", "σ²", "(f, a)"):
        curves[case] = ("ar-adaptive-others", "corrected", f"{case}, reference")
    ratio_panel(axes[0], results, curves, "Risk of the adaptive filter, by unknown")
    curves = {
        name: ("ar-lower-bound", "printed", name) for name in ("Bayes filter", "adaptive filter")
    }
    ratio_panel(axes[1], results, curves, "Mean risk over a neighbourhood")
    return figure


def efficiency_map(results: Results) -> Figure:
    figure, axes = panels(1, 2, height=2.5, sharey=True)
    table = results.table("efficiency_map")
    norm = LogNorm(1, 10)
    titles = {"ratio": r"Measured $T\,I_b$ × MSE", "second_order": "Second-order theory"}
    for panel, (column, title) in zip(axes, titles.items(), strict=True):
        grid = table.pivot(index="delta", columns="T", values=column)
        panel.imshow(grid, norm=norm, cmap="Blues", origin="lower", aspect="auto")
        for (row, place), value in np.ndenumerate(grid.to_numpy()):
            colour = "white" if value > 4 else "black"
            panel.text(place, row, f"{value:.2f}", ha="center", va="center", color=colour)
        panel.set_xticks(range(grid.shape[1]), [f"{total:,}" for total in grid.columns])
        panel.set_yticks(range(len(grid)), [f"{delta:g}" for delta in grid.index])
        panel.set(title=title, xlabel="$T$")
    axes[0].set_ylabel(r"$\delta$")
    return figure


FIGURES = {
    "sample_path": lambda results: sample_path(results, "b"),
    "moment_risks": moment_risks,
    "variance_ladders": variance_ladders,
    "qq": qq,
    "filter_risk": filter_risk,
    "efficiency_map": efficiency_map,
}
