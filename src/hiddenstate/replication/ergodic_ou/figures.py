"""The figures, drawn from the tables."""

from matplotlib.figure import Figure

from hiddenstate.replication.drawing.panels import qq_panel, rate_panel, ratio_panel
from hiddenstate.replication.drawing.style import MARKERS, panels
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.stationary.sample_path import sample_path


def variance_ladders(results: Results) -> Figure:
    figure, axes = panels(2, 2)
    curves = {
        "$f$, over $t$ (3.4)": ("ou-one-step-f", "printed", "f at 1T, over t"),
        r"$f$, over $t - T^\delta$": ("ou-one-step-f", "context", "f at 1T, over t − τ"),
        r"$b$, over $t - T^\delta$ (4.3)": ("ou-one-step-b", "printed", "b at 1T, over t − τ"),
        "$a$, over $t$": ("ou-one-step-a", "printed", "a at 1T, over t"),
        "MLE of $f$": ("ou-mle-equivalence", "printed", "MLE"),
    }
    ratio_panel(axes[0], results, curves, "One parameter")
    curves = {
        f"{name} in {case}": ("ou-pair", "printed", f"{name} in {case}")
        for case in ("(f, b)", "(f, a)")
        for name in (case[1], case[4])
    }
    ratio_panel(axes[1], results, curves, "Two parameters")
    curves = {
        "one step": ("ou-two-step", "context", "one step"),
        "two steps, as printed": ("ou-two-step", "printed", "two steps, printed"),
        r"two steps, new $\dot m$": ("ou-two-step", "context", "two steps"),
        "three steps (median)": ("ou-three-step", "printed", "median error over the efficient one"),
    }
    ratio_panel(axes[2], results, curves, "Short learning intervals")
    curves = {"$f$ unknown": ("ou-adaptive-filter", "printed", "t × mean squared error")}
    ratio_panel(axes[3], results, curves, r"Risk of the adaptive filter over $\sigma^2/(a^2 t)$")
    return figure


def details(results: Results) -> Figure:
    figure, axes = panels(1, 3)
    curves = {
        form: ("ou-preliminary-a", form, "preliminary a") for form in ("corrected", "printed")
    }
    rate_panel(axes[0], results, curves, "Preliminary $a$", "$K$", "mean squared error")
    curves = {
        "f": ("ou-one-step-f", "printed", "f at 1T, over t"),
        "b": ("ou-one-step-b", "printed", "b at 1T, over t − τ"),
    }
    qq_panel(axes[1], results, curves, "One-step estimates")
    for marker, (symbol, rows) in zip(
        MARKERS, results.table("information").groupby("parameter"), strict=False
    ):
        axes[2].loglog(rows.step, rows.loss, marker=marker, label=symbol)
    axes[2].set(title="Information lost to sampling", xlabel="step", ylabel="share")
    axes[2].legend()
    return figure


FIGURES = {
    "sample_path": lambda results: sample_path(results, "f"),
    "variance_ladders": variance_ladders,
    "details": details,
}
