"""The figures, drawn from the tables."""

from matplotlib.figure import Figure

from hiddenstate.replication.drawing.panels import qq_panel, rate_panel, ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.engine.products import figure
from hiddenstate.replication.outputs import Results

_EPSILON = r"$\varepsilon$"
_FORMS = ("corrected", "printed")


def _times(results: Results, problem: str) -> list[str]:
    settings = results.settings()["settings"]
    return [f"t = {t:g}" for t in settings[problem]["times"]]


@figure("fixed_start", "The estimators and filters of §2.1.")
def fixed_start(results: Results) -> Figure:
    figure, axes = panels(2, 2)
    end = _times(results, "initial_value")[-1]
    curves = {
        "MLE": ("sn-mle-law", "printed", f"MLE at {end}"),
        "adaptive filter": ("sn-filter-risk", "printed", f"filter at {end}"),
        "Bayes filter": ("sn-lower-bound", "printed", f"Bayes filter at {end}"),
    }
    ratio_panel(axes[0], results, curves, "Initial value alone", _EPSILON)
    curves = {
        rf"$\theta_{i}$": ("sn-preliminary-rate", "printed", f"error of θ{i}") for i in (1, 2)
    }
    rate_panel(
        axes[1], results, curves, "Preliminary estimators", _EPSILON, "root mean squared error"
    )
    end = _times(results, "joint")[-1]
    curves = {
        rf"$\theta_{i}$ with $\dot {letter}$": (
            "sn-one-step",
            "printed",
            f"θ{i} with {weight} at {end}",
        )
        for letter, weight in (("m", "ṁ"), ("y", "ẏ"))
        for i in (1, 2)
    }
    ratio_panel(axes[2], results, curves, "One-step process", _EPSILON)
    curves = {form: ("sn-adaptive-filter", form, f"filter at {end}") for form in _FORMS}
    ratio_panel(axes[3], results, curves, "Adaptive filter against (28)", _EPSILON)
    return figure


@figure("random_start", "The estimators and filters of §2.2.")
def random_start(results: Results) -> Figure:
    figure, axes = panels(2, 2)
    one_step = (
        "sn-random-one-step",
        "printed",
        f"y0 × error at {_times(results, 'random_start')[-1]}: 50% point",
    )
    curves = {
        "moments": ("sn-random-mme", "printed", "error: 50% point"),
        "one-step": one_step,
        "MLE": ("sn-random-mle", "printed", "MLE: 50% point"),
    }
    ratio_panel(axes[0], results, curves, "Median error of the estimators", _EPSILON)
    curves = {form: ("sn-random-mme-shrinking", form, "error: 50% point") for form in _FORMS}
    ratio_panel(axes[1], results, curves, "Shrinking times, eq. (32)", _EPSILON)
    curves = {
        r"restarted at $\tau_*$": ("sn-random-adaptive", "corrected", "median error"),
        r"started at $\tau$, as printed": ("sn-random-adaptive", "printed", "median error"),
    }
    rate_panel(axes[2], results, curves, "Adaptive filter", _EPSILON, "median error")
    curves = {
        "moments": ("sn-random-mme", "printed", "y0 × error: 50% point"),
        "one-step": one_step,
    }
    qq_panel(axes[3], results, curves, "Errors multiplied by $y_0$")
    return figure
