"""The claims of §2: the three statistics and the estimators built on them."""

import numpy as np
from hiddenstate.replication.papers.hidden_ar.formula_claims import formula_points
from hiddenstate.replication.verdicts import Claim

from hiddenstate.core.arrays import Array
from hiddenstate.hidden_ar.moments import solve_moments
from hiddenstate.replication.engine.experiment import Measurements
from hiddenstate.replication.judging.checks import Check, Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.hidden_ar import oracles, printed
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import pick, problem_for

_NAME = {"a": "persistence", "b": "state_sd", "f": "gain", "σ²": "noise_var"}


def moment_claims(settings: Settings, data: Measurements, judge: Judge) -> dict[str, Claim]:
    def risks(unknown: str, formula: object = None, statistic: int = 1) -> list[Check]:
        """The mean squared error of each model, by the library or by a printed formula."""
        checks, names = [], [_NAME[symbol] for symbol in unknown.split(", ")]
        for model, parameters in settings.models:
            truth = parameters.model_dump()
            problem = problem_for(truth, names, settings.intervals)
            statistics = data[f"ar-long-{model}"]["statistics"]
            flat: Array = statistics.reshape(-1, 3)
            if callable(formula):
                estimates = problem.clip(formula(flat, Symbols.of(truth)))
            else:
                estimates = solve_moments(flat, problem, statistic)
            squares = ((estimates - pick(truth, names)) ** 2).sum(axis=-1)
            label = unknown + (f" from S{statistic}" if statistic > 1 else "")
            rungs = means(squares.reshape(statistics.shape[:2]))
            checks.append(judge.rate(f"{label}, {model}", settings.long.ladder, rungs, -1, True))
        return checks

    other_pairs = risks("a, b") + risks("f, σ²") + risks("b, σ²")
    with_root = risks(
        "a, f, σ²", lambda statistics, p: printed.triple_estimate(statistics, p, True)
    )
    return {
        "ar-moments": _statistics(settings, data, judge),
        "ar-mme-single": Claim(
            [check for symbol in _NAME for check in risks(symbol)]
            + risks("f", statistic=2)
            + risks("f", statistic=3)
        ),
        "ar-mme-pair": Claim(risks("f, a", printed.pair_estimate), risks("f, a")),
        "ar-mme-triple": Claim(
            risks("a, f, σ²", printed.triple_estimate) + other_pairs, with_root + other_pairs
        ),
        "ar-mme-filter-start": Claim(risks("b", printed.filter_start_estimate), risks("b")),
    }


def _statistics(settings: Settings, data: Measurements, judge: Judge) -> Claim:
    points, ladder = formula_points(settings), settings.short.ladder
    checks = []
    for model, parameters in settings.models:
        p = Symbols.of(parameters.model_dump())
        errors = data[f"ar-short-{model}"]["statistics"] - printed.moment_limits(p)
        for index, variance in enumerate(oracles.statistic_moments(p)[1]):
            scaled = errors[..., index] * np.sqrt(ladder)
            checks += judge.normal_limit(f"S{index + 1}, {model}", ladder, scaled, variance)
    limits = judge.formula(
        "Φ1, Φ2, Φ3",
        [printed.moment_limits(p) for p in points],
        [oracles.statistic_moments(p)[0] for p in points],
    )
    return Claim([*checks, limits])
