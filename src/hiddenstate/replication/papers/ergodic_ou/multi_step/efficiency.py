"""§6.2: two or three corrections make a shorter learning interval enough, in law."""

from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hiddenstate.replication.drawing.panels import ratio_panel
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.papers.ergodic_ou.controls import Stretch, TrueScore, true_scores_of
from hiddenstate.replication.papers.ergodic_ou.multi_step.direct import (
    Errors,
    main_schemes,
    on_long_paths,
    on_many_paths,
    on_pieces,
)
from hiddenstate.replication.papers.ergodic_ou.multi_step.spectral import (
    Beyond,
    Twin,
    on_periodograms,
)
from hiddenstate.replication.papers.ergodic_ou.paths import Increments, Many, MultiStep
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.ladders import ratios
from hiddenstate.replication.papers.stationary.spectral import agreement, pooled
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Judge,
    Results,
    Step,
    Study,
    claim,
    estimates,
    figure,
    means,
    medians,
)

_OUTER_TENTH = NormalDist().inv_cdf(0.95) ** 2
# Four schemes at the two longest rungs, which too few paths reach for the gate to stand there.
_COMPARISONS = 8


@estimates(MultiStep)
def true_scores(run: MultiStep, chunk: Chunk[Increments]) -> dict[Stretch, TrueScore]:
    deltas = run.settings.two_step_delta, run.settings.three_step_delta
    return true_scores_of(run, chunk.paths.x, "f", [Stretch(delta) for delta in deltas])


def _gate(study: Study[Settings], judge: Judge, name: str) -> list[Check]:
    """The law of the squared error by both methods, at the two longest sizes of the many paths.

    Its tail is compared by a probability. The density there can be so thin that a quantile's own
    error would hide any disagreement.
    """
    run, on_paths = study.one(on_many_paths)
    (twin,) = study.runs(Twin)
    sizes, edge = run.ladder[-2:], _OUTER_TENTH * run.bound("f")[0, 0]
    pieces = study.of(on_pieces, run).by_name[name]
    direct = np.c_[pieces, on_paths.by_name[name][:, -1]] ** 2
    direct_sizes = [sizes[0]] * pieces.shape[1] + [sizes[1]]
    drawn = study.of(on_periodograms, twin).by_name[name] ** 2
    middles = pooled(direct_sizes, medians(direct)), pooled(twin.ladder, medians(drawn))
    tails = pooled(direct_sizes, means(direct > edge)), pooled(twin.ladder, means(drawn > edge))
    return [
        *agreement(judge, f"{name}: 50% point", sizes, *middles),
        *agreement(judge, f"{name}: share past the limit's 90% point", sizes, *tails),
    ]


def _ladders(study: Study[Settings], judge: Judge, name: str) -> tuple[list[Check], list[Check]]:
    """Two quantiles of the squared error: on the longest direct paths, and on periodograms."""
    is_main = name in main_schemes(study.settings)
    step: Step[Any, Errors] = on_long_paths if is_main else on_many_paths
    run, on_paths = study.one(step)
    (beyond,) = study.runs(Beyond)
    drawn = study.of(on_periodograms, beyond)
    bound = study.runs(Many)[0].bound("f")[0, 0]
    return (
        judge.normal_law(name, run.ladder, on_paths.by_name[name], run.bound("f")[0, 0]),
        judge.normal_law(name, beyond.ladder, drawn.by_name[name], bound),
    )


def _in_law(study: Study[Settings], judge: Judge, name: str) -> list[Check]:
    """The longest direct ladder, extended if the two methods agree on the many shorter paths."""
    met = _gate(study, judge, name)
    return [judge.extended(*pair, met) for pair in zip(*_ladders(study, judge, name), strict=True)]


