"""The verdicts on Tables I-III, and whether they stand on each third of our data sets."""

from dataclasses import replace

import pandas as pd

from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.papers.zakai.shortcut import same_law
from hiddenstate.replication.papers.zakai.tables import figures
from hiddenstate.replication.papers.zakai.tables.figures import THIRDS, Figure, Part, checks
from hiddenstate.replication.papers.zakai.tables.lattice import rounding_theory
from hiddenstate.replication.papers.zakai.tables.rows import EDGES, measured
from hiddenstate.replication.toolkit import Evidence, Judge, Study, claim, table


def _first(study: Study[Settings], reading: str | None = None) -> list[Figure]:
    zero, half = (measured(study, name, reading) for name in ("drift_zero", "drift_half"))
    return figures.of_table_1(zero, half)


def _second(study: Study[Settings]) -> list[Figure]:
    return figures.of_table_2(measured(study, "gbm_a"), measured(study, "gbm_b"))


def _third(study: Study[Settings], shifted: bool) -> list[Figure]:
    case_a, case_b = (measured(study, name, shifted=shifted) for name in ("sine_a", "sine_b"))
    return figures.of_table_3(case_a, case_b)


def _forms(number: int, study: Study[Settings]) -> list[list[Figure]]:
    """Table III is judged on its printed paths, and again on paths that solve (7.8)."""
    if number == 3:
        return [_third(study, shifted=True), _third(study, shifted=False)]
    return [_first(study) if number == 1 else _second(study)]


def _deciding(number: int, study: Study[Settings], judge: Judge, part: Part = "all") -> Evidence:
    forms = _forms(number, study)
    if part == "all":
        return Evidence(*(figures.steady_checks(judge, form) for form in forms))
    return Evidence(*(checks(judge, form, part=part) for form in forms))


@claim(
    "zk-table-1",
    title="Table I: a Brownian motion with drift",
    weight="result",
    source="Table I, Figures 1, 2",
    says="Algorithm 6.3 gives the seven rows of Table I, for a Brownian motion with drift θ.",
    covers=["Table I", "Figure 1", "Figure 2", "Algorithm 6.3", "(6.7)", "(6.8)"],
    formula="sum_(k=0)^(m-1) C(xi_k) Delta s + sum_(k=0)^(m-1) h(xi_k) Delta Y_(n-k-1)",
    as_printed="With the exponent (6.6) the estimates for θ = 0.5 centre near 0.5, not near the "
    "printed 0.70.",
    correction="The printed means appear if the sum of C runs one step late, but the narrow spread "
    "at θ = 0 does not. We infer that slip; the text does not say it.",
    corrected_formula="sum_(k=1)^m C(xi_k) Delta s + sum_(k=0)^(m-1) h(xi_k) Delta Y_(n-k-1)",
    why="""Here $xi_0, dots, xi_m$ is a reversed path over one window, $h(x) = x$ and $C = -h^2
    slash 2$. In (6.6) both sums read $h$ at the same points, so that their large terms cancel. If
    the first runs from 1 to $m$, a term $-X (xi_m - xi_0) Delta t$ is left over, which tilts each
    path by an amount that grows with the state $X$. On a fine grid the tilt has almost no effect
    on $theta$; with rounding to the nearest cell it inflates the estimate, the more so the coarser
    the grid, as the authors observed. Since (6.6) is explicit, this may explain the means, and
    does not reproduce the table.""",
    evidence="printed_tables",
)
def table_1(study: Study[Settings], judge: Judge) -> Evidence:
    explained = checks(judge, _first(study, study.settings.explanation), "best reading")
    context = explained + same_law(study, judge) + rounding_theory(study, judge)
    return replace(_deciding(1, study, judge), context=context)


