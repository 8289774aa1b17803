"""Every claim of the paper, and the tables that the figures draw on."""

import numpy as np
import pandas as pd
from hiddenstate.replication.papers.hidden_ar.estimator_claims import estimator_findings
from hiddenstate.replication.papers.hidden_ar.filter_claims import filter_claims
from hiddenstate.replication.papers.hidden_ar.formula_claims import formula_claims
from hiddenstate.replication.papers.hidden_ar.moment_claims import moment_claims
from hiddenstate.replication.verdicts import Findings

from hiddenstate.datasets import nile
from hiddenstate.hidden_ar import HiddenAR
from hiddenstate.replication.engine.experiment import Measurements
from hiddenstate.replication.judging.checks import Judge
from hiddenstate.replication.papers.hidden_ar import oracles, printed
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.sample_path import sample_table


def examine(settings: Settings, data: Measurements, judge: Judge) -> Findings:
    sample, p = data["ar-sample-reference"], Symbols.of(settings.models.reference.model_dump())
    findings = estimator_findings(settings, data, judge)
    findings.claims |= formula_claims(settings, sample["x"][0, :60], judge)
    findings.claims |= moment_claims(settings, data, judge)
    findings.claims |= filter_claims(settings, data, judge)
    findings.tables |= {
        "sample_path": sample_table(sample, p.b, printed.information_scale(p, "b")),
        "information": _information(settings),
        "nile": _nile(),
    }
    return findings


def _information(settings: Settings) -> pd.DataFrame:
    rows = []
    for model, parameters in settings.models:
        p = Symbols.of(parameters.model_dump())
        entries = {
            "b": printed.information_scale(p, "b"),
            "f": printed.information_scale(p, "f"),
            "a": printed.information_a(p),
            "fa": printed.information_cross(p),
        }
        rows += [
            {
                "model": model,
                "entry": key,
                "printed": value,
                "whittle": oracles.whittle(p, key)[0, -1],
            }
            for key, value in entries.items()
        ]
    return pd.DataFrame(rows)


def _nile() -> pd.DataFrame:
    fit = HiddenAR.fit(nile())
    rows = [(name, getattr(fit.model, name), error) for name, error in fit.standard_errors.items()]
    rows.append(("loglikelihood", fit.loglikelihood, np.nan))
    return pd.DataFrame(rows, columns=["quantity", "value", "stderr"])