def _on_long_paths(study: Study[Settings], judge: Judge, name: str) -> list[Check]:
    """What direct simulation alone can show, with the efficient score to take out the noise."""
    run, on_paths = study.one(on_long_paths)
    true = study.of(true_scores, run)[Stretch(main_schemes(run.settings)[name].delta)]
    errors, bound = on_paths.by_name[name], run.bound("f")[0, 0]
    efficient = true.score[..., 0] * bound / np.sqrt(run.ladder)
    over_efficient = ratios(medians(errors), medians(efficient))
    (direct_median, _), (drawn_median, _) = _ladders(study, judge, name)
    return [
        judge.limit(name, run.ladder, means(errors**2, true.controls(1, degree=3)), bound),
        judge.limit(f"{name}: median error over the efficient one", run.ladder, over_efficient, 1),
        *judge.agreement(direct_median, drawn_median, _COMPARISONS),
    ]


@claim(
    "ou-two-step",
    title="§6.2: the two-step process",
    source="§6.2",
    says="With a second correction, learning may stop at T^δ for δ in (1/3, 1/2]: the estimate is "
    "normal and efficient.",
    covers=["§6.2, two-step process"],
    formula="sqrt(T) (f^(star star)_T - f) => cal(N)(0, I(f)^(-1))",
    why="""Two quantiles of the squared error are compared with the normal law's, at the end of the
    range of $delta$ and inside it. The limit is reached only on the spectral rungs.""",
    evidence="ladders",
)
def two_steps(study: Study[Settings], judge: Judge) -> Evidence:
    law, direct = partial(_in_law, study, judge), partial(_on_long_paths, study, judge)
    others = [*law("one step"), *direct("one step"), *law("two steps"), *direct("two steps")]
    return Evidence(
        law("two steps, printed") + law("two steps, smaller δ"),
        context=direct("two steps, printed") + others,
    )


@claim(
    "ou-two-step-earlier",
    title="§6.2: two steps, before the end",
    source="§6.2",
    says="The two-step process is normal and efficient before the end too, at t = τT.",
    covers=["§6.2, two-step process"],
    formula="sqrt(tau T) (f^(star star)_(tau T) - f) => cal(N)(0, I(f)^(-1))",
    why="""The quantiles of the squared error are compared with the normal law's at a time before
    the end. Each time needs a new pass of the filter, so this process is not recurrent.""",
    evidence="ladders",
)
def before_the_end(study: Study[Settings], judge: Judge) -> Evidence:
    return Evidence(_in_law(study, judge, "two steps, earlier"))


@claim(
    "ou-three-step",
    title="§6.2: the three-step process",
    source="§6.2",
    says="With a third correction, learning may stop at T^δ for δ in (1/4, 1/3]: the estimate is "
    "normal and efficient.",
    covers=["§6.2, three-step process"],
    formula="sqrt(T) (f^(star star star)_T - f) => cal(N)(0, I(f)^(-1))",
    why="""The paper only names this process. We repeat its second correction, with the filter's
    derivative still at the preliminary estimate, and compare two quantiles of the squared error
    with the normal law's. The limit is reached only on the spectral rungs.""",
    evidence="ladders",
)
def three_steps(study: Study[Settings], judge: Judge) -> Evidence:
    law = partial(_in_law, study, judge)
    return Evidence(
        law("three steps, printed") + law("three steps, smaller δ"),
        context=_on_long_paths(study, judge, "three steps, printed") + law("three steps"),
    )


@figure("multi_step", "The error after one, two and three corrections, over the efficient one.")
def plot(results: Results) -> Figure:
    figure, axes = panels(1, 2, height=2.9)
    two = {
        "as printed": ("printed", "two steps, printed"),
        "smaller δ": ("printed", "two steps, smaller δ"),
        r"$\dot m$ afresh": ("context", "two steps"),
        "one step only": ("context", "one step"),
    }
    three = {
        "as printed": ("printed", "three steps, printed"),
        "smaller δ": ("printed", "three steps, smaller δ"),
        r"$\dot m$ afresh": ("context", "three steps"),
    }
    for panel, count, names in zip(axes, ("two", "three"), (two, three), strict=True):
        curves = {
            label: (f"ou-{count}-step", form, f"{name}: 90% point")
            for label, (form, name) in names.items()
        }
        ratio_panel(panel, results, curves, f"{count.capitalize()} corrections")
        panel.set_ylabel("90% point of squared error ÷ its limit")
    return figure
