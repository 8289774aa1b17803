"""§3 to §5: the Fisher information on f, b and a."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from hiddenstate.replication.drawing.panels import qq_panel, rate_panel
from hiddenstate.replication.drawing.style import MARKERS, panels
from hiddenstate.replication.engine.products import figure, table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.ergodic_ou import oracles, printed
from hiddenstate.replication.papers.ergodic_ou.paths import CASES, formula_points, model_at
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings

_PRINTED = {"f": printed.information_f, "b": printed.information_b, "a": printed.information_a}


def _against_whittle(study: Study[Settings], judge: Judge, symbol: str) -> Check:
    compare = judge.at_points(formula_points(study.settings))
    return compare(f"I({symbol})", _PRINTED[symbol], lambda p: oracles.whittle(p, symbol)[0, 0])


@claim("ou-fisher-f", source="§3", says="The Fisher information on f.")
def on_f(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence([_against_whittle(study, judge, "f")])


@claim("ou-fisher-b", source="§4", says="The Fisher information on b.")
def on_b(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence([_against_whittle(study, judge, "b")])


@claim("ou-fisher-a", source="§5", says="The Fisher information on a.")
def on_a(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence([_against_whittle(study, judge, "a")])


@claim(
    "ou-derivative-variance",
    source="§4",
    says="The stationary variance of ṁ is q = b²a²/(σ²A³).",
    correction="It is half of that, as the paper has it a few lines later.",
)
def derivative_variance(study: Study[Settings], judge: Judge) -> Evidence:
    compare = judge.at_points(formula_points(study.settings))
    oracle = partial(oracles.derivative_variance, symbol="b")
    return Evidence(
        [compare("q", printed.derivative_variance, oracle)],
        [compare("q", lambda p: printed.derivative_variance(p) / 2, oracle)],
    )


@table("information", "The information in a sampled path, as the step shrinks.")
def lost_to_sampling(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    p, rows = Symbols.of(study.settings.model.model_dump()), []
    for symbol, formula in _PRINTED.items():
        for step in (2.0**-power for power in range(9)):
            sampled = model_at(p).fisher_information(CASES[symbol], step)[0, 0]
            rows.append((symbol, step, sampled, formula(p), 1 - sampled / formula(p)))
    return pd.DataFrame(rows, columns=["parameter", "step", "sampled", "paper", "loss"])


@figure(
    "details", "The preliminary estimator of a, QQ plots, and the information lost to sampling."
)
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
    for index, (symbol, rows) in enumerate(results.table("information").groupby("parameter")):
        axes[2].loglog(rows.step, rows.loss, marker=MARKERS[index], label=symbol)
    axes[2].set(title="Information lost to sampling", xlabel="step", ylabel="share")
    axes[2].legend()
    return figure