@claim(
    "zk-table-2",
    title="Table II: a geometric Brownian motion",
    weight="result",
    source="Table II, Figures 3, 4",
    says="Algorithm 6.3 gives the eight rows of Table II, for the volatility of a geometric "
    "Brownian motion, and on the same paths the printed differences between its two cases.",
    covers=["Table II", "§7, Example 2, results", "Figure 3", "Figure 4", "Algorithm 6.3"],
    as_printed="The levels and spreads are compatible with ours. The first row's difference "
    "between the cases is unlikely, and lies too near our threshold to be refused or accepted.",
    why="""Cases A and B use the same ten paths, so the difference of their means is a paired
    figure. It is 0.064 in the first row, and ours is about a quarter of that. Paths that stay low
    do not give it. But a few of those that leave the grid put Case B far above Case A, and one of
    them among the ten could. The outcome turns on how many of those our data hold, and differs
    between thirds of them. The text leaves open how the density is read off the grid: we take the
    nearest cell, and zero past the outermost centres. That choice was made on the first rows.""",
    evidence="printed_tables",
)
def table_2(study: Study[Settings], judge: Judge) -> Evidence:
    """The context asks if the contrast appears where the high paths are discarded."""
    contrasts = figures.contrasts(measured(study, "gbm_a"), measured(study, "gbm_b"))
    context = checks(judge, contrasts, "low paths", "low paths", among=len(_second(study)))
    return replace(_deciding(2, study, judge), context=context)


@claim(
    "zk-table-3",
    title="Table III: a diffusion on [−1, 1]",
    weight="result",
    source="Table III, Figures 5, 6",
    says="Algorithm 6.3 gives the eight rows of Table III, on paths X₀ + sin(θW).",
    covers=["Table III", "§7, Example 3, results", "Figure 5", "Figure 6", "Algorithm 6.3"],
    as_printed="The finer rows of Case B come out too low, and the third is refused, on these "
    "paths and on paths that solve (7.8).",
    correction="No figure of Case A is refused. In Case B the result depends on the cell at ±1, "
    "which the text does not discuss, and no treatment that we tried gives all four rows.",
    why="""Each printed grid has a cell centred exactly at $plus.minus 1$, where the diffusion
    $theta sqrt(1 - x^2)$ vanishes and beyond which it is undefined. If paths from that cell are
    dropped, the process is killed half a cell too early, and the estimate falls. If they are kept,
    the cell returns mass to its neighbour when $theta$ is large, and the estimate rises. Case B
    sees the state sharply, so it tells the two apart, and its printed means lie between them, at
    the value for a process killed exactly at $plus.minus 1$. With the edges of the cells at
    $plus.minus 1$, the three finer rows appear, but the first does not.""",
    evidence="printed_tables",
)
def table_3(study: Study[Settings], judge: Judge) -> Evidence:
    on_edges = figures.of_rows(measured(study, "sine_b", EDGES))
    among = len(_third(study, False))
    context = checks(judge, on_edges, EDGES, among=among)
    return replace(_deciding(3, study, judge), context=context)


@table("thirds", "The verdicts on Tables I-III, from each of three disjoint parts of our data.")
def thirds(study: Study[Settings], judge: Judge) -> pd.DataFrame:
    every = [*_first(study), *_second(study), *_third(study, shifted=False)]
    parts: list[Part] = ["all", *(THIRDS if figures.has_thirds(every) else ())]
    rows = []
    for number in (1, 2, 3):
        for part in parts:
            evidence = _deciding(number, study, judge, part)
            deciding = evidence.corrected or evidence.printed
            least = min(deciding, key=lambda check: check.p_value)
            rows.append(
                {
                    "claim": f"zk-table-{number}",
                    "part": part,
                    "verdict": evidence.verdict,
                    "figures": len(deciding),
                    "refused": sum(check.outcome == "fails" for check in deciding),
                    "unclear": sum(check.outcome == "unclear" for check in deciding),
                    "least_likely": least.quantity,
                    "p_value": round(least.p_value, 5),
                }
            )
    return pd.DataFrame(rows)
