"""Every claim of the paper, and the tables that the figures draw on."""

import pandas as pd
from hiddenstate.replication.papers.ergodic_ou.formula_claims import formula_claims
from hiddenstate.replication.papers.ergodic_ou.limit_claims import Limits
from hiddenstate.replication.papers.ergodic_ou.multi_step_claims import MultiStepClaims
from hiddenstate.replication.papers.ergodic_ou.stages import CASES, OnGrid
from hiddenstate.replication.verdicts import Claim, Findings

from hiddenstate.ergodic_ou import HiddenOU
from hiddenstate.replication.engine.experiment import Measurements
from hiddenstate.replication.judging.checks import Judge
from hiddenstate.replication.judging.halving import at_both_steps
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.ergodic_ou import printed
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.sample_path import sample_table


def examine(settings: Settings, data: Measurements, judge: Judge) -> Findings:
    sample, p = data["ou-sample"], Symbols.of(settings.model.model_dump())

    def limits(side: Measurements, halved: bool) -> Findings:
        long = Limits(OnGrid(settings, settings.long, halved), side["ou-long"], judge)
        grid = OnGrid(settings, settings.multi_step, halved)
        multi_step = MultiStepClaims(grid, side["ou-multi-step"], judge)
        adaptive = {"ou-adaptive-filter": long.adaptive_filter(sample)}
        return Findings(long.claims() | multi_step.claims() | adaptive)

    findings = at_both_steps(limits, data)
    findings.claims |= formula_claims(settings, sample["x"][0, :60], judge)
    estimates, counts = data["ou-variation"]["noise_var"], settings.variation.ladder
    findings.claims["ou-sigma"] = Claim(
        [
            judge.limit("estimate of σ²", counts, means(estimates), p.s),
            judge.rate("its mean squared error", counts, means((estimates - p.s) ** 2), -1, True),
        ]
    )
    step = 1 / settings.long.steps_per_unit
    findings.tables["sample_path"] = sample_table(sample, p.f, printed.information_f(p), step)
    findings.tables["information"] = _information(settings, p)
    return findings


def _information(settings: Settings, p: Symbols) -> pd.DataFrame:
    """The information in a sampled path, as the step shrinks, over the paper's."""
    model, rows = HiddenOU(**settings.model.model_dump()), []
    for symbol in "fba":
        paper = getattr(printed, f"information_{symbol}")(p)
        for step in (2.0**-power for power in range(9)):
            sampled = model.fisher_information(CASES[symbol], step)[0, 0]
            rows.append((symbol, step, sampled, paper, 1 - sampled / paper))
    return pd.DataFrame(rows, columns=["parameter", "step", "sampled", "paper", "loss"])
