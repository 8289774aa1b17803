"""§3 to §5: the Fisher information on f, b and a."""

import pandas as pd
from matplotlib.figure import Figure

from hiddenstate.replication.drawing.panels import qq_panel, rate_panel
from hiddenstate.replication.drawing.style import DASHES, MARKERS, panels
from hiddenstate.replication.engine.products import figure, table
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.outputs import Results
from hiddenstate.replication.papers.ergodic_ou import oracles, printed
from hiddenstate.replication.papers.ergodic_ou.paths import CASES, formula_points, model_at
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings

_PRINTED = {"f": printed.information_f, "b": printed.information_b, "a": printed.information_a}
_WHY = "The formula is compared with Whittle's integral over the spectrum of the observations."


def _against_whittle(study: Study[Settings], judge: Judge, symbol: str) -> Evidence:
    compare = judge.at_points(formula_points(study.settings))
    check = compare(f"I({symbol})", _PRINTED[symbol], lambda p: oracles.whittle(p, symbol)[0, 0])
    return Evidence([check])


@claim(
    "ou-fisher-f",
    source="§3",
    says="The Fisher information on the rate f has a closed form.",
    covers=["§3, information"],
    formula="I(f) = 1/(2 f) - (2 dot(r))/(r + f) + dot(r)^2/(2 r)",
    why=_WHY,
)
def on_f(study: Study[Settings], judge: Judge) -> Evidence:
    return _against_whittle(study, judge, "f")


@claim(
    "ou-fisher-b",
    source="§4",
    says="The Fisher information on the volatility b has a closed form.",
    covers=["§4, information"],
    formula="I(b) = (b^2 a^4)/(2 sigma^4 A^3)",
    why=_WHY,
)
def on_b(study: Study[Settings], judge: Judge) -> Evidence:
    return _against_whittle(study, judge, "b")


@claim(
    "ou-fisher-a",
    source="§5",
    says="The Fisher information on the gain a has a closed form.",
    covers=["§5, information"],
    formula="I(a) = (dot(gamma) a^2 + 2 gamma a)^2/(2 sigma^2 (f sigma^2 + gamma a^2))",
    why=_WHY,
)
def on_a(study: Study[Settings], judge: Judge) -> Evidence:
    return _against_whittle(study, judge, "a")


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
    figure, (left, middle, right) = panels(1, 3)
    curves = {
        form: ("ou-preliminary-a", form, "preliminary a") for form in ("corrected", "printed")
    }
    size = "length of the record, $K$"
    rate_panel(left, results, curves, "Preliminary estimate of $a$", size, "mean squared error")
    curves = {
        "$f$": ("ou-one-step-f", "printed", "f at 1T, over t"),
        "$b$": ("ou-one-step-b", "printed", "b at 1T, over t − τ"),
    }
    qq_panel(middle, results, curves, "One-step estimates")
    information = results.table("information")
    for index, (symbol, label) in enumerate({"f": "$f$", "b": "$b$ or $a$"}.items()):
        rows = information[information.parameter == symbol]
        right.loglog(rows.step, rows.loss, marker=MARKERS[index], ls=DASHES[index], label=label)
    right.set(title="Information lost to sampling", xlabel="sampling step", ylabel="share lost")
    right.legend()
    return figure
