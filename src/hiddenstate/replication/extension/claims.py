"""The online estimator's target, and the tables that compare estimators."""

import numpy as np
import pandas as pd

from hiddenstate.replication.checks import Check, Judge
from hiddenstate.replication.ergodic_ou import printed as ou
from hiddenstate.replication.experiment import Arrays, Measurements
from hiddenstate.replication.extension.settings import Common, Settings
from hiddenstate.replication.extension.stages import UNKNOWN
from hiddenstate.replication.hidden_ar import oracles
from hiddenstate.replication.hidden_ar.printed import Symbols
from hiddenstate.replication.monte_carlo import mean, means, score_controls
from hiddenstate.replication.verdicts import Claim, Findings


def examine(settings: Settings, data: Measurements, judge: Judge) -> Findings:
    p, rows = settings.online, []
    target: list[Check] = []
    each: list[Check] = []
    lengths = np.array(p.lengths)
    for index, parameters in enumerate([p.target, *p.others]):
        found = data[f"ex-online-{index}"]
        information = oracles.whittle(
            Symbols.of(parameters.model_dump()), [oracles.SYMBOL[name] for name in UNKNOWN]
        )
        controls, bounds = (
            score_controls(found["score"], found["information"]),
            np.diag(np.linalg.inv(information)),
        )
        for method in ("one-step", "online", "mle"):
            errors = found[method]
            squares = {"joint": np.vecdot(errors @ information, errors) / len(UNKNOWN)}
            squares |= {name: errors[..., j] ** 2 / bounds[j] for j, name in enumerate(UNKNOWN)}
            for name, values in squares.items():
                for length, risk in zip(p.lengths, means(values * lengths, controls), strict=True):
                    where = {
                        "model": index,
                        **parameters.model_dump(exclude={"gain"}),
                        "method": method,
                        "T": length,
                    }
                    rows.append(where | {"of": name, "ratio": risk.value, "stderr": risk.stderr})
                    if (index, method) == (0, "online"):
                        check = judge.at_most(f"{name}, T = {length}", risk, p.target_ratio)
                        (target if name == "joint" else each).append(check)
    tables = {"online": pd.DataFrame(rows), "common": _common(settings.common, data["ex-common"])}
    return Findings({"ex-online": Claim(target, context=each)}, tables)


def _common(p: Common, found: Arrays) -> pd.DataFrame:
    information = ou.information_f(ou.Symbols(1.0, p.state_sd, p.rate, 1.0))
    rows = []
    for method, estimates in found.items():
        for length, errors in zip(p.lengths, (estimates - p.rate).T, strict=True):
            bias, risk = mean(errors / p.rate), mean(errors**2 * length * information)
            rows.append((method, length, bias.value, bias.stderr, risk.value, risk.stderr))
    return pd.DataFrame(
        rows, columns=["method", "T", "relative_bias", "bias_stderr", "ratio", "stderr"]
    )
